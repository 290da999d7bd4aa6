//! The short scan: a few probes in registers, and no set-up. It serves one-shot calls, patterns and streams, for the
//! first few kilobytes.

use core::hint::select_unpredictable;
use core::mem::replace;
use core::ops::ControlFlow::{self, Break, Continue};
use core::ops::Range;

use super::budget::Budget;
use super::head::{HEAD_LEN, Head};
use super::passed::Passed;
use super::probes::{ProbeVectors, RANKED};
use super::tuning::{MISSES, MISSES_OF_FEW_PROBES};
use crate::arch::{Vector, Word, prefetch, rarely, too_short};
use crate::steps;
use crate::text::{Direction, Lanes, Text, Width};

/// The most starts that `first_of_few` takes.
pub const fn few_starts<V: Vector>() -> usize {
    match V::LANES {
        1 => usize::MAX,
        lanes if V::MASKED_LOADS => 2 * lanes,
        lanes => 4 * lanes,
    }
}

/// Whether `first_in_tiny` takes a haystack of this length, where there are no masked loads to do better.
#[inline(always)]
pub fn is_tiny<V: Vector>(len: usize) -> bool {
    !V::MASKED_LOADS && V::Small::LANES == 16 && (Word::LANES..=48).contains(&len)
}

/// What the short scan has found.
#[derive(Clone, Copy)]
pub enum Proposal {
    /// The first match starts here.
    Match(usize),
    /// No match starts before this candidate.
    Candidate(usize),
    /// No match starts before this.
    NoneBefore(usize),
}

impl<V: Vector, const N: usize, const FOLD: bool> ProbeVectors<V, N, FOLD> {
    #[inline(always)]
    fn starts<D: Direction>(&self, haystack: Text<D>) -> usize {
        assert!(self.needle_len() <= haystack.len());
        haystack.len() - self.needle_len() + 1
    }

    /// Tests the vectors of starts at these places after `at`.
    ///
    /// # Safety
    /// The needle must fit at each of those starts.
    #[inline(always)]
    unsafe fn test_at<D: Direction, const COUNT: usize>(
        &self,
        haystack: Text<D>,
        at: usize,
        places: [usize; COUNT],
    ) -> [Passed<V>; COUNT] {
        let mut vectors = [Passed::all(); COUNT];
        for (vector, place) in vectors.iter_mut().zip(places) {
            let load = {
                // SAFETY: a probe lies within the needle.
                #[inline(always)]
                |offset| unsafe { haystack.load_at_sum([offset, at, place], N <= 2 && COUNT > 1) }
            };
            // Two probes only ever thin the starts out, so they may pass a few more.
            *vector = if FOLD && N == 2 { self.test_loosely(load) } else { self.test(Passed::all(), load) };
        }
        vectors
    }

    /// # Safety
    /// The needle must fit at each of a vector of starts from `at` on.
    #[inline(always)]
    unsafe fn test_vector<D: Direction>(&self, haystack: Text<D>, at: usize) -> Lanes<D> {
        // SAFETY: the caller's promise.
        let [passed] = unsafe { self.test_at(haystack, at, [0]) };
        passed.lanes()
    }

    /// # Safety
    /// `V` must have masked loads. The needle must fit at each of `count` starts from `at` on, fewer than 256.
    #[inline(always)]
    unsafe fn test_masked<D: Direction>(&self, haystack: Text<D>, at: usize, count: usize) -> Lanes<D> {
        let lanes = Lanes::first_n::<V>(count);
        self.test(
            Passed::all(),
            // SAFETY: a probe lies within the needle.
            #[inline(always)]
            |offset| unsafe { haystack.load_masked(at + offset, lanes) },
        )
        .lanes()
            & lanes
    }

