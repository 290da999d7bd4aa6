//! WebAssembly's 128-bit vectors: 16 lanes.

use core::arch::wasm32::*;

use super::{CASE_BIT, Vector, WORDS, Word};

#[derive(Clone, Copy)]
pub(super) struct Simd128(v128);

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Simd128 {
    const LANES: usize = 16;
    const SHUFFLES: bool = true;
    type Narrower = Word;
    type Quick = Self;
    type Small = Self;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes, and this load needs no alignment.
        Self(unsafe { v128_load(from.cast()) })
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Self(u8x16_splat(byte))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(v128_or(self.0, other.0))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(v128_and(self.0, other.0))
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        Self(u8x16_shr(self.0, BITS as u32))
    }

    #[inline(always)]
    fn shuffle(bytes: [u8; 16], places: [u8; 16]) -> [u8; 16] {
        // SAFETY: each array fills a vector.
        unsafe { core::mem::transmute(u8x16_swizzle(Self::load_from(&bytes).0, Self::load_from(&places).0)) }
    }

    #[inline(always)]
    fn words_without(words: [u32; WORDS], bits: u32) -> u8 {
        let half = |[a, b, c, d]: [u32; 4]| {
            u32x4_bitmask(u32x4_eq(v128_and(u32x4(a, b, c, d), u32x4_splat(bits)), u32x4_splat(0)))
        };
        let halves = words.as_chunks().0;
        half(halves[0]) | half(halves[1]) << 4
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(v128_xor(self.0, other.0))
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(v128_andnot(self.0, other.0))
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        let bit = Self::splat(CASE_BIT);
        Self(u8x16_lt(u8x16_sub(self.or(bit).0, u8x16_splat(b'a')), u8x16_splat(26))).and(bit)
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        u8x16_bitmask(u8x16_eq(self.0, u8x16_splat(0))).into()
    }

    #[inline(always)]
    fn any_zero([a, b, c, d]: [Self; 4]) -> bool {
        !u8x16_all_true(u8x16_min(u8x16_min(a.0, b.0), u8x16_min(c.0, d.0)))
    }

    #[inline(always)]
    fn count_zeros(self, other: Self) -> Self {
        Self(u8x16_sub(self.0, u8x16_eq(other.0, u8x16_splat(0))))
    }

    #[inline(always)]
    fn table(bytes: &[u8; 16]) -> Self {
        // SAFETY: the array has a byte for each lane.
        unsafe { Self::load(bytes.as_ptr()) }
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        Self(u8x16_shr(self.0, 4))
    }

    #[inline(always)]
    fn lookup(self, nibbles: Self) -> Self {
        Self(u8x16_swizzle(self.0, nibbles.0))
    }
}
