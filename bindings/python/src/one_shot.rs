//! The functions that need no compiled pattern.

use engine::TableKind;
use engine::internals::{Width, fill_table};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::call::{Object, exception, extend, int, list, reserve, work};
use crate::needle::{Form, Needle};
use crate::search::Search;
use crate::text::Index;

/// The arguments that the searches share.
struct Arguments<'a, 'py> {
    haystack: &'a Bound<'py, PyAny>,
    needle: &'a Bound<'py, PyAny>,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
    by_item: Option<bool>,
}

impl Arguments<'_, '_> {
    #[inline]
    fn search<T>(self, search: impl FnOnce(Search) -> PyResult<T>) -> PyResult<T> {
        let needle = Needle::new(self.needle, self.ignore_case, self.by_item)?;
        search(Search::new(&needle, &needle.meet(self.haystack)?, self.start, self.end, None))
    }
}

/// The offset of the first match within haystack[start:end], or -1, as for bytes.find and str.find.
///
/// ignore_case lets A-Z equal a-z in bytes, and applies Unicode's simple case folding to str. In an array of integers, an
/// integer, a list or an array is searched for by value, and bytes as bytes. by_item=True or False chooses either.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false, by_item=None))]
pub fn find<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
    by_item: Option<bool>,
) -> Object<'py> {
    let (py, arguments) = (haystack.py(), Arguments { haystack, needle, start, end, ignore_case, by_item });
    int(py, arguments.search(|search| search.find(py, false))? as i64)
}

/// The offset of the last match within haystack[start:end], or -1, as for bytes.rfind.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false, by_item=None))]
pub fn rfind<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
    by_item: Option<bool>,
) -> Object<'py> {
    let (py, arguments) = (haystack.py(), Arguments { haystack, needle, start, end, ignore_case, by_item });
    int(py, arguments.search(|search| search.find(py, true))? as i64)
}

/// Whether there is a match within haystack[start:end].
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false, by_item=None))]
pub fn contains<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
    by_item: Option<bool>,
) -> PyResult<bool> {
    let (py, arguments) = (haystack.py(), Arguments { haystack, needle, start, end, ignore_case, by_item });
    Ok(arguments.search(|search| search.find(py, false))? >= 0)
}

/// How many matches there are within haystack[start:end].
///
/// Unlike bytes.count, it counts matches that overlap. Pass overlapping=False for bytes.count's answer.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false, overlapping=true, by_item=None))]
pub fn count<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
    overlapping: bool,
    by_item: Option<bool>,
) -> Object<'py> {
    let (py, arguments) = (haystack.py(), Arguments { haystack, needle, start, end, ignore_case, by_item });
    int(py, arguments.search(|search| search.count(py, overlapping))? as u64)
}

/// The needle's KMP table, in one of four conventions: "prefix", "next", "last_index" or "strong".
#[pyfunction]
#[pyo3(signature = (needle, kind="prefix", *, by_item=None))]
pub fn table<'py>(needle: &Bound<'py, PyAny>, kind: &str, by_item: Option<bool>) -> PyResult<Bound<'py, PyList>> {
    let kind = match kind {
        "prefix" => TableKind::Prefix,
        "next" => TableKind::Next,
        "last_index" => TableKind::LastIndex,
        "strong" => TableKind::Strong,
        _ => return Err(PyValueError::new_err("kind must be 'prefix', 'next', 'last_index' or 'strong'")),
    };
    let (py, needle, mut table) = (needle.py(), Needle::new(needle, false, by_item)?, Vec::new());
    let form: Form = needle.own_form();
    let bytes = &*needle.units(form)?;
    i32::try_from(bytes.len()).map_err(|_| exception(engine::Error::TooLong))?;
    reserve(&mut table, needle.len(form))?;
    table.resize(needle.len(form), 0);
    work(py, bytes.len(), || match form.width() {
        Width::One => fill_table(bytes, kind, &mut table),
        Width::Two => fill_table(bytes.as_chunks::<2>().0, kind, &mut table),
        Width::Four => fill_table(bytes.as_chunks::<4>().0, kind, &mut table),
    });
    let entries = list(py)?;
    extend(&entries, table.into_iter().map(|entry| int(py, entry)))?;
    Ok(entries)
}
