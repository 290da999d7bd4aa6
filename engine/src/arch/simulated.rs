//! AVX-512's shape, 64 lanes and masked loads, built from SSE2. Neither qemu nor valgrind runs AVX-512, so on a CPU
//! that lacks it the engine's tests use this to reach the paths that only that shape takes.

use std::array::from_fn;
use std::sync::LazyLock;

use super::{Vector, cpuid::Cpu, sse2::Sse2};

/// Whether it stands in for the real thing.
pub(super) static NEEDED: LazyLock<bool> = LazyLock::new(|| !Cpu::read().runs_avx512());

#[derive(Clone, Copy)]
pub(super) struct Simulated([Sse2; 4]);

// SAFETY: the constants describe the methods below.
unsafe impl Vector for Simulated {
    const LANES: usize = 64;
    const MASKED_LOADS: bool = true;
    const LOADS_PAST_NUL: bool = true;
    const SHUFFLES: bool = true;
    type Narrower = Sse2;
    type Quick = Sse2;
    type Small = Sse2;

    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for all four parts.
        Self(from_fn(|part| unsafe { Sse2::load(from.add(part * Sse2::LANES)) }))
    }

    unsafe fn load_masked(from: *const u8, lanes: u64) -> Self {
        let mut bytes = [0; Self::LANES];
        for lane in (0..Self::LANES).filter(|lane| lanes >> lane & 1 == 1) {
            // SAFETY: the caller vouches for the chosen lanes.
            bytes[lane] = unsafe { *from.wrapping_add(lane) };
        }
        // SAFETY: the array has a byte for each lane.
        unsafe { Self::load(bytes.as_ptr()) }
    }

    unsafe fn load_in_page(from: *const u8, offset: usize) -> Self {
        // SAFETY: the caller vouches for the page of all four parts.
        Self(from_fn(|part| unsafe { Sse2::load_in_page(from, offset + part * Sse2::LANES) }))
    }

    fn splat(byte: u8) -> Self {
        Self([Sse2::splat(byte); 4])
    }

    fn or(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part].or(other.0[part])))
    }

    fn and(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part].and(other.0[part])))
    }

    fn table(bytes: &[u8; 16]) -> Self {
        // SAFETY: the array has a byte for each lane of a part.
        Self([unsafe { Sse2::load(bytes.as_ptr()) }; 4])
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        // SAFETY: the type is 64 plain bytes.
        unsafe { Self::load(std::mem::transmute::<Self, [u8; 64]>(self).map(|byte| byte >> 4).as_ptr()) }
    }

    #[inline(always)]
    fn lookup(self, nibbles: Self) -> Self {
        // SAFETY: the type is 64 plain bytes.
        let [table, nibbles] = [self, nibbles].map(|vector| unsafe { std::mem::transmute::<Self, [u8; 64]>(vector) });
        // SAFETY: the array has a byte for each lane.
        unsafe { Self::load(nibbles.map(|nibble| table[usize::from(nibble)]).as_ptr()) }
    }

    fn shift_down<const BITS: i32>(self) -> Self {
        Self(self.0.map(Sse2::shift_down::<BITS>))
    }

    fn xor(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part].xor(other.0[part])))
    }

    fn and_not(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part].and_not(other.0[part])))
    }

    fn case_bits(self) -> Self {
        Self(self.0.map(Sse2::case_bits))
    }

    fn zeros(self) -> u64 {
        self.0.iter().rev().fold(0, |bits, part| bits << Sse2::LANES | part.zeros())
    }

    fn any_zero(vectors: [Self; 4]) -> bool {
        vectors.iter().any(|vector| Sse2::any_zero(vector.0))
    }

    fn count_zeros(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part].count_zeros(other.0[part])))
    }
}
