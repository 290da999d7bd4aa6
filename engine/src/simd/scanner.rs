//! Tests a vector of starts at once, on a few bytes of the needle.

use core::marker::PhantomData;

use super::{Direction, Lanes, Probe, Probes, Text, Vector};
use crate::case::Case;

#[derive(Clone, Copy)]
pub struct Scanner<'a, V, D, C> {
    pub(super) haystack: Text<'a, D>,
    pub(super) case: C,
    /// Not empty. Each offset plus `starts` is at most the haystack's length, which keeps every load in bounds.
    pub(super) probes: &'a [Probe],
    pub(super) starts: usize,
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

    /// Applies `probes` to `N` vectors of starts from `at` on. A lane stays zero if its start passes them all.
    ///
    /// # Safety
    /// All those starts must exist, and `probes` must be among the scanner's own.
    #[inline(always)]
    pub(super) unsafe fn apply<const N: usize>(self, probes: &[Probe], at: usize, mut vectors: [V; N]) -> [V; N] {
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

    /// The candidates among `count` starts from `at` on, or among the first vector of them.
    ///
    /// # Safety
    /// Those starts must exist, and there must be fewer than 256.
    #[inline(always)]
    unsafe fn masked(self, at: usize, count: usize) -> Lanes<D> {
        let (lanes, mut vector) = (Lanes::first_n::<V>(count), V::splat(0));
        for probe in self.probes {
            // SAFETY: the starts exist, and a probe of any start is in bounds.
            let text = unsafe { self.haystack.load_masked(at + probe.offset, lanes) };
            vector = vector.or(self.case.difference(text, V::splat(probe.byte)));
        }
        Lanes::zero(vector) & lanes
    }

    /// The candidates in one vector of starts from `at` on, where some or all of it may be past the last start.
    /// The starts must not be `too_short`.
    #[inline(always)]
    pub fn edge(self, at: usize) -> Lanes<D> {
        if V::MASKED_LOADS {
            // SAFETY: no more starts than remain.
            return unsafe { self.masked(at, self.starts.saturating_sub(at).min(V::LANES)) };
        }
        // Step back to a vector that fits, and drop the lanes that come too early.
        let from = at.min(self.starts.checked_sub(V::LANES).expect("the caller narrows short input"));
        // SAFETY: the vector ends at or before the last start.
        let [vector] = unsafe { self.apply(self.probes, from, [V::splat(0)]) };
        Lanes::zero(vector).skip(at - from)
    }

    /// The first candidate from `at` on. Two vectors share each branch, so that up to twice `LANES` starts take the
    /// same path whatever their number.
    #[inline(always)]
    pub fn first_candidate(self, mut at: usize) -> Option<usize> {
        let mut left = self.starts.checked_sub(at)?;
        while left > 2 * V::LANES {
            // SAFETY: more than two vectors of starts remain.
            let [first, second] = unsafe { self.apply(self.probes, at, [V::splat(0); 2]) };
            if let Some(lane) = Lanes::<D>::first_of_two::<V>(Lanes::zero(first), Lanes::zero(second)) {
                return Some(at + lane);
            }
            (at, left) = (at + 2 * V::LANES, left - 2 * V::LANES);
        }
        let (first, second) = if V::MASKED_LOADS {
            // SAFETY: `left` starts remain, and it is at most 128.
            unsafe { (self.masked(at, left), self.masked(at + V::LANES, left.saturating_sub(V::LANES))) }
        } else if left > 0 {
            (self.edge(at), self.edge(at + V::LANES))
        } else {
            return None;
        };
        Lanes::first_of_two::<V>(first, second).map(|lane| at + lane)
    }
}
