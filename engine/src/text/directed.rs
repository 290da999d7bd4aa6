//! Bytes numbered in the order of the search. A backward search is a forward search of both texts mirrored.

use core::marker::PhantomData;

use super::Lanes;
use crate::arch::{CACHE_LINE, Vector, Word, prefetch};
use crate::steps;

pub trait Direction: Copy {
    const BACKWARD: bool;
}

#[derive(Clone, Copy)]
pub struct Forward;

impl Direction for Forward {
    const BACKWARD: bool = false;
}

#[derive(Clone, Copy)]
pub struct Backward;

impl Direction for Backward {
    const BACKWARD: bool = true;
}

#[derive(Clone, Copy)]
pub struct Text<'a, D>(&'a [u8], PhantomData<D>);

impl<'a, D: Direction> Text<'a, D> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes, PhantomData)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.len()
    }

    /// The bytes as they lie in memory.
    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.0
    }

    /// Where `count` bytes from `at` on begin in `bytes()`. It is its own inverse.
    #[inline(always)]
    pub fn index(self, at: usize, count: usize) -> usize {
        if D::BACKWARD { self.len() - at - count } else { at }
    }

    #[inline(always)]
    pub fn byte(self, at: usize) -> u8 {
        steps::take(1);
        self.0[self.index(at, 1)]
    }

    /// The first `count` bytes.
    #[inline(always)]
    pub fn first(self, count: usize) -> Self {
        assert!(count <= self.len());
        Self::new(if D::BACKWARD { &self.0[self.len() - count..] } else { &self.0[..count] })
    }

    /// All but the first `count` bytes.
    #[inline(always)]
    pub fn after(self, count: usize) -> Self {
        assert!(count <= self.len());
        Self::new(if D::BACKWARD { &self.0[..self.len() - count] } else { &self.0[count..] })
    }

    /// A text of up to 16 bytes, followed by zeros. As a little-endian number, it stays in registers.
    #[inline(always)]
    pub fn padded(self) -> u128 {
        let padding = u8::BITS * (16 - self.len()) as u32;
        let high = self.0.last_chunk().map_or(0, |&last| u64::from_le_bytes(last).unbounded_shr(padding));
        let bytes = u128::from(high) << u64::BITS | u128::from(Word::read(self.0).0);
        if D::BACKWARD { bytes << padding } else { bytes }
    }

    /// `N` vectors from `at` on.
    #[inline(always)]
    pub fn vectors<V: Vector, const N: usize>(self, at: usize) -> [V; N] {
        assert!(self.len().checked_sub(N * V::LANES).is_some_and(|last| at <= last));
        let mut vectors = [V::splat(0); N];
        for (index, vector) in vectors.iter_mut().enumerate() {
            // SAFETY: all `N` were just checked to be in bounds.
            *vector = unsafe { self.load(at + index * V::LANES) };
        }
        vectors
    }

    /// The lowest address of bytes `at..at + count`, which need not be in bounds.
    #[inline(always)]
    pub fn address(self, at: usize, count: usize) -> *const u8 {
        if D::BACKWARD {
            self.0.as_ptr_range().end.wrapping_sub(at).wrapping_sub(count)
        } else {
            self.0.as_ptr().wrapping_add(at)
        }
    }

    /// How many bytes before `at` the last aligned vector starts.
    #[inline(always)]
    pub fn misalignment<V: Vector>(self, at: usize) -> usize {
        let address = self.address(at, 0).addr();
        (if D::BACKWARD { address.wrapping_neg() } else { address }) % V::LANES
    }

    /// # Safety
    /// `at + V::LANES` must not exceed the length.
    #[inline(always)]
    pub unsafe fn load<V: Vector>(self, at: usize) -> V {
        debug_assert!(at + V::LANES <= self.len());
        steps::take(1);
        // SAFETY: the caller keeps the vector inside the slice.
        unsafe { V::load(self.address(at, V::LANES)) }
    }

    /// `load` at the sum of some terms. In a loop, the first should be fixed, the second move, and the third be a
    /// constant. With `own_base`, the first two get a register: that is quicker where there are enough.
    ///
    /// # Safety
    /// As for `load`.
    #[inline(always)]
    pub unsafe fn load_at_sum<V: Vector>(self, [first, second, third]: [usize; 3], own_base: bool) -> V {
        debug_assert!(first + second + third + V::LANES <= self.len());
        steps::take(1);
        let base = |address| if own_base { V::base(address) } else { address };
        let from = base(self.address(first, V::LANES));
        // SAFETY: the caller keeps the vector inside the slice.
        unsafe {
            V::load(if D::BACKWARD { base(from.sub(second)).sub(third) } else { base(from.add(second)).add(third) })
        }
    }

    /// For a loop that is at `at`, and moves on by `step` bytes: hints at the bytes that it will reach some turns on.
    #[inline(always)]
    pub fn prefetch<V: Vector>(self, at: usize, step: usize) {
        for line in 0..step.div_ceil(CACHE_LINE) {
            prefetch::line(self.address(at + prefetch::distance::<V>() + line * CACHE_LINE, 0));
        }
    }

    /// Loads only `lanes`. The others are zero, and would equal a NUL: the caller must ignore them.
    ///
    /// # Safety
    /// `V` must have masked loads, and `at + lane` must be less than the length for each of `lanes`.
    #[inline(always)]
    pub unsafe fn load_masked<V: Vector>(self, at: usize, lanes: Lanes<D>) -> V {
        debug_assert!(!(lanes & !Lanes::first_n::<V>(self.len().saturating_sub(at).min(64))).any());
        steps::take(1);
        // SAFETY: the caller keeps the chosen lanes inside the slice.
        unsafe { V::load_masked(self.address(at, V::LANES), lanes.bits()) }
    }
}
