//! The long scan, where a search of a large haystack spends its time.

use super::backend::dispatch;
use super::{Candidates, Direction, Kernel, Lanes, Probe, Probes, Text, Vector, too_short};
use crate::case::Case;
use crate::rarely;

/// Vectors in one turn of the loop. They share one branch.
pub const STRIDE: usize = 4;
/// A haystack this long is not in the core's own cache. On a shorter one, prefetching only takes up loads.
const PREFETCH_FROM: usize = 4 << 20;
const CACHE_LINE: usize = 64;

/// A page ahead, because the hardware's own prefetcher stops at each page's end. That is too far for older cores: Zen 3
/// is a tenth quicker at a quarter of it.
const fn prefetch_distance<V: Vector>() -> usize {
    if V::LANES == 64 { 4096 } else { 1024 }
}

/// A scan that tests a vector of starts at once, and stops at the first few candidates.
pub struct Sweep<D> {
    /// The first start that has not been tested.
    pub at: usize,
    /// It stops here, or a little further.
    pub until: usize,
    /// If set, a forward scan adds the candidates to it, and does not stop for them.
    pub count: Option<usize>,
    pub candidates: Candidates<D>,
    /// Whether to gather a batch of candidates, or stop at the first.
    batches: bool,
}

impl<D: Direction> Sweep<D> {
    #[inline(always)]
    pub fn new(batches: bool) -> Self {
        Self { at: 0, until: 0, count: None, candidates: Candidates::new(), batches }
    }

    /// Drops the waiting candidates, so that their starts can be tested again with better probes.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.candidates.clear();
        self.at = 0;
    }

    /// Tests at least one more start. The needle must fit at `self.at`, and that be less than `self.until`.
    #[inline(always)]
    pub fn advance(&mut self, haystack: Text<D>, case: impl Case, probes: &Probes) {
        self.candidates.clear();
        dispatch(haystack, (probes, case), self);
    }
}

/// Picks the loop that suits the place and the probes.
impl<D: Direction, C: Case> Kernel<Text<'_, D>, (&Probes, C)> for &mut Sweep<D> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, (probes, case): (&Probes, C)) {
        let fits = stride_starts::<V, D>(haystack, probes);
        // Strides are quickest where the first probe's loads are aligned, and so never straddle a cache line. To get
        // there, or to fit at the end, they step back over starts that are settled, unless those would be counted.
        let misalignment = haystack.misalignment::<V>(self.at + probes[0].offset);
        if fits == 0 || self.count.is_some() && (misalignment > 0 || self.at >= fits) {
            let edge = Edge { sweep: self, width: V::LANES - misalignment };
            return V::call_apart(haystack, (probes, case), edge);
        }
        // Narrow vectors are bound by arithmetic, and a haystack in main memory by its bandwidth.
        let in_registers = V::LANES >= 32 && haystack.len() < PREFETCH_FROM;
        // Each loop costs a kilobyte for every backend, so the rarer kinds of search get fewer.
        let (forward, exact) = (!D::BACKWARD, C::LOOSE_BITS == 0);
        let inputs = (probes, case);
        match probes.len() {
            1 if in_registers && forward => V::call_apart(haystack, inputs, Strides::<D, 1, false>(self)),
            2 if in_registers && (forward || exact) => V::call_apart(haystack, inputs, Strides::<D, 2, false>(self)),
            3 if in_registers && (forward || exact) => V::call_apart(haystack, inputs, Strides::<D, 3, false>(self)),
            4 if in_registers && forward => V::call_apart(haystack, inputs, Strides::<D, 4, false>(self)),
            _ => V::call_apart(haystack, inputs, Strides::<D, 1, true>(self)),
        }
    }
}

/// The needle fits at every start of a stride that begins before this.
#[inline(always)]
fn stride_starts<V: Vector, D: Direction>(haystack: Text<D>, probes: &Probes) -> usize {
    (haystack.len() + 2).saturating_sub(probes.width() + STRIDE * V::LANES)
}

/// Tests up to `width` starts, at most a vector of them, where a whole stride is not aligned or does not fit.
struct Edge<'a, D> {
    sweep: &'a mut Sweep<D>,
    width: usize,
}

