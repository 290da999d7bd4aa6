//! Chooses the probes. It starts with few, and adds one whenever false candidates cost more than a probe would.

use super::prior::Guess;
use super::rarity::{self, Rarest};
use crate::case::Case;
use crate::simd::{Direction, MAX_PROBES, Needle, Probes, Text, three_probes};

/// A candidate costs a mispredicted branch and a comparison: as much as one more probe on this many vectors.
const BATCHED_CANDIDATE_COST: usize = 42;
/// Outside a batch, the scan must also start again for each.
const LONE_CANDIDATE_COST: usize = 68;
/// Comparing a byte costs about as much as this many probes of it.
const COMPARE_COST: usize = 2;
/// This keeps the accounts from overflowing.
const LONGEST_CHARGED: usize = 1 << 20;
/// Candidates come in bursts, so this many too many are forgiven, for each probe in use.
const BURST: usize = 4;
/// Matches come in bursts too. This many candidates' worth are forgiven before the probes cover the needle.
const MATCH_BURST: usize = 3;
/// The cover outlasts the matches that called for it by at most this many candidates' worth of scanning.
const MATCH_MEMORY: usize = 12;
/// A needle this long is likely to hold two bytes that are rare enough between them.
const TWO_PROBES_FROM: usize = 10;

/// In another order, the compiler would copy the unused room of `probes` at the start of every search.
#[repr(C)]
pub struct Learner {
    probes: Probes,
    /// The needle's rarest bytes in the last sample: the best ones to add.
    rarest: Rarest,
    /// The cost of a candidate, in bytes of scanning.
    candidate_cost: usize,
    /// How far the scan must get to have paid for the candidates so far.
    paid_at: usize,
    /// Where the probes last changed, and what candidates have cost since.
    trial_start: usize,
    trial_cost: usize,
    /// The lowest cost of a byte that any recent trial reached, in probes.
    best_rate: usize,
    /// Like `paid_at`, for true matches.
    matches_paid_at: usize,
    /// How many of the probes are there only to cover the needle.
    covering: usize,
}

impl Learner {
    #[inline(always)]
    pub fn new(needle_len: usize, from: usize, lanes: usize, batches: bool) -> Self {
        Self {
            probes: Probes::new(needle_len),
            rarest: Rarest::default(),
            candidate_cost: lanes * if batches { BATCHED_CANDIDATE_COST } else { LONE_CANDIDATE_COST },
            paid_at: 0,
            trial_start: from,
            trial_cost: 0,
            best_rate: 0,
            matches_paid_at: 0,
            covering: 0,
        }
    }

    /// Chooses the first probes, before any of the haystack has been seen.
    #[inline(always)]
    pub fn begin<D: Direction, C>(&mut self, needle: &Needle<D, C>, guess: Option<Guess>) {
        self.rarest = guess.unwrap_or_default().map(usize::from);
        let [first, second, third, _] = self.rarest;
        let offsets = match guess {
            Some(_) if needle.len() >= TWO_PROBES_FROM => [first, second, second],
            Some(_) => [first, second, third],
            None => three_probes(needle.len()),
        };
        for offset in offsets {
            self.probes.add(needle, offset);
        }
    }

    #[inline(always)]
    pub fn probes(&self) -> &Probes {
        &self.probes
    }

    /// Starts again from the one byte that is rarest just before `start`, where the haystack is in the cache.
    pub fn review<D: Direction, C: Case>(&mut self, needle: &Needle<D, C>, haystack: Text<D>, start: usize) {
        let sample = haystack.first(start).after(start - rarity::MAX_SAMPLE);
        self.rarest = rarity::rank(*needle, &self.probes, sample.bytes());
        self.probes.truncate(0);
        self.probes.add(needle, self.rarest[0]);
        self.begin_trial(start, 0);
    }

    /// The probes have changed, so none of them is a cover's to drop.
    fn begin_trial(&mut self, start: usize, best_rate: usize) {
        self.covering = 0;
        (self.paid_at, self.trial_start, self.trial_cost, self.best_rate) = (start, start, 0, best_rate);
    }