    /// The first candidate among at most `few_starts`, which must not be `too_short`. They take the same path whatever
    /// their number, because a branch on it would be mispredicted.
    #[inline(always)]
    pub fn first_of_few<D: Direction>(&self, haystack: Text<D>, width: Width) -> Option<usize> {
        let starts = self.starts(haystack);
        if V::LANES == 1 {
            // SAFETY: the needle fits at every start.
            let passes =
                |&start: &usize| width.round_down(start) == start && unsafe { self.test_vector(haystack, start) }.any();
            return (0..starts).find(passes);
        }
        assert!(!too_short::<V>(starts) && starts <= few_starts::<V>());
        if V::MASKED_LOADS {
            let (rest, units) = (starts.saturating_sub(V::LANES), Lanes::unit_starts(width, 0));
            // SAFETY: the needle fits at every start, and the masks cover just those.
            let (a, b) = unsafe { (self.test_masked(haystack, 0, starts), self.test_masked(haystack, V::LANES, rest)) };
            return Lanes::first_of_two(a & units, b & units, V::LANES);
        }
        let last = starts - V::LANES;
        let places = [0, last.min(V::LANES), last.saturating_sub(V::LANES), last];
        // SAFETY: the needle fits at a vector of starts from `last` or before.
        let vectors = unsafe { self.test_at(haystack, 0, places) };
        if !Passed::any(vectors) {
            return None;
        }
        let [first, second] = halves::<V, D>(vectors, 0, places, width);
        Lanes::first_of_either(first, second, places[2])
    }

    /// The first candidate in a haystack of half a vector to three, which may have less than a vector of starts.
    #[inline(always)]
    pub fn first_in_tiny<D: Direction>(&self, haystack: Text<D>) -> Option<usize> {
        assert!(is_tiny::<V>(haystack.len()));
        let passed = if let Some(last) = haystack.len().checked_sub(V::LANES) {
            let places = [0, last.min(V::LANES), last];
            // SAFETY: a vector fits at `last` or before.
            self.test_by_shifts::<D, 3>(
                unsafe { [haystack.load(0), haystack.load(places[1]), haystack.load(last)] },
                places,
            )
        } else {
            self.test_by_shifts::<D, 1>(Text::<D>::new(&haystack.padded().to_le_bytes()).vectors(0), [0])
        };
        Some(passed.first()).filter(|&first| first < self.starts(haystack))
    }

    /// Tests a text whose vectors lie at these places. The same loads serve every probe, by shifting masks.
    #[inline(always)]
    fn test_by_shifts<D: Direction, const COUNT: usize>(
        &self,
        vectors: [V; COUNT],
        places: [usize; COUNT],
    ) -> Lanes<D> {
        let mut passed = !Lanes::NONE;
        for index in 0..N {
            let mut equal = Lanes::NONE;
            for (text, at) in vectors.into_iter().zip(places) {
                equal = equal | self.apply(index, Passed::all(), text).lanes::<D>().delay(at);
            }
            passed = passed & equal.skip(self.offset(index));
        }
        passed
    }

    /// The first candidate in the first vector, among more than `few_starts`. Where matches are dense, the next call
    /// waits for this answer, so it should not wait for a whole turn.
    #[inline(always)]
    pub fn first_in_vector<D: Direction>(
        &self,
        head: Option<&Head>,
        haystack: Text<D>,
        width: Width,
    ) -> Option<Proposal> {
        assert!(self.starts(haystack) > few_starts::<V>());
        // SAFETY: there is a vector of starts.
        let mut lanes = unsafe { self.test_vector(haystack, 0) } & Lanes::unit_starts(width, 0);
        // With no head, this test would turn the next branch into a conditional move.
        if head.is_some() && !lanes.any() {
            return None;
        }
        // In a run, each match is at the first start. That branch is predicted, so the caller does not wait at all.
        if (lanes & Lanes::first_n::<V>(1)).any()
            // SAFETY: `few_starts` is at least `HEAD_LEN`.
            && let Some(proposal) = unsafe { thin::<V, D>(head, haystack, 0) }
        {
            return Some(proposal);
        }
        while lanes.any() {
            // SAFETY: `few_starts` is at least a vector and `HEAD_LEN`.
            if let Some(proposal) = unsafe { thin::<V, D>(head, haystack, lanes.first()) } {
                return Some(proposal);
            }
            lanes = lanes.without_first();
        }
        None
    }

