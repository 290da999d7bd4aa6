//! Runs the filter over one block of starts after another, for as long as it pays.

use core::ops::Range;

use super::marks::Marks;
use crate::multi::Set;
use crate::multi::tuning::{CREDIT, FIRST_BLOCK_FOR_ONE, FLOOR_STRETCH, HIT_COST, SHORTEST_FILTERED};
use crate::multi::walk::Input;
use crate::single::budget::{Budget, Stretch};

/// Where a match may next start.
pub enum Next {
    Candidate(usize),
    /// At any of these starts, which are left to the floor.
    Floor(Range<usize>),
    /// From this start on, which `Candidates::filter` has yet to take.
    Unfiltered(usize),
}

#[repr(C)]
pub struct Candidates {
    /// The starts from here up to the current block have been ruled out. Nothing is known of earlier ones.
    known_from: usize,
    /// The filter cannot judge the starts from here on, because their keys may lie in the next chunk.
    end: usize,
    /// How many starts the next block has. They grow, so that a search that stops early has filtered little in vain.
    block_len: usize,
    /// The filter earns what the floor would have cost.
    budget: Budget,
    /// The floor's last stretch. A stream carries it on, so that a filter that has failed is not tried on each chunk.
    pub stretch: Stretch,
    marks: Marks,
}

impl Candidates {
    #[inline(always)]
    pub fn new(set: &Set, input: &Input, from: usize, block_len: usize) -> Self {
        let unseen = set.filter.as_ref().map_or(usize::MAX, |filter| if input.is_last { 0 } else { filter.reach });
        let end = Some(input.text.len().saturating_sub(unseen))
            .filter(|&end| end.saturating_sub(from) >= SHORTEST_FILTERED.max(unseen))
            .unwrap_or(0);
        Self {
            known_from: 0,
            end,
            block_len,
            budget: Budget::new(from),
            stretch: Stretch::default(),
            marks: Marks::new(),
        }
    }

    #[inline(always)]
    pub fn next(&self, from: usize) -> Next {
        if from < self.stretch.end {
            return Next::Floor(from..self.stretch.end);
        } else if from < self.known_from {
            return Next::Candidate(from);
        }
        match (self.marks.next(from), from.max(self.marks.starts().end)) {
            (Some(start), _) => Next::Candidate(start),
            (None, start) if start >= self.end => Next::Floor(start..usize::MAX),
            (None, start) => Next::Unfiltered(start),
        }
    }

    /// Filters a whole text that fits in the first block, and says whether it has no candidate.
    #[inline(always)]
    pub fn rule_out(&mut self, set: &Set, text: &[u8]) -> bool {
        if !(1..=self.block_len).contains(&self.end) {
            return false;
        }
        self.filter(set, text, 0);
        self.stretch.end == 0 && self.marks.is_empty()
    }

    /// Filters the next block, after `next` has asked for that with the same `from`.
    #[inline(always)]
    pub fn filter(&mut self, set: &Set, text: &[u8], from: usize) {
        let start = from.max(self.marks.starts().end);
        let len = self.block_len.min(self.end - start);
        self.marks.reset(start..start + len);
        (self.known_from, self.block_len) = (from, Marks::MAX_STARTS.min(2 * self.block_len));
        let limit = (len + CREDIT) * set.floor_cost / HIT_COST;
        let cost = |filter: &super::Filter| {
            Some(filter.mark(text, set.width, &mut self.marks, limit)? * HIT_COST + filter.cost * len / 1024)
        };
        match set.filter.as_ref().and_then(cost) {
            Some(cost) => self.pay(set, start, cost),
            None => self.give_up(set, start),
        }
    }

    /// Pays for work that the filter has led to at `at`, out of what it earns up to the end of the block.
    #[inline(always)]
    pub fn pay(&mut self, set: &Set, at: usize, cost: usize) {
        let (rate, end) = (set.floor_cost, self.marks.starts().end);
        if end > 0 && self.budget.charge(end, rate, cost, 2 * Marks::MAX_STARTS * rate) > CREDIT * rate {
            self.give_up(set, at);
        }
    }

    /// Gives the floor a stretch, and forgets the current block.
    #[cold]
    fn give_up(&mut self, set: &Set, at: usize) {
        self.stretch = self.stretch.next(at, self.budget.debt() / set.floor_cost, FLOOR_STRETCH);
        (self.budget, self.block_len) = (Budget::new(self.stretch.end), 4 * FIRST_BLOCK_FOR_ONE);
        self.marks.reset(0..0);
    }
}
