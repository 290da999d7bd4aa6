//! Finds the starts that are worth comparing, and adapts to the haystack as it goes.
//!
//! The filter decides only speed. Whatever it learns, it never passes over a match.

mod grams;
mod learning;
mod rarity;

use crate::case::Case;
use crate::simd::{Direction, Needle, Sweep, Text, Vector};
pub use grams::{LargeGrams, SmallGrams};
use learning::Learner;
pub use learning::MAX_PROBES;

/// Probes are first chosen from a sample after this many bytes have been scanned. A shorter search would not repay it.
const FIRST_REVIEW: usize = 24 << 10;
/// They are chosen afresh at this interval, which drops useless ones and follows text that changes its character.
const REVIEW_INTERVAL: usize = 512 << 10;
/// Without a compiled pattern, a long needle's grams are hashed after this many bytes.
const OWN_GRAMS_FROM: usize = 4 << 10;
/// The most strides that one hit of the grams lets through. Looking again this seldom costs next to nothing.
const MAX_WIDTH: usize = 64;

pub enum Next {
    /// No match starts before this.
    Candidate(usize),
    /// The starts before `end` are settled, and this many of them match.
    Passed { matches: usize, end: usize },
}

pub struct Filter<'a, D, C> {
    needle: Needle<'a, D, C>,
    learner: Learner,
    compiled_grams: Option<&'a LargeGrams>,
    own_grams: &'a mut Option<SmallGrams>,
    /// How many strides the grams last let through. It doubles while they keep hitting.
    width: usize,
    sweep: Sweep<D>,
    /// Scanning stops here for a new plan.
    horizon: usize,
    next_review: usize,
}

impl<'a, D: Direction, C: Case> Filter<'a, D, C> {
    /// `own_grams` is only room to work in. It is apart so that a filter is cheap to set up.
    #[inline(always)]
    pub fn new(
        needle: Needle<'a, D, C>,
        from: usize,
        compiled_grams: Option<&'a LargeGrams>,
        own_grams: &'a mut Option<SmallGrams>,
    ) -> Self {
        let horizon = if compiled_grams.is_some() { from } else { from + OWN_GRAMS_FROM };
        let (learner, sweep, next_review) = (Learner::new(needle), Sweep::EMPTY, from + FIRST_REVIEW);
        Self { needle, learner, compiled_grams, own_grams, width: 0, sweep, horizon, next_review }
    }

    /// Moves on from `start`, where the needle must fit. When `counting`, it may count matches without naming them.
    #[inline(always)]
    pub fn next<V: Vector>(&mut self, haystack: Text<D>, mut start: usize, counting: bool) -> Next {
        loop {
            if let Some(candidate) = self.sweep.take(start) {
                return Next::Candidate(candidate);
            }
            start = start.max(self.sweep.at);
            let starts = haystack.len() - self.needle.len() + 1;
            if start >= self.horizon && start < starts {
                start = self.plan::<V>(haystack, start);
            }
            if start >= starts {
                return Next::Passed { matches: 0, end: starts };
            }
            (self.sweep.at, self.sweep.until) = (start, self.horizon);
            self.sweep.count = (counting && self.learner.probes().cover_needle()).then_some(0);
            V::call(&mut self.sweep, haystack, (self.learner.probes(), self.needle.case));
            if let Some(matches) = self.sweep.count {
                return Next::Passed { matches, end: self.sweep.at };
            }
        }
    }

    /// Sets the next horizon, and returns where to scan from.
    #[inline(always)]
    fn plan<V: Vector>(&mut self, haystack: Text<D>, start: usize) -> usize {
        if start >= self.next_review {
            self.learner.review::<V, D, C>(self.needle, haystack, start);
            self.next_review = start + REVIEW_INTERVAL;
        }
        let Some((next, stride)) = self.skip_by_grams::<V>(haystack, start) else {
            (self.width, self.horizon) = (0, self.next_review);
            return start;
        };
        self.width = if next == start { (2 * self.width).clamp(1, MAX_WIDTH) } else { 1 };
        self.next_review += next - start;
        self.horizon = next + self.width * stride;
        next
    }

    /// Where the grams next hit, and their stride, if they are worth using.
    #[inline(always)]
    fn skip_by_grams<V: Vector>(&mut self, haystack: Text<D>, start: usize) -> Option<(usize, usize)> {
        let (needle, len) = (self.needle, self.needle.len());
        if !SmallGrams::beat_probes(len, self.learner.probes().len(), V::LANES) {
            return None;
        } else if let Some(grams) = self.compiled_grams.filter(|_| !D::BACKWARD) {
            return Some((grams.skip(needle, haystack, start), LargeGrams::stride(len)));
        } else if self.own_grams.is_none() && SmallGrams::repaid_by(len, haystack.len() - start, V::LANES) {
            self.own_grams.insert(SmallGrams::EMPTY).fill(needle);
        }
        Some((self.own_grams.as_ref()?.skip(needle, haystack, start), SmallGrams::stride(len)))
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
        self.sweep.forget();
        if self.width == 0 {
            self.horizon = 0;
        }
    }
}
