//! Streams, and the iterator that is built on one.

use std::collections::VecDeque;

use kmpx_ffi::*;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::buffer::{Buffer, Window};
use crate::call::call;
use crate::pattern::Pattern;

/// The most matches to take in one call.
const BATCH: usize = 4096;

/// Feeds `chunk` until `capacity` matches are found, and returns their starts.
fn feed(py: Python, state: &mut kmpx_stream, pattern: &Pattern, chunk: &[u8], capacity: usize) -> PyResult<Vec<u64>> {
    let mut starts = Vec::with_capacity(capacity.min(chunk.len()).max(1));
    // SAFETY: the pattern is live, and the call writes as many starts as it returns, within the capacity.
    unsafe {
        let found = call(py, chunk.len(), || {
            let (text, len) = (chunk.as_ptr().cast(), chunk.len());
            kmpx_stream_feed(state, pattern.raw(), text, len, starts.as_mut_ptr(), starts.capacity(), &mut 0)
        })?;
        starts.set_len(found as usize);
    }
    Ok(starts)
}

/// A search through input that comes in chunks. It can be copied and pickled, and is for one thread at a time.
///
/// position and matched are its whole state. Pass saved ones to resume, or a position alone to start at an offset.
#[pyclass(module = "kmpx")]
pub struct Stream {
    #[pyo3(get)]
    pattern: Py<Pattern>,
    state: kmpx_stream,
}

#[pymethods]
impl Stream {
    #[new]
    #[pyo3(signature = (pattern, position=0, matched=0))]
    fn new(py: Python, pattern: Py<Pattern>, position: u64, matched: u64) -> PyResult<Self> {
        let mut stream = Self { pattern, state: kmpx_stream { position, matched } };
        // An empty chunk checks the state.
        feed(py, &mut stream.state, stream.pattern.get(), &[], 1)?;
        Ok(stream)
    }

    /// How many bytes have been consumed.
    #[getter]
    fn position(&self) -> u64 {
        self.state.position
    }

    /// How many of the last bytes could still begin a match.
    #[getter]
    fn matched(&self) -> u64 {
        self.state.matched
    }

    /// Consumes the chunk, and returns the absolute start of each match that ends in it.
    fn feed<'py>(&mut self, py: Python<'py>, chunk: Buffer) -> PyResult<Bound<'py, PyList>> {
        // The stream changes only once nothing more can fail.
        let (mut state, starts) = (self.state, PyList::empty(py));
        while let rest @ [_, ..] = &chunk[(state.position - self.state.position) as usize..] {
            feed(py, &mut state, self.pattern.get(), rest, BATCH)?
                .into_iter()
                .try_for_each(|start| starts.append(start))?;
        }
        self.state = state;
        Ok(starts)
    }

    /// Consumes the chunk, and returns how many matches end in it.
    fn count(&mut self, py: Python, chunk: Buffer) -> PyResult<isize> {
        let (state, pattern) = (&mut self.state, self.pattern.get());
        // SAFETY: the pattern is live, and the chunk a slice.
        call(py, chunk.len(), || unsafe { kmpx_stream_count(state, pattern.raw(), chunk.as_ptr().cast(), chunk.len()) })
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        let kmpx_stream { position, matched } = self.state;
        Ok(format!("kmpx.Stream({}, position={position}, matched={matched})", self.pattern.bind(py).repr()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (&self.pattern, self.state.position, self.state.matched)).into_pyobject(py)
    }
}

/// The iterator that `Pattern.finditer` returns.
#[pyclass(module = "kmpx._native")]
pub struct Starts {
    pattern: Py<Pattern>,
    /// Let go at the end, so that the haystack can be closed.
    window: Option<Window>,
    /// Its position counts from the start of the whole haystack.
    state: kmpx_stream,
    waiting: VecDeque<u64>,
    /// It grows, so that a caller who wants only the first match does not wait for the others.
    batch: usize,
}

impl Starts {
    pub fn new(pattern: Py<Pattern>, window: Window) -> Self {
        let state = kmpx_stream { position: window.range.as_ref().map_or(0, |range| range.start as u64), matched: 0 };
        Self { pattern, window: Some(window), state, waiting: VecDeque::new(), batch: 1 }
    }

    fn refill(&mut self, py: Python) -> PyResult<()> {
        let Some(window @ Window { range: Some(range), .. }) = &self.window else { return Ok(()) };
        let Some(rest) = window.bytes().get(self.state.position as usize - range.start..) else { return Ok(()) };
        if self.pattern.get().is_empty() {
            // The empty needle has no stream. It matches everywhere.
            self.waiting.push_back(self.state.position);
            self.state.position += 1;
        } else {
            self.waiting = feed(py, &mut self.state, self.pattern.get(), rest, self.batch)?.into();
            self.batch = BATCH.min(2 * self.batch);
        }
        Ok(())
    }
}

#[pymethods]
impl Starts {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self, py: Python) -> PyResult<Option<u64>> {
        if self.waiting.is_empty() {
            self.refill(py)?;
        }
        if self.waiting.is_empty() {
            self.window = None;
        }
        Ok(self.waiting.pop_front())
    }
}
