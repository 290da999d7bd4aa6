//! Rules out whole vectors of text by something that every key has.

use core::ops::Range;

use super::Symbols;
use crate::arch::Vector;
use crate::multi::image::Fields;
use crate::steps;

/// A rare byte must be at a lower offset than this in each key.
pub const FARTHEST: usize = 512;
/// The length of a run.
pub const RUN: usize = 16;

#[derive(Clone, Copy)]
pub enum Sieve<'a> {
    /// Every key holds this byte, as mail addresses hold `@`, and first does so at this offset at most.
    RareByte { byte: u8, farthest: usize },
    /// Every key begins with a run of bytes from one set, as hashes do with digits. A byte is in the set if the entries
    /// for its low nibble and its high one share a bit.
    Run { low: &'a [u8; 16], high: &'a [u8; 16] },
}

impl<'a> Sieve<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        Some(match fields.number()? {
            0 => Self::RareByte { byte: fields.number()? as u8, farthest: fields.number()?.min(FARTHEST) },
            _ => Self::Run { low: fields.array()?, high: fields.array()? },
        })
    }

    /// The first stretch of some starts that it does not rule out.
    #[inline(always)]
    pub(super) fn next_starts<V: Vector>(&self, chunk: Symbols, starts: Range<usize>) -> Range<usize> {
        let symbols = chunk.bytes;
        let near = match *self {
            Self::RareByte { byte, farthest } => {
                let places =
                    next_byte::<V>(&symbols[..symbols.len().min(starts.end + farthest + V::LANES)], starts.start, byte);
                let is_absent = chunk.is_last && places.start == symbols.len();
                places.start.saturating_sub(if is_absent { 0 } else { farthest })..places.end
            }
            Self::Run { low, high } if V::SHUFFLES => {
                next_run::<V>(symbols, starts.clone(), V::table(low), V::table(high))
            }
            Self::Run { .. } => starts.clone(),
        };
        near.start.clamp(starts.start, starts.end)..near.end.clamp(starts.start, starts.end)
    }
}

/// From the byte's next place up to its last in the same vector.
#[inline(always)]
fn next_byte<V: Vector>(symbols: &[u8], mut at: usize, byte: u8) -> Range<usize> {
    let differences = {
        #[inline(always)]
        |symbols: &[u8], index: usize| V::load_from(&symbols[index * V::LANES..]).xor(V::splat(byte))
    };
    while let Some(four) = symbols[at..].get(..4 * V::LANES)
        && !V::any_zero([differences(four, 0), differences(four, 1), differences(four, 2), differences(four, 3)])
    {
        steps::take(1);
        at += 4 * V::LANES;
    }
    while let Some(one) = symbols[at..].get(..V::LANES) {
        steps::take(1);
        let places = differences(one, 0).zeros();
        if places != 0 {
            return at + places.trailing_zeros() as usize..at + places.ilog2() as usize + 1;
        }
        at += V::LANES;
    }
    at + symbols[at..].iter().take_while(|&&symbol| symbol != byte).count()..symbols.len()
}

/// From the start of the next run up to that of the last among the same 64 symbols.
#[inline(always)]
fn next_run<V: Vector>(symbols: &[u8], starts: Range<usize>, low: V, high: V) -> Range<usize> {
    let mut at = starts.start;
    while let Some(word) = symbols[at..].get(..64).filter(|_| at < starts.end) {
        steps::take(1);
        let mut outside = 0;
        for lane in (0..64).step_by(V::LANES) {
            let bytes = V::load_from(&word[lane..]);
            outside |= low.lookup(bytes.and(V::splat(0x0F))).and(high.lookup(bytes.high_nibbles())).zeros() << lane;
        }
        let runs = [1, 2, 4, RUN / 2].into_iter().fold(!outside, |runs, len| runs & runs >> len);
        if runs != 0 {
            return at + runs.trailing_zeros() as usize..at + runs.ilog2() as usize + 1;
        }
        at += 64 - RUN;
    }
    at..symbols.len()
}
