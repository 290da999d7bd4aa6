//! Many needles in a stream. Each call works on a copy of the state, which replaces it only once nothing can fail.

use std::mem::swap;
use std::ops::ControlFlow::{self, Break, Continue};

use engine::internals::CopyState;
use engine::{Error, Match, Piece};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::call::{exception, extend, int, list, reserve, string, tuple, work};
use crate::multi::{Multi, match_tuple};
use crate::text::{Kind, characters};

/// How many units are fed between looks for Ctrl-C.
const PIECE: usize = 256 << 10;

/// The engine's scanner or splitter, a spare one, and the multi that both borrow.
struct Pair<T> {
    current: T,
    spare: T,
    /// Last, so that it is dropped last.
    multi: Py<Multi>,
    /// Whether the last chunk was a `str`.
    is_str: bool,
}

impl<T: CopyState + Send> Pair<T> {
    fn new(py: Python, multi: Py<Multi>, new: impl Fn(&'static engine::Multi) -> Result<T, Error>) -> PyResult<Self> {
        let compiled = multi.get().compiled(py, multi.get().overlapping)?;
        // SAFETY: a multi never moves or changes what it has compiled, and `self.multi` keeps it alive.
        let compiled = unsafe { &*std::ptr::from_ref(compiled) };
        let (current, spare) = (new(compiled).map_err(exception)?, new(compiled).map_err(exception)?);
        Ok(Self { current, spare, is_str: multi.get().kind == Some(Kind::Str), multi })
    }

    /// Gives `step` the spare, made a copy of the current state, with each piece of a chunk; or with `None` to finish.
    /// It breaks if memory runs out.
    fn rehearse(
        &mut self,
        py: Python,
        chunk: Option<&Bound<PyAny>>,
        mut step: impl FnMut(&mut T, Option<&[u8]>) -> ControlFlow<()> + Send,
    ) -> PyResult<()> {
        let check =
            |flow: ControlFlow<()>| if flow.is_break() { Err(exception(Error::NoMemory)) } else { py.check_signals() };
        self.spare.copy_state(&self.current);
        let Some(chunk) = chunk else { return check(step(&mut self.spare, None)) };
        let (text, mut room) = (self.multi.get().text(chunk)?, Vec::new());
        self.is_str = text.kind == Kind::Str;
        for start in (0..text.len()).step_by(PIECE) {
            let piece = text.utf8(start..text.len().min(start + PIECE), &mut room)?;
            check(work(py, piece.len(), || step(&mut self.spare, Some(piece))))?;
        }
        Ok(())
    }

    fn commit(&mut self, py: Python) -> PyResult<()> {
        py.check_signals().map(|()| swap(&mut self.current, &mut self.spare))
    }
}

fn append<T: Copy>(items: &mut Vec<T>, more: &[T]) -> ControlFlow<()> {
    items.try_reserve(more.len()).map_or(Break(()), |()| {
        items.extend_from_slice(more);
        Continue(())
    })
}

/// Finds a Multi's matches in input that comes in chunks, each as soon as it is certain. It is for one thread at a
/// time. A call that is interrupted or fails leaves it as it was.
#[pyclass(module = "kmpx")]
pub struct Scanner {
    pair: Pair<engine::Scanner<'static>>,
    /// For `str`: the last UTF-8 that was fed, where a match may yet end, and the bytes and characters before it.
    recent: Vec<u8>,
    before: (u64, u64),
}

impl Scanner {
    fn step<'py>(&mut self, py: Python<'py>, chunk: Option<&Bound<PyAny>>) -> PyResult<Bound<'py, PyList>> {
        let (is_str, mut found, mut recent) = (self.pair.multi.get().kind == Some(Kind::Str), Vec::new(), Vec::new());
        reserve(&mut recent, self.recent.len())?;
        recent.extend_from_slice(&self.recent);
        self.pair.rehearse(py, chunk, |scanner, piece| {
            let keep = |one: Match| append(&mut found, &[one]);
            let Some(piece) = piece else { return scanner.finish(keep) };
            append(&mut recent, if is_str { piece } else { &[] })?;
            scanner.feed(piece, keep)
        })?;

