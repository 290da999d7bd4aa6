//! Many needles. A haystack is searched in pieces that overlap by the longest needle, a `str` as UTF-8.

use std::ops::Range;
use std::sync::OnceLock;

use engine::internals::for_each_match;
use engine::{Error, Match, MultiOptions};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PySlice, PyString, PyTuple};

use crate::call::{Object, exception, extend, int, list, reserve, string, tuple, work};
use crate::pattern::{flags_repr, reduce};
use crate::text::{Index, Kind, Text, characters};

/// The first piece is short, so that an early match pays for little. The longest still stays in the cache.
const PIECE: (usize, usize) = (1 << 10, 256 << 10);

/// A compiled set of needles, all bytes or all str. It is immutable, can be pickled, and may be shared by threads.
///
/// A match is (start, end, index). By default every match is reported, in order of end, the longer first. With
/// overlapping=False it takes the leftmost match, of those the longest, and goes on at its end. ignore_case lets A-Z
/// equal a-z in bytes, and applies Unicode's simple case folding to str.
#[pyclass(module = "kmpx", frozen)]
pub struct Multi {
    /// Without overlaps and with them. `replace` and `split` may need the first, whatever `overlapping` is.
    compiled: [OnceLock<engine::Multi>; 2],
    /// `None` if there are no needles.
    pub kind: Option<Kind>,
    /// Each needle's length, and the longest, in bytes or characters. A match has the same length.
    pub lens: Vec<usize>,
    pub longest: usize,
    #[pyo3(get)]
    needles: Py<PyTuple>,
    #[pyo3(get)]
    ignore_case: bool,
    #[pyo3(get)]
    pub overlapping: bool,
}

pub fn match_tuple(py: Python<'_>, found: Match) -> Object<'_> {
    tuple(py, [int(py, found.start)?, int(py, found.end)?, int(py, found.needle as u64)?])
}

impl Multi {
    pub fn compiled(&self, py: Python, overlapping: bool) -> PyResult<&engine::Multi> {
        let slot = &self.compiled[usize::from(overlapping)];
        if let Some(multi) = slot.get() {
            return Ok(multi);
        }
        let (mut bytes, mut ends, mut room, mut needles) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        reserve(&mut ends, self.lens.len())?;
        reserve(&mut needles, self.lens.len())?;
        for needle in self.needles.bind(py) {
            let text = Text::new(&needle, false)?;
            let utf8 = text.utf8(0..text.len(), &mut room)?;
            reserve(&mut bytes, utf8.len())?;
            bytes.extend_from_slice(utf8);
            ends.push(bytes.len());
        }
        needles.extend(ends.iter().scan(0, |start, &end| Some(&bytes[std::mem::replace(start, end)..end])));
        let options = MultiOptions::new().overlapping(overlapping).ignore_ascii_case(self.ignore_case);
        let options = options.ignore_unicode_case(self.ignore_case && self.kind == Some(Kind::Str));
        let multi = work(py, bytes.len(), || engine::Multi::with_options(&needles, options)).map_err(exception)?;
        Ok(slot.get_or_init(|| multi))
    }

    pub fn text(&self, haystack: &Bound<PyAny>) -> PyResult<Text> {
        let text = Text::new(haystack, false)?;
        self.kind.unwrap_or(text.kind).accept(text.kind).map(|()| text)
    }

    fn cursor(
        &self,
        haystack: &Bound<PyAny>,
        start: Option<Index>,
        end: Option<Index>,
        overlapping: bool,
    ) -> PyResult<Cursor> {
        let text = self.text(haystack)?;
        let rest = text.range(start, end).unwrap_or_default();
        Ok(Cursor { first: rest.start, rest, text, overlapping, piece: PIECE.0, room: Vec::new(), found: Vec::new() })
    }

    /// The pieces between the matches that do not overlap, each but the last followed by `after` of its match.
    fn pieces<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        after: impl Fn(usize) -> Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, mut cursor, mut at) = (haystack.py(), self.cursor(haystack, None, None, false)?, 0);
        let cut = |text: &Text, range: Range<usize>| match text.kind {
            Kind::Str => haystack.get_item(PySlice::new(py, range.start as isize, range.end as isize, 1)),
            _ => string(py, text.slice(range), false),
        };
        let pieces = list(py)?;
        while cursor.advance(py, self)? {
            for found in &cursor.found {
                pieces
                    .append(cut(&cursor.text, std::mem::replace(&mut at, found.end as usize)..found.start as usize)?)?;
                extend(&pieces, after(found.needle).into_iter().map(Ok))?;
            }
        }
        pieces.append(cut(&cursor.text, at..cursor.text.len())?).map(|()| pieces)
    }
}

