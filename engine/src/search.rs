//! The one search loop: filter, compare, shift.
//!
//! It is KMP with two changes. While nothing is matched, a filter skips to the next start that might match. When
//! something is, bytes are compared a vector at a time. The filter makes it fast, and the shifts make it linear.

use crate::case::Case;
use crate::filter::{Filter, Next, Prepared, SmallGrams};
use crate::list::{AnyList, List};
use crate::matches::Matches;
use crate::periods::{Periods, Run, Shift, most_runs};
use crate::simd::{Direction, Needle, Text, common_prefix};

/// Nearly every needle is shorter than 2 to this power.
const USUAL_BITS: u32 = 21;
/// How many times a byte may be compared, at most, to save looking up a shift.
const REREADS: usize = 8;
/// Shorter runs are better left to the probes.
const LONG_RUN: usize = 64;
/// Enough to find the next run of a period up to 2.
const STARTS_AFTER_RUN: usize = 3;

/// Shows more of a haystack whose length is found as the search goes, or says that it has ended.
pub type More<'a, 'h, D> = &'a mut dyn FnMut() -> Option<Text<'h, D>>;

pub struct Search<'a, 'h, 'm, D> {
    /// The first start to consider.
    pub from: usize,
    pub overlapping: bool,
    pub prepared: Option<&'a Prepared<'a>>,
    pub matches: &'a mut Matches<'m>,
    pub more: Option<More<'a, 'h, D>>,
}

impl<'a, 'h, 'm, D: Direction> Search<'a, 'h, 'm, D> {
    /// An overlapping search of a whole buffer.
    #[inline(always)]
    pub fn new(matches: &'a mut Matches<'m>) -> Self {
        Self { from: 0, overlapping: true, prepared: None, matches, more: None }
    }

    /// `run` lends it the room for the failure function and for grams.
    #[inline(never)]
    fn run_loop<C: Case>(
        &mut self,
        mut haystack: Text<'h, D>,
        needle: Needle<D, C>,
        runs: &mut AnyList<Run>,
        grams: Option<&mut Option<SmallGrams>>,
    ) {
        let Self { from, overlapping, prepared, matches: &mut ref mut matches, ref mut more } = *self;
        let mut filter = Filter::new(needle, from, prepared, grams, matches.room() > 1);
        filter.choose_first_probes();
        let mut periods = Periods::new(runs);
        // `matched` bytes of the needle are known to be at `start`, and every earlier start is settled.
        let (mut start, mut matched) = (from, 0);
        let mut paid_from = 0;
        // After a long run has ended, one of the next few starts is likely to begin another, and comparing crosses a
        // run faster than the filter does. This counts those starts down.
        let mut unfiltered = 0_usize;
        let spacing = if overlapping { 1 } else { needle.len() };
        loop {
            while start + needle.len() > haystack.len() {
                let Some(longer) = more.as_mut().and_then(|more| more()) else { return };
                haystack = longer;
            }

            // Filter.
            if matched == 0 && unfiltered == 0 {
                match filter.next(haystack, start, spacing, matches) {
                    Next::Candidate(candidate) => start = candidate,
                    Next::Settled(_) if matches.room() == 0 => return,
                    Next::Settled(end) => {
                        start = end;
                        continue;
                    }
                }
            }

            // Compare.
            matched += common_prefix(needle.case, needle.text.after(matched), haystack.after(start + matched));
            let is_match = matched == needle.len();
            if is_match {
                matches.push(start);
                if matches.room() == 0 {
                    return;
                }
                filter.note_match(start);
                if !overlapping {
                    (start, matched) = (start + needle.len(), 0);
                    continue;
                }
            } else if unfiltered == 0 {
                filter.note_mismatch(haystack, start, matched);
            }

            // Shift. While candidates are sparse, the gaps between them pay for the comparisons, and the failure
            // function is not worth computing. Ordinary text seldom needs it.
            unfiltered = unfiltered.saturating_sub(1);
            if start >= paid_from && !periods.are_known(matched) {
                paid_from = start + matched / REREADS + 2;
                (start, matched) = (start + 1, 0);
                continue;
            }
            match periods.shift(needle, matched) {
                Shift::Forget(shift) => {
                    if shift > LONG_RUN.max(matched / 2 + 1) {
                        unfiltered = STARTS_AFTER_RUN;
                    }
                    (start, matched) = (start + shift, 0);
                }
                Shift::Keep(period) if is_match => {
                    // While the haystack keeps the period, there is a match at each. Take them together.
                    let end = start + matched;
                    let run = run_length(haystack, needle.case, end, period, matches.room().saturating_mul(period));
                    let repeats = whole_periods(run, period);
                    if repeats > 0 {
                        matches.push_series(start + period, period, repeats);
                        if matches.room() == 0 {
                            return;
                        }
                    }
                    start += (repeats + 1) * period;
                    matched = end + run - start;
                }
                Shift::Keep(period) => {
                    // Likewise a mismatch repeats, wherever the run also covers the byte that caused it.
                    let (end, limit) = (start + matched, matched.max(LONG_RUN) + period);
                    let run = run_length(haystack, needle.case, end, period, limit);
                    start += (whole_periods(run.saturating_sub(1), period) + 1) * period;
                    // A run that keeps failing is for the filter to learn. Its length pays for forgetting the match.
                    matched = if run == limit { 0 } else { end + run - start };
                }
            }
        }
    }

    /// Reports the matches of a needle that is not empty, until `matches` is full.
    #[inline(always)]
    pub fn run<C: Case>(mut self, haystack: Text<'h, D>, needle: Needle<D, C>) {
        // The stack has no room for both a long list of runs and a set of grams.
        if needle.len() < 1 << USUAL_BITS {
            self.run_with_room::<C, { most_runs(USUAL_BITS) }, 1>(haystack, needle);
        } else {
            self.run_with_room::<C, { most_runs(isize::BITS - 1) }, 0>(haystack, needle);
        }
    }

    #[inline(never)]
    fn run_with_room<C: Case, const RUNS: usize, const GRAMS: usize>(
        &mut self,
        haystack: Text<'h, D>,
        needle: Needle<D, C>,
    ) {
        let (mut runs, mut grams) = (List::<Run, RUNS>::new(), [const { None }; GRAMS]);
        self.run_loop(haystack, needle, &mut runs, grams.first_mut());
    }
}

/// How many bytes from `end` on, up to `limit`, repeat the haystack of one period before.
#[inline(always)]
fn run_length<D: Direction>(haystack: Text<D>, case: impl Case, end: usize, period: usize, limit: usize) -> usize {
    common_prefix(case, haystack.after(end).first(limit.min(haystack.len() - end)), haystack.after(end - period))
}

/// Most runs are shorter than their period, and division is slow.
#[inline(always)]
fn whole_periods(len: usize, period: usize) -> usize {
    if len < period { 0 } else { len / period }
}
