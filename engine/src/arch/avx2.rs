//! AVX2: 32 lanes.

use core::arch::asm;
use core::arch::x86_64::*;
use core::mem::transmute;

use super::{CASE_BIT, Kernel, PLACES_OF_BITS, Vector, WORDS, sse2::Sse2};

#[derive(Clone, Copy)]
pub(super) struct Avx2(__m256i);

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[inline(never)]
fn enter<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
    kernel.run::<Avx2>(haystack, needle)
}

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Avx2 {
    const LANES: usize = 32;
    const LOADS_PAST_NUL: bool = true;
    const SHUFFLES: bool = true;
    const COMPARES: bool = true;
    type Narrower = Sse2;
    type Quick = Self;
    type Small = Sse2;

    #[inline(always)]
    fn call<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
        // SAFETY: this type is used only on a CPU that has the features; see `Vector`.
        unsafe { enter(haystack, needle, kernel) }
    }

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the CPU has AVX2, and the caller vouches for the bytes.
        Self(unsafe { _mm256_loadu_si256(from.cast()) })
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn load_in_page(from: *const u8, offset: usize) -> Self {
        let bytes;
        // SAFETY: the page is readable, so the load cannot fault.
        unsafe {
            asm!("vmovdqu {}, [{} + {}]", out(ymm_reg) bytes, in(reg) from, in(reg) offset,
                options(pure, readonly, nostack))
        };
        Self(bytes)
    }

    /// The compiler would give each load two registers to add, which is slower.
    #[allow(clippy::pointers_in_nomem_asm_block, reason = "it reads nothing")]
    #[inline(always)]
    fn base(mut address: *const u8) -> *const u8 {
        // SAFETY: there are no instructions.
        unsafe { asm!("/* {} */", inout(reg) address, options(pure, nomem, nostack, preserves_flags)) };
        address
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_and_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn table(bytes: &[u8; 16]) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast())) })
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_srli_epi16::<4>(self.0) }).and(Self::splat(0x0F))
    }

    #[inline(always)]
    fn lookup(self, nibbles: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_shuffle_epi8(self.0, nibbles.0) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_xor_si256(self.0, other.0) })
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_andnot_si256(other.0, self.0) })
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        let bit = Self::splat(CASE_BIT);
        // SAFETY: the CPU has AVX2.
        Self(unsafe {
            // The only comparison is signed, so move `a` to -128.
            let rank = _mm256_add_epi8(self.or(bit).0, Self::splat(128 - b'a').0);
            _mm256_and_si256(_mm256_cmpgt_epi8(Self::splat(128 + 26).0, rank), bit.0)
        })
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        self.equal(Self::splat(0)).signs()
    }

    #[inline(always)]
    fn any_zero([a, b, c, d]: [Self; 4]) -> bool {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_min_epu8(_mm256_min_epu8(a.0, b.0), _mm256_min_epu8(c.0, d.0)) }).zeros() != 0
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_cmpeq_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn signs(self) -> u64 {
        // SAFETY: the CPU has AVX2.
        u64::from(unsafe { _mm256_movemask_epi8(self.0) } as u32)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_sub_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn zero_units<const SIZE: usize>(self) -> u64 {
        if SIZE != 4 {
            return super::zero_runs::<SIZE>(self.zeros());
        }
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_cmpeq_epi32(self.0, Self::splat(0).0) }).signs()
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        // SAFETY: the CPU has AVX2.
        Self(unsafe { _mm256_srli_epi16::<BITS>(self.0) })
    }

    #[inline(always)]
    fn words_without(words: [u32; WORDS], bits: u32) -> u8 {
        // SAFETY: the CPU has AVX2, and the words fill a vector.
        unsafe {
            let masked = _mm256_and_si256(transmute::<[u32; WORDS], __m256i>(words), _mm256_set1_epi32(bits as i32));
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(masked, _mm256_setzero_si256()))) as u8
        }
    }

    #[inline(always)]
    fn compress(words: [u32; WORDS], kept: u8) -> [u32; WORDS] {
        // SAFETY: the CPU has AVX2, the words fill a vector, and there are eight bytes of places.
        unsafe {
            let places = _mm256_cvtepu8_epi32(_mm_loadl_epi64(PLACES_OF_BITS[usize::from(kept)].as_ptr().cast()));
            transmute(_mm256_permutevar8x32_epi32(transmute::<[u32; WORDS], __m256i>(words), places))
        }
    }

    #[inline(always)]
    fn shuffle(bytes: [u8; 16], places: [u8; 16]) -> [u8; 16] {
        // SAFETY: the CPU has AVX2, and each array fills a vector.
        unsafe {
            transmute(_mm_shuffle_epi8(transmute::<[u8; 16], __m128i>(bytes), transmute::<[u8; 16], __m128i>(places)))
        }
    }

    #[inline(always)]
    fn widen(bytes: [u8; 16], mask: u8, number: u16) -> [u16; 16] {
        // SAFETY: the CPU has AVX2, and each array fills a vector.
        unsafe {
            let masked = _mm_and_si128(transmute::<[u8; 16], __m128i>(bytes), _mm_set1_epi8(mask as i8));
            transmute(_mm256_add_epi16(_mm256_cvtepu8_epi16(masked), _mm256_set1_epi16(number as i16)))
        }
    }

    #[inline(always)]
    fn low_bits(count: usize) -> u64 {
        // SAFETY: the CPU has BMI2.
        unsafe { _bzhi_u64(u64::MAX, count as u32) }
    }
}
