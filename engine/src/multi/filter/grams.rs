//! The filter for many keys: one lookup in a hash table for each q-gram of the text.
//!
//! Keys fall into four classes by length, and a longer one is known by more of its grams. An entry has a bit for each
//! class and offset at which some key has a gram with its hash. A start passes if one class has all its bits.

use super::{Passed, REACH, STRIP, Strip};
use crate::arch::{CASE_BIT, Vector};
use crate::multi::image::Fields;
use crate::text::Width;

pub const SHORTEST_GRAM: usize = 3;
pub const LONGEST_GRAM: usize = 8;
/// For each class, the offsets of its grams. The bits of an entry are in this order.
pub const CLASSES: [&[usize]; 4] = [&[0], &[0, 2], &[0, 4], &[0, 4, 8]];
const LAST_OFFSET: usize = 8;

const _: () = assert!(LAST_OFFSET + LONGEST_GRAM <= REACH);

#[derive(Clone, Copy)]
pub struct Hash {
    /// Its low zeros shift the bytes beyond the gram out.
    multiplier: u64,
    ignored_bits: u64,
    shift: u32,
}

impl Hash {
    pub fn new(q: usize, folds_case: bool, table_bits: u32) -> Self {
        debug_assert!((SHORTEST_GRAM..=LONGEST_GRAM).contains(&q) && table_bits > 0);
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let ignored_bits = u64::from_ne_bytes([if folds_case { CASE_BIT } else { 0 }; 8]);
        Self { multiplier: GOLDEN_RATIO << (8 * (LONGEST_GRAM - q)), ignored_bits, shift: u64::BITS - table_bits }
    }

    /// The place in the table of the gram that these bytes begin with.
    #[inline(always)]
    pub fn of(self, bytes: [u8; LONGEST_GRAM]) -> usize {
        ((u64::from_le_bytes(bytes) | self.ignored_bits).wrapping_mul(self.multiplier) >> self.shift) as usize
    }
}

#[derive(Clone, Copy)]
pub struct Grams<'a> {
    q: usize,
    hash: Hash,
    /// It has an entry for every hash.
    table: &'a [u8],
}

impl<'a> Grams<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let q = fields.number().filter(|q| (SHORTEST_GRAM..=LONGEST_GRAM).contains(q))?;
        let folds_case = fields.number()? != 0;
        let table = fields.list().filter(|table| table.len() > 1 && table.len().is_power_of_two())?;
        Some(Self { q, hash: Hash::new(q, folds_case, table.len().ilog2()), table })
    }

    /// Looks up the gram at every `STEP`th of `len` positions, and at a few more.
    #[inline(always)]
    fn look_up<V: Vector, const STEP: usize>(self, bytes: &[u8], len: usize, entries: &mut [u8]) {
        for (group, entries) in entries.as_chunks_mut::<8>().0[..len.div_ceil(8)].iter_mut().enumerate() {
            let bytes = &bytes[8 * group..][..8 + LONGEST_GRAM];
            for at in (0..8).step_by(STEP) {
                let place = self.hash.of(core::array::from_fn(|index| bytes[at + index]));
                // SAFETY: the hash has as many bits as the table's length.
                entries[at] = V::scalar(unsafe { *self.table.get_unchecked(place) }.into()) as u8;
            }
        }
    }

    #[inline(always)]
    pub(super) fn test<V: Vector>(&self, strip: Strip, width: Width) -> Passed {
        // A gram that is not looked up rules nothing out.
        let mut entries = [u8::MAX; STRIP + REACH];
        let len = strip.len + LAST_OFFSET;
        match width {
            Width::One => self.look_up::<V, 1>(strip.bytes, len, &mut entries),
            Width::Two => self.look_up::<V, 2>(strip.bytes, len, &mut entries),
            Width::Four => self.look_up::<V, 4>(strip.bytes, len, &mut entries),
        }
        let first_unknown = strip.known.saturating_sub(self.q - 1);
        if first_unknown < len {
            entries[first_unknown..].fill(u8::MAX);
        }

        let mut passed = Passed::default();
        for (word, passed) in passed[..strip.words].iter_mut().enumerate() {
            let entries = &entries[64 * word..][..64 + LAST_OFFSET];
            for lane in (0..64.min(strip.len - 64 * word)).step_by(V::LANES) {
                let at = |offset: usize| V::load_from(&entries[lane + offset..]);
                // Each shift brings a gram's bit down to that of its class's first gram.
                let second = at(2).shift_down::<1>().and(V::splat(0b10));
                let third = at(4).shift_down::<1>().and(V::splat(0b1000));
                let fourth = at(4).shift_down::<1>().and(at(8).shift_down::<2>()).and(V::splat(0b10_0000));
                let classes = V::splat(1).or(second).or(third.or(fourth));
                *passed |= (!at(0).and(classes).zeros() & V::low_bits(V::LANES)) << lane;
            }
        }
        passed
    }
}
