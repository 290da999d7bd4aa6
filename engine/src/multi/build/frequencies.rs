//! A guess at what is common in the text. The keys themselves are its only sample, and a fair one.

use alloc::vec::Vec;

use super::keys::Keys;
use crate::arch::{Vector, Word};
use crate::error::Error;
use crate::multi::filter::windows::{MAX_KEY, MAX_OFFSET};
use crate::single::rarity::COMMONNESS;
use crate::text::Width;
use crate::{fallible, steps};

/// How common each byte and each trigram is among the keys.
pub struct Frequencies {
    bytes: [u32; 256],
    total: f32,
    trigrams: Vec<u16>,
    /// In wide units, zeros are no padding.
    has_padding: bool,
}

/// Eight times the logarithm, roughly, plus a constant.
#[inline(always)]
fn log(count: u32) -> u32 {
    (count as f32 + 1.0).to_bits() >> (f32::MANTISSA_DIGITS - 4)
}

impl Frequencies {
    pub fn new(keys: &Keys, width: Width) -> Result<Self, Error> {
        let total: usize = keys.iter().map(|key| key.len()).sum();
        let trigrams = fallible::filled(0, (4 * total.min(1 << 14)).next_power_of_two().max(64))?;
        let mut frequencies = Self { bytes: [0; 256], total: total as f32, trigrams, has_padding: width == Width::One };
        steps::take(total);
        for key in keys.iter() {
            let mut recent = 0;
            for &byte in key.bytes() {
                let trigram = frequencies.trigram(&mut recent, byte);
                frequencies.bytes[usize::from(byte)] += 1;
                frequencies.trigrams[trigram] = frequencies.trigrams[trigram].saturating_add(1);
            }
        }
        Ok(frequencies)
    }

    #[inline(always)]
    fn trigram(&self, recent: &mut u32, byte: u8) -> usize {
        *recent = (*recent << 8 | u32::from(byte)) % (1 << 24);
        (recent.wrapping_mul(0x9E37_79B1) >> 16) as usize & (self.trigrams.len() - 1)
    }

    /// A bit for each offset of a key at which four bytes of padding begin: a repeat of spaces, zeros or the like, or of
    /// a character that draws the rule of a table. Those are far commoner in a text than the keys suggest.
    pub fn padding(&self, key: &[u8]) -> u64 {
        let (mut two, mut three) = (0_u64, 0_u64);
        for (at, &byte) in key.iter().enumerate().filter(|(_, byte)| self.has_padding && !byte.is_ascii_alphanumeric())
        {
            two |= u64::from(key.get(at + 2) == Some(&byte) && (byte.is_ascii() || byte == u8::MAX)) << at;
            three |= u64::from(key.get(at + 3) == Some(&byte)) << at;
        }
        two & two >> 1 | (three & three >> 1 & three >> 2) << 1
    }

    /// The offset of the key's rarest `len` bytes, of which the `probed` ones count most.
    pub fn rarest_window(&self, key: &[u8], len: usize, probed: &[u8]) -> usize {
        steps::take(key.len());
        let (mut recent, mut sums) = (0_u32, [0; MAX_KEY + 1]);
        let first =
            key.iter().take(3).map(|&byte| self.trigram(&mut recent, byte)).last().map_or(0, |at| self.trigrams[at]);
        recent = 0;
        let commonness = |byte: u8, weight: u32| {
            log(self.bytes[usize::from(byte)]) + u32::from(COMMONNESS[usize::from(byte)]) / weight
        };
        for (at, &byte) in key.iter().enumerate() {
            // A byte that repeats one of the last two adds little: it is padding, or a script's lead byte.
            let repeats = recent.to_le_bytes()[..2].contains(&byte) && at > 0;
            let trigram = self.trigrams[self.trigram(&mut recent, byte)];
            // The first two bytes end no trigram, and must not seem rare for that.
            let trigram = if at >= 2 { trigram } else { first };
            sums[at + 1] = sums[at] + commonness(byte, 4) + log(trigram.into()) + if repeats { 16 } else { 0 };
        }
        let padding = self.padding(key);
        let cost = |offset: usize| {
            let probed: u32 = probed.iter().map(|&probe| commonness(key[offset + usize::from(probe)], 8)).sum();
            let padded =
                if padding == 0 { 0 } else { (padding >> offset & Word::low_bits(len.saturating_sub(3))).count_ones() };
            (padded, sums[offset + len] - sums[offset] + 8 * probed + offset as u32 / 2)
        };
        (0..=(key.len() - len).min(MAX_OFFSET)).min_by_key(|&offset| cost(offset)).unwrap_or(0)
    }

    /// The chance that two bytes of the text are equal. Neighbours are not independent, so it is taken to be higher.
    pub fn collision_rate(&self) -> f32 {
        let pairs: f32 = self.bytes.iter().map(|&count| count as f32 * (count as f32 - 1.0)).sum();
        (0.05 + pairs / (self.total * self.total).max(1.0)).min(1.0)
    }

    /// How common each low nibble is, and each high one. They are raised a little, for the same reason.
    pub fn nibble_rates(&self) -> [[f32; 16]; 2] {
        let mut rates = [[0.03; 16]; 2];
        for (byte, &count) in self.bytes.iter().enumerate() {
            let rate = (count as f32 + 1.0 / 16.0) / (self.total + 16.0);
            rates[0][byte % 16] += rate;
            rates[1][byte / 16] += rate;
        }
        rates
    }
}
