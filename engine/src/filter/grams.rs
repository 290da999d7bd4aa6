//! Lets a long needle skip most of the haystack unread.
//!
//! A gram is 16 bytes in a row. The starts `s..s + stride` all put one of the needle's first `stride` grams on the
//! haystack's gram at `s + stride - 1`. If that is none of them, the whole stride is ruled out with one look.

use core::ops::Range;

use crate::case::Case;
use crate::simd::{Direction, Needle, Text, Vector, Word};

/// Shorter grams recur too often in real text, and in DNA.
const GRAM: usize = 16;
/// The set takes 1 KiB of the stack.
const WORDS: usize = 128;
/// With more grams than this the set fills up, and false hits cost more than the longer stride gains.
const MAX_STRIDE: usize = 320;
/// One look costs about as much as this many vector loads.
const LOOK_COST: usize = 3;
/// Adding a gram to the set costs about this many.
const BUILD_COST: usize = 3;
/// The widest window, in strides. Looking again this seldom costs next to nothing.
const MAX_WIDTH: usize = 64;

/// A Bloom filter of the needle's grams, with both bits of a gram in one word.
pub struct Grams {
    words: [u64; WORDS],
    /// How many strides the last window took. It doubles while looks keep hitting.
    width: usize,
}

fn stride(needle_len: usize) -> usize {
    needle_len.saturating_sub(GRAM - 1).min(MAX_STRIDE)
}

/// The word and the two bits that stand for the gram at `at`.
#[inline(always)]
fn hash<D: Direction, C: Case>(text: Text<D>, at: usize) -> (usize, [u32; 2]) {
    let [low, high] = text.vectors::<Word, 2>(at);
    let loose = Word::splat(C::LOOSE_BITS);
    // The factor is 2^64 over the golden ratio. A product's top bits depend on every bit of the gram.
    let hash = low.or(loose).0.wrapping_add(high.or(loose).0.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((hash >> 57) as usize, [(hash >> 51) as u32 % 64, (hash >> 45) as u32 % 64])
}

impl Grams {
    /// Whether looking beats scanning the `rest` of the haystack with this many probes.
    #[inline(always)]
    pub fn pay(needle_len: usize, rest: usize, lanes: usize, probes: usize) -> bool {
        stride(needle_len) * probes.max(2) >= LOOK_COST * lanes && rest / BUILD_COST >= stride(needle_len) * lanes
    }

    /// The next starts, from `from` on, that the set cannot rule out. They may lie past the last start.
    /// The set is built in `slot` on first use.
    #[inline(never)]
    pub fn next_window<D: Direction, C: Case>(
        slot: &mut Option<Self>,
        needle: Needle<D, C>,
        haystack: Text<D>,
        from: usize,
    ) -> Range<usize> {
        let (stride, built) = (stride(needle.len()), slot.is_some());
        let grams = slot.get_or_insert_with(|| Self { words: [0; WORDS], width: 1 });
        if !built {
            for at in 0..stride {
                let (word, [first, second]) = hash::<D, C>(needle.text, at);
                grams.words[word] |= 1 << first | 1 << second;
            }
        }

        let (looks, mut start) = (haystack.after(stride - 1), from);
        while start <= looks.len() - GRAM {
            let (word, [first, second]) = hash::<D, C>(looks, start);
            if grams.words[word] >> first & grams.words[word] >> second & 1 != 0 {
                break;
            }
            start += stride;
        }
        grams.width = if start == from { (2 * grams.width).min(MAX_WIDTH) } else { 1 };
        start..start + grams.width * stride
    }
}
