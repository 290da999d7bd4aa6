//! Ranks the needle's bytes by how rare they are in a sample of the haystack. That serves any language and any binary
//! format, with no built-in frequency table.

use crate::case::Case;
use crate::simd::{Direction, Needle, Probe, Text, Vector};

/// The sample, in vectors: as many as stay in registers.
const SAMPLE: usize = 8;
/// How many of the needle's bytes are tried, spread evenly. More seldom finds a rarer one.
const TRIED: usize = 32;

/// Needle offsets, the rarest byte first. A short needle fills the rest with 0.
pub type Rarest = [usize; 4];

/// Samples the bytes before `end`, which are in the cache. The `current` probes compete too, and win ties: one of
/// them may be the only odd byte in a long needle.
#[inline(always)]
pub fn rank<V: Vector, D: Direction, C: Case>(
    needle: Needle<D, C>,
    current: &[Probe],
    haystack: Text<D>,
    end: usize,
) -> Rarest {
    let sample: [V; SAMPLE] = haystack.vectors(end - SAMPLE * V::LANES);
    let spacing = needle.len().div_ceil(TRIED);
    let offset_of = |entrant: usize| match current.get(entrant) {
        Some(probe) => probe.offset,
        None => (entrant - current.len()) * spacing,
    };

    // A score is a count above an entrant's number, so plain `min` and `max` sort them without a branch.
    let mut best = [u32::MAX; 4];
    for entrant in 0..current.len() + needle.len().div_ceil(spacing) {
        let byte = V::splat(needle.text.byte(offset_of(entrant)));
        let mut count = 0;
        for vector in sample {
            count += needle.case.difference(vector, byte).zeros().count_ones();
        }
        let mut score = count << u8::BITS | entrant as u32;
        for place in &mut best {
            (*place, score) = (score.min(*place), score.max(*place));
        }
    }
    best.map(|score| if score == u32::MAX { 0 } else { offset_of(usize::from(score as u8)) })
}
