//! `Multi`, and the iterator over its matches.

use std::ops::Range;

use engine::{Match, MultiOptions};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyList, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::cut::Replacement;
use super::scan::Scan;
use super::{Compiled, Rest, about, match_tuple};
use crate::arrow::is_column;
use crate::call::{Object, append, extend, int, list};
use crate::pattern::keywords_repr;
use crate::text::{Index, Text};

/// A compiled set of needles: all str, all bytes, or all lists or arrays of integers. A dict also binds a replacement to
/// each. It is immutable, can be pickled and saved, and may be shared by threads.
///
/// A match is (start, end, index). By default every match is reported, in order of end, the longer first. With
/// overlapping=False it takes the leftmost match, of those the longest, and goes on at its end. ignore_case lets A-Z
/// equal a-z in bytes, and applies Unicode's simple case folding to str. With whole_words, a match counts only if neither
/// of its ends lies between two word characters.
#[pyclass(module = "kmpx", frozen)]
pub struct Multi(pub Compiled);

/// None; or NaN or NA, which stand for a missing string in NumPy and pandas.
fn is_missing(row: &Bound<PyAny>) -> bool {
    if row.is_exact_instance_of::<PyString>() || row.is_exact_instance_of::<PyBytes>() {
        return false;
    }
    row.is_none()
        || row.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan())
        || row.get_type().name().is_ok_and(|name| name == "NAType")
}

impl Multi {
    #[inline]
    fn bounded(
        &self,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> PyResult<(Text, Range<usize>)> {
        let (text, _) = self.0.text(haystack)?;
        let items = text.range(start, end).unwrap_or_default();
        Ok((text, items))
    }

    fn has_option(&self, with: impl Fn(MultiOptions) -> MultiOptions) -> bool {
        with(self.0.set.options()) == self.0.set.options()
    }

    /// Maps the rows of a list, and gives None for each missing one.
    fn map_rows<'py>(
        &self,
        rows: &Bound<'py, PyAny>,
        mut map: impl FnMut(&Text, super::Alphabet) -> Object<'py>,
    ) -> Object<'py> {
        if rows.is_instance_of::<PyString>() || rows.is_instance_of::<PyBytes>() {
            return Err(PyTypeError::new_err("give a list or a column of rows, not one row"));
        }
        let (py, mapped) = (rows.py(), list(rows.py())?);
        let map_row = |(index, row): (usize, PyResult<Bound<'py, PyAny>>)| match row? {
            row if is_missing(&row) => Ok(py.None().into_bound(py)),
            row => self
                .0
                .text(&row)
                .map_err(|error| about(py, "row", index, error))
                .and_then(|(text, alphabet)| map(&text, alphabet)),
        };
        extend(&mapped, rows.try_iter()?.enumerate().map(map_row))?;
        Ok(mapped.into_any())
    }
}

#[pymethods]
impl Multi {
    #[new]
    #[pyo3(signature = (needles, ignore_case=false, overlapping=true, *, whole_words=false))]
    fn new(needles: &Bound<PyAny>, ignore_case: bool, overlapping: bool, whole_words: bool) -> PyResult<Self> {
        Compiled::new(needles, MultiOptions::new().overlapping(overlapping), ignore_case, whole_words).map(Self)
    }

