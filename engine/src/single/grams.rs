//! Lets a long needle skip most of the haystack unread.
//!
//! A q-gram is q bytes in a row. The starts `s..s + stride` all put one of the needle's first `stride` q-grams on the
//! haystack's q-gram at `s + stride - 1`. If that is none of them, one lookup rules them all out. Any earlier q-gram
//! can do the same for the starts up to its own.

use crate::arch::{CASE_BIT, Kernel, Vector, Word, dispatch};
use crate::text::{Case, Direction, Needle, Text};

/// A needle this long gets q-grams of two words. Those of one recur more often in real text, but allow a longer stride.
const TWO_WORDS_FROM: usize = 128;
/// With more q-grams to a word of the set, false hits cost more than the longer stride gains.
const GRAMS_PER_WORD: usize = 3;
/// A lookup that could rule out fewer starts than this is left to the probes.
const SHORTEST_REACH: usize = 256;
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

    /// The word that stands for a q-gram, and its two bits. A short needle has so few q-grams that one bit will do.
    #[inline(always)]
    fn hash<const Q: usize, const FOLD: bool>(gram: [Word; Q]) -> (usize, [u32; 2]) {
        let words = gram.map(|word| word.0 | if FOLD { u64::from_ne_bytes([CASE_BIT; 8]) } else { 0 });
        let hash = words.into_iter().fold(0, |sum: u64, word| sum.rotate_left(29).wrapping_add(word));
        let hash = hash.wrapping_mul(HASH_FACTOR);
        let top = hash >> (64 - WORDS.ilog2() - 6);
        (top as usize / 64, [top as u32 % 64, if Q == 1 { top } else { hash >> 42 } as u32 % 64])
    }

    /// The lowest bit says whether the set may hold a q-gram.
    #[inline(always)]
    fn lookup<const Q: usize, const FOLD: bool>(&self, gram: [Word; Q]) -> u64 {
        let (word, [first, second]) = Self::hash::<Q, FOLD>(gram);
        self.0[word] >> first & self.0[word] >> second
    }

    #[inline(never)]
    pub fn fill<D: Direction>(&mut self, needle: &Needle<D>) {
        let hashes = 0..Self::stride(needle);
        let mut insert = |(word, [first, second]): (usize, [u32; 2])| {
            // Two plain shifts would compile to two slow changes of the word, for which the next insert waits.
            self.0[word] |= (1_u64 | 1 << ((64 + second - first) % 64)).rotate_left(first);
        };
        match (needle.len() >= TWO_WORDS_FROM, needle.case.is_exact()) {
            (true, true) => hashes.for_each(|at| insert(Self::hash::<2, false>(needle.text.vectors(at)))),
            (true, false) => hashes.for_each(|at| insert(Self::hash::<2, true>(needle.text.vectors(at)))),
            (false, _) => hashes.for_each(|at| insert(Self::hash::<1, true>(needle.text.vectors(at)))),
        }
    }

    /// The first start, from `start` on, that the set cannot rule out. It may be past the last start. The needle must
    /// fit in the haystack, and have a stride.
    #[inline(always)]
    pub fn skip<D: Direction>(&self, needle: &Needle<D>, haystack: Text<D>, start: usize) -> usize {
        let stride = Self::stride(needle);
        match (needle.len() >= TWO_WORDS_FROM, needle.case.is_exact()) {
            (true, true) => dispatch(haystack, self, Skip::<2, false> { start, stride }),
            (true, false) => dispatch(haystack, self, Skip::<2, true> { start, stride }),
            (false, _) => dispatch(haystack, self, Skip::<1, true> { start, stride }),
        }
    }
}

/// It uses no vectors, but the wider backends have quicker shifts.
struct Skip<const Q: usize, const FOLD: bool> {
    start: usize,
    stride: usize,
}

impl<D: Direction, const WORDS: usize, const Q: usize, const FOLD: bool> Kernel<Text<'_, D>, &Grams<WORDS>>
    for Skip<Q, FOLD>
{
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, grams: &Grams<WORDS>) -> usize {
        // These backends would compile to the same code as a narrower one.
        if const { V::LANES == 16 } {
            return Word::call(haystack, grams, self);
        } else if const { V::LANES > V::Quick::LANES } {
            return V::Quick::call_apart(haystack, grams, self);
        }
        let (Self { mut start, stride }, last) =
            (self, haystack.len().checked_sub(Q * Word::LANES).expect("the needle fits"));
        let lookup = {
            #[inline(always)]
            |at: usize| {
                // SAFETY: no caller passes more than `last`.
                let gram = core::array::from_fn(|word| unsafe { haystack.load(at + word * Word::LANES) });
                grams.lookup::<Q, FOLD>(gram)
            }
        };
        loop {
            let mut at = start + stride - 1;
            while at + stride <= last && (lookup(at) | lookup(at + stride)) & 1 == 0 {
                at += 2 * stride;
            }
            start = at + 1 - stride;
            if at > last {
                return start;
            }
            // Most hits are chance. An earlier q-gram then rules out the starts up to its own.
            let mut reach = stride;
            while lookup(start + reach - 1) & 1 == 1 {
                if reach <= stride.div_ceil(2).min(SHORTEST_REACH) {
                    return start;
                }
                reach = reach.div_ceil(2);
            }
            start += reach;
        }
    }
}
