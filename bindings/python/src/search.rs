//! Searches a haystack for one needle, a piece at a time, so that Ctrl-C is noticed and a converted piece stays small.

use std::ops::Range;

use engine::internals::{self, Case, Compiled, Matches, Owned, Width, advance};
use engine::{Options, Stream};
use pyo3::prelude::*;

use crate::call::{PIECE, exception, work};
use crate::needle::Needle;
use crate::text::{Kind, Text, convert};

/// Converted pieces start this short, so that an early match pays for little, and grow to this.
const CONVERTED_PIECE: (usize, usize) = (128, 32 << 10);

/// A haystack, as its needle must see it.
pub struct Pieces<'a> {
    needle: &'a Needle,
    haystack: &'a Text,
    converts: bool,
    len: usize,
    room: Vec<u8>,
}

impl<'a> Pieces<'a> {
    #[inline]
    pub fn new(needle: &'a Needle, haystack: &'a Text) -> PyResult<Self> {
        needle.kind.accept(haystack.kind)?;
        let converts = needle.converts(haystack);
        Ok(Self { needle, haystack, converts, len: if converts { CONVERTED_PIECE.0 } else { PIECE }, room: Vec::new() })
    }

    #[inline]
    pub fn width(&self) -> Width {
        self.needle.common_width(self.haystack)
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
        let bytes = self.haystack.slice(units);
        if !self.converts {
            return Ok(bytes);
        }
        convert(bytes, self.haystack.width, self.width(), self.needle.ignore_case, &mut self.room)?;
        Ok(&self.room)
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
        let (width, base) = (self.width(), stream.position);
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
        haystack: &'a Text,
        range: Option<Range<usize>>,
        compiled: Option<&'a Compiled<'a>>,
    ) -> PyResult<Self> {
        let pieces = Pieces::new(needle, haystack)?;
        // A `str` is wider than another only if it has a character that the other cannot.
        let fits = |range: &Range<usize>| {
            needle.len() <= range.len() && (needle.kind != Kind::Str || pieces.width() == haystack.width)
        };
        Ok(Self { range: range.filter(fits), pieces, compiled })
    }

    /// The offset of the first or the last match, or -1.
    #[inline]
    pub fn find(mut self, py: Python, backward: bool) -> PyResult<isize> {
        let (Some(mut rest), needle, width) = (self.range, self.pieces.needle, self.pieces.width()) else {
            return Ok(-1);
        };
        let (len, case) = (needle.len(), Case::ascii_if(needle.ignore_case));
        let bytes = if self.compiled.is_some() { Default::default() } else { needle.widened(width)? };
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
        let (Some(mut rest), needle, width) = (self.range, self.pieces.needle, self.pieces.width()) else {
            return Ok(0);
        };
        if needle.len() == 0 {
            return Ok(rest.len() + 1);
        }
        let owned;
        let pattern = match self.compiled {
            Some(pattern) => pattern,
            // Few pieces would not repay compiling.
            None if rest.len()
                <= needle.len().saturating_mul(16).max(if self.pieces.converts {
                    CONVERTED_PIECE.1
                } else {
                    PIECE
                })
                || needle.bytes().len() > i32::MAX as usize / 4 =>
            {
                let (piece, bytes) = (self.pieces.get(rest)?, needle.widened(width)?);
                let case = Case::ascii_if(needle.ignore_case);
                return Ok(work(py, piece.len(), || internals::count(piece, &bytes, case, width, overlapping)));
            }
            None => {
                owned = compile(py, needle, width, overlapping)?;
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

pub fn compile(py: Python, needle: &Needle, width: Width, overlapping: bool) -> PyResult<Owned> {
    let (bytes, options) =
        (needle.widened(width)?, Options::new().ignore_ascii_case(needle.ignore_case).overlapping(overlapping));
    work(py, bytes.len(), || Owned::new(&bytes, width, options)).map_err(exception)
}
