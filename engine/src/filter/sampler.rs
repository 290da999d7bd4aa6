//! The filter for many windows. It hashes one q-gram of the text every `stride` bytes, into a table whose bits say at
//! which of its first `stride` offsets some window has such a q-gram.

use alloc::vec::Vec;
use core::ops::Range;

use super::grams::HASH_FACTOR;
use super::shuffle::Hits;
use crate::arch::{Kernel, Vector, Word, dispatch};
use crate::error::Error;
use crate::text::{Forward, Text};
use crate::{fallible, steps};

/// A table entry has a bit for each offset.
pub const MAX_STRIDE: usize = 8;
/// How many samples are looked up before any is examined.
const GROUP: usize = 64;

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
        if self.stride == 1 { GROUP } else { self.stride }
    }

    /// Adds the positions that pass. Some may be just past the range.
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
        let (stride, grams) = (sampler.stride, Text::<Forward>::new(&text[sampler.stride - 1..]));
        // SAFETY: the shift leaves an index that is less than the table's length.
        let lookup = |gram: Word| unsafe { *sampler.table.get_unchecked(sampler.index(gram)) };
        while at < end {
            let (mut found, mut sample) = ([0; GROUP], at);
            for eight in found.as_chunks_mut::<8>().0 {
                if sample + 7 * stride + Word::LANES <= grams.len() {
                    for bits in eight {
                        // SAFETY: a word was just checked to fit at the last of the eight.
                        (*bits, sample) = (lookup(unsafe { grams.load(sample) }), sample + stride);
                    }
                } else {
                    for bits in eight.iter_mut().take(end.saturating_sub(sample).div_ceil(stride)) {
                        steps::take(1);
                        (*bits, sample) = (lookup(Word::read(&grams.bytes()[sample..])), sample + stride);
                    }
                }
                if sample >= end {
                    break;
                }
            }
            let mut empty = 0;
            for lane in (0..GROUP).step_by(V::LANES) {
                empty |= Text::<Forward>::new(&found).vectors::<V, 1>(lane)[0].zeros() << lane;
            }
            let mut passed = !empty;
            if stride == 1 {
                hits.push_marked(1, |_| (passed != 0, (at, passed)));
            } else {
                while passed != 0 {
                    let index = passed.trailing_zeros() as usize;
                    hits.push((at + index * stride, found[index % GROUP].into()));
                    passed &= passed - 1;
                }
            }
            at += GROUP * stride;
        }
    }
}
