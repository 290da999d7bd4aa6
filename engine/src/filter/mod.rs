//! Finds the starts that are worth comparing, and adapts to the haystack as it goes.
//!
//! The filter decides only speed. Whatever it learns, it never passes over a match.

mod grams;
mod learning;
mod prior;
mod rarity;

use crate::case::Case;
use crate::simd::{Direction, Forward, MAX_PROBES, Needle, Sweep, Text, Vector};
pub use grams::{LargeGrams, SmallGrams};
use learning::Learner;

/// Probes are first chosen from a sample after this many bytes have been scanned. A shorter search would not repay it.
const FIRST_REVIEW: usize = 24 << 10;
/// They are chosen afresh at this interval, which drops useless ones and follows text that changes its character.
const REVIEW_INTERVAL: usize = 512 << 10;
/// Without a compiled pattern, a long needle's grams are hashed after this many bytes.
const OWN_GRAMS_FROM: usize = 4 << 10;
/// A hit of the grams costs about as much as scanning this many vectors. A shorter skip gains nothing.
const HIT_COST: usize = 48;
/// The most strides that one hit of the grams lets through. Looking again this seldom costs next to nothing.
const MAX_WIDTH: usize = 64;

pub enum Next {
    /// No match starts before this.
    Candidate(usize),
    /// The starts before `end` are settled, and this many of them match.
    Passed { matches: usize, end: usize },
}

/// What a compiled pattern has worked out ahead, for forward searches.
#[derive(Clone, Copy)]
pub struct Prepared<'a> {
    guess: prior::Guess,
    pub grams: Option<&'a LargeGrams>,
}

impl<'a> Prepared<'a> {
    /// Fills `grams`, which must be empty.
    #[inline]
    pub fn new(needle: &[u8], case: impl Case, mut grams: Option<&'a mut LargeGrams>) -> Self {
        if let Some(grams) = &mut grams {
            grams.fill(Needle::<Forward, _>::new(needle, case));
        }
        Self { guess: prior::guess(needle, case), grams: grams.map(|grams| &*grams) }
    }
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
    /// A search that is `exhaustive` will go on past its next match, so scanning ahead is not wasted.
    /// `own_grams` is only room to work in. It is apart so that a filter is cheap to set up.
    #[inline(always)]
    pub fn new<V: Vector>(
        needle: Needle<'a, D, C>,
        from: usize,
        prepared: Option<&Prepared<'a>>,
        exhaustive: bool,
        own_grams: &'a mut Option<SmallGrams>,
    ) -> Self {
        let compiled_grams = prepared.and_then(|prepared| prepared.grams);
        let horizon = match compiled_grams {
            Some(_) => from,
            None if SmallGrams::beat_probes(needle.len(), 3, V::LANES) => from + OWN_GRAMS_FROM,
            None => from + FIRST_REVIEW,
        };
        let (learner, sweep, next_review) = (
            Learner::new(&needle, prepared.map(|prepared| prepared.guess), from, V::LANES),
            Sweep::new(exhaustive),
            from + FIRST_REVIEW,
        );
        Self { needle, learner, compiled_grams, own_grams, width: 0, sweep, horizon, next_review }
    }

    /// Moves on from `start`, where the needle must fit. When `counting`, it may count matches without naming them.
    #[inline(always)]
    pub fn next<V: Vector>(&mut self, haystack: Text<D>, mut start: usize, counting: bool) -> Next {
        loop {
            if let Some(candidate) = self.sweep.candidates.take(start) {
                return Next::Candidate(candidate);
            }
            start = start.max(self.sweep.at);
            let starts = haystack.len() - self.needle.len() + 1;
            if start >= self.horizon && start < starts {
                start = self.plan(haystack, start, V::LANES);
            }
            if start >= starts {
                return Next::Passed { matches: 0, end: starts };
            }
            (self.sweep.at, self.sweep.until) = (start, self.horizon);
            self.sweep.count = (counting && self.learner.probes().cover_needle()).then_some(0);
            self.sweep.advance::<V, C>(haystack, self.needle.case, self.learner.probes());
            if let Some(matches) = self.sweep.count {
                return Next::Passed { matches, end: self.sweep.at };
            }
        }
    }

    /// Sets the next horizon, and returns where to scan from.
    #[inline(never)]
    fn plan(&mut self, haystack: Text<D>, start: usize, lanes: usize) -> usize {
        if start >= self.next_review {
            self.learner.review(&self.needle, haystack, start);
            self.next_review = start + REVIEW_INTERVAL;
        }
        let Some((next, stride)) = self.skip_by_grams(haystack, start, lanes) else {
            (self.width, self.horizon) = (0, self.next_review);
            return start;
        };
        self.width =
            if next - start < HIT_COST * lanes { (2 * self.width).min(MAX_WIDTH) } else { self.width / 4 }.max(1);
        self.next_review += next - start;
        self.horizon = next + self.width * stride;
        next
    }

    /// Where the grams next hit, and their stride, if they are worth using.
    #[inline(always)]
    fn skip_by_grams(&mut self, haystack: Text<D>, start: usize, lanes: usize) -> Option<(usize, usize)> {
        let (needle, len) = (self.needle, self.needle.len());
        if !SmallGrams::beat_probes(len, self.learner.probes().len(), lanes) {
            return None;
        } else if let Some(grams) = self.compiled_grams.filter(|_| !D::BACKWARD) {
            return Some((grams.skip(needle, haystack, start), LargeGrams::stride(len)));
        } else if self.own_grams.is_none() && SmallGrams::repaid_by(len, start.max(haystack.len() - start), lanes) {
            self.own_grams.insert(SmallGrams::EMPTY).fill(needle);
        }
        Some((self.own_grams.as_ref()?.skip(needle, haystack, start), SmallGrams::stride(len)))
    }

    /// The candidate at `start` failed at the needle's byte `offset`.
    #[inline(always)]
    pub fn note_mismatch(&mut self, haystack: Text<D>, start: usize, offset: usize) {
        if self.learner.overdrawn(start, 1) {
            self.learner.reject(&self.needle, haystack, start, offset);
            self.sweep.forget();
            if self.width == 0 {
                // With more probes, the grams may now be the cheaper way.
                self.horizon = 0;
            }
        }
    }

    /// There was a match at `start`, and only the number of matches is wanted. Frequent matches of a short needle are
    /// cheaper to count from the scan's masks.
    #[inline(always)]
    pub fn note_counted_match(&mut self, start: usize) {
        let missing = self.needle.len() - self.learner.probes().len();
        if self.needle.len() <= MAX_PROBES && missing > 0 && self.learner.overdrawn(start, missing) {
            self.learner.cover(&self.needle);
            self.sweep.forget();
        }
    }
}
