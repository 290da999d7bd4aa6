//! The filter for many windows. It hashes one q-gram of the text every `stride` bytes, into a table whose bits say at
//! which of its first `stride` offsets some window has such a q-gram.
//!
//! In the image it is the numbers q and `stride`, and the table as a list. Its length is a power of two.

use core::ops::Range;

use crate::arch::{Kernel, Vector, Word};
use crate::list::AnyList;
use crate::multi::image::Fields;
use crate::single::grams::HASH_FACTOR;
use crate::steps;
use crate::text::{Forward, Text};

/// A table entry has a bit for each offset.
pub const MAX_STRIDE: usize = 8;
/// The bits of this many samples fill a word at most, and make one entry of the hits.
const GROUP: usize = 64 / MAX_STRIDE;

/// Maps a q-gram to an entry of the table.
#[derive(Clone, Copy)]
pub struct GramHash {
    /// Set in every byte before it is hashed.
    ignored: u64,
    /// Shifted left, so that the bytes after the q-gram drop out of the product.
    factor: u64,
    shift: u32,
}

impl GramHash {
    /// For q from 1 to 8, and a table of at least two entries.
    pub fn new(q: usize, ignored: u8, entries: usize) -> Self {
        Self { ignored: Word::splat(ignored).0, factor: HASH_FACTOR << (64 - 8 * q), shift: 64 - entries.ilog2() }
    }

    /// It is less than the number of entries.
    #[inline(always)]
    pub fn index(&self, gram: Word) -> usize {
        ((gram.0 | self.ignored).wrapping_mul(self.factor) >> self.shift) as usize
    }
}

pub struct Sampler<'a> {
    stride: usize,
    /// It was made for the table's length.
    hash: GramHash,
    table: &'a [u8],
}

impl<'a> Sampler<'a> {
    pub fn read(fields: &mut Fields<'a>, ignored: u8) -> Option<Self> {
        let (q, stride) = (fields.number()?.clamp(1, Word::LANES), fields.number()?.clamp(1, MAX_STRIDE));
        let table = fields.list().filter(|table| table.len() >= 2)?;
        Some(Self { stride, hash: GramHash::new(q, ignored, table.len()), table })
    }

    /// `scan` adds at most one entry for each this many positions.
    #[inline(always)]
    pub fn positions_per_entry(&self) -> usize {
        GROUP * self.stride
    }

    /// Adds the positions that pass, as `Shuffle::scan` does. The text must have a word.
    #[inline(always)]
    pub fn scan<V: Vector>(&self, text: &[u8], positions: Range<usize>, hits: &mut AnyList<(usize, u64)>) {
        // It uses no vectors, but the wide backends have quicker shifts. One copy serves the others.
        if V::LANES > 16 {
            V::Quick::call_apart(text, hits, (self, positions))
        } else {
            Word::call(text, hits, (self, positions))
        }
    }
}

impl Kernel<&[u8], &mut AnyList<(usize, u64)>> for (&Sampler<'_>, Range<usize>) {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], hits: &mut AnyList<(usize, u64)>) {
        let (sampler, Range { start: mut at, end }) = self;
        let (stride, step, hash) = (sampler.stride, sampler.positions_per_entry(), sampler.hash);
        // SAFETY: the index is less than the table's length.
        let lookup = |gram: Word| u64::from(unsafe { *sampler.table.get_unchecked(hash.index(gram)) });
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
