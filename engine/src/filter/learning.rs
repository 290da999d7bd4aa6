//! Chooses the probes. It starts with few, and adds one whenever false candidates cost more than a probe would.

use super::rarity::{self, Rarest};
use crate::case::Case;
use crate::simd::glance::three_probes;
use crate::simd::{Direction, Needle, Probes, Text, Vector};

/// Enough to pick one start in 65,536 out of two-letter text.
pub const MAX_PROBES: usize = 16;
/// A candidate costs a mispredicted branch and a comparison: as much as one more probe on this many vectors.
const CANDIDATE_COST: usize = 48;
/// Candidates come in bursts, so this many too many are forgiven before the probes change.
const BURST: usize = 6;

pub struct Learner {
    probes: Probes<MAX_PROBES>,
    /// The needle's rarest bytes in the last sample: the best ones to add.
    rarest: Rarest,
    /// How far the scan must get to have paid for the candidates so far.
    paid_at: usize,
    last_mismatch: usize,
}

impl Learner {
    #[inline(always)]
    pub fn new<D: Direction, C: Copy>(needle: Needle<D, C>) -> Self {
        let mut probes = Probes::new(needle, three_probes(needle.len()));
        probes.drop_repeats();
        Self { probes, rarest: Rarest::default(), paid_at: 0, last_mismatch: 0 }
    }

    #[inline(always)]
    pub fn probes(&self) -> &Probes<MAX_PROBES> {
        &self.probes
    }

    /// Starts again from the one byte that is rarest just before `start`.
    #[inline(always)]
    pub fn review<V: Vector, D: Direction, C: Case>(&mut self, needle: Needle<D, C>, haystack: Text<D>, start: usize) {
        self.rarest = rarity::rank::<V, D, C>(needle, self.probes.as_slice(), haystack, start);
        self.probes.reset(needle, self.rarest[0]);
    }

    /// Records a cost, in bytes of scanning, and says whether the costs have outrun the scan.
    #[inline(always)]
    fn overdrawn(&mut self, start: usize, cost: usize, lanes: usize) -> bool {
        self.paid_at = self.paid_at.max(start) + cost;
        let overdrawn = self.paid_at - start > BURST * CANDIDATE_COST * lanes;
        if overdrawn {
            self.paid_at = start;
        }
        overdrawn
    }

    /// Returns whether the probes changed.
    #[inline(always)]
    pub fn note_mismatch<D: Direction, C: Case>(
        &mut self,
        needle: Needle<D, C>,
        haystack: Text<D>,
        start: usize,
        offset: usize,
        lanes: usize,
    ) -> bool {
        let previous = core::mem::replace(&mut self.last_mismatch, start);
        self.overdrawn(start, CANDIDATE_COST * lanes, lanes)
            && self.add_probe(needle, haystack, [previous, start], offset, lanes)
    }

    #[inline(never)]
    fn add_probe<D: Direction, C: Case>(
        &mut self,
        needle: Needle<D, C>,
        haystack: Text<D>,
        [previous, start]: [usize; 2],
        mismatch: usize,
        lanes: usize,
    ) -> bool {
        let rejects = |start, offset| !needle.case.equal(haystack.byte(start + offset), needle.text.byte(offset));
        // Near-copies of the needle each fail at a different byte, and no probe helps. So a probe must reject two
        // candidates in a row, unless they are so close together that anything is worth a try.
        let crowded = start - previous < lanes;
        let helps = |&offset: &usize| rejects(start, offset) && (crowded || rejects(previous, offset));
        self.rarest.into_iter().chain([mismatch]).find(helps).is_some_and(|offset| self.probes.add(needle, offset))
    }

    /// Frequent matches of a short needle are cheaper to count with a probe on every byte, which leaves nothing to
    /// compare. Returns whether the probes changed.
    #[inline(always)]
    pub fn note_counted_match<D: Direction, C: Copy>(&mut self, needle: Needle<D, C>, start: usize, lanes: usize) -> bool {
        if needle.len() > MAX_PROBES {
            return false;
        }
        let missing = needle.len() - self.probes.len();
        let cover = self.overdrawn(start, CANDIDATE_COST * lanes / missing.max(1), lanes);
        if cover {
            (0..needle.len()).for_each(|offset| _ = self.probes.add(needle, offset));
        }
        cover
    }
}
