//! Lets a long needle skip most of the haystack unread.
//!
//! A q-gram is q bytes in a row. The starts `s..s + stride` all put one of the needle's first `stride` q-grams on the
//! haystack's q-gram at `s + stride - 1`. If that is none of them, one lookup rules them all out.

use crate::arch::{CASE_BIT, Word};
use crate::text::{Case, Direction, Needle, Text};

/// A needle this long gets q-grams of two words. Those of one recur more often in real text, but allow a longer stride.
const TWO_WORDS_FROM: usize = 64;
/// With more q-grams to a word of the set, false hits cost more than the longer stride gains.
const GRAMS_PER_WORD: usize = 3;
/// 2^64 over the golden ratio. The top bits of a product with it depend on every bit of the other factor.
pub const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// A Bloom filter of a needle's first q-grams, with both bits of each in one word. `WORDS` is a power of two.
pub struct Grams<const WORDS: usize>([u64; WORDS]);

/// What a compiled pattern keeps: 8 KiB.
pub type LargeGrams = Grams<1024>;
/// What a search has room for on its stack: 1 KiB.
pub type SmallGrams = Grams<128>;

impl<const WORDS: usize> Grams<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    /// How many starts one lookup rules out. It is 0 if the needle cannot have q-grams.
    #[inline(always)]
    pub fn stride<D: Direction>(needle: &Needle<D>) -> usize {
        if matches!(needle.case, Case::Locale(_)) {
            return 0;
        }
        let q = if needle.len() >= TWO_WORDS_FROM { 16 } else { 8 };
        needle.len().saturating_sub(q - 1).min(WORDS * GRAMS_PER_WORD)
    }

    /// The word and the two bits that stand for the q-gram of `Q` words at `at`.
    #[inline(always)]
    fn hash<D: Direction, const Q: usize, const FOLD: bool>(text: Text<D>, at: usize) -> (usize, [u32; 2]) {
        let words =
            text.vectors::<Word, Q>(at).map(|word| word.0 | if FOLD { u64::from_ne_bytes([CASE_BIT; 8]) } else { 0 });
        let hash = words.into_iter().fold(0, |sum: u64, word| sum.rotate_left(29).wrapping_add(word));
        let hash = hash.wrapping_mul(HASH_FACTOR);
        ((hash >> (64 - WORDS.ilog2())) as usize, [(hash >> 48) as u32 % 64, (hash >> 42) as u32 % 64])
    }

    #[inline(never)]
    pub fn fill<D: Direction>(&mut self, needle: &Needle<D>) {
        let hashes = 0..Self::stride(needle);
        let mut insert = |(word, [first, second]): (usize, [u32; 2])| self.0[word] |= 1 << first | 1 << second;
        match (needle.len() >= TWO_WORDS_FROM, needle.case.is_exact()) {
            (true, true) => hashes.for_each(|at| insert(Self::hash::<D, 2, false>(needle.text, at))),
            (true, false) => hashes.for_each(|at| insert(Self::hash::<D, 2, true>(needle.text, at))),
            (false, _) => hashes.for_each(|at| insert(Self::hash::<D, 1, true>(needle.text, at))),
        }
    }

    /// The first start of the next stride, from `start` on, that the set cannot rule out. It may be past the last
    /// start. The needle must fit in the haystack, and have a stride.
    #[inline(never)]
    pub fn skip<D: Direction>(&self, needle: &Needle<D>, haystack: Text<D>, start: usize) -> usize {
        let stride = Self::stride(needle);
        let grams = haystack.after(stride - 1);
        match (needle.len() >= TWO_WORDS_FROM, needle.case.is_exact()) {
            (true, true) => self.first_hit::<D, 2, false>(grams, start, stride),
            (true, false) => self.first_hit::<D, 2, true>(grams, start, stride),
            (false, _) => self.first_hit::<D, 1, true>(grams, start, stride),
        }
    }

    #[inline(always)]
    fn first_hit<D: Direction, const Q: usize, const FOLD: bool>(
        &self,
        text: Text<D>,
        mut at: usize,
        stride: usize,
    ) -> usize {
        let last = text.len().checked_sub(Q * size_of::<u64>()).expect("the needle fits");
        while at <= last {
            let (word, [first, second]) = Self::hash::<D, Q, FOLD>(text, at);
            if self.0[word] >> first & self.0[word] >> second & 1 != 0 {
                break;
            }
            at += stride;
        }
        at
    }
}
