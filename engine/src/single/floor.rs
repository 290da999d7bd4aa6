//! The floor of a needle that is too long for a probe on every byte. It tests the needle's front, of up to `FLOOR_LEN`
//! bytes.
//!
//! A probe costs the same however few starts are left. So only the first bytes get one, and the starts that pass are
//! compared one by one. Many pass only if those bytes repeat, and then each start that fails rules out others. If many
//! are still left, the bytes outside those repeats get a probe instead.

use core::hint::select_unpredictable;

use super::passed::Passed;
use super::probes::Probe;
use crate::arch::{Kernel, Vector, Word, set_bits};
use crate::text::{BLOCK, Direction, Lanes, Needle, Text};

/// The floor tests this many of the needle's first bytes: as many as a mask has lanes.
pub const FLOOR_LEN: usize = 64;
/// A needle of up to this many bytes has no `Front`. No vector without masks is longer.
pub const FULLY_PROBED: usize = 32;
/// How many bytes of a front get a probe.
const PROBED: usize = 8;
const FIRST_BYTES: u64 = (1 << PROBED) - 1;
/// Comparing a start costs about as much as a probe. Probing the starts after a block costs this many more.
const NEXT_STARTS_COST: usize = 8;

/// What a `Probe` would hold for each of `len` bytes, laid out as the needle is in memory.
pub struct Front {
    bytes: [u8; FLOOR_LEN],
    ignored: [u8; FLOOR_LEN],
    len: u8,
    /// A bit for some of the offsets at which the probed bytes occur again.
    repeats: u64,
    /// A bit for each byte that is neither probed nor in one of those repeats, and how many there are.
    outside_repeats: u64,
    outside_count: u8,
}

impl Front {
    pub fn new<D: Direction>(needle: &Needle<D>) -> Option<Self> {
        let text = needle.text.first(needle.len().min(FLOOR_LEN));
        if text.len() <= FULLY_PROBED {
            return None;
        }
        let (mut bytes, mut ignored, len) = ([0; FLOOR_LEN], [0; FLOOR_LEN], text.len());
        for offset in 0..len {
            let (probe, index) = (Probe::new(needle, offset), text.index(offset, 1));
            (bytes[index], ignored[index]) = (probe.byte(), probe.ignored());
        }
        let probed = |offset| [&bytes, &ignored].map(|all| &all[text.index(offset, PROBED)..][..PROBED]);
        let (mut offset, mut repeats) = (len - PROBED, 0);
        let mut outside_repeats = Word::low_bits(len) & !FIRST_BYTES;
        while offset > 0 {
            if probed(offset) == probed(0) {
                repeats |= 1 << offset;
                outside_repeats &= !(FIRST_BYTES << offset);
                // Repeats that overlap say little more than one does.
                offset = offset.saturating_sub(PROBED);
            } else {
                offset -= 1;
            }
        }
        let outside_count = outside_repeats.count_ones() as u8;
        Some(Self { bytes, ignored, len: len as u8, repeats, outside_repeats, outside_count })
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len.into()
    }

    #[inline(always)]
    fn texts<D: Direction>(&self) -> [Text<'_, D>; 2] {
        [Text::new(&self.bytes[..self.len()]), Text::new(&self.ignored[..self.len()])]
    }

    /// The starts in the haystack's first `count` vectors that pass a probe at each offset whose bit is set.
    #[inline(always)]
    fn probe<V: Vector, D: Direction>(&self, haystack: Text<D>, count: usize, offsets: u64) -> [Lanes<D>; BLOCK] {
        let reach = (u64::BITS - offsets.leading_zeros()) as usize;
        let (texts, mut vectors) = (self.texts::<D>().map(|text| text.first(reach)), [Passed::all(); BLOCK]);
        let block = haystack.first(count * V::LANES + reach - 1);
        for offset in set_bits(offsets) {
            let [byte, ignored] = texts.map(|text| V::splat(text.bytes()[text.index(offset, 1)]));
            for (index, vector) in vectors[..count].iter_mut().enumerate() {
                // SAFETY: the offset is less than `reach`.
                *vector = vector.and_equal(unsafe { block.load::<V>(offset + index * V::LANES) }.or(ignored), byte);
            }
        }
        Passed::masks(vectors)
    }

    /// Those of the starts at which the front matches. It has no branch on that, which would be mispredicted.
    #[inline(always)]
    fn matching<V: Vector, D: Direction>(&self, haystack: Text<D>, starts: Lanes<D>) -> Lanes<D> {
        let last = haystack.len().checked_sub(self.len()).expect("the needle fits");
        assert!(!starts.without_first_n(last + 1).any() && V::LANES >= Word::LANES);
        let load = {
            // SAFETY: the front fits at each start, and is longer than any vector without masks.
            #[inline(always)]
            |text: Text<D>, at: usize, index: usize| unsafe {
                match V::MASKED_LOADS {
                    true => text.load_masked::<V>(at, Lanes::first_n::<V>(self.len())),
                    false => text.load(at + (index * V::LANES).min(self.len() - V::LANES)),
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
        let (starts, count) = (BLOCK * V::LANES, Lanes::<D>::masks_in_block::<V>());
        let (masks, passed) = (&mut self.0[..count], front.probe::<V, D>(haystack, BLOCK, FIRST_BYTES));
        // Nothing is known yet of the starts after the block.
        let mut failed = [Lanes::NONE; BLOCK + 1];
        for index in 0..count {
            failed[index] = !passed[index] & Lanes::first_n::<V>(starts.min(64));
            masks[index] = masks[index] & passed[index];
        }
        for offset in set_bits(front.repeats) {
            for index in 0..count {
                masks[index] = masks[index] & !(failed[index].skip(offset) | failed[index + 1].delay(64 - offset));
            }
        }
        let left: usize = masks.iter().map(|mask| mask.count()).sum();
        if starts < 64 || left <= usize::from(front.outside_count) + NEXT_STARTS_COST {
            for (index, mask) in masks.iter_mut().enumerate() {
                *mask = front.matching::<V, D>(haystack.after(64 * index), *mask);
            }
            return;
        }
        // These starts end where the last repeat of the block's last start begins.
        let back = 64 - (front.len() - PROBED);
        let [next, ..] = front.probe::<V, D>(haystack.after(starts - back), 64 / V::LANES, FIRST_BYTES);
        for offset in set_bits(front.repeats) {
            masks[count - 1] = masks[count - 1] & !(!next).skip(back).delay(64 - offset);
        }
        for (mask, passed) in masks.iter_mut().zip(front.probe::<V, D>(haystack, BLOCK, front.outside_repeats)) {
            *mask = *mask & passed;
        }
    }
}
