//! The long scan, where a search of a large haystack spends its time. With a probe on every byte, or a `Front`, it is
//! the floor.

use super::candidates::Candidates;
use super::floor::Thin;
use super::passed::Passed;
use super::probe_list::ProbeList;
use super::probes::{Probe, ProbeVectors, WithinNeedle};
use crate::arch::{Kernel, Vector, dispatch, prefetch, rarely, too_short};
use crate::text::{BLOCK, Direction, Lanes, Text};

/// Tests a vector of starts at once, and stops at the first few candidates.
pub struct LongScan<D> {
    /// The first start that has not been tested.
    at: usize,
    /// It stops here, or a little further.
    until: usize,
    /// If set, a forward scan adds the candidates to it, and does not stop for them.
    count: Option<usize>,
    /// Whether to gather a batch of candidates, or stop at the first.
    batches: bool,
    pub candidates: Candidates<D>,
}

impl<D: Direction> LongScan<D> {
    #[inline(always)]
    pub fn new(batches: bool) -> Self {
        Self { at: 0, until: 0, count: None, batches, candidates: Candidates::new() }
    }

    /// The first start that has not been tested.
    #[inline(always)]
    pub fn tested(&self) -> usize {
        self.at
    }

    /// Drops the waiting candidates, so that their starts can be tested again with better probes.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.candidates.clear();
        self.at = 0;
    }

    /// Tests starts from `from`, where the needle must fit, towards `until`, which must be greater. If `may_count`, it
    /// may count candidates instead of keeping them, and returns how many it did.
    #[inline(always)]
    pub fn advance(
        &mut self,
        haystack: Text<D>,
        probes: &ProbeList,
        from: usize,
        until: usize,
        may_count: bool,
    ) -> usize {
        self.candidates.clear();
        (self.at, self.until, self.count) = (from, until, (may_count && !D::BACKWARD).then_some(0));
        dispatch(haystack, probes, &mut *self);
        self.count.unwrap_or(0)
    }
}

/// Picks the loop that suits the place and the probes.
impl<D: Direction> Kernel<Text<'_, D>, &ProbeList> for &mut LongScan<D> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, probes: &ProbeList) {
        let fits = block_starts::<V, D>(haystack, probes);
        // Blocks are quickest where the first probe's loads are aligned, and so never straddle a cache line. To get
        // there, or to fit at the end, they step back over starts that are settled, unless those would be counted.
        let misalignment = haystack.misalignment::<V>(self.at + probes[0].offset());
        if fits == 0 || self.count.is_some() && (misalignment > 0 || self.at >= fits) {
            V::call_apart(haystack, probes, OneVector { scan: self, starts: V::LANES - misalignment });
        } else if probes.folds() {
            self.run_blocks::<V, true>(haystack, probes);
        } else {
            self.run_blocks::<V, false>(haystack, probes);
        }
    }
}

impl<D: Direction> LongScan<D> {
    #[inline(always)]
    fn run_blocks<V: Vector, const FOLD: bool>(&mut self, haystack: Text<D>, probes: &ProbeList) {
        // Only the general loop prefetches a haystack that is in main memory.
        let repays =
            const { V::TUNED && !D::BACKWARD } && (prefetch::always::<V>() || !prefetch::pays::<V>(haystack.len()));
        let must_fold_apart = FOLD && self.count.is_none() && probes.must_fold_apart();
        let in_registers = repays && probes.front().is_none() && !must_fold_apart;
        match probes.len() {
            1 if !FOLD && in_registers => V::call_apart(haystack, probes, Blocks::<D, 1, false, FOLD>(self)),
            2 if in_registers => V::call_apart(haystack, probes, Blocks::<D, 2, false, FOLD>(self)),
            3 if in_registers => V::call_apart(haystack, probes, Blocks::<D, 3, false, FOLD>(self)),
            4 if in_registers => V::call_apart(haystack, probes, Blocks::<D, 4, false, FOLD>(self)),
            _ => V::call_apart(haystack, probes, Blocks::<D, 1, true, FOLD>(self)),
        }
    }
}

/// The needle fits at every start of a block that begins before this.
#[inline(always)]
fn block_starts<V: Vector, D: Direction>(haystack: Text<D>, probes: &ProbeList) -> usize {
    (haystack.len() + 2).saturating_sub(probes.needle_len() + BLOCK * V::LANES)
}

/// Tests up to `starts` starts, where a whole block is not aligned or does not fit.
struct OneVector<'a, D> {
    scan: &'a mut LongScan<D>,
    starts: usize,
}

impl<D: Direction> Kernel<Text<'_, D>, &ProbeList> for OneVector<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, probes: &ProbeList) {
        let all = haystack.len().checked_sub(probes.needle_len()).expect("the needle fits") + 1;
        if too_short::<V>(all) {
            return V::Narrower::call(haystack, probes, self);
        }
        let (at, scan) = (self.scan.at, self.scan);
        assert!(at < all);
        let starts = self.starts.min(V::LANES).min(all - at);
        let wanted = Lanes::first_n::<V>(starts);
        // Without masks, step back to a vector that fits.
        let from = if V::MASKED_LOADS { at } else { at.min(all - V::LANES) };
        let mut passed = Passed::all();
        for probe in probes.iter() {
            let at = from + probe.offset();
            // SAFETY: the needle fits at each start that is loaded, and a probe lies within the needle.
            let text = unsafe { if V::MASKED_LOADS { haystack.load_masked(at, wanted) } else { haystack.load(at) } };
            passed = probe.apply::<V, true>(passed, text);
        }
        let lanes = passed.lanes().skip(at - from) & wanted & Lanes::unit_starts(probes.width(), at);
        let lanes = probes.front().map_or(lanes, |front| front.thin_few(haystack.after(at), lanes));
        match &mut scan.count {
            Some(count) => *count += lanes.count(),
            None => scan.candidates.push(at, &[lanes]),
        }
        scan.at = at + starts;
    }
}

