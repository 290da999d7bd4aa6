//! Every match of a needle that has `Hints`. The short scan reports them while they are sparse, and then the searcher.

use core::hint::black_box;
use core::ops::ControlFlow::{self, Break, Continue};

use super::budget::Budget;
use super::floor::FLOOR_LEN;
use super::hinted::propose;
use super::hints::Hints;
use super::matches::Matches;
use super::probes::{ProbeVectors, RANKED};
use super::searcher::Searcher;
use super::short_scan::Proposal::{Candidate, Match, NoneBefore};
use super::short_scan::few_starts;
use super::tuning::{CANDIDATE_COST, FEW_STARTS, MISSES, SHORT_SCAN_STARTS, SPARSE_MATCHES};
use crate::arch::{Kernel, Vector, Word, dispatch};
use crate::steps;
use crate::text::{Forward, Needle, Text, Width};

/// Reports the matches from `from` on, until `matches` is full. Returns what `Searcher::progress` does.
#[inline(never)]
pub fn find_all(
    haystack: Text<Forward>,
    needle: &Needle<Forward>,
    hints: &Hints,
    mut from: usize,
    overlapping: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    // A needle with a probe on every byte is left to the searcher, which counts it without comparing.
    if needle.len() > hints.probes && Sparse::suits(needle, haystack.len() - from) {
        let spacing = if overlapping { 1 } else { needle.len() };
        from = dispatch(
            haystack,
            &mut *matches,
            Sparse { needle: needle.text, hints, spacing, from, limit: from + hints.limit },
        );
    } else {
        let (Match(passed) | Candidate(passed) | NoneBefore(passed)) = propose(haystack.after(from), needle, hints);
        from += passed;
    }
    if from + needle.len() > haystack.len() {
        return (from, 0);
    }
    search_all(haystack, needle, hints, from, overlapping, matches)
}

/// `find_all` by the searcher alone. It is not inlined, because 4 KiB of stack cannot hold the searcher beside the short scan.
#[inline(never)]
pub fn search_all(
    haystack: Text<Forward>,
    needle: &Needle<Forward>,
    hints: &Hints,
    from: usize,
    overlapping: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    let mut searcher = Searcher::new(*needle, hints, from, overlapping, matches.room() > 1);
    searcher.run(haystack, matches);
    searcher.progress()
}

/// Reports sparse matches from the short scan, and returns the first start that it has not settled. It leaves room for
/// one more match, so that only the searcher has to stop at a match.
pub struct Sparse<'a> {
    pub needle: Text<'a, Forward>,
    pub hints: &'a Hints<'a>,
    /// How many bytes after a match's start the next may begin.
    pub spacing: usize,
    pub from: usize,
    pub limit: usize,
}

/// Why the scan has stopped before its limit.
#[derive(PartialEq)]
enum TooMany {
    Matches,
    Misses,
}

impl Kernel<Text<'_, Forward>, &mut Matches<'_>> for Sparse<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(mut self, haystack: Text<Forward>, matches: &mut Matches) -> usize {
        if const { V::LANES <= Word::LANES } {
            // The portable backend leaves it all to the searcher, to limit code size.
            return self.from;
        }
        let flow = match self.hints.probes {
            2 if V::TUNED => self.scan::<V, 2>(haystack, matches),
            3 if V::TUNED => self.scan::<V, 3>(haystack, matches),
            _ => Break(TooMany::Misses),
        };
        // The searcher soon beats four probes.
        self.limit = self.limit.min(self.from + SHORT_SCAN_STARTS);
        let end = self.limit.min(haystack.len() + 1 - self.needle.len());
        if flow == Break(TooMany::Misses) && self.from + few_starts::<V>() <= end {
            _ = self.scan::<V, RANKED>(haystack, matches);
        }
        self.from
    }
}

impl Sparse<'_> {
    /// Whether it takes this needle, with so many bytes of haystack left. It has no shifts, so it is linear only
    /// because the needle is short.
    #[inline(always)]
    fn suits(needle: &Needle<Forward>, left: usize) -> bool {
        let is_plain = needle.case.is_exact() && needle.width == Width::One;
        is_plain && needle.len() <= FLOOR_LEN && left >= needle.len() + FEW_STARTS
    }

    /// Scans with the `N` rarest probes, and moves `from` past each start that it settles.
    #[inline(always)]
    fn scan<V: Vector, const N: usize>(
        &mut self,
        haystack: Text<Forward>,
        matches: &mut Matches,
    ) -> ControlFlow<TooMany> {
        let (first, text, limit) = (self.from, haystack.after(self.from), self.limit - self.from);
        let (probes, mut hits, mut misses) =
            (ProbeVectors::<V, N, false>::of(&self.hints.rarest), Budget::new(0), Budget::new(0));
        let visit = {
            #[inline(always)]
            |passed: usize| {
                // Otherwise the compiler loads and spills what this needs before the scan, where most calls end.
                let (this, matches) = black_box((&mut *self, &mut *matches));
                steps::take(1);
                let start = first + passed;
                if start < this.from {
                    return Continue(());
                }
                steps::take(CANDIDATE_COST);
                this.from = start;
                if !this.hints.head.begins::<V>(text.after(passed), this.needle) {
                    if !misses.allows(passed, MISSES) {
                        return Break(TooMany::Misses);
                    }
                    this.from += 1;
                } else if matches.room() > 1 && hits.allows(passed, SPARSE_MATCHES) {
                    matches.push(start);
                    this.from += this.spacing;
                } else {
                    return Break(TooMany::Matches);
                }
                Continue(())
            }
        };
        let end = probes.for_each_candidate(text, Width::One, 0..limit, true, visit)?;
        self.from = self.from.max(first + end);
        Continue(())
    }
}
