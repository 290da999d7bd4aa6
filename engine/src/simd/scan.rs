//! Tests a vector of starts at once, on a few bytes of the needle.

use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::portable::Byte;
use super::{Direction, Lanes, Probe, Probes, Text, Vector, too_short};
use crate::case::Case;

/// Vectors in one turn of a long scan. They share one branch.
const STRIDE: usize = 4;
/// A haystack this long is unlikely to be in the core's own cache. On a shorter one, prefetching only takes loads.
const PREFETCH_FROM: usize = 2 << 20;
/// How far ahead to prefetch: a page, because the hardware's own prefetcher stops at each page's end.
const PREFETCH_DISTANCE: usize = 4096;
const CACHE_LINE: usize = 64;

/// The starts in `start..end`, of which `candidates` passed every probe.
#[derive(Clone, Copy)]
pub struct Block<D> {
    pub start: usize,
    pub end: usize,
    pub candidates: Lanes<D>,
}

impl<D: Direction> Block<D> {
    #[inline(always)]
    pub fn empty(at: usize) -> Self {
        Self { start: at, end: at, candidates: Lanes::NONE }
    }
}

#[derive(Clone, Copy)]
pub struct Scanner<'a, V, D, C> {
    haystack: Text<'a, D>,
    case: C,
    /// Not empty. Each offset plus `starts` is at most the haystack's length, which keeps every load in bounds.
    probes: &'a [Probe],
    starts: usize,
    vector: PhantomData<V>,
}

impl<'a, V: Vector, D: Direction, C: Case> Scanner<'a, V, D, C> {
    /// The needle of `probes` must fit in the haystack.
    #[inline(always)]
    pub fn new<const N: usize>(haystack: Text<'a, D>, case: C, probes: &'a Probes<N>) -> Self {
        assert!(probes.width() <= haystack.len());
        let starts = haystack.len() - probes.width() + 1;
        Self { haystack, case, probes: probes.as_slice(), starts, vector: PhantomData }
    }

    /// `N` vectors of starts from `at` on. A lane is zero if its start passes every probe.
    ///
    /// # Safety
    /// All those starts must exist.
    #[inline(always)]
    unsafe fn test<W: Vector, const N: usize>(self, at: usize) -> [W; N] {
        let mut vectors = [W::splat(0); N];
        for probe in self.probes {
            let byte = W::splat(probe.byte);
            for (index, vector) in vectors.iter_mut().enumerate() {
                // SAFETY: the starts exist, and a probe of any start is in bounds.
                let text = unsafe { self.haystack.load(at + probe.offset + index * W::LANES) };
                *vector = vector.or(self.case.difference(text, byte));
            }
        }
        vectors
    }

    /// The candidates in one vector of starts from `at` on, where some or all of it may be past the last start.
    #[inline(always)]
    pub fn edge(self, at: usize) -> Lanes<D> {
        if V::MASKED_LOADS {
            let lanes = Lanes::first_n(self.starts.saturating_sub(at));
            let mut vector = V::splat(0);
            for probe in self.probes {
                // SAFETY: `lanes` are the starts that exist, and a probe of any start is in bounds.
                let text = unsafe { self.haystack.load_masked(at + probe.offset, lanes) };
                vector = vector.or(self.case.difference(text, V::splat(probe.byte)));
            }
            return Lanes::zero(vector) & lanes;
        }
        // Step back to a vector that fits, and drop the lanes that come too early.
        let from = at.min(self.starts.checked_sub(V::LANES).expect("the caller narrows short input"));
        // SAFETY: the vector ends at or before the last start.
        let [vector] = unsafe { self.test::<V, 1>(from) };
        Lanes::zero(vector).skip((at - from).min(63))
    }

    /// The candidates in two vectors of starts from `at` on.
    #[inline(always)]
    pub fn pair(self, at: usize) -> [Lanes<D>; 2] {
        if self.starts.saturating_sub(at) <= 2 * V::LANES {
            return [self.edge(at), self.edge(at + V::LANES)];
        }
        // SAFETY: more than two vectors of starts remain.
        let [first, second] = unsafe { self.test::<V, 2>(at) };
        [Lanes::zero(first), Lanes::zero(second)]
    }

    /// One block that begins at `at`.
    #[inline(always)]
    pub fn block(self, at: usize) -> Block<D> {
        assert!(at < self.starts);
        if too_short::<V>(self.starts) {
            // SAFETY: `at` is a start.
            let [byte] = unsafe { self.test::<Byte, 1>(at) };
            return Block { start: at, end: at + 1, candidates: Lanes::zero(byte) };
        }
        Block { start: at, end: self.starts.min(at + V::LANES), candidates: self.edge(at) }
    }

    /// Tests one stride, if it begins before `until` and fits.
    #[inline(always)]
    fn stride(self, at: usize, until: usize) -> Option<[V; STRIDE]> {
        if at >= until.min((self.starts + 1).saturating_sub(STRIDE * V::LANES)) {
            return None;
        }
        if self.starts >= PREFETCH_FROM {
            for line in (0..STRIDE * V::LANES).step_by(CACHE_LINE) {
                V::prefetch(self.haystack.address(at + PREFETCH_DISTANCE + line, 0));
            }
        }
        // SAFETY: a whole stride of starts remains.
        Some(unsafe { self.test(at) })
    }

    /// The first block from `at` on that has a candidate. If none begins before `until`, an empty block that ends
    /// at or after it.
    #[inline(always)]
    pub fn find(self, mut at: usize, until: usize) -> Block<D> {
        loop {
            let block = self.block(at);
            if block.candidates.any() || block.end >= until {
                return block;
            }
            // Step back so that the first probe's loads never straddle two cache lines.
            at = block.end;
            if block.end - block.start == V::LANES {
                at -= self.haystack.misalignment::<V>(at + self.probes[0].offset);
            }
            while let Some(vectors) = self.stride(at, until) {
                if V::any_zero(vectors) {
                    return Self::first_block(at, vectors);
                }
                at += STRIDE * V::LANES;
            }
            if at >= until {
                return Block::empty(at);
            }
        }
    }

    /// Which vector has the first candidate is a coin toss, so it is chosen without a branch.
    #[inline(always)]
    fn first_block(at: usize, vectors: [V; STRIDE]) -> Block<D> {
        let (mut start, mut candidates) = (at, Lanes::NONE);
        for index in (0..STRIDE).rev() {
            let lanes = Lanes::zero(vectors[index]);
            start = select_unpredictable(lanes.any(), at + index * V::LANES, start);
            candidates = select_unpredictable(lanes.any(), lanes, candidates);
        }
        Block { start, end: start + V::LANES, candidates }
    }

    /// Counts the candidates from `at` to `until` or a little further. Returns the count and where it stopped.
    #[inline(always)]
    pub fn count(self, mut at: usize, until: usize) -> (usize, usize) {
        let mut count = 0;
        while at < until {
            // Take one block, but only up to where the first probe's loads are aligned.
            let block = self.block(at);
            let end = block.end.min(at + V::LANES - self.haystack.misalignment::<V>(at + self.probes[0].offset));
            count += (block.candidates & Lanes::first_n(end - at)).count();
            at = end;
            while let Some(vectors) = self.stride(at, until) {
                for vector in vectors {
                    count += Lanes::<D>::zero(vector).count();
                }
                at += STRIDE * V::LANES;
            }
        }
        (count, at)
    }
}