    /// The needles as they were passed. Each use makes the tuple anew.
    #[getter]
    fn needles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.0.needles(py)
    }

    #[getter]
    fn ignore_case(&self) -> bool {
        self.has_option(|options| options.ignore_ascii_case(true))
            || self.has_option(|options| options.ignore_unicode_case(true))
    }

    #[getter]
    fn overlapping(&self) -> bool {
        self.has_option(|options| options.overlapping(true))
    }

    #[getter]
    fn whole_words(&self) -> bool {
        self.has_option(|options| options.whole_words(true))
    }

    /// The bytes of memory that the compiled set keeps, apart from any file that it maps.
    #[getter]
    fn memory(&self) -> usize {
        self.0.set.memory()
    }

    /// The index of the next needle that is equal to this one, or None. A match names only the first of equal needles.
    fn next_equal(&self, index: usize) -> PyResult<Option<usize>> {
        self.0.set.next_equal(index).map_err(|_| pyo3::exceptions::PyIndexError::new_err("there is no such needle"))
    }

    /// The leftmost match within haystack[start:end], and of those the longest; or None.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn find<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (py, (text, items)) = (haystack.py(), self.bounded(haystack, start, end)?);
        self.0.find(py, &text, items)?.map(|found| match_tuple(py, found)).transpose()
    }

    /// Whether there is a match within haystack[start:end].
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn contains(&self, haystack: &Bound<PyAny>, start: Option<Index>, end: Option<Index>) -> PyResult<bool> {
        let (text, items) = self.bounded(haystack, start, end)?;
        self.0.contains(haystack.py(), &text, items)
    }

    /// How many matches there are within haystack[start:end]. It takes linear time, however many that is.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn count<'py>(&self, haystack: &Bound<'py, PyAny>, start: Option<Index>, end: Option<Index>) -> Object<'py> {
        let (py, (text, items)) = (haystack.py(), self.bounded(haystack, start, end)?);
        int(py, self.0.count(py, &text, items)?)
    }

    /// Iterates over the matches within haystack[start:end].
    ///
    /// The haystack cannot be resized or closed until the iterator is exhausted or dropped.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn finditer(
        this: Py<Self>,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> PyResult<MultiMatches> {
        let (text, items) = this.get().bounded(haystack, start, end)?;
        let (scan, spare) = (Scan::within(&this.get().0, &text, &items)?, Scan::new(&this.get().0)?);
        // Most short texts have no match, and a scanner would take longer to say so.
        let is_over =
            Compiled::is_short(&text, &items) && !this.get().0.contains(haystack.py(), &text, items.clone())?;
        let rest = (!is_over).then(|| (text, Rest::new(items)));
        Ok(MultiMatches { multi: this, rest, scan, spare, found: Vec::new(), taken: 0 })
    }

    /// A copy in which each match piece of a Splitter is replaced. So by default no part of any match is left.
    ///
    /// The replacement is one for all needles, a list with one for each, or a function of the piece's (start, end, index).
    /// If there is none, it is the one that a dict has bound to the needle.
    #[pyo3(signature = (haystack, replacement=None))]
    fn replace<'py>(&self, haystack: &Bound<'py, PyAny>, replacement: Option<&Bound<'py, PyAny>>) -> Object<'py> {
        let (py, (text, alphabet)) = (haystack.py(), self.0.text(haystack)?);
        alphabet.object(py, &self.0.replace(py, &text, alphabet, &Replacement::new(&self.0, alphabet, replacement)?)?)
    }

    /// The text between the pieces that replace would replace, as for bytes.split.
    fn split<'py>(&self, haystack: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, (text, alphabet), mut plain) = (haystack.py(), self.0.text(haystack)?, Vec::new());
        let parts = list(py)?;
        self.0.for_each_piece(py, &text, alphabet, |bytes, needle| match needle {
            None => append(&mut plain, bytes),
            Some(_) => parts.append(alphabet.object(py, &plain)?).map(|()| plain.clear()),
        })?;
        parts.append(alphabet.object(py, &plain)?).map(|()| parts)
    }

    /// Whether each row holds a match. A list gives a list, and a column of polars, pyarrow or pandas gives a column of
    /// that package. A missing row gives a null, but False in a Series of pandas.
    fn contains_rows<'py>(&self, rows: &Bound<'py, PyAny>) -> Object<'py> {
        if is_column(rows)? {
            return self.0.contains_column(rows);
        }
        let py = rows.py();
        self.map_rows(rows, |text, _| {
            Ok(PyBool::new(py, self.0.contains(py, text, 0..text.len())?).to_owned().into_any())
        })
    }

    /// replace for each row, with rows as for contains_rows.
    #[pyo3(signature = (rows, replacement=None))]
    fn replace_rows<'py>(&self, rows: &Bound<'py, PyAny>, replacement: Option<&Bound<'py, PyAny>>) -> Object<'py> {
        if is_column(rows)? {
            return self.0.replace_column(rows, replacement);
        }
        let (py, mut parsed) = (rows.py(), None);
        self.map_rows(rows, |text, alphabet| {
            let replacement = match &parsed {
                Some(parsed) => parsed,
                None => parsed.insert(Replacement::new(&self.0, alphabet, replacement)?),
            };
            alphabet.object(py, &self.0.replace(py, text, alphabet, replacement)?)
        })
    }

    /// Writes the set and its replacements to a file. A reader sees the old file or the new one, and never half of it.
    /// The file reveals the needles, so on Unix a new one is readable by its owner alone, and an old one keeps its
    /// owner and mode.
    fn save(&self, path: &Bound<PyAny>) -> PyResult<()> {
        path.py().import("kmpx._saving")?.call_method1("replace_file", (path, self.0.to_bytes(path.py())?)).map(drop)
    }

    /// Opens a file that save wrote. With mmap=True it is searched in place, so processes that load one file share its
    /// memory. It must then never be written to, as cp does: replace it with save, or by renaming another.
    #[staticmethod]
    #[pyo3(signature = (path, *, mmap=false))]
    fn load(path: &Bound<PyAny>, mmap: bool) -> PyResult<Self> {
        Compiled::from_file(path, mmap).map(Self)
    }

    fn __len__(&self) -> usize {
        self.0.set.len()
    }

    /// It shows no needle, since needles may be secrets.
    fn __repr__(&self) -> String {
        let keywords = [
            ("ignore_case", self.ignore_case(), true),
            ("overlapping", !self.overlapping(), false),
            ("whole_words", self.whole_words(), true),
        ];
        let keywords =
            keywords_repr(keywords.into_iter().filter_map(|(name, differs, value)| differs.then_some((name, value))));
        format!("<kmpx.Multi, needles={}{keywords}>", self.0.set.len())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.import("kmpx._native")?.getattr("_restore_multi")?, (self.0.to_bytes(py)?,)).into_pyobject(py)
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Bound<PyAny>) -> Py<Self> {
        this
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        self.0.extras.traverse(&visit)
    }
}

