//! The one search loop: filter, compare, shift.
//!
//! It is the KMP of `kmp/textbook.rs` with two changes. While nothing is matched, a filter skips to the next start that
//! might match. When something is, bytes are compared a vector at a time. The filter makes it fast, and the shifts make
//! it linear.

use super::floor::FLOOR_LEN;
use super::hints::Hints;
use super::long_scan::LongScan;
use super::matches::Matches;
use super::plan::Plan;
use super::room::Room;
use super::tuning::{CANDIDATE_COST, FAILING_RUN};
use crate::kmp::periods::{Periods, Shift};
use crate::steps;
use crate::text::{Direction, Needle, Text, common_prefix};

/// A search for a needle that is not empty. It can stop at any match or at the haystack's end, and go on.
#[repr(C)]
pub struct Searcher<'a, D> {
    needle: Needle<'a, D>,
    overlapping: bool,
    /// How many probes to begin with, until the search has begun.
    first_probes: Option<u8>,
    /// Every start before this is settled.
    start: usize,
    /// How many bytes of the needle are known to be at `start`.
    matched: usize,
    /// The bytes passed up to here pay for comparing the last candidate. A closer candidate needs a true shift.
    paid_from: usize,
    scan: LongScan<D>,
    periods: Periods,
    plan: Plan<'a>,
    room: Room,
}

impl<'a, D: Direction> Searcher<'a, D> {
    /// A search that `batches` will go on past its next match, so scanning ahead is not wasted.
    // Some compilers build the parts aside and copy them in. Out of line, that stack is free again for the search.
    #[inline(never)]
    pub fn new(needle: Needle<'a, D>, hints: &Hints<'a>, from: usize, overlapping: bool, batches: bool) -> Self {
        Self {
            needle,
            overlapping,
            first_probes: Some(hints.probes as u8),
            start: from,
            matched: 0,
            paid_from: 0,
            scan: LongScan::new(batches),
            periods: Periods::default(),
            plan: Plan::new(&needle, hints, from, batches),
            room: Room::new(),
        }
    }

    /// The first start that is not settled, and how many bytes are known to match there.
    #[inline(always)]
    pub fn progress(&self) -> (usize, usize) {
        (self.start, self.matched)
    }

    /// The next match. Each call must be given the same haystack, or one that goes on from it.
    #[inline(always)]
    pub fn next(&mut self, haystack: Text<D>) -> Option<usize> {
        let mut matches = Matches::first();
        self.run(haystack, &mut matches);
        matches.last()
    }

    /// Reports matches until `matches` is full or the needle no longer fits.
    #[inline(never)]
    pub fn run(&mut self, haystack: Text<D>, matches: &mut Matches) {
        if let Some(probes) = self.first_probes.take() {
            self.plan.begin(probes.into());
            self.room.fit(self.needle.len());
        }
        let len = self.needle.len();
        while self.start + len <= haystack.len() && matches.room() > 0 {
            // Filter.
            let is_candidate = self.matched == 0;
            if is_candidate {
                let Some(candidate) = self.scan.candidates.take(self.start) else {
                    self.scan(haystack, matches);
                    continue;
                };
                (self.start, self.matched) = (candidate, self.plan.probes().known_prefix());
            }

            // Compare.
            steps::take(CANDIDATE_COST);
            let (wanted, text) = (self.needle.text.after(self.matched), haystack.after(self.start + self.matched));
            let equal = self.matched + common_prefix(&self.needle, wanted, text);
            self.matched = self.needle.width.round_down(equal);
            if equal == len {
                matches.push(self.start);
            }
            if is_candidate && self.plan.charge(&self.needle, haystack, self.start, equal) {
                self.scan.forget();
            }

            self.shift(haystack, matches);
        }
    }

    /// Gathers more candidates. Where the probes test the whole needle, each is a match, and needs no comparing.
    #[inline(always)]
    fn scan(&mut self, haystack: Text<D>, matches: &mut Matches) {
        let starts = haystack.len() - self.needle.len() + 1;
        self.start = self.start.max(self.scan.tested());
        if self.start >= starts {
            return;
        }
        let (from, until) = self.plan.next_range(&self.needle, haystack, &mut self.room, self.start);
        self.start = from.min(starts);
        if from >= starts {
            return;
        }
        let exact = self.plan.probes().are_exact();
        let may_count = exact && self.overlapping && matches.only_counts();
        matches.tally(self.scan.advance(haystack, self.plan.probes(), from, until, may_count));
        if exact {
            self.take_all(matches);
        }
    }

    /// Reports candidates that are sure to match. In a function of its own, the loop keeps its state in registers.
    #[inline(never)]
    fn take_all(&mut self, matches: &mut Matches) {
        let (spacing, mut from) = (if self.overlapping { 1 } else { self.needle.len() }, self.start);
        self.scan.candidates.take_while(from, |start| {
            steps::take(1);
            matches.push(start);
            from = start + spacing;
            (matches.room() > 0).then_some(from)
        });
        self.start = from;
    }

    /// Moves on from a match or a mismatch, as far as the failure function allows.
    #[inline(always)]
    fn shift(&mut self, haystack: Text<D>, matches: &mut Matches) {
        let (start, matched, is_match) = (self.start, self.matched, self.matched == self.needle.len());
        let shift = if is_match && !self.overlapping {
            Shift::Forget(matched)
        } else if start >= self.paid_from && !self.periods.are_known(matched) {
            // While candidates are sparse, the failure function is not worth computing. Ordinary text seldom needs it.
            self.paid_from = start + matched / 2 + 1;
            Shift::Forget(self.needle.width.bytes())
        } else {
            self.periods.shift(&self.needle, self.room.runs(), matched)
        };
        (self.start, self.matched) = match shift {
            Shift::Forget(shift) => (start + shift, 0),
            Shift::Keep(period) => self.shift_through_run(haystack, period, is_match, matches),
        };
    }

    /// While the haystack keeps the period, each shift ends as this one did. So this takes them all together.
    #[inline(never)]
    fn shift_through_run(
        &self,
        haystack: Text<D>,
        period: usize,
        is_match: bool,
        matches: &mut Matches,
    ) -> (usize, usize) {
        let (end, unit) = (self.start + self.matched, self.needle.width.bytes());
        // A run that keeps failing goes back to the filter now and then, which can learn to pass it more quickly.
        let limit = if is_match { matches.room().saturating_mul(period) } else { 2 * self.matched + FAILING_RUN };
        let ahead = haystack.after(end).first(self.needle.width.round_down(limit.min(haystack.len() - end)));
        let run = self.needle.width.round_down(common_prefix(&self.needle, ahead, haystack.after(end - period)));
        // A mismatch repeats only if the run also covers the unit that caused it.
        let covered = if is_match { run } else { run.saturating_sub(unit) };
        let repeats = if covered < period { 0 } else { covered / period };
        if is_match && repeats > 0 {
            matches.push_series(self.start + period, period, repeats);
        }
        let start = self.start + (repeats + 1) * period;
        let kept = end + run - start;
        // The floor finds a short prefix again at no extra cost, and the run's length pays for a long one.
        (start, if kept < FLOOR_LEN || !is_match && run == limit { 0 } else { kept })
    }
}
