//! The filter for a few windows: Hyperscan's Teddy, on the low four bits of each byte.
//!
//! Windows are put in buckets. For each offset, a table says which buckets allow each nibble there, and one shuffle
//! looks up a vector of nibbles. The high bits of text say little, and without them ASCII case is ignored for free.
//! The offsets are spread over the window, because neighbouring bytes depend on each other: `t`, `i` and `o` together
//! reject hardly more than two of them do.

use core::ops::Range;

use crate::arch::{Kernel, Vector, dispatch};
use crate::list::AnyList;
use crate::single::passed::Passed;
use crate::text::{BLOCK, Forward, Lanes, Text};

pub const MAX_OFFSETS: usize = 6;
/// This many, with one set of tables, stay in registers.
pub const FEW_OFFSETS: usize = 4;
/// Each set of tables has eight buckets. More sets than this do not fit in registers.
pub const MAX_SETS: usize = 3;

#[derive(Clone, Copy)]
pub struct Shuffle {
    /// By offset, set and nibble: a bit for each bucket.
    tables: [[[u8; 16]; MAX_SETS]; MAX_OFFSETS],
    /// The first `count` are used. Each is less than `len`, which is what keeps a scan in bounds.
    offsets: [u8; MAX_OFFSETS],
    count: usize,
    len: usize,
    sets: usize,
}

/// A position, and a bit for each of up to 64 from there on that passed.
pub type Hits = AnyList<(usize, u64)>;

impl Shuffle {
    /// It tests `count` offsets, at least two, of windows of `len` bytes. In a shorter window, the first ones repeat.
    pub fn new(len: usize, count: usize, sets: usize) -> Self {
        assert!(len > 0);
        let offsets = core::array::from_fn(|index| (index.min(count - 1) * (len - 1) / (count - 1)) as u8);
        Self { tables: Default::default(), offsets, count, len, sets }
    }

    #[inline(always)]
    pub fn offsets(&self) -> &[u8] {
        &self.offsets[..self.count]
    }

    pub fn insert(&mut self, bucket: usize, window: &[u8]) {
        for (tables, offset) in self.tables.iter_mut().zip(self.offsets) {
            let nibble = window[usize::from(offset)] % 16;
            tables[bucket / 8][usize::from(nibble)] |= 1 << (bucket % 8);
        }
    }

    /// Adds the positions that pass, at most one entry for each 32 and a few more. Returns false if the backend has no
    /// shuffle, or the text is too short for it. A window must fit at each position.
    #[inline(always)]
    pub fn scan(&self, text: &[u8], positions: Range<usize>, hits: &mut Hits) -> bool {
        dispatch(text, hits, (self, positions))
    }

    /// Vectors of positions at these places, in order, after `at`. A lane is zero if no bucket allows its window.
    #[inline(always)]
    fn test<V: Vector, const SETS: usize, const N: usize>(
        &self,
        count: usize,
        text: &[u8],
        at: usize,
        places: [usize; N],
    ) -> [V; N] {
        assert!(places.iter().all(|&place| place <= places[N - 1]));
        let text = Text::<Forward>::new(&text[at..][..places[N - 1] + V::LANES + self.len - 1]);
        let mut allowed = [[V::splat(u8::MAX); N]; SETS];
        for (tables, offset) in self.tables[..count].iter().zip(self.offsets.map(usize::from)) {
            for index in 0..N {
                // SAFETY: the text was just cut to hold a vector from each place and offset.
                let nibbles = unsafe { text.load::<V>(offset + places[index]) }.and(V::splat(0x0F));
                for set in 0..SETS {
                    allowed[set][index] = allowed[set][index].and(V::table(&tables[set]).lookup(nibbles));
                }
            }
        }
        let mut any = allowed[0];
        for set in &allowed[1..] {
            for index in 0..N {
                any[index] = any[index].or(set[index]);
            }
        }
        any
    }

    /// The first position from `at` on that it does not rule out. It judges only those at which a window fits, and must
    /// have one set and `FEW_OFFSETS`.
    #[inline(always)]
    pub fn skip(&self, text: &[u8], at: usize) -> usize {
        dispatch(text, self, Skip(at))
    }