/// The iterator that `Multi.finditer` returns.
#[pyclass(module = "kmpx._native")]
pub struct MultiMatches {
    multi: Py<Multi>,
    /// Let go at the end, so that the haystack can be closed.
    rest: Option<(Text, Rest)>,
    /// Each piece goes to the spare, which takes the scanner's place only if nothing fails.
    scan: Scan,
    spare: Scan,
    /// The last piece's matches.
    found: Vec<Match>,
    taken: usize,
}

impl MultiMatches {
    fn refill(&mut self, py: Python) -> PyResult<()> {
        let (compiled, Some((text, rest))) = (&self.multi.get().0, &mut self.rest) else { return Ok(()) };
        py.check_signals()?;
        let (mut after, mut room, mut found) = (rest.clone(), Vec::new(), std::mem::take(&mut self.found));
        let units = after.next().map(|items| compiled.units(text, items, &mut room)).transpose()?;
        found.clear();
        self.spare.copy_from(compiled, &self.scan)?;
        self.spare.feed(py, compiled, units, &mut found)?;
        std::mem::swap(&mut self.scan, &mut self.spare);
        let is_over = units.is_none();
        (*rest, self.found, self.taken) = (after, found, 0);
        self.rest.take_if(|_| is_over);
        Ok(())
    }
}

#[pymethods]
impl MultiMatches {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        while self.taken >= self.found.len() && self.rest.is_some() {
            self.refill(py)?;
        }
        self.found.get(self.taken).map(|&found| match_tuple(py, found).inspect(|_| self.taken += 1)).transpose()
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.multi)?;
        self.rest.iter().try_for_each(|(text, _)| text.traverse(&visit))
    }

    fn __clear__(&mut self) {
        self.rest = None;
    }
}
