//! The class `Multi`.

use std::ops::Range;

use engine::MultiOptions;
use engine::internals::Tally;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyList, PyMapping, PyString, PyTuple};

use super::compile::Choices;
use super::cut::Replacement;
use super::matches::MultiMatches;
use super::{Alphabet, Compiled, about, match_list, match_tuple};
use crate::arrow::is_column;
use crate::call::{Object, append, exception, extend, int, list};
use crate::pattern::keywords_repr;
use crate::text::{Index, Kind, Text};
use crate::values::value;

/// A compiled set of needles: all str, all bytes, or all lists or arrays of integers. A dict also binds a replacement to
/// each. It is immutable, can be pickled and saved, and may be shared by threads.
///
/// A match is (start, end, index). By default every match is reported, in order of end, the longer first. With
/// overlapping=False it takes the leftmost match, of those the longest, and goes on at its end. ignore_case lets A-Z
/// equal a-z in bytes, and applies Unicode's simple case folding to str. With whole_words, a match counts only if neither
/// of its ends lies between two word characters; word_chars and non_word_chars change which those are.
///
/// merge_spaces, normalize, ignore_accents and read_as change how the text and the needles are read. Offsets stay those
/// of the text as it was given.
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

    /// Maps the rows of a list, and gives None for each missing one.
    fn map_rows<'py>(
        &self,
        rows: &Bound<'py, PyAny>,
        mut map: impl FnMut(&Text, Alphabet) -> Object<'py>,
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

    fn replace_list<'py>(&self, rows: &Bound<'py, PyAny>, replacement: Option<&Bound<'py, PyAny>>) -> Object<'py> {
        let (py, mut parsed) = (rows.py(), None);
        self.map_rows(rows, |text, alphabet| {
            let replacement = match &parsed {
                Some(parsed) => parsed,
                None => parsed.insert(Replacement::new(&self.0, alphabet, replacement)?),
            };
            alphabet.object(py, &self.0.replace(py, text, alphabet, replacement)?)
        })
    }

    /// Whether an object is one haystack, and not some rows. For a set of integers, a list of integers is.
    fn is_one_text(&self, object: &Bound<PyAny>) -> bool {
        let is_flat = || object.get_item(0).ok().is_none_or(|first| value(&first).is_ok());
        match self.0.extras.alphabet {
            _ if object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>() => true,
            Alphabet::Integers => object.len().is_ok() && is_flat(),
            _ => Text::new(object).is_ok_and(|text| text.kind != Kind::Other),
        }
    }
}

/// What the rows of a call are.
enum Source {
    Expression,
    Column,
    List,
}

impl Source {
    fn of(rows: &Bound<PyAny>) -> PyResult<Self> {
        Ok(match is_column(rows)? {
            true => Self::Column,
            false if rows.hasattr("map_batches")? => Self::Expression,
            false => Self::List,
        })
    }
}

fn lazily<'py>(
    multi: &Bound<'py, Multi>,
    rows: &Bound<'py, PyAny>,
    method: &str,
    more: Option<&Bound<'py, PyAny>>,
) -> Object<'py> {
    let lazily = rows.py().import("kmpx._columns")?.getattr("lazily")?;
    match more {
        Some(more) => lazily.call1((rows, multi, method, more)),
        None => lazily.call1((rows, multi, method)),
    }
}