    /// The first of `for_each_candidate` that the head passes, or at which it has rejected too many.
    #[inline(always)]
    pub fn first_of_many<D: Direction>(
        &self,
        head: Option<&Head>,
        haystack: Text<D>,
        width: Width,
        starts: Range<usize>,
        aligns: bool,
    ) -> Proposal {
        let (misses, mut budget) = (if N < RANKED { MISSES_OF_FEW_PROBES } else { MISSES }, Budget::new(0));
        let visit = {
            #[inline(always)]
            |start: usize| {
                if head.is_none() {
                    return Break(Proposal::Candidate(start));
                } else if start + HEAD_LEN > haystack.len() {
                    return Break(rarely(Proposal::Candidate(start)));
                }
                // SAFETY: just checked.
                if let Some(proposal) = unsafe { thin::<V, D>(head, haystack, start) } {
                    return Break(proposal);
                } else if !budget.allows(start, misses) {
                    return Break(Proposal::Candidate(start));
                }
                Continue(())
            }
        };
        match self.for_each_candidate(haystack, width, starts, aligns, visit) {
            Break(proposal) => proposal,
            Continue(end) => Proposal::NoneBefore(end),
        }
    }

    /// Visits the candidates in a range of starts, and returns where the range or the starts ended. The range must
    /// begin within one turn, which is `few_starts`, and end after it. Turns may step back, so a candidate may be
    /// visited twice. `aligns`, a constant, aligns the first probe's loads, which pays with few probes.
    #[inline(always)]
    pub fn for_each_candidate<D: Direction, B>(
        &self,
        haystack: Text<D>,
        width: Width,
        Range { start: from, end: limit }: Range<usize>,
        aligns: bool,
        mut visit: impl FnMut(usize) -> ControlFlow<B>,
    ) -> ControlFlow<B, usize> {
        let (starts, turn) = (self.starts(haystack).min(limit), few_starts::<V>());
        assert!(turn <= starts && from <= turn);
        // Turns step back to align the first probe's loads, and to fit at the end.
        let misalignment = if aligns { haystack.misalignment::<V>(from % V::LANES + self.offset(0)) } else { 0 };
        let (last, back) = (starts - turn, misalignment.min(from));
        let (mut at, mut step) = (from - back, turn - (misalignment - back));
        // A turn of two vectors names each twice.
        let places = [0, turn / 2 - V::LANES, turn / 2, turn - V::LANES];
        loop {
            if at > last {
                if rarely(at) == starts {
                    return Continue(starts);
                }
                at = last;
            }
            if aligns && prefetch::pays::<V>(haystack.len()) {
                haystack.prefetch::<V>(at, turn);
            }
            // SAFETY: `at` is at most `last`, so a turn of starts remains.
            let vectors = unsafe {
                if V::MASKED_LOADS {
                    let [a, b] = self.test_at(haystack, at, [0, V::LANES]);
                    [a, a, b, b]
                } else {
                    self.test_at(haystack, at, places)
                }
            };
            if Passed::any(vectors) {
                let [mut first, mut second] = halves::<V, D>(vectors, rarely(at), places, width);
                // A lane of bytes is sure to have passed, which the compiler cannot tell.
                let mut any = width == Width::One || (first | second).any();
                while any {
                    visit(at + select_unpredictable(first.any(), first.first(), places[2] + second.first()))?;
                    second = select_unpredictable(first.any(), second, second.without_first());
                    first = first.without_first();
                    any = (first | second).any();
                }
            }
            at += replace(&mut step, turn);
        }
    }
}

/// What a candidate is, unless the head rejects it.
///
/// # Safety
/// As for `Head::passes`.
#[inline(always)]
unsafe fn thin<V: Vector, D: Direction>(head: Option<&Head>, haystack: Text<D>, start: usize) -> Option<Proposal> {
    let Some(head) = head else { return Some(Proposal::Candidate(start)) };
    steps::take(4);
    // SAFETY: the caller's promise.
    let passes = unsafe { head.passes::<V, D>(haystack, start) };
    passes.then_some(if head.is_exact { Proposal::Match(start) } else { Proposal::Candidate(start) })
}

/// The starts of units that passed in the vectors at these places after `at`, as a mask for each pair. The first and
/// third places are each at most a vector before the next, and the two pairs leave no gap.
#[inline(always)]
fn halves<V: Vector, D: Direction>(
    [a, b, c, d]: [Passed<V>; 4],
    at: usize,
    places: [usize; 4],
    width: Width,
) -> [Lanes<D>; 2] {
    let first = a.lanes::<D>() | b.lanes().delay(places[1]);
    let second = c.lanes::<D>() | d.lanes().delay(places[3] - places[2]);
    [first & Lanes::unit_starts(width, at), second & Lanes::unit_starts(width, at + places[2])]
}
