//! The starts of a block at which some needle of a set may match.

use core::ops::Range;

use crate::list::List;

const SUMMARY_WORDS: usize = 4;

/// A bit for each start.
#[repr(C)]
pub struct Marks {
    starts: Range<usize>,
    /// A bit for each word that has a mark, so that a gap of any length takes much the same branches.
    summary: [u64; SUMMARY_WORDS],
    words: List<u64, { Marks::MAX_STARTS / 64 }>,
}

impl Marks {
    pub const MAX_STARTS: usize = SUMMARY_WORDS * 64 * 64;

    #[inline(always)]
    pub fn new() -> Self {
        Self { starts: 0..0, summary: [0; _], words: List::new() }
    }

    /// Begins a block of up to `MAX_STARTS`, with none marked.
    #[inline(always)]
    pub fn reset(&mut self, starts: Range<usize>) {
        self.words.truncate(0);
        // A few words are cleared without a call.
        match starts.len().div_ceil(64) {
            ..=8 => self.words.push_marked(8, |_| (true, 0)),
            words => self.words.push_marked(words, |_| (true, 0)),
        }
        (self.starts, self.summary) = (starts, [0; _]);
    }

    #[inline(always)]
    pub fn starts(&self) -> Range<usize> {
        self.starts.clone()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.summary.iter().fold(0, |any, word| any | word) == 0
    }

    /// A start outside the block is ignored.
    #[inline(always)]
    pub fn mark(&mut self, start: usize) {
        if self.starts.contains(&start) {
            let index = start - self.starts.start;
            self.words[index / 64] |= 1 << (index % 64);
            self.summary[index / 64 / 64] |= 1 << (index / 64 % 64);
        }
    }

    /// The first marked start from `from` on.
    #[inline(always)]
    pub fn next(&self, from: usize) -> Option<usize> {
        if self.is_empty() {
            return None;
        }
        let from = from.saturating_sub(self.starts.start);
        let (mut word, mut bits) = (from / 64, self.words.get(from / 64)? & u64::MAX << (from % 64));
        if bits == 0 {
            let (mut index, mut later) = (word / 64, self.summary[word / 64] & u64::MAX << 1 << (word % 64));
            while later == 0 {
                index += 1;
                later = *self.summary.get(index)?;
            }
            word = 64 * index + later.trailing_zeros() as usize;
            bits = self.words[word];
        }
        Some(self.starts.start + 64 * word + bits.trailing_zeros() as usize)
    }
}
