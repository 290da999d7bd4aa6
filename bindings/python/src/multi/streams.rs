//! `Scanner` and `Splitter`. Each call works on a spare copy of the state, which replaces it only once nothing can fail.

use std::mem::swap;

use engine::Match;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};

use super::cut::{Cut, Pieces};
use super::scan::Scan;
use super::{Alphabet, Compiled, Multi, Rest};
use crate::call::{extend, int, list, tuple};
use crate::text::mixes_str;

/// Finds a Multi's matches in input that comes in chunks, each as soon as it is certain. It is for one thread at a
/// time. A call that is interrupted or fails leaves it as it was. copy.copy gives one that goes on from the same place.
#[pyclass(module = "kmpx")]
pub struct Scanner {
    multi: Py<Multi>,
    /// From its first chunk on: the stream's alphabet, its state, and the spare.
    stream: Option<(Alphabet, Scan, Scan)>,
}

/// A set that searches both `str` and bytes may not meet both in one stream.
fn check_same(compiled: &Compiled, stream: Alphabet, chunk: Alphabet) -> PyResult<()> {
    if stream == chunk || compiled.set.is_empty() { Ok(()) } else { Err(mixes_str()) }
}

fn match_list<'py>(py: Python<'py>, found: Vec<Match>) -> PyResult<Bound<'py, PyList>> {
    let matches = super::match_list(py, found)?;
    py.check_signals()?;
    Ok(matches)
}

#[pymethods]
impl Scanner {
    #[new]
    fn new(multi: Py<Multi>) -> Self {
        Self { multi, stream: None }
    }

    /// Consumes the chunk, and returns the matches that are now certain, with offsets from the stream's start.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, compiled) = (chunk.py(), &self.multi.get().0);
        let (text, alphabet) = compiled.text(chunk)?;
        let (known, current, spare) = match &mut self.stream {
            Some(stream) => stream,
            none => none.insert((alphabet, Scan::new(compiled, alphabet)?, Scan::new(compiled, alphabet)?)),
        };
        check_same(compiled, *known, alphabet)?;
        spare.copy_from(current)?;
        let (mut found, mut room) = (Vec::new(), Vec::new());
        for items in Rest::new(0..text.len()) {
            spare.feed(py, compiled, compiled.units(&text, items, &mut room)?, false, &mut found)?;
            py.check_signals()?;
        }
        let matches = match_list(py, found)?;
        swap(current, spare);
        Ok(matches)
    }

    /// Ends the input, returns the matches that were held back, and readies the scanner for a new stream.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let mut found = Vec::new();
        if let Some((_, current, spare)) = &mut self.stream {
            spare.copy_from(current)?;
            spare.feed(py, &self.multi.get().0, &[], true, &mut found)?;
        }
        match_list(py, found).inspect(|_| self.reset())
    }

    /// Drops what is held back, and readies the scanner for a new stream.
    fn reset(&mut self) {
        self.stream = None;
    }

    fn __copy__(&self, py: Python) -> PyResult<Self> {
        let mut copy = Self::new(self.multi.clone_ref(py));
        if let Some((alphabet, current, _)) = &self.stream {
            let new = || Scan::new(&self.multi.get().0, *alphabet);
            copy.stream.insert((*alphabet, new()?, new()?)).1.copy_from(current)?;
        }
        Ok(copy)
    }

    fn __deepcopy__(&self, memo: &Bound<PyAny>) -> PyResult<Self> {
        self.__copy__(memo.py())
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.multi)
    }
}

/// Cuts input that comes in chunks into pieces: (text, index) for a match of a Multi, and (text, None) for plain text.
///
/// It holds back only what may still match. Where matches overlap, no part of any is plain text. It is for one thread
/// at a time. A call that is interrupted or fails leaves it as it was. copy.copy gives one that goes on from the same place.
#[pyclass(module = "kmpx")]
pub struct Splitter {
    multi: Py<Multi>,
    current: Cut,
    spare: Cut,
    /// That of the stream's chunks so far.
    alphabet: Option<Alphabet>,
}

impl Splitter {
    fn step<'py>(&mut self, py: Python<'py>, chunk: Option<&Bound<PyAny>>) -> PyResult<Bound<'py, PyList>> {
        let (compiled, mut pieces) = (&self.multi.get().0, Pieces::default());
        let mut alphabet = self.alphabet.unwrap_or(compiled.extras.alphabet);
        self.spare.copy_from(&self.current)?;
        if let Some(chunk) = chunk {
            let text;
            (text, alphabet) = compiled.text(chunk)?;
            check_same(compiled, self.alphabet.unwrap_or(alphabet), alphabet)?;
            for items in Rest::new(0..text.len()) {
                self.spare.feed(py, compiled, alphabet, Some((&text, items)), &mut pieces)?;
                py.check_signals()?;
            }
        } else {
            self.spare.feed(py, compiled, alphabet, None, &mut pieces)?;
        }
        let piece = |(bytes, needle): (&[u8], Option<usize>)| {
            let needle = needle.map_or_else(|| Ok(py.None().into_bound(py)), |index| int(py, index as u64))?;
            tuple(py, [alphabet.object(py, bytes)?, needle])
        };
        let delivered = list(py)?;
        extend(&delivered, pieces.iter().map(piece))?;
        py.check_signals()?;
        swap(&mut self.current, &mut self.spare);
        self.alphabet = chunk.map(|_| alphabet);
        Ok(delivered)
    }
}

#[pymethods]
impl Splitter {
    #[new]
    fn new(multi: Py<Multi>) -> PyResult<Self> {
        Ok(Self { current: Cut::new(&multi.get().0)?, spare: Cut::new(&multi.get().0)?, alphabet: None, multi })
    }

    /// Consumes the chunk, and returns the pieces that are now certain.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        self.step(chunk.py(), Some(chunk))
    }

    /// Ends the input, returns the pieces that were held back, and readies the splitter for a new stream.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.step(py, None)
    }

    /// Drops what is held back, and readies the splitter for a new stream.
    fn reset(&mut self) -> PyResult<()> {
        self.current = Cut::new(&self.multi.get().0)?;
        self.alphabet = None;
        Ok(())
    }

    fn __copy__(&self, py: Python) -> PyResult<Self> {
        let mut copy = Self::new(self.multi.clone_ref(py))?;
        copy.alphabet = self.alphabet;
        copy.current.copy_from(&self.current).map(|()| copy)
    }

    fn __deepcopy__(&self, memo: &Bound<PyAny>) -> PyResult<Self> {
        self.__copy__(memo.py())
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.multi)
    }
}
