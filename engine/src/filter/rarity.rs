//! Ranks the needle's bytes by how rare they are in a sample of the haystack. That serves any language and any binary
//! format, with no built-in frequency table.

use crate::case::Case;
use crate::simd::backend::dispatch;
use crate::simd::{Direction, Forward, Kernel, MAX_PROBES, Needle, Probe, Text, Vector};

/// The sample, in vectors: about as many as stay in registers.
const SAMPLE: usize = 12;
/// The most bytes that a sample can be, on any backend.
pub const MAX_SAMPLE: usize = SAMPLE * 64;
/// How many of the needle's bytes are tried, spread evenly. More seldom finds a rarer one.
const TRIED: usize = 32;
/// The probes in use are tried too.
const ENTRANTS: usize = TRIED + MAX_PROBES;

/// Needle offsets, the rarest byte first. A short needle fills the rest with 0.
pub type Rarest = [usize; 4];

/// The `current` probes compete too, and win ties: one of them may be the only odd byte in a long needle.
pub fn rank<D: Direction, C: Case>(needle: Needle<D, C>, current: &[Probe], sample: &[u8]) -> Rarest {
    let spacing = needle.len().div_ceil(TRIED);
    let entrants = current.len() + needle.len().div_ceil(spacing);
    let offset_of = |entrant: usize| match current.get(entrant) {
        Some(probe) => probe.offset,
        None => (entrant - current.len()) * spacing,
    };
    let mut bytes = [0; ENTRANTS];
    for (entrant, byte) in bytes[..entrants].iter_mut().enumerate() {
        *byte = needle.text.byte(offset_of(entrant));
    }
    let ranking = dispatch(sample, &bytes[..entrants], Census { loose_bits: C::LOOSE_BITS });
    ranking.map(|entrant| if usize::from(entrant) < entrants { offset_of(entrant.into()) } else { 0 })
}

/// A count above a one-byte index, so that `min` and `max` sort them without a branch.
#[inline(always)]
pub(super) fn score(count: u32, index: usize) -> u32 {
    count << u8::BITS | index as u32
}

/// Keeps the lowest scores, in order.
#[inline(always)]
pub(super) fn enter(best: &mut [u32; 4], mut score: u32) {
    for place in best {
        (*place, score) = (score.min(*place), score.max(*place));
    }
}

/// Counts each of some bytes in a sample, and gives the indices of the four rarest.
struct Census {
    /// Ignoring these bits folds case roughly, which is good enough for a ranking.
    loose_bits: u8,
}

impl Kernel<&[u8], &[u8]> for Census {
    type Output = [u8; 4];

    #[inline(always)]
    fn run<V: Vector>(self, sample: &[u8], bytes: &[u8]) -> [u8; 4] {
        let mut sample: [V; SAMPLE] = Text::<Forward>::new(sample).vectors(0);
        for vector in &mut sample {
            *vector = vector.or(V::splat(self.loose_bits));
        }
        let mut best = [u32::MAX; 4];
        for (index, byte) in bytes.iter().enumerate() {
            let mut count = 0;
            for vector in sample {
                count += vector.xor(V::splat(byte | self.loose_bits)).zeros().count_ones();
            }
            enter(&mut best, score(count, index));
        }
        best.map(|score| score as u8)
    }
}
