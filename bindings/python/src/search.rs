//! Searches a haystack for one needle, a piece at a time, so that Ctrl-C is noticed and a converted piece stays small.

use std::ops::Range;

use engine::internals::{self, Case, Compiled, Matches, Owned, advance};
use engine::{Options, Stream};
use pyo3::prelude::*;

use crate::call::{PIECE, exception, work};
use crate::needle::{Form, Needle};
use crate::text::{Index, Kind, Text};

/// Converted pieces start this short, so that an early match pays for little, and grow to this.
const CONVERTED_PIECE: (usize, usize) = (128, 32 << 10);

/// A haystack, as its needle must see it.
pub struct Pieces<'a> {
    needle: &'a Needle,
    haystack: &'a Text,
    form: Form,
    converts: bool,
    len: usize,
    room: Vec<u8>,
}

impl<'a> Pieces<'a> {
    #[inline]
    pub fn new(needle: &'a Needle, haystack: &'a Text, form: Form) -> Self {
        let converts = needle.converts(haystack, form);
        Self {
            needle,
            haystack,
            form,
            converts,
            len: if converts { CONVERTED_PIECE.0 } else { PIECE },
            room: Vec::new(),
        }
    }

    /// How many units the next piece should have.
    #[inline]
    fn next_len(&mut self) -> usize {
        let len = self.len;
        self.len = self.len.max(CONVERTED_PIECE.1.min(2 * len));
        len
    }

    #[inline]
    fn get(&mut self, units: Range<usize>) -> PyResult<&[u8]> {
        if !self.converts {
            return Ok(self.haystack.slice(units));
        }
        self.needle.converted(self.haystack, self.form, units, &mut self.room)
    }

    /// Feeds the next piece of `rest` to a stream, and drops what that consumes. With no slots it only counts. Returns
    /// how many matches it found.
    pub fn feed(
        &mut self,
        py: Python,
        stream: &mut Stream,
        pattern: &Compiled,
        rest: &mut Range<usize>,
        slots: &mut [u64],
    ) -> PyResult<usize> {
        let (width, base) = (self.form.width(), stream.position);
        let end = rest.end.min(rest.start + self.next_len());
        let piece = self.get(rest.start..end)?;
        let search = move || {
            let mut matches = if slots.is_empty() { Matches::counted() } else { Matches::filling(slots, width, base) };
            advance(stream, pattern, piece, &mut matches).map(|consumed| (consumed, matches.found()))
        };
        let (consumed, found) = work(py, piece.len(), search).map_err(exception)?;
        rest.start += width.units(consumed);
        // The caller changes nothing until this has passed, so that no match is lost to an interrupt.
        py.check_signals().map(|()| found)
    }
}

/// One search of part of a haystack. `None` for a range is one in which nothing matches.
pub struct Search<'a> {
    pieces: Pieces<'a>,
    range: Option<Range<usize>>,
    /// For the width in which the needle meets the haystack.
    compiled: Option<&'a Compiled<'a>>,
}

impl<'a> Search<'a> {
    #[inline]
    pub fn new(
        needle: &'a Needle,
        (haystack, form): &'a (Text, Form),
        start: Option<Index>,
        end: Option<Index>,
        compiled: Option<&'a Compiled<'a>>,
    ) -> Self {
        // A `str` is wider than another only if it has a character that the other cannot.
        let fits = |range: &Range<usize>| {
            needle.len(*form) <= range.len() && (haystack.kind != Kind::Str || form.width() == haystack.width())
        };
        Self { range: haystack.range(start, end).filter(fits), pieces: Pieces::new(needle, haystack, *form), compiled }
    }

    /// The offset of the first or the last match, or -1.
    #[inline]
    pub fn find(mut self, py: Python, backward: bool) -> PyResult<isize> {
        let (Some(mut rest), needle, form) = (self.range, self.pieces.needle, self.pieces.form) else {
            return Ok(-1);
        };
        let (len, width, case) = (needle.len(form), form.width(), Case::ascii_if(needle.ignore_case));
        let bytes = if self.compiled.is_some() { Default::default() } else { needle.units(form)? };
        loop {
            // Pieces overlap by a needle, so each must be several needles long.
            let starts = self.pieces.next_len().max(len.saturating_mul(4));
            let taken = rest.len().min(starts.saturating_add(len));
            let first = if backward { rest.end - taken } else { rest.start };
            let piece = self.pieces.get(first..first + taken)?;
            let found = work(py, piece.len(), || match (self.compiled, backward) {
                (Some(pattern), false) => pattern.find(piece).start(),
                (Some(pattern), true) => pattern.rfind(piece),
                (None, false) => internals::find(piece, &bytes, case, width),
                (None, true) => internals::rfind(piece, &bytes, case, width),
            });
            if found.is_some() || taken == rest.len() {
                return Ok(found.map_or(-1, |start| (first + width.units(start)) as isize));
            }
            rest = if backward { rest.start..rest.end - starts } else { rest.start + starts..rest.end };
            py.check_signals()?;
        }
    }

    /// How many matches there are. A compiled pattern must agree on `overlapping`.
    #[inline]
    pub fn count(mut self, py: Python, overlapping: bool) -> PyResult<usize> {
        let (Some(mut rest), needle, form) = (self.range, self.pieces.needle, self.pieces.form) else {
            return Ok(0);
        };
        if needle.len(form) == 0 {
            return Ok(rest.len() + 1);
        }
        let owned;
        let pattern = match self.compiled {
            Some(pattern) => pattern,
            // Few pieces would not repay compiling.
            None if rest.len()
                <= needle.len(form).saturating_mul(16).max(if self.pieces.converts {
                    CONVERTED_PIECE.1
                } else {
                    PIECE
                })
                || needle.len(form) > i32::MAX as usize / 16 =>
            {
                let (piece, bytes) = (self.pieces.get(rest)?, needle.units(form)?);
                let case = Case::ascii_if(needle.ignore_case);
                return Ok(work(py, piece.len(), || internals::count(piece, &bytes, case, form.width(), overlapping)));
            }
            None => {
                owned = compile(py, needle, form, overlapping)?;
                owned.get()
            }
        };
        let (mut stream, mut total) = (Stream::default(), 0);
        while !rest.is_empty() {
            total += self.pieces.feed(py, &mut stream, pattern, &mut rest, &mut [])?;
        }
        Ok(total)
    }
}

pub fn compile(py: Python, needle: &Needle, form: Form, overlapping: bool) -> PyResult<Owned> {
    let (bytes, options) =
        (needle.units(form)?, Options::new().ignore_ascii_case(needle.ignore_case).overlapping(overlapping));
    work(py, bytes.len(), || Owned::new(&bytes, form.width(), options)).map_err(exception)
}
