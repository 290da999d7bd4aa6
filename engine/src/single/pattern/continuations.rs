//! The filter for the start of a stream's chunk. Most partial matches come in by chance and end at once, and one lookup
//! of the chunk's first q-gram shows that. It takes no branch on whether there is a partial match, which would be
//! mispredicted.

use crate::arch::{CASE_BIT, Vector, Word};
use crate::single::grams::HASH_FACTOR;
use crate::single::head::Head;

const SLOTS: usize = 64;
/// Longer partial matches are rare, and are never ruled out.
const LONGEST: usize = 8;

/// Which partial matches of a needle of bytes each q-gram may continue.
#[derive(Clone, Copy)]
pub struct Continuations {
    /// The bits of a word that make its q-gram. They leave out case, so one filter serves with and without it.
    mask: u64,
    /// By a q-gram's hash, the length of the shortest partial match that it may continue.
    shortest: [u8; SLOTS],
}

impl Continuations {
    /// It rules nothing out.
    pub const EMPTY: Self = Self { mask: 0, shortest: [0; SLOTS] };

    /// For a needle of `len` bytes. It works in place, because a copy would wait for each byte that was just stored.
    #[inline(always)]
    pub fn fill(&mut self, head: &Head, len: usize) {
        // A longer q-gram rules out more, but fits in the needle after fewer partial matches.
        let q = (len / 2).clamp(1, Word::LANES);
        let longest = len.saturating_sub(q).min(LONGEST);
        let mask = !Word::splat(CASE_BIT).0 >> (8 * (Word::LANES - q));
        *self = Self { mask, shortest: [longest as u8 + 1; SLOTS] };
        for matched in (1..=LONGEST).rev() {
            if matched <= longest {
                self.shortest[self.slot(head.word(matched))] = matched as u8;
            }
        }
    }

    #[inline(always)]
    fn slot(&self, word: Word) -> usize {
        ((word.0 & self.mask).wrapping_mul(HASH_FACTOR) >> (u64::BITS - SLOTS.ilog2())) as usize
    }

    /// Whether the chunk is sure to end every partial match of up to `matched` bytes, short of a match.
    #[inline(always)]
    pub fn rules_out(&self, matched: u64, chunk: &[u8]) -> bool {
        chunk.len() >= Word::LANES && matched < self.shortest[self.slot(Word::read(chunk))].into()
    }
}
