//! Turns offsets in UTF-8 into those of a language whose strings count characters or UTF-16 units.

use alloc::collections::VecDeque;

use crate::error::Error;

/// What a string's offsets count.
#[derive(Clone, Copy, PartialEq)]
pub enum Counting {
    Characters,
    Utf16,
}

/// 64 bytes of the text.
#[derive(Clone, Copy)]
struct Stretch {
    /// How many items come before it.
    before: u64,
    /// A bit for each byte at which an item is counted.
    items: u64,
}

/// Knows the offsets in a text that comes in chunks, as far back as it is told to. Each takes constant time.
#[derive(Clone)]
pub struct Offsets {
    counting: Counting,
    stretches: VecDeque<Stretch>,
    /// How many stretches have been forgotten.
    forgotten: u64,
    bytes: u64,
    items: u64,
}

/// The top bit of each byte, gathered into one.
fn top_bits(word: u64) -> u64 {
    (word & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56
}

impl Offsets {
    pub fn new(counting: Counting) -> Self {
        Self { counting, stretches: VecDeque::new(), forgotten: 0, bytes: 0, items: 0 }
    }

    /// Begins a new text.
    pub fn clear(&mut self) {
        self.stretches.clear();
        (self.forgotten, self.bytes, self.items) = (0, 0, 0);
    }

    /// Takes the next chunk, which must hold whole characters. Surrogates count as any other character of three bytes.
    pub fn push(&mut self, mut chunk: &[u8]) -> Result<(), Error> {
        self.stretches.try_reserve(chunk.len() / 64 + 2)?;
        let mut is_after_long_lead = 0;
        while !chunk.is_empty() {
            let place = (self.bytes % 64) as usize;
            let (part, rest) = chunk.split_at(chunk.len().min(64 - place));
            let mut padded = [0x80; 64];
            padded[..part.len()].copy_from_slice(part);

            let (mut firsts, mut long_leads) = (0, 0);
            for (index, &bytes) in padded.as_chunks().0.iter().enumerate() {
                let word = u64::from_le_bytes(bytes);
                firsts |= top_bits(!word | word << 1) << (8 * index);
                long_leads |= top_bits(word & word << 1 & word << 2 & word << 3) << (8 * index);
            }
            // A character of four bytes is two units of UTF-16. The second is counted at its second byte.
            let seconds = (long_leads << 1 | is_after_long_lead) & (u64::MAX >> (64 - part.len()));
            let items = firsts | if self.counting == Counting::Utf16 { seconds } else { 0 };
            is_after_long_lead = long_leads >> (part.len() - 1) & 1;

            match self.stretches.back_mut() {
                Some(last) if place > 0 => last.items |= items << place,
                _ => self.stretches.push_back(Stretch { before: self.items, items }),
            }
            self.bytes += part.len() as u64;
            self.items += u64::from(items.count_ones());
            chunk = rest;
        }
        Ok(())
    }

    /// How many items come before an offset that has not been forgotten.
    #[inline]
    pub fn get(&self, offset: u64) -> u64 {
        let stretch = self.stretches.get((offset / 64).saturating_sub(self.forgotten) as usize);
        stretch.map_or(self.items, |stretch| {
            stretch.before + u64::from((stretch.items & !(u64::MAX << (offset % 64))).count_ones())
        })
    }

    pub fn forget_before(&mut self, offset: u64) {
        let count = (offset.min(self.bytes) / 64).saturating_sub(self.forgotten);
        self.stretches.drain(..count as usize);
        self.forgotten += count;
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<(), Error> {
        self.stretches.clear();
        self.stretches.try_reserve(other.stretches.len())?;
        self.stretches.extend(&other.stretches);
        (self.forgotten, self.bytes, self.items) = (other.forgotten, other.bytes, other.items);
        Ok(())
    }
}
