//! Ranks the needle's bytes by how rare they are in a sample of the haystack. That serves any language and any binary
//! format.

use super::probes::{Probe, RANKED};
use super::rarity::COMMONNESS;
use crate::arch::{CASE_BIT, Kernel, Vector, dispatch};
use crate::steps;
use crate::text::{Direction, Forward, Needle, Text};

/// The sample, in vectors: about as many as stay in registers.
const SAMPLE: usize = 12;
/// How many of the needle's bytes are tried, spread evenly. More seldom finds a rarer one.
const TRIED: usize = 32;

/// The rarest first. The `current` probes compete too: one of them may be the only odd byte in a long needle.
#[inline(never)]
pub fn rarest<D: Direction>(needle: &Needle<D>, current: &[Probe], sample: &[u8]) -> [Probe; RANKED] {
    let (len, current) = (needle.len().min(Probe::MAX_OFFSET), &current[..current.len().min(TRIED)]);
    // An odd spacing meets every byte of a wide unit.
    let spacing = len.div_ceil(TRIED) | usize::from(needle.width.bytes() > 1);
    let tried = current.len() + len.div_ceil(spacing);
    let offset = |index: usize| current.get(index).map_or_else(|| (index - current.len()) * spacing, |p| p.offset());
    let mut bytes = [0; 2 * TRIED];
    for (index, byte) in bytes[..tried].iter_mut().enumerate() {
        *byte = needle.case.fold(needle.text.byte(offset(index)));
    }
    steps::take(tried * SAMPLE);
    let ranking =
        dispatch(sample, &bytes[..tried], Count { ignored: if needle.case.is_exact() { 0 } else { CASE_BIT } });
    ranking.map(|index| Probe::new(needle, offset(if usize::from(index) < tried { index } else { ranking[0] }.into())))
}

/// Counts each of some bytes in a sample, and gives the indices of the rarest.
struct Count {
    /// Ignoring these bits in every byte folds case roughly, which is good enough for a ranking.
    ignored: u8,
}

impl Kernel<&[u8], &[u8]> for Count {
    type Output = [u8; RANKED];

    #[inline(always)]
    fn run<V: Vector>(self, sample: &[u8], bytes: &[u8]) -> Self::Output {
        // They are spread out, because one place may be unlike the rest.
        let (text, mut sample) = (Text::<Forward>::new(sample), [V::splat(0); SAMPLE]);
        for (index, vector) in sample.iter_mut().enumerate() {
            *vector = text.vectors::<V, 1>(index * (text.len() / SAMPLE))[0].or(V::splat(self.ignored));
        }
        let mut best = [u32::MAX; RANKED];
        for (index, &byte) in bytes.iter().enumerate() {
            let mut count = 0;
            for vector in sample {
                count += vector.xor(V::splat(byte | self.ignored)).zeros().count_ones();
            }
            // So small a sample cannot tell one rare byte from another. The guess decides between those.
            let score = count * 64 + u32::from(COMMONNESS[usize::from(byte)]);
            keep_lowest(&mut best, score << u8::BITS | index as u32);
        }
        best.map(|score| score as u8)
    }
}

/// Keeps the lowest scores in order, without a branch.
#[inline(always)]
fn keep_lowest(best: &mut [u32; RANKED], mut score: u32) {
    for place in best {
        (*place, score) = (score.min(*place), score.max(*place));
    }
}
