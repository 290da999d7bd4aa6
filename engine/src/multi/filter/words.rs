//! The filter for many whole words: one lookup in a hash table for each word of the text.

use core::ops::ControlFlow::{self, Continue};

use super::Window;
use super::grams::{Hash, LONGEST_GRAM, word_of};
use super::shuffle::Shuffle;
use crate::arch::{Vector, bytes_with, set_bits};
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

/// Only this many symbols of a word count.
pub const LONGEST_WORD: usize = 32;
/// 64 starts, and the symbols in which their words may end.
const STRIP: usize = 128;

/// Stands for the word of `len` symbols at the front of some. It mixes the first eight and the last eight, since the words
/// of an inflected language differ in their endings.
#[inline(always)]
pub fn digest<V: Vector>(symbols: &[u8], len: usize) -> u64 {
    debug_assert!(len <= LONGEST_WORD.min(symbols.len()));
    let inside = V::low_bits(8 * len.min(LONGEST_GRAM));
    let front = word_of(symbols) & inside;
    let back = word_of(&symbols[len.saturating_sub(LONGEST_GRAM)..]) & inside;
    front.wrapping_add(back.rotate_left(29))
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
            let mut padded;
            let strip = match symbols.bytes.first_chunk() {
                Some(strip) => strip,
                None => {
                    padded = [0; STRIP];
                    padded[..symbols.bytes.len()].copy_from_slice(symbols.bytes);
                    &padded
                }
            };
            let mut passed = self.test::<V>(strip);
            if let Some(others) = others {
                passed |= others.test_word::<V>(symbols, window.end - at);
            }
            window.push::<V>(at, passed)?;
            at += 64;
        }
        Continue(())
    }

    #[inline(always)]
    fn test<V: Vector>(self, strip: &[u8; STRIP]) -> u64 {
        let starts = bytes_with::<V>(strip, u8::MAX, symbol::WORD_START);
        let near_ends = bytes_with::<V>(strip, u8::MAX, symbol::WORD_END);
        let far_ends = bytes_with::<V>(&strip[64..], u8::MAX, symbol::WORD_END);
        let ends = u128::from(far_ends) << 64 | u128::from(near_ends);
        steps::take(1 + starts.count_ones() as usize / 4);

        // A word passes if it does not end in the strip, since the symbols may have been cut short.
        let mut passed = if far_ends == 0 { starts & !V::low_bits(64 - near_ends.leading_zeros() as usize) } else { 0 };
        for start in set_bits(starts) {
            let len = ((ends >> 1 >> start) as u64 | 1 << LONGEST_WORD).trailing_zeros() as usize;
            let place = self.hash.of(digest::<V>(&strip[start + 1..], len));
            passed |= u64::from(self.bits.get(place / 8).map_or(0, |bits| bits >> (place % 8) & 1)) << start;
        }
        passed
    }
}
