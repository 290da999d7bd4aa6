//! Compiled patterns, and the iterator over their matches.

use std::ops::Range;
use std::sync::OnceLock;

use engine::internals::{Compiled, Owned};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::call::{Object, extend, int, list, reserve, string};
use crate::needle::{Form, Needle, Values};
use crate::search::{Pieces, Search, compile};
use crate::text::{Index, Text};

/// The most matches to take from the engine at once.
pub const BATCH: usize = 4096;

/// A compiled needle, of bytes, str or integers. It is immutable, can be pickled, and may be shared by threads.
///
/// ignore_case and by_item are as for find. With overlapping=False, count, finditer and streams go on at each match's
/// end.
#[pyclass(module = "kmpx", frozen)]
pub struct Pattern {
    pub units: Needle,
    /// For each form that it has taken.
    compiled: [OnceLock<Owned>; Form::COUNT],
    needle: Py<PyAny>,
    #[pyo3(get)]
    overlapping: bool,
}

impl Pattern {
    #[inline]
    pub fn compiled(&self, py: Python, form: Form) -> PyResult<&Compiled<'_>> {
        let slot = &self.compiled[form.index()];
        if let Some(owned) = slot.get() {
            return Ok(owned.get());
        }
        let owned = compile(py, &self.units, form, self.overlapping)?;
        Ok(slot.get_or_init(|| owned).get())
    }

    #[inline]
    fn search<T>(
        &self,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
        search: impl FnOnce(Search) -> PyResult<T>,
    ) -> PyResult<T> {
        let met = self.units.meet(haystack)?;
        search(Search::new(&self.units, &met, start, end, Some(self.compiled(haystack.py(), met.1)?)))
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let Some(values) = &self.units.values else { return Ok(None) };
        let items = list(py)?;
        extend(&items, values.all.iter().map(|&value| int(py, value)))?;
        items.as_sequence().to_tuple().map(Some)
    }

    fn key<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let text = self.units.text.as_ref().map(|_| &self.needle);
        (self.units.is_str(), text, self.values(py)?, self.ignore_case(), self.overlapping).into_pyobject(py)
    }

    /// What to pass to make it again. An array pickles its byte order.
    fn argument<'py>(&self, py: Python<'py>) -> Object<'py> {
        let (Some(values), Some(Values { all, .. })) = (self.values(py)?, &self.units.values) else {
            return Ok(self.needle.bind(py).clone());
        };
        let Some(text) = &self.units.text else { return Ok(values.into_any()) };
        let size = text.len().checked_div(all.len()).unwrap_or(1);
        let codes = if all.iter().any(|&value| value < 0) { ["b", "h", "i", "q"] } else { ["B", "H", "I", "Q"] };
        py.import("array")?.call_method1("array", (codes[size.ilog2() as usize], values))
    }

    /// The keywords that differ from their defaults.
    fn keywords(&self) -> Vec<(&'static str, bool)> {
        let keywords = [
            self.ignore_case().then_some(("ignore_case", true)),
            (!self.overlapping).then_some(("overlapping", false)),
        ];
        keywords.into_iter().chain([self.units.by_item.map(|by_item| ("by_item", by_item))]).flatten().collect()
    }
}

#[pymethods]
impl Pattern {
    #[new]
    #[pyo3(signature = (needle, *, ignore_case=false, overlapping=true, by_item=None))]
    fn new(needle: &Bound<PyAny>, ignore_case: bool, overlapping: bool, by_item: Option<bool>) -> PyResult<Self> {
        let (py, mut units) = (needle.py(), Needle::new(needle, ignore_case, by_item)?);
        let (compiled, form) = ([const { OnceLock::new() }; _], units.own_form());
        let owned = compile(py, &units, form, overlapping)?;
        compiled[form.index()].get_or_init(|| owned);
        let mut kept = needle.clone();
        if !units.is_str() && !needle.is_exact_instance_of::<PyBytes>() {
            // Any other buffer may change.
            let bytes = Text::new(needle).ok();
            kept = string(py, bytes.as_ref().or(units.text.as_ref()).map_or(&[], Text::bytes), false)?;
            units.text = units.text.map(|_| Text::new(&kept)).transpose()?;
        }
        Ok(Self { units, compiled, needle: kept.unbind(), overlapping })
    }

