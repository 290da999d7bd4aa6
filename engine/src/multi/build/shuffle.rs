//! Puts keys into the buckets of a shuffle.

use alloc::vec::Vec;

use super::keys::Keys;
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::shuffle::{MAX_PROBES, MAX_SETS, Tables};
use crate::multi::image::push_numbers;
use crate::multi::tuning::SHUFFLE_COST;

/// More keys than this overfill the buckets.
pub const MAX_SHUFFLED: usize = 4 * 8 * MAX_SETS;

/// For each probe, a bit for each nibble that it allows.
type Nibbles = [u16; MAX_PROBES];

pub struct Draft {
    probes: usize,
    offsets: [u8; MAX_PROBES],
    sets: usize,
    buckets: [Nibbles; 8 * MAX_SETS],
    /// The share of positions that are expected to pass.
    pub pass_rate: f32,
}

/// The cycles that a byte takes a shuffle, apart from any hits.
pub fn scan_cost(probes: usize, sets: usize) -> f32 {
    SHUFFLE_COST * (probes * (sets + 1)) as f32
}

impl Draft {
    /// For windows of `len` bytes. The probes are spread out, because neighbouring bytes depend on each other: `t`, `i`
    /// and `o` together reject hardly more than two of them do.
    pub fn for_windows(len: usize, probes: usize, sets: usize) -> Self {
        let offsets = core::array::from_fn(|probe| (probe.min(probes - 1) * (len - 1) / (probes - 1)) as u8);
        Self { probes, offsets, sets, buckets: [[0; _]; _], pass_rate: 0.0 }
    }

    pub fn for_short_keys(sets: usize) -> Self {
        Self { offsets: core::array::from_fn(|probe| probe as u8 / 2), ..Self::for_windows(1, MAX_PROBES, sets) }
    }

    pub fn probed(&self) -> &[u8] {
        &self.offsets[..self.probes]
    }

    pub fn scan_cost(&self) -> f32 {
        scan_cost(self.probes, self.sets)
    }

    /// Puts some bytes in the bucket whose pass rate they raise least. A probe past their end allows anything.
    #[inline(never)]
    pub fn insert(&mut self, bytes: &[u8], keys: &Keys, rates: &[[f32; 16]; 2]) {
        let half = |probe: usize| if self.probes == MAX_PROBES { probe % 2 } else { 0 };
        let wanted: Nibbles = core::array::from_fn(|probe| match bytes.get(usize::from(self.offsets[probe])) {
            Some(&byte) => {
                keys.variants(byte).iter().fold(0, |bits, byte| bits | 1 << (byte >> (4 * half(probe)) & 0x0F))
            }
            None => u16::MAX,
        });
        let rate = |bucket: Nibbles| {
            let mut product = 1.0;
            for (probe, mut nibbles) in bucket.into_iter().enumerate().take(self.probes) {
                let mut sum = 0.0;
                while nibbles != 0 {
                    (sum, nibbles) =
                        (sum + rates[half(probe)][nibbles.trailing_zeros() as usize], nibbles & (nibbles - 1));
                }
                product *= f32::min(sum, 1.0);
            }
            product
        };
        let joined = |bucket: Nibbles| core::array::from_fn(|probe| bucket[probe] | wanted[probe]);
        let rises = self.buckets[..8 * self.sets].iter().map(|&bucket| rate(joined(bucket)) - rate(bucket)).enumerate();
        let (best, rise) = rises.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (self.buckets[best], self.pass_rate) = (joined(self.buckets[best]), self.pass_rate + rise);
    }

    /// Writes what `Shuffle::read` reads.
    pub fn write(draft: Option<&Self>, image: &mut Vec<u8>) -> Result<(), Error> {
        let Some(draft) = draft else { return push_numbers(image, &[0]) };
        let mut tables = Tables::default();
        for (bucket, nibbles) in draft.buckets[..8 * draft.sets].iter().enumerate() {
            for (tables, nibbles) in tables.iter_mut().zip(nibbles) {
                (0..16)
                    .for_each(|nibble| tables[bucket / 8][nibble] |= ((nibbles >> nibble & 1) << (bucket % 8)) as u8);
            }
        }
        push_numbers(image, &[draft.sets, draft.probes])?;
        fallible::extend(image, &draft.offsets)?;
        fallible::extend(image, tables.as_flattened().as_flattened())
    }
}
