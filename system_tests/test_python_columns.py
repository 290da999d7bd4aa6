"""Rows of lists, and of the Arrow columns of polars, pyarrow and pandas."""

import random
import sys
from functools import partial

import numpy
import pandas
import polars
import pyarrow
import pytest
from support import releases_the_gil, run


def rows(count):
    dice = random.Random(1)
    drawn = ["".join(dice.choices("abя ", k=dice.choice([0, 3, 9, 14, 40, 300]))) for _ in range(count)]
    return [None if dice.random() < 0.1 else row for row in drawn]


def columns(values, is_str):
    """Each column, and how to read its package's result."""
    for name in ["string", "large_string", "string_view"] if is_str else ["binary", "large_binary", "binary_view"]:
        padded = pyarrow.array([*values[:3], *values], getattr(pyarrow, name)())
        yield padded[3:], pyarrow.Array.to_pylist
        yield pyarrow.chunked_array([padded[3:20], padded[20:20], padded[20:]]), pyarrow.ChunkedArray.to_pylist
    yield pyarrow.array(values).dictionary_encode(), pyarrow.Array.to_pylist
    yield polars.Series("text", values), polars.Series.to_list
    # Its views then point all over their buffers.
    yield polars.Series("text", values[::-1]).reverse(), polars.Series.to_list
    yield values, list.copy


@pytest.mark.parametrize("is_str", [True, False])
@pytest.mark.parametrize("options", [{}, {"whole_words": True, "ignore_case": True}, {"overlapping": False}])
def test_each_row_is_a_haystack_of_its_own(kmpx, is_str, options):
    make = str if is_str else str.encode
    multi = kmpx.Multi({make("abяb"): make("<1>"), make("bba"): make("<2>")}, **{"overlapping": True, **options})
    values = [None if row is None else make(row) for row in rows(5000)]
    found = [None if row is None else multi.count(row) > 0 for row in values]
    replaced = [None if row is None else multi.replace(row) for row in values]
    assert {True, False, None} == set(found)
    for column, read in columns(values, is_str):
        assert read(multi.contains_rows(column)) == found
        assert read(multi.replace_rows(column)) == replaced
        assert read(multi.replace_rows(column, [make("<1>"), make("<2>")])) == replaced
    assert list(multi.contains_rows(pandas.Series(values))) == [bool(row) for row in found]
    assert [None if row is pandas.NA else row for row in multi.replace_rows(pandas.Series(values))] == replaced


@pytest.mark.parametrize("lengths", [[2], [20], [2, 12, 13, 20]])
def test_no_match_joins_two_views_of_a_long_column(kmpx, lengths):
    dice = random.Random(2)
    values = ["".join(dice.choices("abcdefgh", k=dice.choice(lengths))) for _ in range(150_000)]
    multi = kmpx.Multi(["ab", "cdc"])
    column = polars.Series(values)
    # Every other row leaves a gap of text between two views.
    for step in [1, 2]:
        found = multi.contains_rows(column.gather_every(step)).to_list()
        assert found == ["ab" in row or "cdc" in row for row in values[::step]]


def test_the_result_fits_its_table(kmpx):
    multi, values = kmpx.Multi(["cat"]), ["a cat", None, "dog"]
    table = polars.DataFrame({"text": values})
    assert table.filter(multi.contains_rows(table["text"]))["text"].to_list() == ["a cat"]
    assert multi.replace_rows(table["text"].cast(polars.Categorical), lambda match: str(match[0]))[0] == "a 2"
    frame = pandas.DataFrame({"text": values}, index=[7, 8, 9])
    assert list(frame[multi.contains_rows(frame["text"])].index) == [7]
    assert list(frame[~multi.contains_rows(frame["text"])].index) == [8, 9]
    assert multi.contains_rows(pyarrow.nulls(2)).to_pylist() == [None, None]
    assert len(multi.contains_rows(pyarrow.chunked_array([], pyarrow.string()))) == 0
    for wrong in [pyarrow.array([1]), pyarrow.array([b"cat"]), "cat"]:
        with pytest.raises(TypeError):
            multi.contains_rows(wrong)


def test_needles_from_a_column_keep_their_kind(kmpx):
    for make in [pyarrow.array, numpy.array, polars.Series, pandas.Series, lambda rows: pyarrow.chunked_array([rows])]:
        for needle in ["tea", b"tea", "thé".encode()]:
            assert kmpx.Multi(make([needle])).needles == (needle,)
            assert kmpx.find(needle, make([needle])[0]) == 0
    assert kmpx.Multi([pyarrow.py_buffer(b"tea")]).needles == (b"tea",)


def test_a_column_with_no_text_holds_missing_values(kmpx):
    multi = kmpx.Multi(["cat"])
    for values in [[], [None]]:
        assert multi.contains_rows(polars.Series(values)).to_list() == values
        assert multi.replace_rows(polars.Series(values), "*").to_list() == values
    assert list(multi.contains_rows(pandas.Series([numpy.nan]))) == [False]
    series = pandas.Series(["cat", None])
    for rows in [["cat", numpy.nan], ["cat", pandas.NA], pandas.Index(series), series.values]:
        assert multi.contains_rows(rows) == [True, None]


def test_replacing_keeps_the_type_and_skips_the_text_under_a_null(kmpx):
    multi = kmpx.Multi(["cat"])
    for kind in [pyarrow.string(), pyarrow.large_string(), pyarrow.string_view()]:
        replaced = multi.replace_rows(pyarrow.array(["a cat", "a cat in a long row"], kind), "*")
        assert replaced.type == kind and replaced.to_pylist() == ["a *", "a * in a long row"]
    buffers = [pyarrow.py_buffer(b"\x02"), *pyarrow.array(["cat", "a cat"]).buffers()[1:]]
    seen = []
    multi.replace_rows(pyarrow.Array.from_buffers(pyarrow.string(), 2, buffers), lambda match: seen.append(match) or "")
    assert seen == [(2, 5, 0)]


def test_chunks_that_share_a_dictionary_search_it_once(kmpx):
    whole, seen = pyarrow.array(["cat", "dog"] * 300).dictionary_encode(), []
    column = pyarrow.chunked_array([whole[at : at + 2] for at in range(0, 600, 2)])
    replaced = kmpx.Multi(["cat"]).replace_rows(column, lambda match: seen.append(match) or "*")
    assert replaced.to_pylist() == ["*", "dog"] * 300 and len(seen) == 1


@pytest.mark.parametrize("call", [lambda m, c: m.contains_rows(c), lambda m, c: m.replace_rows(c, ["*"])])
def test_long_rows_release_the_gil(kmpx, call):
    class Bare:
        """Lends a column without running its package, which may release the GIL itself."""

        def __init__(self):
            self.capsules = column.__arrow_c_array__()

        def __arrow_c_array__(self):
            return self.capsules

    column = pyarrow.repeat("a cart " * 3000, 4000)
    multi = kmpx.Multi(["cat"])
    multi.contains_rows(pyarrow.array([""]))
    assert releases_the_gil([partial(call, multi, Bare()) for _ in range(1000)])


@pytest.mark.usefixtures("kmpx")
def test_the_text_is_not_copied_and_no_package_is_needed():
    program = """
import resource, sys, kmpx
assert kmpx.Multi(["a"]).contains_rows(["a"]) == [True] and {"polars", "pyarrow", "pandas"}.isdisjoint(sys.modules)
import pyarrow
column = pyarrow.repeat("x" * 1000, 400_000)
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
assert kmpx.Multi(["cat"]).contains_rows(column).true_count == 0
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""
    assert int(run(sys.executable, "-c", program)) < 40_000
