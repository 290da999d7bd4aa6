//! NEON: 16 lanes, on every 64-bit Arm CPU.

use core::arch::aarch64::*;
use core::arch::asm;

use super::{CASE_BIT, Vector, Word};

#[derive(Clone, Copy)]
pub(super) struct Neon(uint8x16_t);

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Neon {
    const LANES: usize = 16;
    const LOADS_PAST_NUL: bool = true;
    const SHUFFLES: bool = true;
    type Narrower = Word;
    type Quick = Self;
    type Small = Self;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the target has NEON, and the caller vouches for the bytes.
        Self(unsafe { vld1q_u8(from) })
    }

    #[inline(always)]
    unsafe fn load_in_page(from: *const u8, offset: usize) -> Self {
        let bytes;
        // SAFETY: the page is readable, so the load cannot fault.
        unsafe {
            asm!("ldr {:q}, [{}, {}]", out(vreg) bytes, in(reg) from, in(reg) offset, options(pure, readonly, nostack))
        };
        Self(bytes)
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vdupq_n_u8(byte) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vorrq_u8(self.0, other.0) })
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vandq_u8(self.0, other.0) })
    }

    #[inline(always)]
    fn table(bytes: &[u8; 16]) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vld1q_u8(bytes.as_ptr()) })
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vshrq_n_u8::<4>(self.0) })
    }

    #[inline(always)]
    fn lookup(self, nibbles: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vqtbl1q_u8(self.0, nibbles.0) })
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vshlq_u8(self.0, vdupq_n_s8(-BITS as i8)) })
    }

    #[inline(always)]
    fn shuffle(bytes: [u8; 16], places: [u8; 16]) -> [u8; 16] {
        // SAFETY: the target has NEON, and each array fills a vector.
        unsafe { core::mem::transmute(vqtbl1q_u8(vld1q_u8(bytes.as_ptr()), vld1q_u8(places.as_ptr()))) }
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { veorq_u8(self.0, other.0) })
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vbicq_u8(self.0, other.0) })
    }

    #[inline(always)]
    fn case_bits(self) -> Self {
        let bit = Self::splat(CASE_BIT);
        // SAFETY: the target has NEON.
        Self(unsafe { vandq_u8(vcltq_u8(vsubq_u8(self.or(bit).0, vdupq_n_u8(b'a')), vdupq_n_u8(26)), bit.0) })
    }

    #[inline(always)]
    fn zeros(self) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            // There is no movemask. Give each lane of a half its own bit, and add neighbours until two bytes remain.
            let bits = vandq_u8(vceqzq_u8(self.0), vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
            let pairs = vpaddq_u8(bits, bits);
            let quads = vpaddq_u8(pairs, pairs);
            u64::from(vgetq_lane_u16::<0>(vreinterpretq_u16_u8(vpaddq_u8(quads, quads))))
        }
    }

    #[inline(always)]
    fn any_zero([a, b, c, d]: [Self; 4]) -> bool {
        // SAFETY: the target has NEON.
        unsafe {
            let zero = vceqzq_u8(vminq_u8(vminq_u8(a.0, b.0), vminq_u8(c.0, d.0)));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(zero, zero))) != 0
        }
    }

    #[inline(always)]
    fn count_zeros(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vsubq_u8(self.0, vceqzq_u8(other.0)) })
    }
}