        let (multi, (mut byte, mut character), mut rest) = (self.pair.multi.get(), self.before, &recent[..]);
        let mut pass = |until: u64| {
            let passed = rest.split_off(..until.saturating_sub(byte) as usize).unwrap_or_default();
            (byte, character) = (byte + passed.len() as u64, character + characters(passed) as u64);
            character
        };
        for one in found.iter_mut().filter(|_| is_str) {
            one.end = pass(one.end);
            one.start = one.end - multi.lens[one.needle] as u64;
        }
        // No match that is yet to be reported ends further back than this.
        pass((self.before.0 + recent.len() as u64).saturating_sub(4 * multi.longest as u64));
        recent.drain(..(byte - self.before.0) as usize);

        let matches = list(py)?;
        extend(&matches, found.into_iter().map(|one| match_tuple(py, one)))?;
        self.pair.commit(py)?;
        (self.recent, self.before) = if chunk.is_some() { (recent, (byte, character)) } else { Default::default() };
        Ok(matches)
    }
}

#[pymethods]
impl Scanner {
    #[new]
    fn new(py: Python, multi: Py<Multi>) -> PyResult<Self> {
        Ok(Self { pair: Pair::new(py, multi, engine::Scanner::new)?, recent: Vec::new(), before: (0, 0) })
    }

    /// Consumes the chunk, and returns the matches that are now certain, with offsets from the stream's start.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        self.step(chunk.py(), Some(chunk))
    }

    /// Ends the input, returns the matches that were held back, and readies the scanner for a new stream.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.step(py, None)
    }
}

/// Cuts input that comes in chunks into pieces: (text, index) for a match of a Multi, and (text, None) for plain text.
///
/// It holds back only what may still match. Where matches overlap, no part of any is plain text. It is for one thread
/// at a time. A call that is interrupted or fails leaves it as it was.
#[pyclass(module = "kmpx")]
pub struct Splitter(Pair<engine::Splitter<'static>>);

impl Splitter {
    fn step<'py>(&mut self, py: Python<'py>, chunk: Option<&Bound<PyAny>>) -> PyResult<Bound<'py, PyList>> {
        // Each piece's start and end within `bytes`, and its needle.
        let (mut bytes, mut cuts) = (Vec::new(), Vec::<(usize, usize, Option<usize>)>::new());
        self.0.rehearse(py, chunk, |splitter, piece| {
            let keep = |piece: Piece| {
                append(&mut bytes, piece.bytes)?;
                // The engine may cut plain text inside a character, so neighbours are joined.
                match cuts.last_mut() {
                    Some((_, end, None)) if piece.needle.is_none() => *end = bytes.len(),
                    _ => append(&mut cuts, &[(bytes.len() - piece.bytes.len(), bytes.len(), piece.needle)])?,
                }
                Continue(())
            };
            match piece {
                Some(piece) => splitter.feed(piece, keep),
                None => splitter.finish(keep),
            }
        })?;
        let piece = |(start, end, needle): (usize, usize, Option<usize>)| {
            let needle = needle.map_or_else(|| Ok(py.None().into_bound(py)), |index| int(py, index as u64))?;
            tuple(py, [string(py, &bytes[start..end], self.0.is_str)?, needle])
        };
        let pieces = list(py)?;
        extend(&pieces, cuts.into_iter().map(piece))?;
        self.0.commit(py).map(|()| pieces)
    }
}

#[pymethods]
impl Splitter {
    #[new]
    fn new(py: Python, multi: Py<Multi>) -> PyResult<Self> {
        Pair::new(py, multi, engine::Splitter::new).map(Self)
    }

    /// Consumes the chunk, and returns the pieces that are now certain.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        self.step(chunk.py(), Some(chunk))
    }

    /// Ends the input, returns the pieces that were held back, and readies the splitter for a new stream.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.step(py, None)
    }
}
