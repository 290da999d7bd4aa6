//! Feeds a text to the engine's splitter, and replaces its match pieces.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use engine::internals::SplitState;
use engine::{Match, Piece};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::compile::Stored;
use super::scan::out_of_memory;
use super::{Alphabet, Compiled, PIECE, Rest, about, match_tuple};
use crate::call::{append, exception, work};
use crate::text::Text;
use crate::values::{Value, is_sequence, text_or_list, value};

/// Pieces in their stored form, one after another.
#[derive(Default)]
pub struct Pieces {
    bytes: Vec<u8>,
    /// Where each ends, and its needle.
    ends: Vec<(usize, Option<usize>)>,
}

impl Pieces {
    fn push(&mut self, bytes: &[u8], needle: Option<usize>) -> ControlFlow<()> {
        if self.bytes.try_reserve(bytes.len()).is_err() || self.ends.try_reserve(1).is_err() {
            return Break(());
        }
        self.bytes.extend_from_slice(bytes);
        // The engine may cut plain text inside a character, so neighbours are joined.
        self.ends.pop_if(|last| last.1.is_none() && needle.is_none());
        self.ends.push((self.bytes.len(), needle));
        Continue(())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], Option<usize>)> {
        self.ends
            .iter()
            .scan(0, |start, &(end, needle)| Some((&self.bytes[std::mem::replace(start, end)..end], needle)))
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }
}

/// A splitter.
pub struct Cut {
    state: SplitState,
    /// The integers that have been fed and not delivered, in their stored form. Their codes would not give them back.
    values: Vec<u8>,
}

impl Cut {
    pub fn new(compiled: &Compiled) -> PyResult<Self> {
        Ok(Self { state: SplitState::new(&compiled.set).map_err(exception)?, values: Vec::new() })
    }

    pub fn copy_from(&mut self, other: &Self) -> PyResult<()> {
        self.state.copy_from(&other.state);
        self.values.clear();
        append(&mut self.values, &other.values)
    }

    /// Adds the pieces that some of a text settles. With none, it finishes, and is ready for a new stream.
    pub fn feed(
        &mut self,
        py: Python,
        compiled: &Compiled,
        alphabet: Alphabet,
        part: Option<(&Text, Range<usize>)>,
        pieces: &mut Pieces,
    ) -> PyResult<()> {
        let (Self { state, values }, mut room, mut delivered) = (self, Vec::new(), 0);
        if let Some((text, items)) = part.clone().filter(|_| alphabet == Alphabet::Integers) {
            alphabet.store(text, items, values)?;
        }
        let units = part.map(|(text, items)| compiled.units(text, items, &mut room)).transpose()?;
        let mut keep = |Piece { mut bytes, needle }: Piece| {
            if alphabet == Alphabet::Integers {
                let len = bytes.len() / size_of::<u32>() * size_of::<Value>();
                (bytes, delivered) = (&values[delivered..][..len], delivered + len);
            }
            pieces.push(bytes, needle)
        };
        let (is_last, units) = (units.is_none(), units.unwrap_or_default());
        let flow = work(py, units.len(), || state.feed(&compiled.set, units, is_last, &mut keep));
        values.drain(..delivered);
        out_of_memory(flow)
    }
}

/// What `replace` puts in the place of a match piece.
pub enum Replacement {
    /// The needle's label.
    Bound,
    One(Vec<u8>),
    /// An item of this list or tuple. Only those that are used are looked at.
    Each(Py<PyAny>),
    /// One of these.
    Listed(Stored),
    /// What this function returns.
    Computed(Py<PyAny>),
}

fn store(alphabet: Alphabet, object: &Bound<PyAny>, stored: &mut Vec<u8>) -> PyResult<()> {
    let text = alphabet.accept(text_or_list(object)?)?;
    alphabet.store(&text, 0..text.len(), stored)
}

