//! Finds the starts that are worth comparing, and adapts to the haystack as it goes.
//!
//! The filter decides only speed. Whatever it learns, it never passes over a match.

mod grams;
mod learning;
mod prior;
mod rarity;

use crate::Backend;
use crate::case::Case;
use crate::matches::Matches;
use crate::simd::{Direction, Forward, MAX_PROBES, Needle, Sweep, Text};
pub use grams::{LargeGrams, SmallGrams};
use learning::Learner;

/// Probes are first chosen from a sample after this many bytes have been scanned. A shorter search would not repay it.
const FIRST_REVIEW: usize = 24 << 10;
/// They are chosen afresh at this interval, which drops useless ones and follows text that changes its character.
/// Learning them again costs about as much as scanning a twentieth of it.
const REVIEW_INTERVAL: usize = 512 << 10;
/// Without a compiled pattern, a long needle's grams are first considered after this many bytes.
const OWN_GRAMS_FROM: usize = 8 << 10;
/// A hit of the grams costs about as much as scanning this many vectors. A shorter skip gains nothing.
const HIT_COST: usize = 48;
/// The most strides that one hit of the grams lets through. Looking again this seldom costs next to nothing.
const MAX_WIDTH: usize = 64;

/// What a compiled pattern has worked out ahead, for forward searches.
#[derive(Clone, Copy)]
pub struct Prepared<'a> {
    pub guess: prior::Guess,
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

pub enum Next {
    /// No match starts before this.
    Candidate(usize),
    /// Every match that starts before this has been reported.
    Settled(usize),
}

pub struct Filter<'a, D, C> {
    needle: Needle<'a, D, C>,
    prepared: Option<&'a Prepared<'a>>,
    /// The unit of cost. If the backend changes during a search, this is stale, and only speed suffers.
    lanes: usize,
    learner: Learner,
    sweep: Sweep<D>,
    /// Room for a set of grams, if the stack has it.
    own_grams: Option<&'a mut Option<SmallGrams>>,
    /// How many strides the grams last let through, or 0 if they are not in use. It doubles while they keep hitting.
    width: usize,
    /// Scanning stops here for a new plan.
    horizon: usize,
    next_review: usize,
    /// How many matches it has reported itself since the last plan.
    reported: usize,
}

impl<'a, D: Direction, C: Case> Filter<'a, D, C> {
    /// A search that is `exhaustive` will go on past its next match, so scanning ahead is not wasted.
    #[inline(always)]
    pub fn new(
        needle: Needle<'a, D, C>,
        from: usize,
        prepared: Option<&'a Prepared<'a>>,
        own_grams: Option<&'a mut Option<SmallGrams>>,
        exhaustive: bool,
    ) -> Self {
        let lanes = Backend::current().lanes();
        let has_grams = prepared.is_some_and(|prepared| prepared.grams.is_some());
        Self {
            needle,
            prepared,
            lanes,
            learner: Learner::new(needle.len(), from, lanes, exhaustive),
            sweep: Sweep::new(exhaustive),
            own_grams,
            width: 0,
            horizon: if has_grams { from } else { from + OWN_GRAMS_FROM },
            next_review: from + FIRST_REVIEW,
            reported: 0,
        }
    }

    /// Apart from `new`, because a filter with nothing in its lists costs nothing to move.
    #[inline(always)]
    pub fn choose_first_probes(&mut self) {
        self.learner.begin(&self.needle, self.prepared.map(|prepared| prepared.guess));
    }

    /// Moves on from `start`, where the needle must fit. Where the probes cover the needle, every candidate is a
    /// match, so it reports them itself, at least `spacing` apart.
    #[inline(always)]
    pub fn next(&mut self, haystack: Text<D>, mut start: usize, spacing: usize, matches: &mut Matches) -> Next {
        loop {
            if let Some(candidate) = self.sweep.candidates.take(start) {
                return Next::Candidate(candidate);
            }
            start = start.max(self.sweep.at);
            let starts = haystack.len() - self.needle.len() + 1;
            if start >= self.horizon && start < starts {
                start = self.plan(haystack, start);
            }
            if start >= starts {
                return Next::Settled(start);
            }
            let exact = self.learner.probes().cover_needle();
            (self.sweep.at, self.sweep.until) = (start, self.horizon);
            self.sweep.count = (exact && spacing == 1 && matches.only_counts()).then_some(0);
            self.sweep.advance(haystack, self.needle.case, self.learner.probes());
            if exact {
                let found_before = matches.found();
                matches.tally(self.sweep.count.unwrap_or(0));
                start = self.sweep.candidates.report(start, spacing, matches);
                self.reported += matches.found() - found_before;
                return Next::Settled(start.max(self.sweep.at));
            }
        }
    }

    /// Sets the next horizon, and returns where to scan from.
    #[inline(never)]
    fn plan(&mut self, haystack: Text<D>, start: usize) -> usize {
        if start >= self.next_review {
            self.learner.review(&self.needle, haystack, start);
            self.next_review = start + REVIEW_INTERVAL;
        }
        let Some((next, stride)) = self.skip_by_grams(haystack, start) else {
            let renewal = self.learner.renew_cover(start, core::mem::take(&mut self.reported));
            (self.width, self.horizon) = (0, self.next_review.min(renewal));
            return start;
        };
        let gained = next - start >= HIT_COST * self.lanes;
        self.width = if gained { self.width / 4 } else { self.width * 2 }.clamp(1, MAX_WIDTH);
        self.next_review += next - start;
        self.horizon = next + self.width * stride;
        next
    }

    /// Where the grams next hit, and their stride, if they are worth using.
    #[inline(always)]
    fn skip_by_grams(&mut self, haystack: Text<D>, start: usize) -> Option<(usize, usize)> {
        let (needle, len) = (self.needle, self.needle.len());
        if !SmallGrams::beat_probes(len, self.learner.probes().len(), self.lanes) {
            return None;
        } else if let Some(grams) = self.prepared.and_then(|prepared| prepared.grams) {
            return Some((grams.skip(needle, haystack, start), LargeGrams::stride(len)));
        }
        let grams = self.own_grams.as_deref_mut()?;
        // The rest of a C string is unknown, but is likely to be as long as what has gone by.
        if grams.is_none() && SmallGrams::repaid_by(len, start.max(haystack.len() - start), self.lanes) {
            grams.insert(SmallGrams::EMPTY).fill(needle);
        }
        Some((grams.as_ref()?.skip(needle, haystack, start), SmallGrams::stride(len)))
    }

    /// The candidate at `start` failed at the needle's byte `offset`.
    #[inline(always)]
    pub fn note_mismatch(&mut self, haystack: Text<D>, start: usize, offset: usize) {
        if self.learner.misses_overdrawn(start, offset) {
            self.learner.reject(&self.needle, haystack, start, offset);
            self.sweep.forget();
            if self.width == 0 {
                // With more probes, the grams may now be the cheaper way.
                self.horizon = 0;
            }
        }
    }

    /// There was a match at `start`. Frequent matches of a short needle are cheaper to read from the scan's masks.
    #[inline(always)]
    pub fn note_match(&mut self, start: usize) {
        let missing = self.needle.len() - self.learner.probes().len();
        if self.needle.len() <= MAX_PROBES && missing > 0 && self.learner.matches_overdrawn(start, missing) {
            self.learner.cover(&self.needle);
            self.sweep.forget();
            self.horizon = 0;
        }
    }
}