    /// Records a false candidate at `start`, of which `matched` bytes matched. Says whether such candidates have outrun
    /// what one more probe would cost.
    #[inline(always)]
    pub fn misses_overdrawn(&mut self, start: usize, matched: usize) -> bool {
        let cost = self.candidate_cost + COMPARE_COST * matched.min(LONGEST_CHARGED);
        self.trial_cost = self.trial_cost.saturating_add(cost);
        self.paid_at = self.paid_at.max(start) + cost;
        self.paid_at - start > BURST * self.probes.len() * self.candidate_cost
    }

    /// Adds a probe that rejects the candidate at `start`, which failed at the offset `mismatch`.
    #[inline(never)]
    pub fn reject<D: Direction, C: Case>(
        &mut self,
        needle: &Needle<D, C>,
        haystack: Text<D>,
        start: usize,
        mismatch: usize,
    ) {
        // Against near-copies of the needle, which each fail at another byte, no probe helps. So the last probe stays
        // only if it lowered the cost. A cost that has doubled means that the text has changed, and the record with it.
        let rate = self.probes.len() + self.trial_cost / (start - self.trial_start).max(1);
        let is_record =
            rate < self.best_rate || rate / 2 > self.best_rate || rate > 3 * MAX_PROBES || self.probes.len() == 1;
        if !is_record || self.probes.len() == MAX_PROBES {
            self.probes.truncate(self.probes.len() - 1);
        }
        let rejects = |&offset: &usize| !needle.case.equal(haystack.byte(start + offset), needle.text.byte(offset));
        self.probes.add(needle, self.rarest.into_iter().find(rejects).unwrap_or(mismatch));
        self.begin_trial(start, if is_record { rate } else { self.best_rate });
    }

    /// Records a match at `start`, and says whether matches have outrun what `missing` more probes would cost.
    #[inline(always)]
    pub fn matches_overdrawn(&mut self, start: usize, missing: usize) -> bool {
        self.matches_paid_at = self.matches_paid_at.max(start) + self.candidate_cost / missing;
        self.matches_paid_at - start > MATCH_BURST * self.candidate_cost
    }

    /// Puts a probe on every byte of a needle that is short enough, which leaves nothing to compare.
    #[inline(never)]
    pub fn cover<D: Direction, C>(&mut self, needle: &Needle<D, C>) {
        self.covering = needle.len() - self.probes.len();
        (0..needle.len()).for_each(|offset| self.probes.add(needle, offset));
    }

    /// Keeps the cover while the `matches` that it has found since last asked still pay for it. Returns when to ask
    /// again.
    #[inline(always)]
    pub fn renew_cover(&mut self, start: usize, matches: usize) -> usize {
        let Some(saving) = self.candidate_cost.checked_div(self.covering) else { return usize::MAX };
        let paid_at = self.matches_paid_at.saturating_add(matches.saturating_mul(saving));
        self.matches_paid_at = paid_at.min(start + MATCH_MEMORY * self.candidate_cost);
        if self.matches_paid_at > start {
            return self.matches_paid_at;
        }
        self.probes.truncate(self.probes.len() - core::mem::take(&mut self.covering));
        usize::MAX
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Exact;
    use crate::simd::Forward;

    /// A mismatch after a shift has not been through the probes, so it can come while they cover the needle.
    #[test]
    fn a_probe_remains_when_a_cover_ends_after_a_rejection() {
        let (needle, haystack) = (Needle::<Forward, _>::new(&[b'a'; MAX_PROBES], Exact), Text::new(&[b'b'; 2000]));
        let mut learner = Learner::new(needle.len(), 0, 64, true);
        learner.review(&needle, haystack, 1000);
        learner.cover(&needle);
        learner.reject(&needle, haystack, 1001, 0);
        learner.renew_cover(1002, 0);
        assert!(!learner.probes().is_empty());
    }
}