impl Replacement {
    pub fn new(compiled: &Compiled, alphabet: Alphabet, object: Option<&Bound<PyAny>>) -> PyResult<Self> {
        let Some(object) = object else {
            let missing = || PyTypeError::new_err("give a replacement, or make the Multi from a dict that has them");
            return compiled.extras.has_labels().then_some(Self::Bound).ok_or_else(missing);
        };
        // For integers, a list of them is one replacement.
        let is_flat =
            || alphabet == Alphabet::Integers && object.get_item(0).ok().is_none_or(|first| value(&first).is_ok());
        if object.is_callable() {
            compiled.check_choice()?;
            return Ok(Self::Computed(object.clone().unbind()));
        } else if !is_sequence(object) || is_flat() {
            let mut stored = Vec::new();
            return store(alphabet, object, &mut stored).map(|()| Self::One(stored));
        } else if object.len()? != compiled.set.len() {
            return Err(PyValueError::new_err("give one replacement, or a list with one for each needle"));
        }
        compiled.check_choice()?;
        Ok(Self::Each(object.clone().unbind()))
    }

    /// The same, with a list's items all stored, so that it can be used without the GIL.
    pub fn stored(self, py: Python, alphabet: Alphabet) -> PyResult<Self> {
        let Self::Each(list) = self else { return Ok(self) };
        Stored::of_replacements(alphabet, list.bind(py)).map(Self::Listed)
    }

    pub fn calls_python(&self) -> bool {
        matches!(self, Self::Each(_) | Self::Computed(_))
    }

    /// Writes one piece of the result. `at` counts the items of the pieces before it, if they are needed.
    #[inline]
    pub fn write(
        &self,
        compiled: &Compiled,
        alphabet: Alphabet,
        (bytes, needle): (&[u8], Option<usize>),
        at: &mut u64,
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        let start = *at;
        if let Self::Computed(_) = self {
            *at += alphabet.len(bytes) as u64;
        }
        let Some(needle) = needle else { return append(out, bytes) };
        let mut write_object = |object: Bound<PyAny>| {
            store(alphabet, &object, out)
                .map_err(|error| about(object.py(), "the replacement of needle", needle, error))
        };
        match self {
            Self::Bound => append(out, compiled.label(needle)?),
            Self::One(stored) => append(out, stored),
            Self::Listed(stored) => append(out, stored.get(needle)),
            Self::Each(list) => Python::attach(|py| write_object(list.bind(py).get_item(needle)?)),
            Self::Computed(function) => Python::attach(|py| {
                let found = match_tuple(py, Match { start, end: *at, needle })?;
                write_object(function.bind(py).call1((found,))?)
            }),
        }
    }

    /// Writes the result for a short text, given as the engine reads it. It must not be of integers.
    pub fn write_all(&self, compiled: &Compiled, alphabet: Alphabet, units: &[u8], out: &mut Vec<u8>) -> PyResult<()> {
        let (mut at, mut result) = (0, Ok(()));
        let flow = compiled.set.split(units, &mut |Piece { bytes, needle }| {
            result = self.write(compiled, alphabet, (bytes, needle), &mut at, out);
            if result.is_ok() { Continue(()) } else { Break(()) }
        });
        flow.map_err(exception).and(result)
    }
}

impl Compiled {
    /// Visits the pieces of a whole text.
    pub fn for_each_piece(
        &self,
        py: Python,
        text: &Text,
        alphabet: Alphabet,
        mut visit: impl FnMut(&[u8], Option<usize>) -> PyResult<()>,
    ) -> PyResult<()> {
        let (mut cut, mut pieces) = (Cut::new(self)?, Pieces::default());
        for part in Rest::new(0..text.len()).map(|items| Some((text, items))).chain([None]) {
            pieces.clear();
            cut.feed(py, self, alphabet, part, &mut pieces)?;
            pieces.iter().try_for_each(|(bytes, needle)| visit(bytes, needle))?;
            py.check_signals()?;
        }
        Ok(())
    }

    pub fn replace(&self, py: Python, text: &Text, alphabet: Alphabet, replacement: &Replacement) -> PyResult<Vec<u8>> {
        let (mut out, mut at) = (Vec::new(), 0);
        if text.len() <= PIECE.0 && alphabet != Alphabet::Integers {
            out.try_reserve(text.bytes().len() + 32).map_err(exception)?;
            replacement.write_all(self, alphabet, text.utf8(0..text.len(), &mut Vec::new())?, &mut out)?;
        } else {
            self.for_each_piece(py, text, alphabet, |bytes, needle| {
                replacement.write(self, alphabet, (bytes, needle), &mut at, &mut out)
            })?;
        }
        Ok(out)
    }
}