/// A search that goes through a haystack piece by piece.
struct Cursor {
    text: Text,
    /// Where the search began, and what is left of it.
    first: usize,
    rest: Range<usize>,
    overlapping: bool,
    piece: usize,
    room: Vec<u8>,
    /// The last piece's matches.
    found: Vec<Match>,
}

impl Cursor {
    /// The end of the next piece.
    fn next_end(&mut self, multi: &Multi) -> usize {
        let len = self.piece.max(4 * multi.longest);
        self.piece = PIECE.1.min(4 * self.piece);
        self.rest.end.min(self.rest.start + len)
    }

    /// With overlaps, a piece reports the matches that end in it, and so reaches back. Without them it reports those
    /// that start in it, and reaches on.
    fn window(&self, multi: &Multi, end: usize, reaches_back: bool) -> Range<usize> {
        if reaches_back {
            self.first.max(self.rest.start.saturating_sub(multi.longest))..end
        } else {
            self.rest.start..self.rest.end.min(end + multi.longest)
        }
    }

    /// Searches the next piece, if there is one. If it fails, the search has not moved.
    fn advance(&mut self, py: Python, multi: &Multi) -> PyResult<bool> {
        self.found.clear();
        if self.rest.is_empty() {
            return Ok(false);
        }
        py.check_signals()?;
        let (end, compiled) = (self.next_end(multi), multi.compiled(py, self.overlapping)?);
        let (window, start, overlapping) =
            (self.window(multi, end, self.overlapping), self.rest.start, self.overlapping);
        let (utf8, found) = (self.text.utf8(window.clone(), &mut self.room)?, &mut self.found);
        // The bytes before `seen.0` are the units before `seen.1`.
        let (mut seen, mut has_room) = ((0, window.start), true);
        work(py, utf8.len(), || {
            for_each_match(compiled, utf8, u64::MAX, |_, Match { end: at, needle, .. }| {
                let passed = &utf8[seen.0..at as usize];
                seen =
                    (at as usize, seen.1 + if utf8.len() == window.len() { passed.len() } else { characters(passed) });
                let first = seen.1 - multi.lens[needle];
                has_room = has_room && found.try_reserve(1).is_ok();
                if has_room && if overlapping { seen.1 > start } else { first < end } {
                    found.push(Match { start: first as u64, end: seen.1 as u64, needle });
                }
            })
        });
        if !has_room {
            self.found = Vec::new();
            return Err(exception(Error::NoMemory));
        }
        self.rest.start = end.max(self.found.last().map_or(0, |last| last.end as usize));
        Ok(true)
    }
}

#[pymethods]
impl Multi {
    #[new]
    #[pyo3(signature = (needles, ignore_case=false, overlapping=true))]
    fn new(needles: &Bound<PyAny>, ignore_case: bool, overlapping: bool) -> PyResult<Self> {
        if needles.is_instance_of::<PyString>() || needles.is_instance_of::<PyBytes>() {
            return Err(PyTypeError::new_err("Multi takes a list of needles, not one needle"));
        }
        let (py, mut kind, mut lens) = (needles.py(), None, Vec::new());
        let kept = list(py)?;
        for needle in needles.try_iter()? {
            let needle = needle?;
            let text = Text::new(&needle, false)?;
            kind.get_or_insert(text.kind).accept(text.kind)?;
            reserve(&mut lens, 1)?;
            lens.push(text.len());
            // Any other buffer may change.
            let is_fixed = text.kind == Kind::Str || needle.is_exact_instance_of::<PyBytes>();
            kept.append(if is_fixed { needle } else { string(py, text.bytes(), false)? })?;
        }
        let (needles, longest) = (kept.as_sequence().to_tuple()?.unbind(), lens.iter().copied().max().unwrap_or(0));
        let multi = Self { compiled: Default::default(), kind, lens, longest, needles, ignore_case, overlapping };
        multi.compiled(py, overlapping)?;
        Ok(multi)
    }

