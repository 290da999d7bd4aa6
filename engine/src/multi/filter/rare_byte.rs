//! Skips to the next place of a byte that every key holds, as mail addresses hold `@`.

use core::ops::Range;

use super::Symbols;
use crate::arch::Vector;
use crate::multi::image::Fields;
use crate::steps;

/// The byte must be at a lower offset than this in each key.
pub const FARTHEST: usize = 512;

#[derive(Clone, Copy)]
pub struct RareByte {
    byte: u8,
    /// The greatest offset at which a key first holds it.
    farthest: usize,
}

impl RareByte {
    pub fn read(fields: &mut Fields) -> Option<Self> {
        Some(Self { byte: fields.number()? as u8, farthest: fields.number()?.min(FARTHEST) })
    }

    /// The first run of starts in a range that are near enough to the byte. It is empty only at the range's end.
    #[inline(always)]
    pub(super) fn next_starts<V: Vector>(self, symbols: Symbols, starts: Range<usize>) -> Range<usize> {
        let end = symbols.bytes.len().min(starts.end + self.farthest);
        let mut at = starts.start;
        // The last few symbols are not scanned, and may be the byte.
        let mut last = end;
        while at + V::LANES <= end {
            steps::take(1);
            let places = V::load_from(&symbols.bytes[at..]).xor(V::splat(self.byte)).zeros();
            if places != 0 {
                last = at + places.ilog2() as usize;
                at += places.trailing_zeros() as usize;
                break;
            }
            at += V::LANES;
        }
        at.saturating_sub(self.farthest).clamp(starts.start, starts.end)..starts.end.min(last + 1)
    }
}