    /// Whether it can tell at once that a short text has no window. With more than one set, that is too seldom so.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        self.sets == 1 && dispatch(text, self, RulesOut)
    }

    #[inline(always)]
    fn run<V: Vector, const SETS: usize>(
        &self,
        count: usize,
        text: &[u8],
        Range { start: mut at, end }: Range<usize>,
        hits: &mut Hits,
    ) {
        while at + BLOCK * V::LANES <= end {
            let vectors @ [a, b, c, d] =
                self.test::<V, SETS, BLOCK>(count, text, at, [0, V::LANES, 2 * V::LANES, 3 * V::LANES]);
            // With one set, hits are rare enough for this branch to be predicted.
            if SETS == 1 && a.or(b).or(c.or(d)).zeros() == V::low_bits(V::LANES) {
                at += BLOCK * V::LANES;
                continue;
            }
            let failed = Passed::masks::<Forward>(vectors.map(Passed::Zeros)).map(Lanes::bits);
            hits.push_marked(BLOCK * V::LANES / 64, |index| (!failed[index] != 0, (at + 64 * index, !failed[index])));
            at += BLOCK * V::LANES;
        }
        while at < end {
            // Step back to a vector that fits.
            let from = at.min(text.len() + 1 - V::LANES - self.len);
            let [vector] = self.test::<V, SETS, 1>(count, text, from, [0]);
            let passed = !vector.zeros() >> (at - from) & V::low_bits(V::LANES.min(end - at));
            hits.push_marked(1, |_| (passed != 0, (at, passed)));
            at += V::LANES;
        }
    }
}

struct Skip(usize);

impl Kernel<&[u8], &Shuffle> for Skip {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], shuffle: &Shuffle) -> usize {
        let Self(mut at) = self;
        let Some(last) = (text.len() + 1).checked_sub(V::LANES + shuffle.len).filter(|_| V::SHUFFLES) else {
            return at;
        };
        while at < last + V::LANES {
            // Step back to a vector that fits.
            let from = at.min(last);
            let [vector] = shuffle.test::<V, 1, 1>(FEW_OFFSETS, text, from, [0]);
            let passed = (!vector.zeros() & V::low_bits(V::LANES)) >> (at - from);
            if passed != 0 {
                return at + passed.trailing_zeros() as usize;
            }
            at = from + V::LANES;
        }
        at
    }
}

struct RulesOut;

impl Kernel<&[u8], &Shuffle> for RulesOut {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], shuffle: &Shuffle) -> bool {
        if const { V::Narrower::SHUFFLES && V::Narrower::LANES < V::LANES } && text.len() <= BLOCK * V::Narrower::LANES
        {
            return V::Narrower::call(text, shuffle, self);
        }
        let Some(last) = (text.len() + 1).checked_sub(V::LANES + shuffle.len) else { return false };
        if !V::SHUFFLES || last > (BLOCK - 1) * V::LANES {
            return false;
        }
        // The vectors overlap, so that every length takes one path.
        let places = [0, last.min(V::LANES), last.min(2 * V::LANES), last];
        let [a, b, c, d] = shuffle.test::<V, 1, BLOCK>(shuffle.count, text, 0, places);
        a.or(b).or(c.or(d)).zeros() == V::low_bits(V::LANES)
    }
}

impl Kernel<&[u8], &mut Hits> for (&Shuffle, Range<usize>) {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], hits: &mut Hits) -> bool {
        if !V::SHUFFLES {
            return false;
        } else if text.len() < V::LANES + self.0.len {
            return V::Narrower::LANES < V::LANES && V::Narrower::call(text, hits, self);
        }
        let (shuffle, positions) = self;
        match (shuffle.sets, shuffle.count) {
            // A copy stays in registers, where writing the hits cannot seem to change it.
            (1, FEW_OFFSETS) => { *shuffle }.run::<V, 1>(FEW_OFFSETS, text, positions, hits),
            (1, count) => shuffle.run::<V, 1>(count, text, positions, hits),
            (2, count) => shuffle.run::<V, 2>(count, text, positions, hits),
            (_, count) => shuffle.run::<V, MAX_SETS>(count, text, positions, hits),
        }
        true
    }
}