/// Tests whole blocks. The first `N` probes stay in registers. With `MORE`, a loop applies the others, and then any
/// `Front`.
struct Blocks<'a, D, const N: usize, const MORE: bool, const FOLD: bool>(&'a mut LongScan<D>);

impl<D: Direction, const N: usize, const MORE: bool, const FOLD: bool> Kernel<Text<'_, D>, &ProbeList>
    for Blocks<'_, D, N, MORE, FOLD>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, probes: &ProbeList) {
        let Self(scan) = self;
        let (first, others) = (ProbeVectors::<V, N, FOLD>::of(probes), &probes[N..]);
        let last = block_starts::<V, D>(haystack, probes).checked_sub(1).expect("a block fits");
        let (mut at, until) = (scan.at, scan.until.min(last + 1));
        let test = {
            #[inline(always)]
            |at: usize, loose: bool| {
                if prefetch::always::<V>() || MORE && prefetch::pays::<V>(haystack.len()) {
                    haystack.prefetch::<V>(at, BLOCK * V::LANES);
                }
                // SAFETY: `at` is at most `last`, so the needle fits at a block of starts. ProbeList lie within it.
                unsafe { apply(&first, if MORE { others } else { &[] }, haystack, at, loose) }
            }
        };
        let masks = {
            #[inline(always)]
            |at: usize, vectors: [Passed<V>; BLOCK], units: Lanes<D>| {
                let mut masks = Passed::masks(vectors).map(|mask| mask & units);
                if MORE && let Some(front) = probes.front() {
                    V::call_apart(haystack.after(at), front, Thin(&mut masks));
                }
                masks
            }
        };
        if let Some(count) = scan.count.as_mut().filter(|_| !D::BACKWARD) {
            let (units, mut total) = (Lanes::unit_starts(probes.width(), at), 0);
            while MORE && at < until {
                for mask in masks(at, test(at, false), units) {
                    total += mask.count();
                }
                at += BLOCK * V::LANES;
            }
            // With few probes, making masks would take much of the time. So each lane counts, as far as a byte can.
            while !MORE && at < until {
                let (mut counts, end) = (V::splat(0), until.min(at + usize::from(u8::MAX) / BLOCK * BLOCK * V::LANES));
                while at < end {
                    for passed in test(at, false) {
                        counts = passed.count(counts);
                    }
                    at += BLOCK * V::LANES;
                }
                total += sum(counts, units);
            }
            *count += total;
        } else {
            let end = scan.until.min(last + BLOCK * V::LANES);
            let misalignment = haystack.misalignment::<V>(at + first.offset(0));
            let mut start = at.saturating_sub(misalignment).min(last);
            // A first block that had no room to step back is overlapped by the second.
            let mut next = at + BLOCK * V::LANES - misalignment;
            loop {
                let vectors = test(start, FOLD && N > 1);
                if Passed::any(vectors) {
                    rarely(());
                    let masks = masks(start, vectors, Lanes::unit_starts(probes.width(), start));
                    scan.candidates.push(start, &masks[..Lanes::<D>::masks_in_block::<V>()]);
                    let is_empty = MORE && !masks.iter().any(|mask| mask.any());
                    if !scan.batches && !is_empty || !scan.candidates.has_room_for_block() {
                        break;
                    }
                }
                if next >= until {
                    if rarely(start) + BLOCK * V::LANES >= end {
                        break;
                    }
                    next = last;
                }
                (start, next) = (next, next + BLOCK * V::LANES);
            }
            at = start + BLOCK * V::LANES;
        }
        scan.at = at;
    }
}

/// The sum of some lanes, a bit at a time.
#[inline(always)]
fn sum<V: Vector, D: Direction>(vector: V, lanes: Lanes<D>) -> usize {
    let mut sum = 0;
    for bit in 0..u8::BITS {
        sum += (Lanes::zero(V::splat(1 << bit).and_not(vector)) & lanes).count() << bit;
    }
    sum
}

/// Applies the probes to a block of starts from `at` on. If it is `loose`, the first ones `test_loosely`.
///
/// # Safety
/// Each probe of each of those starts must be in bounds.
#[inline(always)]
unsafe fn apply<V: Vector, D: Direction, const N: usize, const FOLD: bool>(
    first: &ProbeVectors<V, N, FOLD>,
    others: &[Probe],
    haystack: Text<D>,
    at: usize,
    loose: bool,
) -> [Passed<V>; BLOCK] {
    let load = {
        // SAFETY: the caller's promise.
        #[inline(always)]
        |index: usize, offset: usize| unsafe { haystack.load_at_sum::<V>([offset, at, index * V::LANES], true) }
    };
    let mut vectors = [Passed::all(); BLOCK];
    // Vector by vector: Intel's cores are up to a fifth quicker when the loads of one cache line stay together.
    for (index, vector) in vectors.iter_mut().enumerate() {
        let load = {
            #[inline(always)]
            |offset| load(index, offset)
        };
        *vector = if loose { first.test_loosely(load) } else { first.test(Passed::all(), load) };
    }
    // Probe by probe, so that each is spread over a vector only once.
    for probe in others {
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = probe.apply::<V, FOLD>(*vector, load(index, probe.offset()));
        }
    }
    vectors
}
