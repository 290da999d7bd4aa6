//! The floor of a needle that is too long for a probe on every byte. It tests the needle's front, of up to `FLOOR_LEN`
//! bytes.
//!
//! A probe costs the same however few starts are left. So only the first bytes get one, and the starts that pass are
//! compared one by one. Many pass only if those bytes repeat, and then each start that fails rules out others.

use core::hint::select_unpredictable;

use super::Passed;
use super::probe::Probe;
use crate::arch::{Kernel, Vector, Word};
use crate::text::{BLOCK, Direction, Lanes, Needle, Text};

/// The floor tests this many of the needle's first bytes: as many as a mask has lanes.
pub const FLOOR_LEN: usize = 64;
/// A needle of up to this many bytes has no `Front`. No vector without masks is longer.
pub const FULLY_PROBED: usize = 32;
/// How many bytes of a front get a probe.
const PROBED: usize = 8;

/// What a `Probe` would hold for each of `len` bytes, laid out as the needle is in memory.
pub struct Front {
    bytes: [u8; FLOOR_LEN],
    ignored: [u8; FLOOR_LEN],
    len: usize,
    /// A bit for some of the offsets at which the probed bytes occur again.
    repeats: u64,
}

impl Front {
    pub fn new<D: Direction>(needle: &Needle<D>) -> Option<Self> {
        let text = needle.text.first(needle.len().min(FLOOR_LEN));
        if text.len() <= FULLY_PROBED {
            return None;
        }
        let mut front = Self { bytes: [0; FLOOR_LEN], ignored: [0; FLOOR_LEN], len: text.len(), repeats: 0 };
        for offset in 0..front.len {
            let (probe, index) = (Probe::new(needle, offset), text.index(offset, 1));
            (front.bytes[index], front.ignored[index]) = (probe.byte(), probe.ignored());
        }
        let mut offset = front.len - PROBED;
        while offset > 0 {
            let probed = |offset| front.texts::<D>().map(|text| text.after(offset).first(PROBED).bytes());
            let recurs = probed(offset) == probed(0);
            front.repeats |= u64::from(recurs) << offset;
            // Repeats that overlap say little more than one does.
            offset = offset.saturating_sub(if recurs { PROBED } else { 1 });
        }
        Some(front)
    }

    #[inline(always)]
    fn texts<D: Direction>(&self) -> [Text<'_, D>; 2] {
        [Text::new(&self.bytes[..self.len]), Text::new(&self.ignored[..self.len])]
    }

    /// Those of the starts at which the front matches. It has no branch on that, which would be mispredicted.
    #[inline(always)]
    fn matching<V: Vector, D: Direction>(&self, haystack: Text<D>, starts: Lanes<D>) -> Lanes<D> {
        let last = haystack.len().checked_sub(self.len).expect("the needle fits");
        assert!(!starts.without_first_n(last + 1).any() && V::LANES >= Word::LANES);
        let load = {
            // SAFETY: the front fits at each start, and is longer than any vector without masks.
            #[inline(always)]
            |text: Text<D>, at: usize, index: usize| unsafe {
                match V::MASKED_LOADS {
                    true => text.load_masked::<V>(at, Lanes::first_n::<V>(self.len)),
                    false => text.load(at + (index * V::LANES).min(self.len - V::LANES)),
                }
            }
        };
        let (mut wanted, [bytes, ignored]) = ([[V::splat(0); 2]; FLOOR_LEN / Word::LANES], self.texts());
        let wanted = &mut wanted[..FLOOR_LEN / V::LANES];
        for (index, pair) in wanted.iter_mut().enumerate() {
            *pair = [load(bytes, 0, index), load(ignored, 0, index)];
        }
        let (mut rest, mut passed) = (starts, Lanes::NONE);
        while rest.any() {
            let mut difference = V::splat(0);
            for (index, &[bytes, ignored]) in wanted.iter().enumerate() {
                difference = difference.or(load(haystack, rest.first(), index).or(ignored).xor(bytes));
            }
            let (later, is_equal) = (rest.without_first(), difference.zeros() == V::low_bits(V::LANES));
            (rest, passed) = (later, select_unpredictable(is_equal, passed | rest & !later, passed));
        }
        passed
    }

    /// `Thin`, for the starts of less than a block.
    #[inline(never)]
    pub fn thin_few<D: Direction>(&self, haystack: Text<D>, starts: Lanes<D>) -> Lanes<D> {
        self.matching::<Word, D>(haystack, starts)
    }
}

/// Keeps those starts of the haystack's first block at which the front matches.
pub struct Thin<'a, D>(pub &'a mut [Lanes<D>; BLOCK]);

impl<D: Direction> Kernel<Text<'_, D>, &Front> for Thin<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, front: &Front) {
        let ([bytes, ignored], mut vectors) =
            (front.texts::<D>().map(|text| text.first(PROBED)), [Passed::all(); BLOCK]);
        let block = haystack.first(BLOCK * V::LANES + PROBED - 1);
        for offset in 0..PROBED {
            let [byte, ignored] = [bytes, ignored].map(|text| V::splat(text.bytes()[text.index(offset, 1)]));
            for (vector, text) in vectors.iter_mut().zip(block.vectors::<V, BLOCK>(offset)) {
                *vector = vector.and_equal(text.or(ignored), byte);
            }
        }
        // Nothing is known of the starts after the block.
        let (passed, mut next_failed) = (Passed::masks::<D>(vectors), Lanes::NONE);
        for index in (0..Lanes::<D>::masks_in_block::<V>()).rev() {
            let failed = !passed[index] & Lanes::first_n::<V>((BLOCK * V::LANES).min(64));
            let (mut repeats, mut ruled_out) = (front.repeats, failed);
            while repeats != 0 {
                let offset = repeats.trailing_zeros() as usize;
                ruled_out = ruled_out | failed.skip(offset) | next_failed.delay(64 - offset);
                repeats &= repeats - 1;
            }
            self.0[index] = front.matching::<V, D>(haystack.after(64 * index), self.0[index] & !ruled_out);
            next_failed = failed;
        }
    }
}
