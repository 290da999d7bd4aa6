//! Reads units of 16 or 32 bits as little-endian bytes, with the units `A` to `Z` folded if need be.

use core::ops::ControlFlow::{self, Continue};

use crate::arch::CASE_BIT;
use crate::multi::filter::Symbols;
use crate::multi::image::layout::Layout;
use crate::multi::search::{Report, Search};
use crate::steps;
use crate::text::Width;

/// How many bytes are read at once, at first and at most.
const BLOCK: (usize, usize) = (64, 2048);

/// Folds little-endian units.
pub fn fold(units: &mut [u8], width: Width) {
    #[inline(always)]
    fn fold_each<const SIZE: usize>(units: &mut [u8]) {
        for unit in units.as_chunks_mut::<SIZE>().0 {
            let is_capital = unit[0].is_ascii_uppercase() & (unit[1..] == [0; SIZE][1..]);
            unit[0] |= if is_capital { CASE_BIT } else { 0 };
        }
    }
    match width {
        Width::One => units.make_ascii_lowercase(),
        Width::Two => fold_each::<2>(units),
        Width::Four => fold_each::<4>(units),
    }
}

impl Layout<'_> {
    #[inline(always)]
    pub fn reads_units(&self) -> bool {
        self.saved.width != Width::One && (self.saved.options.folds_ascii() || cfg!(target_endian = "big"))
    }

    /// Whether the text's bytes are its symbols.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.rules.is_none() && !self.reads_units()
    }

    /// Turns units in the machine's order into symbols.
    pub fn read_units(&self, units: &mut [u8]) {
        steps::take(units.len() / 4);
        if cfg!(target_endian = "big") {
            units.chunks_mut(self.saved.width.bytes()).for_each(<[u8]>::reverse);
        }
        if self.saved.options.folds_ascii() {
            fold(units, self.saved.width);
        }
    }

    /// Reads a chunk and searches it. Each symbol has the position of its byte.
    #[inline(never)]
    pub fn search_units(&self, search: &mut Search, chunk: Symbols, report: &mut Report) -> ControlFlow<()> {
        let mut room = [0; BLOCK.1];
        let mut rest = chunk.bytes;
        let mut len = BLOCK.0;
        loop {
            let (units, later) = rest.split_at(len.min(rest.len()));
            let symbols = &mut room[..units.len()];
            symbols.copy_from_slice(units);
            self.read_units(symbols);
            search.feed(self, Symbols { bytes: symbols, is_last: chunk.is_last && later.is_empty() }, report)?;
            if later.is_empty() {
                return Continue(());
            }
            rest = later;
            len = BLOCK.1.min(2 * len);
        }
    }
}
