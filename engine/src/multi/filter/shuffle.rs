//! The filter for a few keys: Hyperscan's Teddy.
//!
//! Keys are put in buckets. A probe is one nibble at one offset. Its table says which buckets allow each value there,
//! and one shuffle looks up a vector of nibbles. A position passes if some bucket allows all its probes.
//!
//! Windows are probed by their low nibbles, which say most about text and are the same in both cases. Short keys have
//! too few bytes for that, so both nibbles of their first four are probed.
//!
//! In the image it is a number, `sets`. Unless that is 0, the number of probes, their offsets and the tables follow.

use core::ops::Range;

use crate::arch::{Kernel, Vector};
use crate::list::AnyList;
use crate::multi::image::Fields;
use crate::single::passed::Passed;
use crate::text::{BLOCK, Forward, Lanes, Text};

/// A window has from `FEW_PROBES` to `WINDOW_PROBES`. Short keys have `MAX_PROBES`, with the high nibbles second.
pub const FEW_PROBES: usize = 4;
pub const WINDOW_PROBES: usize = 6;
pub const MAX_PROBES: usize = 8;
/// Each set of tables has eight buckets. More sets than this do not fit in registers.
pub const MAX_SETS: usize = 3;
/// Every offset is less.
const SPAN: usize = 16;

/// By probe, set and nibble: a bit for each bucket.
pub type Tables = [[[u8; 16]; MAX_SETS]; MAX_PROBES];

#[derive(Clone, Copy)]
pub struct Shuffle<'a> {
    tables: &'a [[u8; 16]; MAX_SETS * MAX_PROBES],
    /// Each is less than `SPAN`.
    offsets: [u8; MAX_PROBES],
    probes: usize,
    sets: usize,
}

impl<'a> Shuffle<'a> {
    /// `None` if the image is bad, and `Some(None)` if it has no shuffle here.
    pub fn read(fields: &mut Fields<'a>) -> Option<Option<Self>> {
        let sets @ 1.. = fields.number()? else { return Some(None) };
        let (probes, offsets) = (fields.number()?.min(MAX_PROBES), fields.array()?.map(|offset| offset % SPAN as u8));
        let tables = fields.array::<{ size_of::<Tables>() }>()?.as_chunks().0.first_chunk()?;
        Some(Some(Self { tables, offsets, probes, sets }))
    }

    /// Adds the positions that pass: a position, and a bit for each of up to 64 from there on. That is at most one entry
    /// for each 32 positions, and a few more. The text is taken to go on with zeros. `V` must have shuffles.
    #[inline(always)]
    pub fn scan<V: Vector>(&self, text: &[u8], mut positions: Range<usize>, hits: &mut AnyList<(usize, u64)>) {
        const { assert!(V::MASKED_LOADS || V::LANES + SPAN <= 64) };
        if const { V::SHUFFLES } {
            if positions.len() >= BLOCK * V::LANES {
                positions.start = V::call_apart(text, &mut *hits, Blocks(self, positions.clone()));
            }
            match self.sets {
                1 => self.scan_rest::<V, 1>(text, positions, hits),
                _ => self.scan_rest::<V, MAX_SETS>(text, positions, hits),
            }
        }
    }

