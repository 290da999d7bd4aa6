"""Gives a result the type of the column that it came from. None of these packages is imported unless it is in use."""

from __future__ import annotations

import importlib
from typing import Any


def like(column: Any, result: Any) -> Any:
    """`result` has Arrow's PyCapsule interface, and stays as it is for a package that is not known here."""
    packages = {base.__module__.partition(".")[0] for base in type(column).__mro__}
    if "polars" in packages:
        return importlib.import_module("polars").Series(column.name, result)
    if packages.isdisjoint({"pandas", "pyarrow"}):
        return result
    pyarrow = importlib.import_module("pyarrow")
    array = pyarrow.array(result)
    if "pandas" in packages:
        # A filter of pandas drops a null row whether or not it is negated. Missing text holds no match.
        if array.type == pyarrow.bool_():
            array = array.fill_null(False)
        pandas = importlib.import_module("pandas")
        return pandas.Series(pandas.arrays.ArrowExtensionArray(array), index=column.index, name=column.name)
    return array if isinstance(column, pyarrow.Array) else pyarrow.chunked_array([array])


def lazily(expression: Any, multi: Any, method: str, *arguments: Any) -> Any:
    """The polars expression that calls one of a Multi's methods for rows on each batch of another's values."""
    polars = importlib.import_module("polars")
    call = getattr(multi, method)
    # A column with no rows gives the result's type, and shows a wrong argument now.
    dtype = call(polars.Series([]), *arguments).dtype
    return expression.map_batches(lambda rows: call(rows, *arguments), return_dtype=dtype, is_elementwise=True)
