//! Finds the first match alone. It walks from one start at a time, since the first to hit settles it.

use super::report::Match;
use super::trie::Trie;
use crate::multi::filter::{Starts, Symbols};
use crate::multi::image::layout::Layout;
use crate::multi::tuning::{FIRST_STRIDE, LONE_STEP, LONGEST_REWALK, LONGEST_STRIDE};
use crate::steps;

/// The starts that pass the filter, which runs as they are asked for.
pub struct Candidates<'a> {
    layout: &'a Layout<'a>,
    symbols: &'a [u8],
    /// Those from `origin` up to `filtered`, counted from `origin`. The first `taken` have been passed.
    starts: Starts,
    taken: usize,
    origin: usize,
    filtered: usize,
    stride: usize,
}

impl<'a> Candidates<'a> {
    #[inline(always)]
    pub fn new(layout: &'a Layout<'a>, symbols: &'a [u8]) -> Self {
        Self { layout, symbols, starts: Starts::new(), taken: 0, origin: 0, filtered: 0, stride: FIRST_STRIDE }
    }

    /// The next that is at least `from`, where a unit begins.
    #[inline(always)]
    pub fn next(&mut self, from: usize) -> Option<usize> {
        loop {
            while let Some(&start) = self.starts.get(self.taken) {
                self.taken += 1;
                if self.origin + start as usize >= from {
                    return Some(self.origin + start as usize);
                }
            }
            self.origin = from.max(self.filtered);
            if self.origin >= self.symbols.len() {
                return None;
            }
            let range = self.origin..self.symbols.len().min(self.origin + self.stride);
            self.starts.truncate(0);
            self.taken = 0;
            self.filtered = self.layout.filter.find_starts(Symbols::last(self.symbols), range, &mut self.starts);
            self.stride = LONGEST_STRIDE.min(2 * self.stride);
        }
    }
}

pub enum First {
    Found(Match),
    None,
    /// The budget ran out. No match starts before this.
    Unknown(usize),
}

impl Trie<'_> {
    /// Walks from the front of some symbols. Returns how many it read, and the length and slot of the longest key.
    #[inline(always)]
    pub fn longest_prefix(&self, symbols: &[u8]) -> (usize, Option<(usize, u32)>) {
        let mut base = self.root.base;
        let mut read = 0;
        let (mut key_len, mut key_slot) = (0, 0);
        while let Some(node) = symbols.get(read).and_then(|&symbol| self.child(base, symbol)) {
            steps::take(1);
            base = node.base;
            read += 1;
            (key_len, key_slot) = core::hint::select_unpredictable(node.is_key, (read, node.slot), (key_len, key_slot));
        }
        (read, (key_len > 0).then_some((key_len, key_slot)))
    }
}

impl Layout<'_> {
    /// Whether lone walks that have read `read` symbols, to rule out `passed` starts, are still within the budget.
    #[inline(always)]
    pub fn can_afford(&self, read: usize, passed: usize) -> bool {
        LONE_STEP as u64 * read as u64 <= self.tuning.steps_per_symbol as u64 * (passed + LONGEST_REWALK) as u64
    }

    /// The leftmost match in some symbols, and of those the longest.
    #[inline(always)]
    pub fn first(&self, symbols: &[u8]) -> First {
        let mut candidates = Candidates::new(self, symbols);
        let mut spent = 0;
        while let Some(start) = candidates.next(0) {
            let (read, key) = self.trie.longest_prefix(&symbols[start..]);
            if let Some((len, slot)) = key {
                let needle = self.trie.needle(slot) as usize;
                return First::Found(Match { start: start as u64, end: (start + len) as u64, needle });
            }
            spent += read;
            if !self.can_afford(spent, start) {
                return First::Unknown(start);
            }
        }
        First::None
    }
}