impl<D: Direction, C: Case> Kernel<Text<'_, D>, (&Probes, C)> for Edge<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, (probes, case): (&Probes, C)) {
        let starts = haystack.len() - probes.width() + 1;
        if too_short::<V>(starts) {
            return V::Narrower::call(haystack, (probes, case), self);
        }
        let (sweep, width) = (self.sweep, self.width.min(V::LANES));
        let mut lanes = Lanes::first_n::<V>(width);
        for probe in probes.iter() {
            lanes = lanes & haystack.after(probe.offset).first(starts).equal::<V>(case, sweep.at, probe.byte);
        }
        match &mut sweep.count {
            Some(count) => *count += lanes.count(),
            None => sweep.candidates.push::<V, 1>(sweep.at, [lanes]),
        }
        sweep.at = starts.min(sweep.at + width);
    }
}

/// Tests whole strides. The first `FIXED` probes stay in registers, and with `MORE` a loop applies the others.
struct Strides<'a, D, const FIXED: usize, const MORE: bool>(&'a mut Sweep<D>);

impl<D: Direction, C: Case, const FIXED: usize, const MORE: bool> Kernel<Text<'_, D>, (&Probes, C)>
    for Strides<'_, D, FIXED, MORE>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, (probes, case): (&Probes, C)) {
        let Self(sweep) = self;
        let (&fixed, others) = probes.split_first_chunk::<FIXED>().expect("the caller counted the probes");
        let last = stride_starts::<V, D>(haystack, probes).checked_sub(1).expect("a stride fits");
        let (mut at, until) = (sweep.at, sweep.until.min(last + 1));
        let test = {
            #[inline(always)]
            |at: usize| {
                if MORE && haystack.len() >= PREFETCH_FROM {
                    for line in (0..STRIDE * V::LANES).step_by(CACHE_LINE) {
                        V::prefetch(haystack.address(at + prefetch_distance::<V>() + line, 0));
                    }
                }
                // SAFETY: `at` is at most `last`, so the needle fits at a stride of starts. Probes lie within it.
                unsafe { apply::<V, D>(&fixed, if MORE { others } else { &[] }, case, haystack, at) }
            }
        };
        if let Some(count) = sweep.count.as_mut().filter(|_| !D::BACKWARD) {
            let mut total = 0;
            while at < until {
                for vector in test(at) {
                    total += Lanes::<D>::zero(vector).count();
                }
                at += STRIDE * V::LANES;
            }
            *count += total;
        } else {
            let end = sweep.until.min(last + STRIDE * V::LANES);
            let misalignment = haystack.misalignment::<V>(at + fixed[0].offset);
            let mut start = at.saturating_sub(misalignment).min(last);
            // A first stride that had no room to step back is overlapped by the second.
            let mut next = at + STRIDE * V::LANES - misalignment;
            loop {
                let vectors = test(start);
                if V::any_zero(vectors) {
                    rarely(());
                    let [a, b, c, d] = vectors;
                    let lanes = [Lanes::zero(a), Lanes::zero(b), Lanes::zero(c), Lanes::zero(d)];
                    sweep.candidates.push::<V, STRIDE>(start, lanes);
                    if !sweep.batches || !sweep.candidates.has_room_for_stride() {
                        break;
                    }
                }
                if next >= until {
                    if rarely(start) + STRIDE * V::LANES >= end {
                        break;
                    }
                    next = last;
                }
                (start, next) = (next, next + STRIDE * V::LANES);
            }
            at = start + STRIDE * V::LANES;
        }
        sweep.at = at;
    }
}

/// Applies the probes to a stride of starts from `at` on. A lane stays zero if its start passes them all.
///
/// # Safety
/// Each probe of each of those starts must be in bounds.
#[inline(always)]
unsafe fn apply<V: Vector, D: Direction>(
    fixed: &[Probe],
    others: &[Probe],
    case: impl Case,
    haystack: Text<D>,
    at: usize,
) -> [V; STRIDE] {
    let difference = {
        #[inline(always)]
        |index: usize, probe: &Probe| {
            // SAFETY: the caller's promise.
            case.difference(unsafe { haystack.load(at + probe.offset + index * V::LANES) }, V::splat(probe.byte))
        }
    };
    let mut vectors = [V::splat(0); STRIDE];
    // Vector by vector: Intel's cores are up to a fifth quicker when the loads of one cache line stay together.
    for (index, vector) in vectors.iter_mut().enumerate() {
        for probe in fixed {
            *vector = vector.or(difference(index, probe));
        }
    }
    // Probe by probe, so that each is spread over a vector only once.
    for probe in others {
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = vector.or(difference(index, probe));
        }
    }
    vectors
}
