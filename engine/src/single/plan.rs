//! The searcher's strategy, all in one place: which probes, whether q-grams, and when the floor.
//!
//! The filter earns a little for each byte that it passes, and pays for each false candidate. Each time that its debt
//! passes its credit, it gets one more probe. When probes do not stop the debt, the floor takes a stretch of haystack.
//! So the cost of a byte is bounded whatever the bytes are.

use super::budget::{Budget, Stretch};
use super::floor::{FLOOR_LEN, FULLY_PROBED};
use super::grams::{LargeGrams, SmallGrams};
use super::hints::Hints;
use super::probe_list::ProbeList;
use super::probes::{Probe, RANKED};
use super::room::Room;
use super::sample;
use super::tuning::*;
use crate::arch::Backend;
use crate::steps;
use crate::text::{Direction, Needle, Text};

/// What the floor takes for a vector of starts, in probes.
#[inline(always)]
fn floor_cost<D: Direction>(needle: &Needle<D>) -> usize {
    if needle.len() <= FULLY_PROBED { needle.len() } else { FRONT_COST }
}

/// The text has all of the needle up to the deepest mismatch. So the bytes at these steps from there are the likeliest
/// never to occur together.
const AROUND_DEEPEST: &[isize] = &[0, -1, 1, -2, 2];

enum Mode {
    Probes,
    /// The probes scan this many starts after each hit of a q-gram. It doubles while the q-grams keep hitting.
    Grams {
        scanned: usize,
    },
    /// The first `kept` probes are the filter's own.
    Floor {
        kept: usize,
    },
}

/// The probes come last, so that the compiler does not copy their unused room.
#[repr(C)]
pub struct Plan<'a> {
    mode: Mode,
    budget: Budget,
    /// The last that the floor took.
    stretch: Stretch,
    /// Costs are scaled by this. If the backend changes during a search, it is stale, and only speed suffers.
    lanes: usize,
    candidate_cost: usize,
    /// The debt at which the next probe is added.
    credit: usize,
    /// How often no probe would have helped. Each time, the filter earns more instead.
    unhelpful: usize,
    /// The scan stops here for `replan`. `None` asks for it at once.
    replan_at: Option<usize>,
    /// Where the probes are next chosen from a sample, if there are more than two.
    sample_at: usize,
    rarest: [Probe; RANKED],
    /// The starts of the last false candidates, the latest first.
    recent: [usize; RECENT],
    /// How many candidates have failed beyond the floor's probes.
    long_misses: usize,
    /// The furthest offset at which one has failed.
    deepest: usize,
    compiled_grams: Option<&'a LargeGrams>,
    probes: ProbeList,
}

impl<'a> Plan<'a> {
    /// It has no probes until `begin`.
    #[inline(always)]
    pub fn new<D: Direction>(needle: &Needle<D>, hints: &Hints<'a>, from: usize, batches: bool) -> Self {
        let lanes = Backend::lanes();
        let candidate_cost = lanes * (MISS_COST + if batches { 0 } else { RESTART_COST });
        Self {
            mode: Mode::Probes,
            budget: Budget::new(from),
            stretch: Stretch::default(),
            lanes,
            candidate_cost,
            credit: CREDIT * candidate_cost,
            unhelpful: 0,
            replan_at: if hints.grams.is_some() { None } else { Some(from + SHORT_SCAN_STARTS) },
            sample_at: from + FIRST_SAMPLE / hints.probes.max(2),
            rarest: hints.rarest.array(),
            recent: [from; RECENT],
            long_misses: 0,
            deepest: 0,
            compiled_grams: hints.grams,
            probes: ProbeList::new(needle),
        }
    }

    #[inline(always)]
    pub fn begin(&mut self, probes: usize) {
        self.rarest.into_iter().take(probes.max(1)).for_each(|probe| self.probes.add(probe));
    }

    #[inline(always)]
    pub fn probes(&self) -> &ProbeList {
        &self.probes
    }

    /// Which starts to scan next, from `start` on, where the needle must fit. None before them is a match.
    #[inline(always)]
    pub fn next_range<D: Direction>(
        &mut self,
        needle: &Needle<D>,
        haystack: Text<D>,
        room: &mut Room,
        start: usize,
    ) -> (usize, usize) {
        match self.replan_at {
            Some(until) if start < until => (start, until),
            _ => self.replan(needle, haystack, room, start),
        }
    }

