//! The scan with no set-up, for the first few kilobytes: fixed probes, and one candidate.

use super::ProbeVectors;
use crate::arch::{Vector, rarely, too_short};
use crate::text::{Direction, Lanes, Text, Width};

/// How often the second set of probes may reject what the first let through, before the first is given up as weak.
const PATIENCE: usize = 3;

#[derive(Clone, Copy)]
pub enum Proposal {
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

    /// # Safety
    /// The needle must fit at each of a vector of starts from `at` on.
    #[inline(always)]
    unsafe fn test<D: Direction>(&self, haystack: Text<D>, at: usize) -> Lanes<D> {
        Lanes::zero(self.difference(
            // SAFETY: a probe lies within the needle.
            #[inline(always)]
            |offset| unsafe { haystack.load(at + offset) },
        ))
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

    /// The first candidate among at most two vectors of starts, which must not be `too_short`. They take the same
    /// path whatever their number. Vectors of one lane may have any number.
    #[inline(always)]
    pub fn first_of_few<D: Direction>(&self, haystack: Text<D>, width: Width) -> Option<usize> {
        let starts = self.starts(haystack);
        if V::LANES == 1 {
            // SAFETY: the needle fits at every start.
            let passes =
                |&start: &usize| width.round_down(start) == start && unsafe { self.test(haystack, start) }.any();
            return (0..starts).find(passes);
        }
        assert!(!too_short::<V>(starts) && starts <= 2 * V::LANES);
        // SAFETY: the needle fits at every start. Masks cover just those, and whole vectors overlap to do the same.
        let (first, second) = unsafe {
            if V::MASKED_LOADS {
                let rest = starts.saturating_sub(V::LANES);
                (self.test_masked(haystack, 0, starts), self.test_masked(haystack, V::LANES, rest))
            } else {
                (self.test(haystack, 0), self.test(haystack, starts - V::LANES).skip(2 * V::LANES - starts))
            }
        };
        let units = Lanes::unit_starts(width, 0);
        Lanes::first_of_two(first & units, second & units, V::LANES)
    }

    /// The first candidate among more than two vectors of starts, up to `limit`. The probes of `second`, which must be
    /// for the same needle, are tried only where these let a start through.
    #[inline(always)]
    pub fn first_of_many<D: Direction, const MORE: usize>(
        &self,
        second: &ProbeVectors<V, MORE, FOLD>,
        haystack: Text<D>,
        width: Width,
        limit: usize,
    ) -> Proposal {
        let starts = self.starts(haystack).min(limit);
        assert!(starts > 2 * V::LANES && second.needle_len() == self.needle_len());
        // Where matches are dense, the next call waits for this answer. So the first vector is tested alone.
        // SAFETY: there is a vector of starts.
        let first = unsafe { self.test(haystack, 0) & second.test(haystack, 0) } & Lanes::unit_starts(width, 0);
        if first.any() {
            return Proposal::Candidate(first.first());
        }
        // Turns step back over starts that have failed: to align the first probe's loads, which pays if there are few
        // probes, and to fit at the end. Haystacks of one length take as many turns, so that the last is predicted.
        let (back, most_back) =
            if MORE > 0 { (haystack.misalignment::<V>(self.first_offset()), V::LANES - 1) } else { (0, 0) };
        let (mut next, last, mut rejections) = (V::LANES, starts - 2 * V::LANES, 0);
        loop {
            let at = (next - back).min(last);
            // SAFETY: `at` is at most `last`, so two vectors of starts remain.
            let (a, b) = unsafe { (self.test(haystack, at), self.test(haystack, at + V::LANES)) };
            if (a | b).any() {
                let units = Lanes::unit_starts(width, rarely(at));
                // SAFETY: as above.
                let (a, b) = unsafe { (a & second.test(haystack, at), b & second.test(haystack, at + V::LANES)) };
                if let Some(lane) = Lanes::first_of_two(a & units, b & units, V::LANES) {
                    return Proposal::Candidate(at + lane);
                }
                rejections += 1;
                if MORE > 0 && rejections > PATIENCE + at / (16 * V::LANES) {
                    return Proposal::NoneBefore(at + 2 * V::LANES);
                }
            }
            if next >= last + most_back {
                return Proposal::NoneBefore(starts);
            }
            next += 2 * V::LANES;
        }
    }
}
