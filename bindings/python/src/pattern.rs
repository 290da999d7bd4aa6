//! Compiled patterns, and the iterator over their matches.

use std::ops::Range;
use std::sync::OnceLock;

use engine::internals::{Compiled, Owned, Width};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};

use crate::call::{Object, int, reserve, string};
use crate::needle::Needle;
use crate::search::{Pieces, Search, compile};
use crate::text::{Index, Kind, Text};

/// The most matches to take from the engine at once.
pub const BATCH: usize = 4096;

/// A compiled needle, of bytes or str. It is immutable, can be pickled, and may be shared by threads.
///
/// ignore_case and by_item are as for find. With overlapping=False, count, finditer and streams go on at each match's
/// end.
#[pyclass(module = "kmpx", frozen)]
pub struct Pattern {
    pub units: Needle,
    /// For each width of unit that it has met.
    compiled: [OnceLock<Owned>; 3],
    #[pyo3(get)]
    needle: Py<PyAny>,
    #[pyo3(get)]
    overlapping: bool,
}

impl Pattern {
    #[inline]
    pub fn compiled(&self, py: Python, width: Width) -> PyResult<&Compiled<'_>> {
        let slot = &self.compiled[width.log2() as usize];
        if let Some(owned) = slot.get() {
            return Ok(owned.get());
        }
        let owned = compile(py, &self.units, width, self.overlapping)?;
        Ok(slot.get_or_init(|| owned).get())
    }

    #[inline]
    pub fn text(&self, haystack: &Bound<PyAny>) -> PyResult<Text> {
        let text = Text::new(haystack, self.by_item())?;
        self.units.kind.accept(text.kind).map(|()| text)
    }

    #[inline]
    fn search<T>(
        &self,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
        search: impl FnOnce(Search) -> PyResult<T>,
    ) -> PyResult<T> {
        let text = self.text(haystack)?;
        let compiled = self.compiled(haystack.py(), self.units.common_width(&text))?;
        search(Search::new(&self.units, &text, text.range(start, end), Some(compiled))?)
    }

    fn key<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let item_size = if self.by_item() { self.units.width.bytes() } else { 0 };
        (self.units.kind == Kind::Str, &self.needle, self.ignore_case(), self.overlapping, item_size).into_pyobject(py)
    }

    /// What to pass to make it again. An array pickles its byte order.
    fn argument<'py>(&self, py: Python<'py>) -> Object<'py> {
        if !self.by_item() {
            return Ok(self.needle.bind(py).clone());
        }
        py.import("array")?.call_method1("array", (["B", "H", "I"][self.units.width.log2() as usize], &self.needle))
    }
}

#[pymethods]
impl Pattern {
    #[new]
    #[pyo3(signature = (needle, *, ignore_case=false, overlapping=true, by_item=false))]
    fn new(needle: &Bound<PyAny>, ignore_case: bool, overlapping: bool, by_item: bool) -> PyResult<Self> {
        let (py, mut units) = (needle.py(), Needle::new(needle, None, ignore_case, by_item)?);
        let compiled = [const { OnceLock::new() }; 3];
        let owned = compile(py, &units, units.width, overlapping)?;
        compiled[units.width.log2() as usize].get_or_init(|| owned);
        let needle = if units.kind == Kind::Str { needle.clone() } else { string(py, units.bytes(), false)? };
        if units.kind != Kind::Str {
            units = units.kept_in(&needle)?;
        }
        Ok(Self { units, compiled, needle: needle.unbind(), overlapping })
    }

    #[getter]
    fn ignore_case(&self) -> bool {
        self.units.ignore_case
    }

    #[getter]
    fn by_item(&self) -> bool {
        matches!(self.units.kind, Kind::Items(_))
    }

    /// The needle's smallest period: its length minus its longest border.
    #[getter]
    fn period(&self, py: Python) -> PyResult<usize> {
        Ok(self.compiled(py, self.units.width)?.period())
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
        let text = this.get().text(haystack)?;
        let rest = text.range(start, end);
        let stream = engine::Stream { position: rest.as_ref().map_or(0, |rest| rest.start as u64), matched: 0 };
        Ok(Starts { pattern: this, rest: rest.map(|rest| (text, rest)), stream, batch: Vec::new(), waiting: 0..0 })
    }

    fn __len__(&self) -> usize {
        self.units.len()
    }

    fn __eq__(&self, py: Python, other: &Self) -> PyResult<bool> {
        self.key(py)?.eq(other.key(py)?)
    }

    fn __hash__(&self, py: Python) -> PyResult<isize> {
        self.key(py)?.hash()
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        let items = if self.by_item() { ", by_item=True" } else { "" };
        Ok(format!(
            "kmpx.Pattern({}{}{items})",
            self.argument(py)?.repr()?,
            flags_repr(self.ignore_case(), self.overlapping)
        ))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let keywords = [("ignore_case", self.ignore_case()), ("overlapping", self.overlapping), ("by_item", true)];
        reduce::<Self>(self.argument(py)?, &keywords[..2 + usize::from(self.by_item())])
    }
}

pub fn flags_repr(ignore_case: bool, overlapping: bool) -> String {
    [if ignore_case { ", ignore_case=True" } else { "" }, if overlapping { "" } else { ", overlapping=False" }].concat()
}

/// What `__reduce__` returns. `copyreg.__newobj_ex__` passes keywords under every protocol of pickle.
pub fn reduce<'py, Class: pyo3::PyTypeInfo>(
    argument: Bound<'py, PyAny>,
    keywords: &[(&str, bool)],
) -> PyResult<Bound<'py, PyTuple>> {
    let py = argument.py();
    let create = py.import("copyreg")?.getattr("__newobj_ex__")?;
    (create, (py.get_type::<Class>(), (argument,), keywords.into_py_dict(py)?)).into_pyobject(py)
}

/// The iterator that `Pattern.finditer` returns.
#[pyclass(module = "kmpx._native")]
pub struct Starts {
    pattern: Py<Pattern>,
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
        if pattern.units.len() == 0 && rest.start <= rest.end {
            // The empty needle has no stream. It matches everywhere.
            (self.batch[0], self.waiting) = (rest.start as u64, 0..1);
            rest.start += 1;
        }
        let mut pieces = Pieces::new(&pattern.units, text)?;
        let compiled = pattern.compiled(py, pieces.width())?;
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