#[pymethods]
impl Multi {
    #[new]
    #[pyo3(signature = (
        needles, ignore_case=false, overlapping=None, *, whole_words=false, merge_spaces=false, normalize=false,
        ignore_accents=false, read_as=None, word_chars=None, non_word_chars=None
    ))]
    #[allow(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new<'py>(
        needles: &Bound<'py, PyAny>,
        ignore_case: bool,
        overlapping: Option<bool>,
        whole_words: bool,
        merge_spaces: bool,
        normalize: bool,
        ignore_accents: bool,
        read_as: Option<&Bound<'py, PyMapping>>,
        word_chars: Option<&Bound<'py, PyAny>>,
        non_word_chars: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Self> {
        let options = MultiOptions::new().whole_words(whole_words).merge_spaces(merge_spaces);
        let options = options.normalize(normalize).ignore_accents(ignore_accents);
        let choices = Choices { options, ignore_case, overlapping, read_as, word_chars: [word_chars, non_word_chars] };
        Compiled::new(needles, &choices).map(Self)
    }

    /// The needles as they were passed. Each use makes the tuple anew.
    #[getter]
    fn needles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.0.needles(py)
    }

    #[getter]
    fn ignore_case(&self) -> bool {
        self.0.has_option(MultiOptions::ignore_ascii_case) || self.0.has_option(MultiOptions::ignore_unicode_case)
    }

    #[getter]
    fn overlapping(&self) -> bool {
        self.0.has_option(MultiOptions::overlapping)
    }

    #[getter]
    fn whole_words(&self) -> bool {
        self.0.has_whole_words()
    }

    #[getter]
    fn merge_spaces(&self) -> bool {
        self.0.has_option(MultiOptions::merge_spaces)
    }

    #[getter]
    fn normalize(&self) -> bool {
        self.0.has_option(MultiOptions::normalize) || self.ignore_accents()
    }

    #[getter]
    fn ignore_accents(&self) -> bool {
        self.0.has_option(MultiOptions::ignore_accents)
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
        this: &Bound<Self>,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> PyResult<MultiMatches> {
        let (text, items) = this.get().bounded(haystack, start, end)?;
        MultiMatches::new(this, text, items)
    }

    /// The longest match that begins at haystack[start], or None. It reads no further than some needle could match.
    #[pyo3(signature = (haystack, start=None))]
    fn prefix<'py>(&self, haystack: &Bound<'py, PyAny>, start: Option<Index>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (text, items) = self.bounded(haystack, start, None)?;
        self.0.prefixes(&text, items)?.pop().map(|found| match_tuple(haystack.py(), found)).transpose()
    }

    /// Every match that begins at haystack[start], the shortest first, whether or not matches may overlap.
    #[pyo3(signature = (haystack, start=None))]
    fn prefixes<'py>(&self, haystack: &Bound<'py, PyAny>, start: Option<Index>) -> PyResult<Bound<'py, PyList>> {
        let (text, items) = self.bounded(haystack, start, None)?;
        match_list(haystack.py(), self.0.prefixes(&text, items)?)
    }

    /// How many matches each needle has, in one text, or in all the rows of a list or a column.
    fn counts<'py>(&self, haystack: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, mut tally) = (haystack.py(), Tally::new(&self.0.set).map_err(exception)?);
        if is_column(haystack)? {
            self.0.tally_column(haystack, &mut tally)?;
        } else if self.is_one_text(haystack) {
            self.0.tally(py, &self.0.text(haystack)?.0, &mut tally)?;
        } else {
            self.map_rows(haystack, |text, _| self.0.tally(py, text, &mut tally).map(|()| py.None().into_bound(py)))?;
        }
        let counts = list(py)?;
        extend(&counts, tally.counts(&self.0.set).map_err(exception)?.into_iter().map(|count| int(py, count)))?;
        Ok(counts)
    }

    /// A copy in which each match piece of a Splitter is replaced. So by default no part of any match is left.
    ///
    /// The replacement is one for all needles, a list with one for each, or a function of the piece's (start, end, index).
    /// If there is none, it is the one that a dict has bound to the needle. Unless it is one for all,
    /// a set whose matches can partly overlap must have been given `overlapping`.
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

    /// Whether each row holds a match. A list gives a list; a column of polars, pyarrow or pandas gives a column of that
    /// package; and an expression of polars gives one. A missing row gives a null, but False in a Series of pandas.
    fn contains_rows<'py>(this: &Bound<'py, Self>, rows: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, multi) = (rows.py(), this.get());
        match Source::of(rows)? {
            Source::Expression => lazily(this, rows, "contains_rows", None),
            Source::Column => multi.0.contains_column(rows),
            Source::List => multi.map_rows(rows, |text, _| {
                Ok(PyBool::new(py, multi.0.contains(py, text, 0..text.len())?).to_owned().into_any())
            }),
        }
    }

    /// How many matches each row holds, with rows as for contains_rows.
    fn count_rows<'py>(this: &Bound<'py, Self>, rows: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, multi) = (rows.py(), this.get());
        match Source::of(rows)? {
            Source::Expression => lazily(this, rows, "count_rows", None),
            Source::Column => multi.0.count_column(rows),
            Source::List => multi.map_rows(rows, |text, _| int(py, multi.0.count(py, text, 0..text.len())?)),
        }
    }

    /// Each row's matches, with rows as for contains_rows. In a column they are structs of start, end and index.
    fn find_rows<'py>(this: &Bound<'py, Self>, rows: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, multi) = (rows.py(), this.get());
        match Source::of(rows)? {
            Source::Expression => lazily(this, rows, "find_rows", None),
            Source::Column => multi.0.find_column(rows),
            Source::List => multi.map_rows(rows, |text, _| Ok(match_list(py, multi.0.find_all(py, text)?)?.into_any())),
        }
    }

    /// replace for each row, with rows as for contains_rows.
    #[pyo3(signature = (rows, replacement=None))]
    fn replace_rows<'py>(
        this: &Bound<'py, Self>,
        rows: &Bound<'py, PyAny>,
        replacement: Option<&Bound<'py, PyAny>>,
    ) -> Object<'py> {
        match Source::of(rows)? {
            Source::Expression => lazily(this, rows, "replace_rows", replacement),
            Source::Column => this.get().0.replace_column(rows, replacement),
            Source::List => this.get().replace_list(rows, replacement),
        }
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
            ("merge_spaces", self.merge_spaces(), true),
            ("normalize", self.normalize(), true),
            ("ignore_accents", self.ignore_accents(), true),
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
}
