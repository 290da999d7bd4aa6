//! Finds the starts that are worth comparing, and adapts to the haystack as it goes.
//!
//! The filter decides only speed. Whatever it learns, it never passes over a match.

mod grams;
mod learning;
mod rarity;

use crate::case::Case;
use crate::simd::{Block, Direction, Needle, Scanner, Text, Vector};
use grams::Grams;
use learning::Learner;
pub use learning::MAX_PROBES;

/// Probes are first chosen from a sample after this many bytes, when the search has lasted long enough to repay it.
const FIRST_REVIEW: usize = 4 << 10;
/// They are chosen afresh at this interval, which drops useless ones and follows text that changes its character.
const REVIEW_INTERVAL: usize = 256 << 10;

pub enum Next {
    /// No match starts before this.
    Candidate(usize),
    /// The starts before `end` are settled, and this many of them match.
    Passed { matches: usize, end: usize },
}

pub struct Filter<'a, D, C> {
    needle: Needle<'a, D, C>,
    learner: Learner,
    grams: Option<Grams>,
    /// The last block scanned, which may have candidates left.
    block: Block<D>,
    /// Scanning stops here for a new plan.
    horizon: usize,
    next_review: usize,
    reviewed: bool,
}

impl<'a, D: Direction, C: Case> Filter<'a, D, C> {
    #[inline(always)]
    pub fn new(needle: Needle<'a, D, C>, from: usize) -> Self {
        let (learner, next_review) = (Learner::new(needle), from + FIRST_REVIEW);
        Self { needle, learner, grams: None, block: Block::empty(0), horizon: next_review, next_review, reviewed: false }
    }

    /// Moves on from `start`, where the needle must fit. When `counting`, it may count matches without naming them.
    #[inline(always)]
    pub fn next<V: Vector>(&mut self, haystack: Text<D>, mut start: usize, counting: bool) -> Next {
        if start < self.block.end {
            let candidates = self.block.candidates.skip(start - self.block.start);
            if candidates.any() {
                return Next::Candidate(start + candidates.first());
            }
            start = self.block.end;
        }
        let starts = haystack.len() - self.needle.len() + 1;
        if start >= self.horizon && start < starts {
            start = self.plan::<V>(haystack, start);
        }
        if start >= starts {
            return Next::Passed { matches: 0, end: starts };
        }

        let scanner = Scanner::<V, D, C>::new(haystack, self.needle.case, self.learner.probes());
        let until = self.horizon.min(starts);
        if counting && self.learner.probes().cover_needle() {
            let (matches, end) = scanner.count(start, until);
            return Next::Passed { matches, end };
        }
        self.block = scanner.find(start, until);
        if self.block.candidates.any() {
            Next::Candidate(self.block.start + self.block.candidates.first())
        } else {
            Next::Passed { matches: 0, end: self.block.end }
        }
    }

    /// Sets the next horizon, and returns where to scan from.
    #[inline(always)]
    fn plan<V: Vector>(&mut self, haystack: Text<D>, start: usize) -> usize {
        if start >= self.next_review {
            self.learner.review::<V, D, C>(self.needle, haystack, start);
            self.next_review = start + REVIEW_INTERVAL;
            self.reviewed = true;
        }
        self.horizon = self.next_review;
        if self.reviewed && Grams::pay(self.needle.len(), V::LANES, self.learner.probes().len()) {
            let window = Grams::of(&mut self.grams, self.needle).next_window(self.needle, haystack, start);
            self.horizon = window.end;
            return window.start;
        }
        start
    }

    /// The candidate at `start` failed at the needle's byte `offset`.
    #[inline(always)]
    pub fn note_mismatch<V: Vector>(&mut self, haystack: Text<D>, start: usize, offset: usize) {
        if self.learner.note_mismatch(self.needle, haystack, start, offset, V::LANES) {
            self.replan();
        }
    }

    /// There was a match at `start`, and only the number of matches is wanted.
    #[inline(always)]
    pub fn note_counted_match<V: Vector>(&mut self, start: usize) {
        if self.learner.note_counted_match(self.needle, start, V::LANES) {
            self.replan();
        }
    }

    #[inline(always)]
    fn replan(&mut self) {
        (self.block, self.horizon) = (Block::empty(0), 0);
    }
}