    /// The leftmost match within haystack[start:end], and of those the longest; or None.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn find<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Option<Index>,
        end: Option<Index>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (py, mut cursor) = (haystack.py(), self.cursor(haystack, start, end, self.overlapping)?);
        let compiled = self.compiled(py, self.overlapping)?;
        while !cursor.rest.is_empty() {
            let end = cursor.next_end(self);
            let window = cursor.window(self, end, false);
            let utf8 = cursor.text.utf8(window.clone(), &mut cursor.room)?;
            if let Some(Match { start, needle, .. }) = work(py, utf8.len(), || compiled.find(utf8)) {
                let before = &utf8[..start as usize];
                let start = window.start + if utf8.len() == window.len() { before.len() } else { characters(before) };
                if start < end {
                    return match_tuple(
                        py,
                        Match { start: start as u64, end: (start + self.lens[needle]) as u64, needle },
                    )
                    .map(Some);
                }
            }
            cursor.rest.start = end;
            py.check_signals()?;
        }
        Ok(None)
    }

    /// Whether there is a match within haystack[start:end].
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn contains(&self, haystack: &Bound<PyAny>, start: Option<Index>, end: Option<Index>) -> PyResult<bool> {
        Ok(self.find(haystack, start, end)?.is_some())
    }

    /// How many matches there are within haystack[start:end]. It takes linear time, however many that is.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn count<'py>(&self, haystack: &Bound<'py, PyAny>, start: Option<Index>, end: Option<Index>) -> Object<'py> {
        let (py, mut cursor, mut total) = (haystack.py(), self.cursor(haystack, start, end, self.overlapping)?, 0);
        while self.overlapping && !cursor.rest.is_empty() {
            let (end, compiled) = (cursor.next_end(self), self.compiled(py, true)?);
            let window = cursor.window(self, end, true);
            let mut count = |units: Range<usize>| {
                let utf8 = cursor.text.utf8(units, &mut cursor.room)?;
                PyResult::Ok(work(py, utf8.len(), || compiled.count(utf8)))
            };
            // The matches that lie wholly before the piece have been counted.
            total += count(window.clone())? - count(window.start..cursor.rest.start)?;
            cursor.rest.start = end;
            py.check_signals()?;
        }
        while cursor.advance(py, self)? {
            total += cursor.found.len() as u64;
        }
        int(py, total)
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
        let cursor = this.get().cursor(haystack, start, end, this.get().overlapping)?;
        Ok(MultiMatches { multi: this, cursor: Some(cursor), taken: 0 })
    }

    /// A copy with each match replaced: by one replacement, or by its own from a list or tuple. Matches never overlap
    /// here.
    fn replace<'py>(&self, haystack: &Bound<'py, PyAny>, replacement: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, kind) = (haystack.py(), self.text(haystack)?.kind);
        let is_list = replacement.is_instance_of::<PyList>() || replacement.is_instance_of::<PyTuple>();
        let each = if is_list {
            replacement.cast::<pyo3::types::PySequence>()?.to_tuple()?
        } else {
            PyTuple::new(py, [replacement])?
        };
        if is_list && each.len() != self.lens.len() {
            return Err(PyValueError::new_err("give one replacement, or a list with one for each needle"));
        }
        each.iter().try_for_each(|replacement| kind.accept(Text::new(&replacement, false)?.kind))?;
        let pieces = self.pieces(haystack, |needle| each.get_item(if is_list { needle } else { 0 }).ok())?;
        string(py, b"", kind == Kind::Str)?.call_method1("join", (pieces,))
    }

    /// The pieces between the matches, as for bytes.split. Matches never overlap here.
    fn split<'py>(&self, haystack: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        self.pieces(haystack, |_| None)
    }

    fn __len__(&self) -> usize {
        self.lens.len()
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        Ok(format!("kmpx.Multi({}{})", self.needles.bind(py).repr()?, flags_repr(self.ignore_case, self.overlapping)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        reduce::<Self>(
            self.needles.bind(py).clone().into_any(),
            &[("ignore_case", self.ignore_case), ("overlapping", self.overlapping)],
        )
    }
}

/// The iterator that `Multi.finditer` returns.
#[pyclass(module = "kmpx._native")]
pub struct MultiMatches {
    multi: Py<Multi>,
    /// Let go at the end, so that the haystack can be closed.
    cursor: Option<Cursor>,
    taken: usize,
}

#[pymethods]
impl MultiMatches {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        while let Some(cursor) = &mut self.cursor {
            if let Some(&found) = cursor.found.get(self.taken) {
                return match_tuple(py, found).inspect(|_| self.taken += 1).map(Some);
            }
            self.taken = 0;
            if !cursor.advance(py, self.multi.get())? {
                self.cursor = None;
            }
        }
        Ok(None)
    }
}
