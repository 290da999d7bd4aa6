//! Vectors made of plain integers, for any CPU: eight lanes in a word, and one lane in a byte.

use core::num::NonZero;

use super::{CASE_BIT, Vector};

const ONES: u64 = 0x0101_0101_0101_0101;
const HIGH_BITS: u64 = 0x80 * ONES;

/// Lane 0 is the least significant byte, whatever the machine's byte order.
#[derive(Clone, Copy)]
pub struct Word(pub u64);

impl Word {
    /// The first eight bytes, or all there are and then zeros.
    #[inline(always)]
    pub fn read(bytes: &[u8]) -> Self {
        Self(match bytes.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => super::rarely(bytes).iter().rev().fold(0, |word, &byte| word << u8::BITS | u64::from(byte)),
        })
    }

    /// The first lane that is zero. It is quicker than `zeros`, which must be right about the later lanes too.
    #[inline(always)]
    pub fn first_zero(self) -> Option<usize> {
        NonZero::new(self.0.wrapping_sub(ONES) & !self.0 & HIGH_BITS).map(|marks| marks.trailing_zeros() as usize / 8)
    }
}

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Word {
    const LANES: usize = 8;
    type Narrower = Byte;
    type Quick = Self;
    type Small = Self;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes, and a byte array needs no alignment.
        Self(u64::from_le_bytes(unsafe { from.cast::<[u8; 8]>().read() }))
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(u64::from(byte) * ONES)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        Self(self.0 >> BITS)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        // With the high bit cleared, adding 128 - x sets it again in the lanes that are at least x.
        let lower = self.or(Self::splat(CASE_BIT)).0 & !HIGH_BITS;
        let (from_a, past_z) = (lower + Self::splat(128 - b'a').0, lower + Self::splat(127 - b'z').0);
        Self((from_a & !past_z & !self.0 & HIGH_BITS) >> 2)
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        // The sum carries into the high bit of a lane that has any low bit set. The product gathers the high bits.
        let zero = !(((self.0 & !HIGH_BITS) + !HIGH_BITS) | self.0) & HIGH_BITS;
        zero.wrapping_mul(0x0002_0408_1020_4081) >> 56
    }

    #[inline(always)]
    fn any_zero(words: [Self; 4]) -> bool {
        // A borrow can mark the wrong lane, but only above one that is zero.
        words.iter().fold(0, |marks, word| marks | word.0.wrapping_sub(ONES) & !word.0) & HIGH_BITS != 0
    }
}

/// Where narrowing ends: it fits any input.
#[derive(Clone, Copy)]
pub struct Byte(u8);

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Byte {
    const LANES: usize = 1;
    type Narrower = Self;
    type Quick = Self;
    type Small = Self;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the byte.
        Self(unsafe { from.read() })
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(byte)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        Self(self.0 >> BITS)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        Self(if self.0.is_ascii_alphabetic() { CASE_BIT } else { 0 })
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        u64::from(self.0 == 0)
    }

    #[inline(always)]
    fn any_zero(bytes: [Self; 4]) -> bool {
        bytes.iter().any(|byte| byte.0 == 0)
    }
}
