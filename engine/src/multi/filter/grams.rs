//! The filter for many keys: lookups of the text's q-grams in one hash table.
//!
//! Keys fall into four classes by length, and a longer one is known by more of its grams. An entry has a bit for each
//! class and offset at which some key has a gram with its hash. A start passes if one class has all its bits.
//!
//! If all keys are long, only every `step`th gram is looked up, and stands for those just before it. A key then sets each
//! of its bits for `step` grams in a row.

use core::ops::ControlFlow::{self, Continue};

use super::shuffle::Shuffle;
use super::sieve::Sieve;
use super::{Symbols, Window};
use crate::arch::{CASE_BIT, Vector, each};
use crate::multi::image::Fields;
use crate::steps;

pub const SHORTEST_GRAM: usize = 3;
pub const LONGEST_GRAM: usize = 8;
/// For each class, the offsets of its grams. The bits of an entry are in this order.
pub const CLASSES: [&[usize]; 4] = [&[0], &[0, 2], &[0, 4], &[0, 4, 8]];
const LAST_OFFSET: usize = 8;
pub const LONGEST_STEP: usize = 4;

/// The starts whose grams are looked up at once.
const STRIP: usize = 256;
/// The entry of a strip's first start has this place, so that a step's worth fit before it.
const FIRST: usize = LONGEST_STEP;
/// Eight grams are looked up together, and take this many symbols. Fewer symbols hold `LAST_GRAMS` at most.
const GROUP: usize = 8 + LONGEST_GRAM - 1;
const LAST_GRAMS: usize = GROUP - SHORTEST_GRAM;
/// The starts need this many entries from the first gram that is cut short.
const UNKNOWN: usize = LONGEST_GRAM + LAST_OFFSET + LONGEST_STEP;

/// It is aligned because a vector's store is slow if it crosses a page.
#[repr(align(64))]
struct Entries([u8; FIRST + STRIP + LAST_OFFSET + GROUP + UNKNOWN]);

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

    /// The place in the table of the gram in the low bytes of a word.
    #[inline(always)]
    pub fn of(self, word: u64) -> usize {
        ((word | self.ignored_bits).wrapping_mul(self.multiplier) >> self.shift) as usize
    }
}

/// The first eight bytes, or as many as there are.
#[inline(always)]
pub fn word_of(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[derive(Clone, Copy)]
pub struct Grams<'a> {
    q: usize,
    /// 1, 2 or 4.
    step: usize,
    hash: Hash,
    /// It has an entry for every hash.
    table: &'a [u8],
}