    /// A lane is zero if no bucket allows its position. `load` gives one of `N` vectors, from an offset.
    #[inline(always)]
    fn test<V: Vector, const SETS: usize, const N: usize>(
        &self,
        probes: usize,
        load: impl Fn(usize, usize) -> V,
    ) -> [V; N] {
        let mut allowed = [[V::splat(u8::MAX); N]; SETS];
        let mut apply = {
            #[inline(always)]
            |probe: usize, index: usize, nibbles: V| {
                for (set, allowed) in allowed.iter_mut().enumerate() {
                    allowed[index] = allowed[index].and(V::table(&self.tables[probe * MAX_SETS + set]).lookup(nibbles));
                }
            }
        };
        if probes == MAX_PROBES {
            for offset in 0..MAX_PROBES / 2 {
                for index in 0..N {
                    let text = load(index, offset);
                    apply(2 * offset, index, text.and(V::splat(0x0F)));
                    apply(2 * offset + 1, index, text.high_nibbles());
                }
            }
        } else {
            for probe in 0..probes.min(WINDOW_PROBES) {
                for index in 0..N {
                    apply(probe, index, load(index, self.offsets[probe].into()).and(V::splat(0x0F)));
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

    /// Scans whole blocks, and returns where they ended.
    #[inline(always)]
    fn scan_blocks<V: Vector, const SETS: usize>(
        &self,
        probes: usize,
        text: &[u8],
        positions: Range<usize>,
        hits: &mut AnyList<(usize, u64)>,
    ) -> usize {
        let (mut at, end) = (positions.start, positions.end.min(text.len().saturating_sub(SPAN)));
        while at + BLOCK * V::LANES <= end {
            let vectors @ [a, b, c, d] = self.test::<V, SETS, BLOCK>(
                probes,
                // SAFETY: the block is followed by `SPAN` more bytes, and each offset is less.
                #[inline(always)]
                |index, offset| unsafe { Text::<Forward>::new(text).load(at + index * V::LANES + offset) },
            );
            // With one set, hits are rare enough for this branch to be predicted.
            if SETS > 1 || a.or(b).or(c.or(d)).zeros() != V::low_bits(V::LANES) {
                let failed = Passed::masks::<Forward>(vectors.map(Passed::Zeros)).map(Lanes::bits);
                hits.push_marked(BLOCK * V::LANES / 64, |index| {
                    (!failed[index] != 0, (at + 64 * index, !failed[index]))
                });
            }
            at += BLOCK * V::LANES;
        }
        at
    }

    /// Scans a vector at a time, up to the end of the text if need be.
    #[inline(always)]
    fn scan_rest<V: Vector, const SETS: usize>(
        &self,
        text: &[u8],
        positions: Range<usize>,
        hits: &mut AnyList<(usize, u64)>,
    ) {
        let Range { start: mut at, end } = positions;
        while at < end {
            let (mut rest, mut padded) = (&text[at..], None);
            if !V::MASKED_LOADS && rest.len() < V::LANES + SPAN {
                let padded = padded.insert([0; 64]);
                padded[..rest.len()].copy_from_slice(rest);
                rest = padded;
            }
            let load = {
                #[inline(always)]
                |_, offset: usize| {
                    let (rest, len) = (Text::<Forward>::new(rest), rest.len().min(2 * V::LANES).saturating_sub(offset));
                    // SAFETY: the mask covers just the text. Without masks, it has a vector and `SPAN` more.
                    unsafe {
                        if V::MASKED_LOADS {
                            rest.load_masked(offset, Lanes::first_n::<V>(len))
                        } else {
                            rest.load(offset)
                        }
                    }
                }
            };
            let [vector] = self.test::<V, SETS, 1>(self.probes, load);
            let passed = !vector.zeros() & V::low_bits(V::LANES.min(end - at));
            hits.push_marked(1, |_| (passed != 0, (at, passed)));
            at += V::LANES;
        }
    }
}

/// The long loops are apart, so that a short text saves no registers for them.
struct Blocks<'a>(&'a Shuffle<'a>, Range<usize>);

impl Kernel<&[u8], &mut AnyList<(usize, u64)>> for Blocks<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], hits: &mut AnyList<(usize, u64)>) -> usize {
        // A copy stays in registers, where writing the hits cannot seem to change it.
        let (shuffle, positions) = (*self.0, self.1);
        match (shuffle.sets, shuffle.probes) {
            (1, FEW_PROBES) => shuffle.scan_blocks::<V, 1>(FEW_PROBES, text, positions, hits),
            (1, probes) => shuffle.scan_blocks::<V, 1>(probes, text, positions, hits),
            (2, probes) => shuffle.scan_blocks::<V, 2>(probes, text, positions, hits),
            (_, probes) => shuffle.scan_blocks::<V, MAX_SETS>(probes, text, positions, hits),
        }
    }
}
