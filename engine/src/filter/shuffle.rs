//! The filter for a few windows: Hyperscan's Teddy, on the low four bits of each byte.
//!
//! Windows are put in buckets. For each offset, a table says which buckets allow each nibble there, and one shuffle
//! looks up a vector of nibbles. The high bits of text say little, and without them ASCII case is ignored for free.

use core::ops::Range;

use crate::arch::{Kernel, Vector, dispatch};
use crate::list::AnyList;
use crate::text::{BLOCK, Forward, Lanes, Text};

pub const MAX_OFFSETS: usize = 6;
/// Each set of tables has eight buckets. More sets than this do not fit in registers.
pub const MAX_SETS: usize = 3;

#[derive(Clone, Copy)]
pub struct Shuffle {
    /// By offset, set and nibble: a bit for each bucket.
    tables: [[[u8; 16]; MAX_SETS]; MAX_OFFSETS],
    offsets: usize,
    sets: usize,
}

/// A position, and a bit for each of up to 64 from there on that passed.
pub type Hits = AnyList<(usize, u64)>;

impl Shuffle {
    pub fn new(offsets: usize, sets: usize) -> Self {
        Self { tables: Default::default(), offsets, sets }
    }

    pub fn insert(&mut self, bucket: usize, window: &[u8]) {
        for (tables, byte) in self.tables.iter_mut().zip(window) {
            tables[bucket / 8][usize::from(byte % 16)] |= 1 << (bucket % 8);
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
    fn test<V: Vector, const SETS: usize, const N: usize>(&self, text: &[u8], at: usize, places: [usize; N]) -> [V; N] {
        assert!(places.iter().all(|&place| place <= places[N - 1]));
        let text = Text::<Forward>::new(&text[at..][..places[N - 1] + V::LANES + self.offsets - 1]);
        let mut allowed = [[V::splat(u8::MAX); N]; SETS];
        for (offset, tables) in self.tables[..self.offsets].iter().enumerate() {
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

    /// Whether it can tell at once that a short text has no window. With more than one set, that is too seldom so.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        self.sets == 1 && dispatch(text, self, RulesOut)
    }

    #[inline(always)]
    fn run<V: Vector, const SETS: usize>(
        &self,
        text: &[u8],
        Range { start: mut at, end }: Range<usize>,
        hits: &mut Hits,
    ) {
        while at + BLOCK * V::LANES <= end {
            let vectors @ [a, b, c, d] =
                self.test::<V, SETS, BLOCK>(text, at, [0, V::LANES, 2 * V::LANES, 3 * V::LANES]);
            // With one set, hits are rare enough for this branch to be predicted.
            if SETS == 1 && a.or(b).or(c.or(d)).zeros() == V::low_bits(V::LANES) {
                at += BLOCK * V::LANES;
                continue;
            }
            let failed = Lanes::<Forward>::zero_in_block(vectors).map(Lanes::bits);
            hits.push_marked(BLOCK * V::LANES / 64, |index| (!failed[index] != 0, (at + 64 * index, !failed[index])));
            at += BLOCK * V::LANES;
        }
        while at < end {
            // Step back to a vector that fits.
            let from = at.min(text.len() + 1 - V::LANES - self.offsets);
            let [vector] = self.test::<V, SETS, 1>(text, from, [0]);
            let passed = !vector.zeros() >> (at - from) & V::low_bits(V::LANES.min(end - at));
            hits.push_marked(1, |_| (passed != 0, (at, passed)));
            at += V::LANES;
        }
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
        let Some(last) = (text.len() + 1).checked_sub(V::LANES + shuffle.offsets) else { return false };
        if !V::SHUFFLES || last > (BLOCK - 1) * V::LANES {
            return false;
        }
        // The vectors overlap, so that every length takes one path.
        let places = [0, last.min(V::LANES), last.min(2 * V::LANES), last];
        let [a, b, c, d] = shuffle.test::<V, 1, BLOCK>(text, 0, places);
        a.or(b).or(c.or(d)).zeros() == V::low_bits(V::LANES)
    }
}

impl Kernel<&[u8], &mut Hits> for (&Shuffle, Range<usize>) {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], hits: &mut Hits) -> bool {
        if !V::SHUFFLES {
            return false;
        } else if text.len() < V::LANES + self.0.offsets {
            return V::Narrower::LANES < V::LANES && V::Narrower::call(text, hits, self);
        }
        let (shuffle, positions) = self;
        match shuffle.sets {
            1 => shuffle.run::<V, 1>(text, positions, hits),
            2 => shuffle.run::<V, 2>(text, positions, hits),
            _ => shuffle.run::<V, MAX_SETS>(text, positions, hits),
        }
        true
    }
}
