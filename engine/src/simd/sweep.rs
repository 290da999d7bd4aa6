//! The long scan, where a search of a large haystack spends its time.

use super::{Direction, Kernel, Lanes, Probe, Probes, Text, Vector, too_short};
use crate::case::Case;

/// Vectors in one turn of the loop. They share one branch.
const STRIDE: usize = 4;
/// A haystack this long is not in the core's own cache. On a shorter one, prefetching only takes up loads.
const PREFETCH_FROM: usize = 4 << 20;
/// A page ahead, because the hardware's own prefetcher stops at each page's end.
const PREFETCH_DISTANCE: usize = 4096;
const CACHE_LINE: usize = 64;

/// Up to 64 starts from `start` on, of which `candidates` passed every probe.
#[derive(Clone, Copy)]
struct Block<D> {
    start: usize,
    candidates: Lanes<D>,
}

#[derive(Clone, Copy)]
struct Scanner<'a, D, C> {
    haystack: Text<'a, D>,
    case: C,
    /// Not empty. Each offset plus `starts` is at most the haystack's length, which keeps every load in bounds.
    probes: &'a [Probe],
    starts: usize,
}

impl<D: Direction, C: Case> Scanner<'_, D, C> {
    /// Applies `probes` to a stride of starts from `at` on. A lane stays zero if its start passes them all.
    ///
    /// # Safety
    /// All those starts must exist, and `probes` must be among the scanner's own.
    #[inline(always)]
    unsafe fn apply<V: Vector>(self, probes: &[Probe], at: usize, mut vectors: [V; STRIDE]) -> [V; STRIDE] {
        for probe in probes {
            let byte = V::splat(probe.byte);
            for (index, vector) in vectors.iter_mut().enumerate() {
                // SAFETY: the starts exist, and a probe of any start is in bounds.
                let text = unsafe { self.haystack.load(at + probe.offset + index * V::LANES) };
                *vector = vector.or(self.case.difference(text, byte));
            }
        }
        vectors
    }

    /// The candidates in one vector of starts from `at` on, which may reach past the last start.
    #[inline(always)]
    fn edge<V: Vector>(self, at: usize) -> Lanes<D> {
        let mut candidates = !Lanes::NONE;
        for probe in self.probes {
            candidates = candidates & self.haystack.after(probe.offset).first(self.starts).equal::<V>(self.case, at, probe.byte);
            if !candidates.any() {
                break;
            }
        }
        candidates
    }
}

/// A sweep over some starts, and what it found. It stops at the first stride that has a candidate, unless it counts.
pub struct Sweep<D> {
    /// The first start that has not been tested.
    pub at: usize,
    /// It stops here, or a little further.
    pub until: usize,
    /// If set, candidates are added to it and not kept.
    pub count: Option<usize>,
    /// The blocks `next..len` have candidates left.
    blocks: [Block<D>; STRIDE],
    next: usize,
    len: usize,
}

impl<D: Direction> Sweep<D> {
    pub const EMPTY: Self = Self {
        at: 0,
        until: 0,
        count: None,
        blocks: [Block { start: 0, candidates: Lanes::NONE }; STRIDE],
        next: 0,
        len: 0,
    };

    /// Takes the next candidate that was kept, passing over those before `from`.
    #[inline(always)]
    pub fn take(&mut self, from: usize) -> Option<usize> {
        while self.next < self.len {
            let block = &mut self.blocks[self.next % STRIDE];
            let mut start = block.start + block.candidates.first();
            if start < from {
                block.candidates = block.candidates.without_first_n(from - block.start);
                if !block.candidates.any() {
                    self.next += 1;
                    continue;
                }
                start = block.start + block.candidates.first();
            }
            block.candidates = block.candidates.without_first();
            self.next += usize::from(!block.candidates.any());
            return Some(start);
        }
        None
    }

