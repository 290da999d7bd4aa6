//! Lets a long needle skip most of the haystack unread.
//!
//! A gram is 16 bytes in a row. The starts `s..s + stride` all put one of the needle's first `stride` grams on the
//! haystack's gram at `s + stride - 1`. If that is none of them, the whole stride is ruled out with one look.

use crate::case::Case;
use crate::simd::{Direction, Needle, Text, Vector, Word};

/// Shorter grams recur too often in real text, and in DNA.
const GRAM: usize = 16;
/// With more grams to a word, false hits cost more than the longer stride gains.
const GRAMS_PER_WORD: usize = 3;
/// One look costs about as much as this many vector loads.
const LOOK_COST: usize = 4;
/// Adding a gram to the set costs about this many.
const BUILD_COST: usize = 4;

/// A Bloom filter of a needle's first grams, with both bits of a gram in one word. `WORDS` is a power of two.
pub struct Grams<const WORDS: usize>([u64; WORDS]);

/// What a compiled pattern keeps: 8 KiB.
pub type LargeGrams = Grams<1024>;
/// What a search has room for on its stack: 1 KiB.
pub type SmallGrams = Grams<128>;

impl<const WORDS: usize> Grams<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    #[inline(always)]
    pub fn stride(needle_len: usize) -> usize {
        needle_len.saturating_sub(GRAM - 1).min(WORDS * GRAMS_PER_WORD)
    }

    /// Whether looking beats scanning with this many probes.
    #[inline(always)]
    pub fn beat_probes(needle_len: usize, probes: usize, lanes: usize) -> bool {
        // The first probe's loads are aligned, and cost half as much as the others.
        Self::stride(needle_len) * (2 * probes.max(2) - 1) >= 2 * LOOK_COST * lanes
    }

    /// Whether `rest` bytes of haystack repay building the set.
    #[inline(always)]
    pub fn repaid_by(needle_len: usize, rest: usize, lanes: usize) -> bool {
        rest >= Self::stride(needle_len) * BUILD_COST * lanes
    }

    /// The word and the two bits that stand for the gram at `at`.
    #[inline(always)]
    fn hash<D: Direction, C: Case>(text: Text<D>, at: usize) -> (usize, [u32; 2]) {
        let [low, high] = text.vectors::<Word, 2>(at);
        let loose = Word::splat(C::LOOSE_BITS);
        // The factor is 2^64 over the golden ratio. A product's top bits depend on every bit of the gram.
        let hash = low.or(loose).0.wrapping_add(high.or(loose).0.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((hash >> (64 - WORDS.ilog2())) as usize, [(hash >> 48) as u32 % 64, (hash >> 42) as u32 % 64])
    }

    #[inline(never)]
    pub(crate) fn fill<D: Direction, C: Case>(&mut self, needle: Needle<D, C>) {
        for at in 0..Self::stride(needle.len()) {
            let (word, [first, second]) = Self::hash::<D, C>(needle.text, at);
            self.0[word] |= 1 << first | 1 << second;
        }
    }

    /// The first start of the next stride, from `start` on, that the set cannot rule out. It may be past the last
    /// start. The needle must fit in the haystack.
    #[inline(always)]
    pub(super) fn skip<D: Direction, C: Case>(
        &self,
        needle: Needle<D, C>,
        haystack: Text<D>,
        mut start: usize,
    ) -> usize {
        let stride = Self::stride(needle.len());
        let looks = haystack.after(stride - 1);
        while start <= looks.len() - GRAM {
            let (word, [first, second]) = Self::hash::<D, C>(looks, start);
            if self.0[word] >> first & self.0[word] >> second & 1 != 0 {
                break;
            }
            start += stride;
        }
        start
    }
}