impl<'a> Grams<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let q = fields.number().filter(|q| (SHORTEST_GRAM..=LONGEST_GRAM).contains(q))?;
        let step = fields.number().filter(|step| [1, 2, LONGEST_STEP].contains(step))?;
        let folds_case = fields.number()? != 0;
        let table = fields.list().filter(|table| table.len() > 1 && table.len().is_power_of_two())?;
        Some(Self { q, step, hash: Hash::new(q, folds_case, table.len().ilog2()), table })
    }

    #[inline(always)]
    pub(super) fn scan<V: Vector>(
        &self,
        sieve: Option<&Sieve>,
        short_keys: Option<&Shuffle>,
        window: &mut Window,
    ) -> ControlFlow<()> {
        let mut entries = Entries([0; _]);
        let mut at = 0;
        while at < window.end {
            let mut len = STRIP;
            if let Some(near) = sieve.map(
                #[inline(always)]
                |sieve| sieve.next_starts::<V>(window.symbols, at..window.end),
            ) && near.start >= at + LONGEST_STEP
            {
                at = near.start - near.start % LONGEST_STEP;
                len = (near.end - at).next_multiple_of(64).min(STRIP);
            }
            let len = len.min(window.end - at);

            let symbols = window.symbols.from(at);
            steps::take(1 + len / 8);
            match self.step {
                1 => self.look_up::<V, 1>(symbols, len, &mut entries),
                2 => self.look_up::<V, 2>(symbols, len, &mut entries),
                _ => self.look_up::<V, LONGEST_STEP>(symbols, len, &mut entries),
            }
            let mut first = 0;
            while first < len {
                let mut passed = combine::<V>(&entries.0[FIRST + first..], len - first);
                if let Some(short_keys) = short_keys {
                    passed |= short_keys.test_word::<V>(symbols.from(first), len - first);
                }
                window.push::<V>(at + first, passed)?;
                first += 64;
            }
            at += len;
        }
        Continue(())
    }

    /// Writes the entry of the gram at a place, for that place and the `STEP - 1` before it.
    #[inline(always)]
    fn write<V: Vector, const STEP: usize>(self, word: u64, entries: &mut [u8], place: usize) {
        // SAFETY: the hash has as many bits as the table's length.
        let entry = unsafe { *self.table.get_unchecked(self.hash.of(word)) };
        let copies = V::scalar(u32::from(entry) * (0x0101_0101 >> (8 * (LONGEST_STEP - STEP))));
        entries[FIRST + place + 1 - STEP..][..STEP].copy_from_slice(&copies.to_le_bytes()[..STEP]);
    }

    /// Writes the entries that `len` starts need.
    #[inline(always)]
    fn look_up<V: Vector, const STEP: usize>(self, symbols: Symbols, len: usize, Entries(entries): &mut Entries) {
        let bytes = symbols.bytes;
        let needed = len + LAST_OFFSET + STEP - 1;
        let mut place = 0;
        while place < needed
            && let Some(group) = bytes[place..].first_chunk::<GROUP>()
        {
            let entries = &mut entries[place..][..FIRST + 8];
            each!(at < 8 => {
                if at.is_multiple_of(STEP) {
                    self.write::<V, STEP>(word_of(&group[at..]), entries, at);
                }
            });
            place += 8;
        }
        if place >= needed {
            return;
        }

        // The symbols end here. Grams are looked up as if zeros followed, since a loop of one length is never mispredicted.
        let last_symbols = last_of(bytes, bytes.len() - place);
        for half in [0, LAST_GRAMS / 2] {
            let last_symbols = last_symbols >> (8 * half);
            let entries = &mut entries[place + half..][..FIRST + LAST_GRAMS / 2];
            each!(at < LAST_GRAMS / 2 => {
                if (half + at).is_multiple_of(STEP) {
                    self.write::<V, STEP>((last_symbols >> (8 * at)) as u64, entries, at);
                }
            });
        }
        // A gram that is cut short rules out its starts only if no more symbols follow.
        let cut_short = (bytes.len() + 1).saturating_sub(self.q).next_multiple_of(STEP);
        let unknown = if symbols.is_last { 0 } else { u8::MAX };
        entries[FIRST + cut_short + 1 - STEP..][..UNKNOWN].fill(unknown);
    }
}

/// The last few of some bytes, the first of them lowest.
#[inline(always)]
fn last_of(bytes: &[u8], count: usize) -> u128 {
    debug_assert!(count <= bytes.len().min(16));
    match bytes.last_chunk() {
        Some(&last) => u128::from_le_bytes(last).unbounded_shr(128 - 8 * count as u32),
        None => bytes[bytes.len() - count..].iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte)),
    }
}

/// A bit for each of up to 64 starts that passes.
#[inline(always)]
fn combine<V: Vector>(entries: &[u8], len: usize) -> u64 {
    let mut passed = 0;
    let mut lane = 0;
    while lane < len.min(64) {
        let entries = &entries[lane..][..V::LANES + LAST_OFFSET];
        let [at_0, at_2, at_4, at_8] = [
            V::load_from(entries),
            V::load_from(&entries[2..]),
            V::load_from(&entries[4..]),
            V::load_from(&entries[8..]),
        ];
        // Each shift brings a gram's bit down to that of its class's first gram.
        let second = at_2.shift_down::<1>().and(V::splat(0b10));
        let third = at_4.shift_down::<1>().and(V::splat(0b1000));
        let fourth = at_4.shift_down::<1>().and(at_8.shift_down::<2>()).and(V::splat(0b10_0000));
        let classes = V::splat(1).or(second).or(third.or(fourth));
        passed |= (!at_0.and(classes).zeros() & V::low_bits(V::LANES)) << lane;
        lane += V::LANES;
    }
    passed
}