    /// A str or bytes; or a tuple, if it was made from integers that have no bytes.
    #[getter]
    fn needle<'py>(&self, py: Python<'py>) -> Object<'py> {
        let needle = self.needle.bind(py);
        Ok(self
            .values(py)?
            .filter(|_| needle.is_empty().unwrap_or(false))
            .map_or_else(|| needle.clone(), Bound::into_any))
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.needle)?;
        self.units.text.iter().try_for_each(|text| text.traverse(&visit))
    }

    #[getter]
    fn ignore_case(&self) -> bool {
        self.units.ignore_case
    }

    #[getter]
    fn by_item(&self) -> bool {
        self.units.by_item == Some(true)
    }

    /// The needle's smallest period: its length minus its longest border.
    #[getter]
    fn period(&self, py: Python) -> PyResult<usize> {
        Ok(self.compiled(py, self.units.own_form())?.period())
    }

    /// The offset of the first match within haystack[start:end], or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn find<'py>(
        &self,
        py: Python<'py>,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> Object<'py> {
        int(py, self.search(haystack, start, end, |search| search.find(py, false))? as i64)
    }

    /// The offset of the last match within haystack[start:end], or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn rfind<'py>(
        &self,
        py: Python<'py>,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> Object<'py> {
        int(py, self.search(haystack, start, end, |search| search.find(py, true))? as i64)
    }

    /// Whether there is a match within haystack[start:end].
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn contains(
        &self,
        py: Python,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> PyResult<bool> {
        Ok(self.search(haystack, start, end, |search| search.find(py, false))? >= 0)
    }

    /// How many matches there are within haystack[start:end]. By default they may overlap, unlike bytes.count's.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn count<'py>(
        &self,
        py: Python<'py>,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> Object<'py> {
        int(py, self.search(haystack, start, end, |search| search.count(py, self.overlapping))? as u64)
    }

    /// Iterates over the offsets of the matches within haystack[start:end].
    ///
    /// The haystack cannot be resized or closed until the iterator is exhausted or dropped.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn finditer(this: Py<Self>, haystack: &Bound<PyAny>, start: Option<Index>, end: Option<Index>) -> PyResult<Starts> {
        let (text, form) = this.get().units.meet(haystack)?;
        let rest = text.range(start, end);
        let stream = engine::Stream { position: rest.as_ref().map_or(0, |rest| rest.start as u64), matched: 0 };
        Ok(Starts {
            pattern: this,
            form,
            rest: rest.map(|rest| (text, rest)),
            stream,
            batch: Vec::new(),
            waiting: 0..0,
        })
    }

    fn __len__(&self) -> usize {
        self.units.len(self.units.own_form())
    }

    fn __eq__(&self, py: Python, other: &Self) -> PyResult<bool> {
        self.key(py)?.eq(other.key(py)?)
    }

    fn __hash__(&self, py: Python) -> PyResult<isize> {
        self.key(py)?.hash()
    }

    /// It does not show the needle, which may be a secret.
    fn __repr__(&self) -> String {
        format!("<kmpx.Pattern, len={}{}>", self.__len__(), keywords_repr(self.keywords()))
    }

    /// `copyreg.__newobj_ex__` passes keywords under every protocol of pickle.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let create = py.import("copyreg")?.getattr("__newobj_ex__")?;
        (create, (py.get_type::<Self>(), (self.argument(py)?,), self.keywords().into_py_dict(py)?)).into_pyobject(py)
    }
}

pub fn keywords_repr(keywords: impl IntoIterator<Item = (&'static str, bool)>) -> String {
    keywords.into_iter().map(|(name, value)| format!(", {name}={}", if value { "True" } else { "False" })).collect()
}

/// The iterator that `Pattern.finditer` returns.
#[pyclass(module = "kmpx._native")]
pub struct Starts {
    pattern: Py<Pattern>,
    form: Form,
    /// Let go at the end, so that the haystack can be closed.
    rest: Option<(Text, Range<usize>)>,
    /// Its position counts from the start of the whole haystack.
    stream: engine::Stream,
    /// It grows, so that a caller who wants only the first match does not wait for the others.
    batch: Vec<u64>,
    waiting: Range<usize>,
}

impl Starts {
    fn refill(&mut self, py: Python) -> PyResult<()> {
        let (pattern, Some((text, rest))) = (self.pattern.get(), &mut self.rest) else { return Ok(()) };
        let len = BATCH.min(2 * self.batch.len() + 1);
        reserve(&mut self.batch, len)?;
        self.batch.resize(len, 0);
        if pattern.units.len(self.form) == 0 && rest.start <= rest.end {
            // The empty needle has no stream. It matches everywhere.
            (self.batch[0], self.waiting) = (rest.start as u64, 0..1);
            rest.start += 1;
        }
        let mut pieces = Pieces::new(&pattern.units, text, self.form);
        let compiled = pattern.compiled(py, self.form)?;
        while self.waiting.is_empty() && rest.start < rest.end {
            let (mut stream, mut after) = (self.stream, rest.clone());
            self.waiting = 0..pieces.feed(py, &mut stream, compiled, &mut after, &mut self.batch)?;
            (self.stream, *rest) = (stream, after);
        }
        if self.waiting.is_empty() {
            self.rest = None;
        }
        Ok(())
    }
}

#[pymethods]
impl Starts {
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.pattern)?;
        self.rest.iter().try_for_each(|(text, _)| text.traverse(&visit))
    }

    fn __clear__(&mut self) {
        self.rest = None;
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.waiting.is_empty() {
            self.refill(py)?;
        }
        let start = self.batch[self.waiting.clone()].first().map(|&start| int(py, start)).transpose()?;
        self.waiting.next();
        Ok(start)
    }
}
