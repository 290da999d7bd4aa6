//! Streams of one needle.

use engine::internals::{Matches, advance};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::call::{Object, exception, extend, int, list, reserve};
use crate::needle::Form;
use crate::pattern::{BATCH, Pattern};
use crate::search::Pieces;

/// A search through input that comes in chunks. It can be copied and pickled, and is for one thread at a time.
///
/// position and matched are its whole state. Pass saved ones to resume, or a position alone to start at an offset.
/// A call that is interrupted or fails leaves the stream as it was.
#[pyclass(module = "kmpx")]
pub struct Stream {
    #[pyo3(get)]
    pattern: Py<Pattern>,
    state: engine::Stream,
}

impl Stream {
    /// The state after the chunk, and how many matches end in it. Their starts go to the list, if there is one.
    fn after(&self, chunk: &Bound<PyAny>, starts: Option<&Bound<PyList>>) -> PyResult<(engine::Stream, u64)> {
        let (py, pattern, mut state, mut total) = (chunk.py(), self.pattern.get(), self.state, 0);
        let (text, form) = pattern.units.meet(chunk)?;
        let (mut pieces, mut rest, mut slots) = (Pieces::new(&pattern.units, &text, form), 0..text.len(), Vec::new());
        let (compiled, batch) = (pattern.compiled(py, form)?, starts.map_or(0, |_| BATCH.min(text.len())));
        reserve(&mut slots, batch)?;
        slots.resize(batch, 0);
        while !rest.is_empty() {
            let found = pieces.feed(py, &mut state, compiled, &mut rest, &mut slots)?;
            if let Some(starts) = starts {
                extend(starts, slots[..found].iter().map(|&start| int(starts.py(), start)))?;
            }
            total += found as u64;
        }
        py.check_signals().map(|()| (state, total))
    }
}

#[pymethods]
impl Stream {
    #[new]
    #[pyo3(signature = (pattern, position=0, matched=0))]
    fn new(py: Python, pattern: Py<Pattern>, position: u64, matched: u64) -> PyResult<Self> {
        let mut state = engine::Stream { position, matched };
        // An empty chunk checks the state. A needle has no more values than bytes, so its bytes allow most.
        let units = &pattern.get().units;
        let form = units.text.as_ref().map_or(Form::Codes, |text| Form::Text(text.width()));
        advance(&mut state, pattern.get().compiled(py, form)?, &[], &mut Matches::counted()).map_err(exception)?;
        Ok(Self { pattern, state })
    }

    /// How many units have been consumed.
    #[getter]
    fn position(&self) -> u64 {
        self.state.position
    }

    /// How many of the last units could still begin a match.
    #[getter]
    fn matched(&self) -> u64 {
        self.state.matched
    }

    /// Consumes the chunk, and returns the absolute start of each match that ends in it.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let starts = list(chunk.py())?;
        (self.state, _) = self.after(chunk, Some(&starts))?;
        Ok(starts)
    }

    /// Consumes the chunk, and returns how many matches end in it.
    fn count<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> Object<'py> {
        let (state, total) = self.after(chunk, None)?;
        int(chunk.py(), total).inspect(|_| self.state = state)
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.pattern)
    }

    fn __repr__(&self) -> String {
        let engine::Stream { position, matched } = self.state;
        format!("<kmpx.Stream, position={position}, matched={matched}>")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (&self.pattern, self.state.position, self.state.matched)).into_pyobject(py)
    }
}
