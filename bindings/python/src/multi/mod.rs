//! Sets of needles. The engine is fed a haystack a piece at a time: a `str` as UTF-8, and integers as codes.

mod answers;
mod batches;
mod class;
mod compile;
mod cut;
mod matches;
mod rows;
mod saved;
mod scan;
mod streams;

use std::ops::Range;
use std::sync::OnceLock;

pub use class::Multi;
use engine::internals::Set;
use engine::{Match, MultiOptions};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use saved::Extras;
pub use saved::restore_multi;
pub use streams::{Scanner, Splitter};

use crate::call::{Object, append, extend, int, list, reserve, string, tuple};
use crate::text::{Kind, Text, characters, mixes_str};
use crate::values::{Codes, Value, text_or_list};

/// The first piece is short, so that an early match pays for little. The longest still stays in the cache.
const PIECE: (usize, usize) = (1 << 10, 256 << 10);

/// What the needles of a set are made of, and so its haystacks and replacements.
///
/// Each has a stored form as bytes, in which pieces and replacements are joined: for a `str` its UTF-8, and for each
/// integer 16 bytes, little-endian.
#[derive(Clone, Copy, PartialEq)]
pub enum Alphabet {
    Bytes = 0,
    Str = 1,
    Integers = 2,
}

impl Alphabet {
    fn of(text: &Text) -> Self {
        match text.kind {
            Kind::Str => Self::Str,
            Kind::Integers if text.log2 > 0 || text.is_signed => Self::Integers,
            _ => Self::Bytes,
        }
    }

    /// Checks that a text is of this alphabet.
    #[inline]
    fn accept(self, text: Text) -> PyResult<Text> {
        match self {
            Self::Str if text.kind == Kind::Str => Ok(text),
            Self::Str => Err(mixes_str()),
            Self::Bytes if text.log2 > 3 => Err(PyTypeError::new_err("a Multi of bytes cannot search a list")),
            Self::Bytes => text.into_bytes(),
            Self::Integers => text.with_values(),
        }
    }

    /// Appends some of a text in the stored form.
    fn store(self, text: &Text, items: Range<usize>, stored: &mut Vec<u8>) -> PyResult<()> {
        if self != Self::Integers {
            return append(stored, text.utf8(items, &mut Vec::new())?);
        }
        reserve(stored, size_of::<Value>() * items.len())?;
        text.for_each_value(items, |value| stored.extend(value.to_le_bytes()));
        Ok(())
    }

    /// How many items are stored in some bytes.
    fn len(self, stored: &[u8]) -> usize {
        match self {
            Self::Bytes => stored.len(),
            Self::Str => characters(stored),
            Self::Integers => stored.len() / size_of::<Value>(),
        }
    }

    fn object<'py>(self, py: Python<'py>, stored: &[u8]) -> Object<'py> {
        if self != Self::Integers {
            return string(py, stored, self == Self::Str);
        }
        let values = list(py)?;
        extend(&values, stored.as_chunks().0.iter().map(|&value| int(py, Value::from_le_bytes(value))))?;
        Ok(values.into_any())
    }
}

/// All that a `Multi` searches with.
pub struct Compiled {
    set: Set,
    codes: Codes,
    extras: Extras,
    has_utf8_needles: OnceLock<bool>,
}

impl Compiled {
    /// Whether it can search texts of some alphabet. With no needles, any will do.
    #[inline]
    fn suits(&self, alphabet: Alphabet) -> bool {
        let is_utf8 = || self.set.saved().needles().all(|needle| str::from_utf8(needle).is_ok());
        alphabet == self.extras.alphabet
            || self.set.is_empty()
            || self.extras.is_foreign && alphabet == Alphabet::Str && *self.has_utf8_needles.get_or_init(is_utf8)
    }

    /// Whether the set has an option, which `with` turns on.
    #[inline]
    fn has_option(&self, with: impl Fn(MultiOptions, bool) -> MultiOptions) -> bool {
        with(self.set.options(), true) == self.set.options()
    }

    #[inline]
    fn has_whole_words(&self) -> bool {
        self.has_option(MultiOptions::whole_words)
    }

    /// A haystack or a chunk, and its alphabet.
    #[inline]
    fn text(&self, object: &Bound<PyAny>) -> PyResult<(Text, Alphabet)> {
        let text = text_or_list(object)?;
        let alphabet = if self.suits(Alphabet::of(&text)) { Alphabet::of(&text) } else { self.extras.alphabet };
        Ok((alphabet.accept(text)?, alphabet))
    }

    /// Some of a text, as the engine reads it.
    #[inline]
    fn units<'a>(&self, text: &'a Text, items: Range<usize>, room: &'a mut Vec<u8>) -> PyResult<&'a [u8]> {
        if Alphabet::of(text) == Alphabet::Integers || self.extras.alphabet == Alphabet::Integers {
            self.codes.encode(text, items, room)
        } else {
            text.utf8(items, room)
        }
    }
}

/// What is left of a range of a text, in pieces that grow.
#[derive(Clone)]
struct Rest {
    items: Range<usize>,
    piece: usize,
}

impl Rest {
    fn new(items: Range<usize>) -> Self {
        Self { items, piece: PIECE.0 }
    }
}

impl Iterator for Rest {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let piece = self.items.start..self.items.end.min(self.items.start + self.piece);
        (self.items.start, self.piece) = (piece.end, PIECE.1.min(4 * self.piece));
        Some(piece).filter(|piece| !piece.is_empty())
    }
}

fn match_tuple(py: Python<'_>, found: Match) -> Object<'_> {
    tuple(py, [int(py, found.start)?, int(py, found.end)?, int(py, found.needle as u64)?])
}

fn match_list(py: Python<'_>, found: Vec<Match>) -> PyResult<Bound<'_, pyo3::types::PyList>> {
    let matches = list(py)?;
    extend(&matches, found.into_iter().map(|one| match_tuple(py, one)))?;
    Ok(matches)
}

/// Says which needle or replacement an error is about, and keeps its type.
fn about(py: Python, what: &str, index: usize, error: PyErr) -> PyErr {
    if error.is_instance_of::<pyo3::exceptions::PyMemoryError>(py) {
        return error;
    }
    PyErr::from_type(error.get_type(py), format!("{what} {index}: {}", error.value(py)))
}
