//! The filter for many whole words: one lookup in a hash table for each word of the text.

use core::ops::ControlFlow::{self, Continue};

use super::Window;
use super::grams::{Hash, LONGEST_GRAM};
use super::shuffle::Shuffle;
use crate::arch::Vector;
use crate::multi::image::Fields;
use crate::multi::read::symbol;
use crate::steps;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    hash: Hash,
    /// A bit for each hash.
    bits: &'a [u8],
}

/// The hash for a table of this many bytes, which is a power of two.
pub fn hash_for(table_len: usize) -> Hash {
    Hash::new(LONGEST_GRAM, false, table_len.ilog2() + u8::BITS.ilog2())
}

/// Of the eight symbols after a word's start, those up to its end.
#[inline(always)]
pub fn front_of_word(symbols: u64) -> u64 {
    const EACH: u64 = u64::MAX / 0xFF;
    let differences = symbols ^ (EACH * u64::from(symbol::WORD_END));
    // The lowest bit of this is the top one of the first byte that is zero.
    let ends = differences.wrapping_sub(EACH) & !differences & (EACH * 0x80);
    symbols & (ends ^ ends.wrapping_sub(1))
}

impl<'a> Words<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let bits = fields.list().filter(|bits| bits.len().is_power_of_two())?;
        Some(Self { hash: hash_for(bits.len()), bits })
    }

    /// `others` has the keys that begin with no word.
    #[inline(always)]
    pub(super) fn scan<V: Vector>(self, others: Option<&Shuffle>, window: &mut Window) -> ControlFlow<()> {
        let mut at = 0;
        while at < window.end {
            let symbols = window.symbols.from(at);
            let mut passed = match symbols.bytes.first_chunk() {
                Some(strip) => self.test::<V>(strip),
                None => symbols
                    .bytes
                    .iter()
                    .take(64)
                    .rev()
                    .fold(0, |bits, &first| bits << 1 | u64::from(first == symbol::WORD_START)),
            };
            if let Some(others) = others {
                passed |= others.test_word::<V>(symbols, window.end - at);
            }
            window.push::<V>(at, passed)?;
            at += 64;
        }
        Continue(())
    }

    #[inline(always)]
    fn test<V: Vector>(self, strip: &[u8; 64 + 1 + LONGEST_GRAM]) -> u64 {
        let mut starts = 0;
        for lane in (0..64).step_by(V::LANES) {
            starts |= V::load_from(&strip[lane..]).xor(V::splat(symbol::WORD_START)).zeros() << lane;
        }
        steps::take(1 + starts.count_ones() as usize / 4);
        let mut passed = 0;
        while starts != 0 {
            let start = starts.trailing_zeros() as usize % 64;
            starts &= starts - 1;
            let place = self.hash.of(front_of_word(super::grams::word_of(&strip[start + 1..])));
            passed |= u64::from(self.bits.get(place / 8).map_or(0, |bits| bits >> (place % 8) & 1)) << start;
        }
        passed
    }
}
