//! `Scanner` and `Splitter`. Each call works on a spare copy of the state, which replaces it only once nothing can fail.

use std::mem::swap;

use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};

use super::cut::{Cut, Pieces};
use super::scan::Scan;
use super::{Alphabet, Multi, Rest, match_tuple};
use crate::call::{extend, int, list, tuple};

/// Finds a Multi's matches in input that comes in chunks, each as soon as it is certain. It is for one thread at a
/// time. A call that is interrupted or fails leaves it as it was. copy.copy gives one that goes on from the same place.
#[pyclass(module = "kmpx")]
pub struct Scanner {
    multi: Py<Multi>,
    current: Scan,
    spare: Scan,
}

impl Scanner {
    fn step<'py>(&mut self, py: Python<'py>, chunk: Option<&Bound<PyAny>>) -> PyResult<Bound<'py, PyList>> {
        let (compiled, mut found, mut room) = (&self.multi.get().0, Vec::new(), Vec::new());
        self.spare.copy_from(compiled, &self.current)?;
        if let Some(chunk) = chunk {
            let (text, _) = compiled.text(chunk)?;
            for items in Rest::new(0..text.len()) {
                self.spare.feed(py, compiled, Some(compiled.units(&text, items, &mut room)?), &mut found)?;
                py.check_signals()?;
            }
        } else {
            self.spare.feed(py, compiled, None, &mut found)?;
        }
        let matches = list(py)?;
        extend(&matches, found.into_iter().map(|one| match_tuple(py, one)))?;
        py.check_signals()?;
        swap(&mut self.current, &mut self.spare);
        Ok(matches)
    }
}

#[pymethods]
impl Scanner {
    #[new]
    fn new(multi: Py<Multi>) -> PyResult<Self> {
        Ok(Self { current: Scan::new(&multi.get().0)?, spare: Scan::new(&multi.get().0)?, multi })
    }

    /// Consumes the chunk, and returns the matches that are now certain, with offsets from the stream's start.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        self.step(chunk.py(), Some(chunk))
    }

    /// Ends the input, returns the matches that were held back, and readies the scanner for a new stream.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.step(py, None)
    }

    /// Drops what is held back, and readies the scanner for a new stream.
    fn reset(&mut self) -> PyResult<()> {
        Scan::new(&self.multi.get().0).map(|new| self.current = new)
    }

    fn __copy__(&self, py: Python) -> PyResult<Self> {
        let mut copy = Self::new(self.multi.clone_ref(py))?;
        copy.current.copy_from(&self.multi.get().0, &self.current).map(|()| copy)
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
}

impl Splitter {
    fn step<'py>(&mut self, py: Python<'py>, chunk: Option<&Bound<PyAny>>) -> PyResult<Bound<'py, PyList>> {
        let (compiled, mut pieces) = (&self.multi.get().0, Pieces::default());
        let mut alphabet: Alphabet = compiled.extras.alphabet;
        self.spare.copy_from(&self.current)?;
        if let Some(chunk) = chunk {
            let text;
            (text, alphabet) = compiled.text(chunk)?;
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
        Ok(delivered)
    }
}

#[pymethods]
impl Splitter {
    #[new]
    fn new(multi: Py<Multi>) -> PyResult<Self> {
        Ok(Self { current: Cut::new(&multi.get().0)?, spare: Cut::new(&multi.get().0)?, multi })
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
        Cut::new(&self.multi.get().0).map(|new| self.current = new)
    }

    fn __copy__(&self, py: Python) -> PyResult<Self> {
        let mut copy = Self::new(self.multi.clone_ref(py))?;
        copy.current.copy_from(&self.current).map(|()| copy)
    }

    fn __deepcopy__(&self, memo: &Bound<PyAny>) -> PyResult<Self> {
        self.__copy__(memo.py())
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.multi)
    }
}
