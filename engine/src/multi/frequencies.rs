//! A guess at what is common in the text. The needles themselves are its only sample, and a fair one.

use alloc::vec::Vec;

use super::shuffle::MAX_OFFSETS;
use super::windows::MAX_WINDOW;
use crate::error::Error;
use crate::fallible;
use crate::single::rarity::COMMONNESS;

/// No window lies further into its needle, because each block of starts is scanned that much further.
pub const MAX_OFFSET: usize = 1023;
const SMALL_ALPHABET: usize = 5;
/// Shorter runs occur within words.
const SHORTEST_PADDING: usize = 4;
/// The characters that draw tables take three bytes.
const LONGEST_PERIOD: usize = 3;

/// How common each byte and each trigram is among the needles.
pub struct Frequencies {
    bytes: [u32; 256],
    total: u32,
    trigrams: Vec<u16>,
    /// The needles have about as few distinct bytes as DNA.
    pub has_small_alphabet: bool,
}

/// The part of a needle in which its window may lie.
pub fn front(needle: &[u8]) -> &[u8] {
    &needle[..needle.len().min(MAX_OFFSET + MAX_WINDOW)]
}

/// Whether bytes only repeat one character, as indents, zeros and the rules of tables do. Those are far commoner in a
/// text than their share of the needles suggests.
#[inline(always)]
pub fn is_padding(bytes: &[u8]) -> bool {
    let has_period = |period: usize| bytes.iter().zip(&bytes[period..]).all(|(a, b)| a == b);
    bytes.len() >= SHORTEST_PADDING && (1..=LONGEST_PERIOD.min(bytes.len() / 2)).any(has_period)
}

/// Eight times the logarithm, roughly, plus a constant.
#[inline(always)]
fn log(count: u32) -> u32 {
    (count as f32 + 1.0).to_bits() >> (f32::MANTISSA_DIGITS - 4)
}

impl Frequencies {
    pub fn new(needles: &[&[u8]]) -> Result<Self, Error> {
        let total: usize = needles.iter().map(|needle| front(needle).len()).sum();
        let trigrams = fallible::filled(0, (4 * total).next_power_of_two().clamp(64, 1 << 16))?;
        let mut frequencies = Self { bytes: [0; 256], total: total as u32, trigrams, has_small_alphabet: false };
        for needle in needles {
            let mut recent = 0;
            for &byte in front(needle) {
                let trigram = frequencies.trigram(&mut recent, byte);
                frequencies.bytes[usize::from(byte)] += 1;
                frequencies.trigrams[trigram] = frequencies.trigrams[trigram].saturating_add(1);
            }
        }
        frequencies.has_small_alphabet = frequencies.bytes.iter().filter(|&&count| count > 0).count() <= SMALL_ALPHABET;
        Ok(frequencies)
    }

    #[inline(always)]
    fn trigram(&self, recent: &mut u32, byte: u8) -> usize {
        *recent = (*recent << 8 | u32::from(byte)) % (1 << 24);
        (recent.wrapping_mul(0x9E37_79B1) >> 16) as usize & (self.trigrams.len() - 1)
    }

    #[inline(always)]
    fn commonness(&self, byte: u8) -> u32 {
        log(self.bytes[usize::from(byte)]) + u32::from(COMMONNESS[usize::from(byte)]) / 8
    }

    /// The offset of the needle's rarest `len` bytes, of which the `tested` ones count most. `sums` is scratch space.
    pub fn rarest_window(&self, needle: &[u8], len: usize, tested: &[u8], sums: &mut Vec<u32>) -> usize {
        let (mut recent, mut sum) = (0_u32, 0);
        let first =
            needle.iter().take(3).map(|&byte| self.trigram(&mut recent, byte)).last().map_or(0, |at| self.trigrams[at]);
        recent = 0;
        sums.clear();
        sums.push(0);
        for &byte in front(needle) {
            // A byte that repeats one of the last two adds little: it is padding, or a script's lead byte.
            let repeats = recent.to_le_bytes()[..2].contains(&byte) && sums.len() > 1;
            let trigram = self.trigrams[self.trigram(&mut recent, byte)];
            // The first two bytes end no trigram, and must not seem rare for that.
            let trigram = if sums.len() > 2 { trigram } else { first };
            sum += log(self.bytes[usize::from(byte)]) + log(trigram.into());
            sum += u32::from(COMMONNESS[usize::from(byte)]) / 4 + if repeats { 16 } else { 0 };
            sums.push(sum);
        }
        let cost = |offset: usize| {
            let tested: u32 = tested.iter().map(|&tested| self.commonness(needle[offset + usize::from(tested)])).sum();
            sums[offset + len] - sums[offset] + 8 * tested + offset.min(32) as u32 / 2
        };
        // A needle whose longer window is padded comes back for a short one.
        let is_last_resort = |offset: usize| len <= MAX_OFFSETS && is_padding(&needle[offset..][..len]);
        (0..sums.len() - len).min_by_key(|&offset| (is_last_resort(offset), cost(offset))).unwrap_or(0)
    }

    /// Whether some q-gram of a window is padding, or part of it. In a small alphabet that is only chance.
    pub fn is_padded(&self, window: &[u8], q: usize) -> bool {
        let has_padding = |len: usize| window.windows(len.max(q)).any(is_padding);
        !self.has_small_alphabet && (has_padding(SHORTEST_PADDING) || has_padding(2 * LONGEST_PERIOD))
    }

    /// The chance that two bytes of the text are equal. Neighbours are not independent, so it is taken to be higher.
    pub fn collision_rate(&self) -> f32 {
        let pairs: f32 = self.bytes.iter().map(|&count| count as f32 * (count as f32 - 1.0)).sum();
        (0.05 + pairs / (self.total as f32 * self.total as f32)).min(1.0)
    }

    /// Raised a little, for the same reason.
    pub fn nibble_rates(&self) -> [f32; 16] {
        let count = |nibble: usize| self.bytes.iter().skip(nibble).step_by(16).sum::<u32>();
        core::array::from_fn(|nibble| 0.03 + (count(nibble) as f32 + 1.0) / (self.total as f32 + 16.0))
    }
}
