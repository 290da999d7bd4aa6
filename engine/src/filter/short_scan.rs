//! The scan with no set-up, for the first few kilobytes: fixed probes, and one candidate.

use super::ProbeVectors;
use crate::arch::{Vector, Word, rarely, too_short};
use crate::text::{Direction, Lanes, Text, Width};

/// How often the second set of probes may reject what the first let through, before the first is given up as weak.
const PATIENCE: usize = 3;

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
    (Word::LANES..=16).contains(&V::LANES) && (V::LANES..=3 * V::LANES).contains(&len)
}

#[derive(Clone, Copy)]
pub enum Proposal {
    /// No match starts before this candidate.
    Candidate(usize),
    /// No match starts before this.
    NoneBefore(usize),
    /// Likewise, and the first probes let too many starts through.
    Weak(usize),
}

impl<V: Vector, const N: usize, const FOLD: bool> ProbeVectors<V, N, FOLD> {
    #[inline(always)]
    fn starts<D: Direction>(&self, haystack: Text<D>) -> usize {
        assert!(self.needle_len() <= haystack.len());
        haystack.len() - self.needle_len() + 1
    }

    /// Zero in the lanes that pass, for the vectors of starts at these places after `at`.
    ///
    /// # Safety
    /// The needle must fit at each of those starts.
    #[inline(always)]
    unsafe fn differences<D: Direction, const COUNT: usize>(
        &self,
        haystack: Text<D>,
        at: usize,
        places: [usize; COUNT],
    ) -> [V; COUNT] {
        let mut vectors = [V::splat(0); COUNT];
        for (vector, place) in vectors.iter_mut().zip(places) {
            *vector = self.difference(
                // SAFETY: a probe lies within the needle.
                #[inline(always)]
                |offset| unsafe { haystack.load(at + place + offset) },
            );
        }
        vectors
    }

    /// # Safety
    /// The needle must fit at each of a vector of starts from `at` on.
    #[inline(always)]
    unsafe fn test<D: Direction>(&self, haystack: Text<D>, at: usize) -> Lanes<D> {
        // SAFETY: the caller's promise.
        Lanes::zero(unsafe { self.differences(haystack, at, [0]) }[0])
    }

    /// # Safety
    /// `V` must have masked loads. The needle must fit at each of `count` starts from `at` on, fewer than 256.
    #[inline(always)]
    unsafe fn test_masked<D: Direction>(&self, haystack: Text<D>, at: usize, count: usize) -> Lanes<D> {
        let lanes = Lanes::first_n::<V>(count);
        Lanes::zero(self.difference(
            // SAFETY: a probe lies within the needle.
            #[inline(always)]
            |offset| unsafe { haystack.load_masked(at + offset, lanes) },
        )) & lanes
    }

    /// The first candidate among at most `few_starts`, which must not be `too_short`. They take the same path whatever
    /// their number, because a branch on it would be mispredicted.
    #[inline(always)]
    pub fn first_of_few<D: Direction>(&self, haystack: Text<D>, width: Width) -> Option<usize> {
        let starts = self.starts(haystack);
        if V::LANES == 1 {
            // SAFETY: the needle fits at every start.
            let passes =
                |&start: &usize| width.round_down(start) == start && unsafe { self.test(haystack, start) }.any();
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
        let vectors = unsafe { self.differences(haystack, 0, places) };
        if V::any_zero(vectors) { first_zero::<V, D>(vectors, 0, places, width) } else { None }
    }

    /// The first candidate in a haystack of one to three vectors, which may have less than a vector of starts. The same
    /// loads serve every probe, by shifting masks.
    #[inline(always)]
    pub fn first_in_tiny<D: Direction>(&self, haystack: Text<D>) -> Option<usize> {
        assert!((V::LANES..=64.min(3 * V::LANES)).contains(&haystack.len()));
        let last = haystack.len() - V::LANES;
        let mut passed = Lanes::first_n::<V>(self.starts(haystack));
        let places = [0, last.min(V::LANES), last];
        // SAFETY: a vector fits at `last` or before.
        let vectors: [V; 3] = unsafe { [haystack.load(0), haystack.load(places[1]), haystack.load(last)] };
        for index in 0..N {
            let mut equal = Lanes::NONE;
            for (text, at) in vectors.into_iter().zip(places) {
                equal = equal | Lanes::<D>::zero(self.difference_of(index, text)).delay(at);
            }
            passed = passed & equal.skip(self.offset(index));
        }
        passed.any().then(|| passed.first())
    }

    /// The first candidate among more than `few_starts`, up to `limit`. The probes of `second`, which must be
    /// for the same needle, are tried only where these let a start through.
    #[inline(always)]
    pub fn first_of_many<D: Direction, const MORE: usize>(
        &self,
        second: &ProbeVectors<V, MORE, FOLD>,
        haystack: Text<D>,
        width: Width,
        limit: usize,
    ) -> Proposal {
        let (starts, turn) = (self.starts(haystack).min(limit), few_starts::<V>());
        assert!(starts > turn && second.needle_len() == self.needle_len());
        // Where matches are dense, the next call waits for this answer. So the first vector is tested alone.
        // SAFETY: there is a vector of starts.
        let first = unsafe { self.test(haystack, 0) & second.test(haystack, 0) } & Lanes::unit_starts(width, 0);
        if first.any() {
            return Proposal::Candidate(first.first());
        }
        // Turns step back over starts that have failed: to align the first probe's loads, which pays if there are few
        // probes, and to fit at the end. Haystacks of one length take as many turns, so that the last is predicted.
        let (back, most_back) =
            if MORE > 0 { (haystack.misalignment::<V>(self.offset(0)), V::LANES - 1) } else { (0, 0) };
        let (mut next, last, mut rejections) = (V::LANES, starts - turn, 0);
        // A turn of two vectors names each twice.
        let places = [0, turn / 2 - V::LANES, turn / 2, turn - V::LANES];
        loop {
            let at = (next - back).min(last);
            // SAFETY: `at` is at most `last`, so a turn of starts remains.
            let mut vectors = unsafe { self.differences(haystack, at, places) };
            if V::any_zero(vectors) {
                // SAFETY: as above.
                let others = unsafe { second.differences(haystack, rarely(at), places) };
                for (vector, more) in vectors.iter_mut().zip(others) {
                    *vector = vector.or(more);
                }
                if let Some(start) = first_zero::<V, D>(vectors, at, places, width) {
                    return Proposal::Candidate(start);
                }
                rejections += 1;
                if MORE > 0 && rejections > PATIENCE + at / (64 * V::LANES) {
                    return Proposal::Weak(at + turn);
                }
            }
            if next >= last + most_back {
                return Proposal::NoneBefore(starts);
            }
            next += turn;
        }
    }
}

/// The first start of a unit that is zero in the vectors at these places after `at`. The first and third places are
/// each at most a vector before the next, and the two pairs leave no gap.
#[inline(always)]
fn first_zero<V: Vector, D: Direction>(
    [a, b, c, d]: [V; 4],
    at: usize,
    places: [usize; 4],
    width: Width,
) -> Option<usize> {
    let first = (Lanes::<D>::zero(a) | Lanes::zero(b).delay(places[1])) & Lanes::unit_starts(width, at);
    let second = Lanes::<D>::zero(c) | Lanes::zero(d).delay(places[3] - places[2]);
    let second = second & Lanes::unit_starts(width, at + places[2]);
    Lanes::first_of_either(first, second, places[2]).map(|lane| at + lane)
}
