//! The filter for many windows. It hashes one q-gram of the text every `stride` bytes, into a table whose bits say at
//! which of its first `stride` offsets some window has such a q-gram.

use alloc::vec::Vec;
use core::ops::Range;

use super::shuffle::Hits;
use crate::arch::{Kernel, Vector, Word, dispatch};
use crate::error::Error;
use crate::single::grams::HASH_FACTOR;
use crate::text::{Forward, Text};
use crate::{fallible, steps};

/// A table entry has a bit for each offset.
pub const MAX_STRIDE: usize = 8;
/// The bits of this many samples fill a word at most, and make one entry of the hits.
const GROUP: usize = 64 / MAX_STRIDE;

pub struct Sampler {
    pub(super) stride: usize,
    /// Set in every byte before it is hashed.
    ignored: u64,
    /// Shifted left, so that the bytes after the q-gram drop out of the product.
    factor: u64,
    shift: u32,
    /// It has `2^(64 - shift)` entries.
    table: Vec<u8>,
}

impl Sampler {
    /// For windows of `q + stride - 1` bytes.
    pub fn new(q: usize, stride: usize, ignored: u64, table_bits: u32) -> Result<Self, Error> {
        assert!((1..usize::BITS).contains(&table_bits));
        let (factor, table) = (HASH_FACTOR << (64 - 8 * q), fallible::filled(0, 1 << table_bits)?);
        Ok(Self { stride, ignored, factor, shift: 64 - table_bits, table })
    }

    #[inline(always)]
    fn index(&self, gram: Word) -> usize {
        ((gram.0 | self.ignored).wrapping_mul(self.factor) >> self.shift) as usize
    }

    pub fn insert(&mut self, window: &[u8]) {
        for offset in 0..self.stride {
            let index = self.index(Word::read(&window[offset..]));
            self.table[index] |= 1 << (self.stride - 1 - offset);
        }
    }

    /// `scan` adds at most one entry for each this many positions.
    #[inline(always)]
    pub fn positions_per_entry(&self) -> usize {
        GROUP * self.stride
    }

    /// Adds the positions that pass. A window must fit at each position, and the text have a word.
    #[inline(always)]
    pub fn scan(&self, text: &[u8], positions: Range<usize>, hits: &mut Hits) {
        dispatch(text, hits, (self, positions));
    }

    pub fn memory(&self) -> usize {
        self.table.len()
    }
}

impl Kernel<&[u8], &mut Hits> for (&Sampler, Range<usize>) {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], hits: &mut Hits) {
        let (sampler, Range { start: mut at, end }) = self;
        let (stride, step) = (sampler.stride, sampler.positions_per_entry());
        // SAFETY: the shift leaves an index that is less than the table's length.
        let lookup = |gram: Word| u64::from(unsafe { *sampler.table.get_unchecked(sampler.index(gram)) });
        // A sample lies at the last of its positions. These groups are whole, and a word fits at each of their samples.
        let whole = (end.min((text.len() + 1).saturating_sub(Word::LANES)).saturating_sub(at)) / step;
        hits.push_marked(whole, |_| {
            let (first, mut sample, mut passed) = (at, at + step - 1, 0);
            for _ in 0..GROUP {
                // SAFETY: the group is whole.
                passed = passed << stride | lookup(unsafe { Text::<Forward>::new(text).load(sample) });
                sample = sample.wrapping_sub(stride);
            }
            at += step;
            (passed != 0, (first, passed))
        });
        while at < end {
            steps::take(GROUP);
            let (mut sample, mut passed) = (at + step - 1, 0);
            for _ in 0..GROUP {
                passed = passed << stride | lookup(Word::read_at(text, sample));
                sample = sample.wrapping_sub(stride);
            }
            passed &= V::low_bits(step.min(end - at));
            hits.push_marked(1, |_| (passed != 0, (at, passed)));
            at += step;
        }
    }
}
