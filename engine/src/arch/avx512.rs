//! AVX-512: 64 lanes, and masked loads for the edges.

use core::arch::asm;
use core::arch::x86_64::*;

use super::{CASE_BIT, Kernel, Vector, WORDS, avx2::Avx2, sse2::Sse2};

#[derive(Clone, Copy)]
pub(super) struct Avx512(__m512i);

#[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
#[inline(never)]
fn enter<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
    kernel.run::<Avx512>(haystack, needle)
}

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Avx512 {
    const LANES: usize = 64;
    const MASKED_LOADS: bool = true;
    const LOADS_PAST_NUL: bool = true;
    const SHUFFLES: bool = true;
    type Narrower = Avx2;
    type Quick = Avx2;
    type Small = Sse2;

    #[inline(always)]
    fn call<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
        // SAFETY: this type is used only on a CPU that has the features; see `Vector`.
        unsafe { enter(haystack, needle, kernel) }
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the CPU has AVX-512, and the caller vouches for the bytes.
        Self(unsafe { _mm512_loadu_si512(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_masked(from: *const u8, lanes: u64) -> Self {
        // SAFETY: the CPU has AVX-512, the caller vouches for the chosen lanes, and the others are not touched.
        Self(unsafe { _mm512_maskz_loadu_epi8(lanes, from.cast()) })
    }

    #[target_feature(enable = "avx512f")]
    #[inline]
    unsafe fn load_in_page(from: *const u8, offset: usize) -> Self {
        let bytes;
        // SAFETY: the page is readable, so the load cannot fault.
        unsafe {
            asm!("vmovdqu64 {}, [{} + {}]", out(zmm_reg) bytes, in(reg) from, in(reg) offset,
                options(pure, readonly, nostack))
        };
        Self(bytes)
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_or_si512(self.0, other.0) })
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_and_si512(self.0, other.0) })
    }

    #[inline(always)]
    fn table(bytes: &[u8; 16]) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(bytes.as_ptr().cast())) })
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_srli_epi16::<4>(self.0) }).and(Self::splat(0x0F))
    }

    #[inline(always)]
    fn lookup(self, nibbles: Self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_shuffle_epi8(self.0, nibbles.0) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_xor_si512(self.0, other.0) })
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_andnot_si512(other.0, self.0) })
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        let bit = Self::splat(CASE_BIT);
        // SAFETY: the CPU has AVX-512.
        Self(unsafe {
            let rank = _mm512_sub_epi8(self.or(bit).0, Self::splat(b'a').0);
            _mm512_maskz_mov_epi8(_mm512_cmplt_epu8_mask(rank, Self::splat(26).0), bit.0)
        })
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        // SAFETY: the CPU has AVX-512.
        unsafe { _mm512_testn_epi8_mask(self.0, self.0) }
    }

    #[inline(always)]
    fn any_zero([a, b, c, d]: [Self; 4]) -> bool {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_min_epu8(_mm512_min_epu8(a.0, b.0), _mm512_min_epu8(c.0, d.0)) }).zeros() != 0
    }

    #[inline(always)]
    fn count_zeros(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_mask_add_epi8(self.0, other.zeros(), self.0, Self::splat(1).0) })
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        // SAFETY: the CPU has AVX-512.
        Self(unsafe { _mm512_srl_epi16(self.0, _mm_cvtsi32_si128(BITS)) })
    }

    #[inline(always)]
    fn words_without(words: [u32; WORDS], bits: u32) -> u8 {
        Avx2::words_without(words, bits)
    }

    #[inline(always)]
    fn compress(words: [u32; WORDS], kept: u8) -> [u32; WORDS] {
        Avx2::compress(words, kept)
    }

    #[inline(always)]
    fn shuffle(bytes: [u8; 16], places: [u8; 16]) -> [u8; 16] {
        Avx2::shuffle(bytes, places)
    }

    #[inline(always)]
    fn widen(bytes: [u8; 16], mask: u8, number: u16) -> [u16; 16] {
        Avx2::widen(bytes, mask, number)
    }

    #[inline(always)]
    fn low_bits(count: usize) -> u64 {
        // SAFETY: the CPU has BMI2.
        unsafe { _bzhi_u64(u64::MAX, count as u32) }
    }
}
