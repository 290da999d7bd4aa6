//! SSE2: 16 lanes, on every x86-64 CPU.

use core::arch::asm;
use core::arch::x86_64::*;

use super::{CASE_BIT, Vector, Word};

#[derive(Clone, Copy)]
pub(super) struct Sse2(__m128i);

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Sse2 {
    const LANES: usize = 16;
    const TUNED: bool = false;
    const LOADS_PAST_NUL: bool = true;
    const COMPARES: bool = true;
    type Narrower = Word;
    type Quick = Self;
    type Small = Self;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the CPU has SSE2, and the caller vouches for the bytes.
        Self(unsafe { _mm_loadu_si128(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_in_page(from: *const u8, offset: usize) -> Self {
        let bytes;
        // SAFETY: the page is readable, so the load cannot fault.
        unsafe {
            asm!("movdqu {}, [{} + {}]", out(xmm_reg) bytes, in(reg) from, in(reg) offset,
                options(pure, readonly, nostack))
        };
        Self(bytes)
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_or_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_and_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_srli_epi16::<BITS>(self.0) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_xor_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_andnot_si128(other.0, self.0) })
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        let bit = Self::splat(CASE_BIT);
        // SAFETY: the CPU has SSE2.
        Self(unsafe {
            // The only comparison is signed, so move `a` to -128.
            let rank = _mm_add_epi8(self.or(bit).0, Self::splat(128 - b'a').0);
            _mm_and_si128(_mm_cmpgt_epi8(Self::splat(128 + 26).0, rank), bit.0)
        })
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        self.equal(Self::splat(0)).signs()
    }

    #[inline(always)]
    fn any_zero([a, b, c, d]: [Self; 4]) -> bool {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_min_epu8(_mm_min_epu8(a.0, b.0), _mm_min_epu8(c.0, d.0)) }).zeros() != 0
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_cmpeq_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn signs(self) -> u64 {
        // SAFETY: the CPU has SSE2.
        u64::from(unsafe { _mm_movemask_epi8(self.0) } as u32)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_sub_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn zero_units<const SIZE: usize>(self) -> u64 {
        if SIZE != 4 {
            return super::zero_runs::<SIZE>(self.zeros());
        }
        // SAFETY: the CPU has SSE2.
        Self(unsafe { _mm_cmpeq_epi32(self.0, Self::splat(0).0) }).signs()
    }
}