    #[inline(never)]
    fn replan<D: Direction>(
        &mut self,
        needle: &Needle<D>,
        haystack: Text<D>,
        room: &mut Room,
        start: usize,
    ) -> (usize, usize) {
        steps::take(CANDIDATE_COST);
        if let Mode::Floor { kept } = self.mode {
            self.probes.truncate(kept);
            self.mode = Mode::Probes;
            self.start_learning(start);
        }
        if haystack.len() < FIRST_SAMPLE {
            // So short a haystack does not repay a sample, but a C string may yet prove longer.
            self.sample_at = self.sample_at.max(FIRST_SAMPLE);
        } else if start >= self.sample_due() {
            // The haystack just before `start` is in the cache.
            let sample = haystack.first(start).after(start.saturating_sub(FIRST_SAMPLE / 2));
            self.rarest = sample::rarest(needle, &self.probes, sample.bytes());
            self.probes.truncate(0);
            self.probes.add(self.rarest[0]);
            self.start_learning(start);
            (self.sample_at, self.long_misses) = (start + SAMPLE_INTERVAL, 0);
        }
        let (from, until) = match self.skip_by_grams(needle, haystack, room, start) {
            Some((hit, _)) if hit + needle.len() > haystack.len() => {
                // If more of the haystack is shown, the q-grams go on there.
                self.replan_at = None;
                self.sample_at += hit - start;
                return (hit, hit);
            }
            Some((hit, stride)) => {
                let scanned = if let Mode::Grams { scanned } = self.mode { scanned } else { 0 };
                let paid = hit - start >= CANDIDATE_COST * self.lanes;
                let scanned = if paid { scanned / 4 } else { scanned * 2 }.min(MAX_AFTER_HIT).max(stride);
                self.mode = Mode::Grams { scanned };
                self.sample_at += hit - start;
                (hit, hit + scanned)
            }
            None => {
                self.mode = Mode::Probes;
                // A C string may yet prove long enough for q-grams.
                (start, self.sample_due().min(haystack.len().max(2 * start)))
            }
        };
        self.replan_at = Some(until);
        (from, until)
    }

    /// A sample has little to gain on two probes.
    #[inline(always)]
    fn sample_due(&self) -> usize {
        if self.probes.len() > 2 { self.sample_at } else { usize::MAX }
    }

    #[inline(always)]
    fn start_learning(&mut self, start: usize) {
        (self.credit, self.unhelpful) = (CREDIT * self.candidate_cost, 0);
        self.budget = Budget::new(start);
    }

    /// Where the q-grams next hit, and their stride, if they are cheaper than the probes.
    #[inline(always)]
    fn skip_by_grams<D: Direction>(
        &mut self,
        needle: &Needle<D>,
        haystack: Text<D>,
        room: &mut Room,
        start: usize,
    ) -> Option<(usize, usize)> {
        let (stride, lookup_cost) = (SmallGrams::stride(needle), GRAM_COST * self.lanes);
        // The first probe's loads are aligned, and cost half as much as the others. Folding costs about one more.
        let probes = self.probes.len().max(2) + usize::from(!needle.case.is_exact());
        if stride * (2 * probes - 1) < 2 * lookup_cost {
            return None;
        } else if let Some(grams) = self.compiled_grams {
            return Some((grams.skip(needle, haystack, start), LargeGrams::stride(needle)));
        }
        let grams = room.grams()?;
        // The rest of a C string is unknown, but is likely to be as long as what has gone by.
        if grams.is_none() && start.max(haystack.len() - start) >= stride * lookup_cost {
            grams.insert(SmallGrams::EMPTY).fill(needle);
        }
        Some((grams.as_ref()?.skip(needle, haystack, start), stride))
    }