    /// Forgets the kept candidates, so that their starts are tested again.
    #[inline(always)]
    pub fn forget(&mut self) {
        (self.at, self.len) = (0, 0);
    }

    /// Which blocks have candidates is a coin toss, so the empty ones are dropped without a branch.
    #[inline(always)]
    fn keep(&mut self, start: usize, candidates: Lanes<D>) {
        self.blocks[self.len % STRIDE] = Block { start, candidates };
        self.len += usize::from(candidates.any());
    }

    /// Tests whole strides. The first `FIXED` probes stay in registers, and with `MORE` a loop applies the others.
    #[inline(always)]
    fn strides<V: Vector, C: Case, const FIXED: usize, const MORE: bool>(&mut self, scanner: Scanner<D, C>) {
        let (&fixed, others) = scanner.probes.split_first_chunk::<FIXED>().expect("the caller counted the probes");
        let until = self.until.min((scanner.starts + 1).saturating_sub(STRIDE * V::LANES));
        let test = {
            #[inline(always)]
            |at: usize| {
                if MORE && scanner.starts >= PREFETCH_FROM {
                    for line in (0..STRIDE * V::LANES).step_by(CACHE_LINE) {
                        V::prefetch(scanner.haystack.address(at + PREFETCH_DISTANCE + line, 0));
                    }
                }
                // SAFETY: `at` is less than `until`, so a whole stride of starts remains.
                unsafe {
                    let vectors = scanner.apply(&fixed, at, [V::splat(0); STRIDE]);
                    if MORE { scanner.apply(others, at, vectors) } else { vectors }
                }
            }
        };
        let mut at = self.at;
        if let Some(mut count) = self.count.filter(|_| !D::BACKWARD) {
            while at < until {
                for vector in test(at) {
                    count += Lanes::<D>::zero(vector).count();
                }
                at += STRIDE * V::LANES;
            }
            self.count = Some(count);
        } else {
            while at < until {
                let vectors = test(at);
                at += STRIDE * V::LANES;
                if V::any_zero(vectors) {
                    for (index, vector) in vectors.into_iter().enumerate() {
                        self.keep(at - (STRIDE - index) * V::LANES, Lanes::zero(vector));
                    }
                    break;
                }
            }
        }
        self.at = at;
    }
}

impl<D: Direction, C: Case, const N: usize> Kernel<Text<'_, D>, (&Probes<N>, C)> for &mut Sweep<D> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, (probes, case): (&Probes<N>, C)) {
        let starts = haystack.len().checked_sub(probes.width()).expect("the needle fits") + 1;
        let scanner = Scanner { haystack, case, probes: probes.as_slice(), starts };
        if too_short::<V>(scanner.starts) {
            return V::Narrower::call(self, haystack, (probes, case));
        }
        (self.next, self.len) = (0, 0);
        while self.at < self.until.min(scanner.starts) && self.len == 0 {
            // Strides begin where the first probe's loads are aligned, so that those never straddle a cache line.
            let width = V::LANES - haystack.misalignment::<V>(self.at + scanner.probes[0].offset);
            if V::LANES == 1 || width < V::LANES || scanner.starts - self.at < STRIDE * V::LANES {
                let candidates = scanner.edge::<V>(self.at) & Lanes::first_n::<V>(width);
                match &mut self.count {
                    Some(count) => *count += candidates.count(),
                    None => self.keep(self.at, candidates),
                }
                self.at = scanner.starts.min(self.at + width);
                continue;
            }
            match scanner.probes.len() {
                1 if scanner.starts < PREFETCH_FROM => self.strides::<V, C, 1, false>(scanner),
                2 if scanner.starts < PREFETCH_FROM => self.strides::<V, C, 2, false>(scanner),
                3 if scanner.starts < PREFETCH_FROM => self.strides::<V, C, 3, false>(scanner),
                _ => self.strides::<V, C, 1, true>(scanner),
            }
        }
    }
}