    /// Pays for the filter's candidate at `start`, of which `equal` bytes matched. Says whether the probes have
    /// changed.
    #[inline(always)]
    pub fn charge<D: Direction>(&mut self, needle: &Needle<D>, haystack: Text<D>, start: usize, equal: usize) -> bool {
        let (probes, floor_cost) = (self.probes.len(), floor_cost(needle));
        // Each further probe rejects fewer candidates than the last, so they may cost more before it is added.
        let rate = 1 + probes / 4 + self.unhelpful;
        if equal < needle.len() {
            self.recent = core::array::from_fn(|age| if age == 0 { start } else { self.recent[age - 1] });
            self.deepest = self.deepest.max(equal);
        }
        let cost = if equal < needle.len().min(FLOOR_LEN) {
            self.candidate_cost
        } else if equal < needle.len() {
            // The floor would let it through too, and the shift pays for it. But a probe on the byte that failed may
            // help.
            self.long_misses += 1;
            let is_due = self.long_misses.is_power_of_two() && self.long_misses > 1;
            return is_due && self.may_add_probe() && self.add_probe(needle, haystack, equal);
        } else if needle.len() <= FLOOR_LEN && probes < floor_cost {
            // Only the floor saves comparing a match. So it may cost as much as the probes that the floor would add.
            // A shift is near enough, and a division here slows frequent matches.
            (CANDIDATE_COST * self.lanes * rate) >> (2 * (floor_cost - probes) - 1).ilog2()
        } else {
            return false;
        };
        let debt = self.budget.charge(start, rate, cost, SAVINGS * self.candidate_cost);
        // Learning may not cost a short haystack more than a fraction of what the floor would.
        let limit = haystack.len().saturating_mul(floor_cost / 2 + 1);
        debt > limit.min(self.credit) && self.tighten(needle, haystack, start, equal, debt > limit)
    }

    #[inline(always)]
    fn may_add_probe(&self) -> bool {
        !matches!(self.mode, Mode::Floor { .. }) && self.probes.len() + self.unhelpful < MAX_PROBES
    }

    /// Answers too much debt with one more probe, or else with the floor. Says whether the probes have changed.
    #[inline(never)]
    fn tighten<D: Direction>(
        &mut self,
        needle: &Needle<D>,
        haystack: Text<D>,
        start: usize,
        equal: usize,
        at_limit: bool,
    ) -> bool {
        if equal < needle.len() && !at_limit && self.may_add_probe() {
            let added = self.add_probe(needle, haystack, equal);
            (self.credit, self.unhelpful) =
                (self.credit + CREDIT * self.candidate_cost, self.unhelpful + usize::from(!added));
            return added;
        } else if let Mode::Floor { .. } = self.mode {
            return false;
        }
        steps::take(CANDIDATE_COST);
        self.mode = Mode::Floor { kept: self.probes.add_floor(needle) };
        self.stretch = self.stretch.next(start, self.budget.debt() / floor_cost(needle), FLOOR_STRETCH);
        (self.replan_at, self.budget) = (Some(self.stretch.end), Budget::new(self.stretch.end));
        true
    }

    /// Adds the probe that rejects most of the recent candidates, if it rejects more than one. The rarest byte is no
    /// help if it comes with those that are probed already, as neighbours often do.
    #[inline(never)]
    fn add_probe<D: Direction>(&mut self, needle: &Needle<D>, haystack: Text<D>, mismatch: usize) -> bool {
        steps::take(CANDIDATE_COST);
        let (mut best, mut most) = (None, 1);
        for index in 0..=RANKED + AROUND_DEEPEST.len() {
            let offset = match (self.rarest.get(index), AROUND_DEEPEST.get(index.wrapping_sub(RANKED))) {
                (Some(probe), _) => probe.offset(),
                (_, Some(&step)) => self.deepest.saturating_add_signed(step).min(needle.len() - 1),
                _ => mismatch,
            };
            let probe = Probe::new(needle, offset);
            let rejected = self.recent.map(|start| usize::from(!probe.passes(haystack.byte(start + probe.offset()))));
            if rejected[0] > 0 && rejected.iter().sum::<usize>() > most {
                (best, most) = (Some(probe), rejected.iter().sum());
            }
        }
        let Some(probe) = best else { return false };
        if self.probes.contains(&probe) {
            // It has let these through because the scan folds case loosely.
            return self.probes.fold_apart();
        }
        self.probes.add(probe);
        // With one more probe, q-grams may have become the cheaper way.
        self.replan_at = self.replan_at.filter(|_| matches!(self.mode, Mode::Grams { .. }));
        true
    }
}
