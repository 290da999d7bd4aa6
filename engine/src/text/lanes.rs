//! A set of lanes, in the order that the search meets them.

use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ops::{BitAnd, BitOr, Not};

use super::{Direction, Forward, Width};
use crate::arch::{Vector, Word};

/// Vectors in one turn of the long scan. They share one branch.
pub const BLOCK: usize = 4;

/// Forward, the first lane is the lowest bit. Backward, it is the highest, so no bits need reversing.
#[derive(Clone, Copy)]
pub struct Lanes<D>(u64, PhantomData<D>);

impl<D: Direction> Lanes<D> {
    pub const NONE: Self = Self(0, PhantomData);

    /// The lanes of `vector` that are zero.
    #[inline(always)]
    pub fn zero<V: Vector>(vector: V) -> Self {
        Self::of_vector::<V>(vector.zeros())
    }

    /// The lanes of `vector` whose top bit is set.
    #[inline(always)]
    pub fn negative<V: Vector>(vector: V) -> Self {
        Self::of_vector::<V>(vector.signs())
    }

    #[inline(always)]
    fn of_vector<V: Vector>(bits: u64) -> Self {
        Self(if D::BACKWARD { bits << (64 - V::LANES) } else { bits }, PhantomData)
    }

    #[inline(always)]
    pub fn masks_in_block<V: Vector>() -> usize {
        (BLOCK * V::LANES).div_ceil(64)
    }

    /// The lanes that begin a unit, if the first lane is byte `at` of the text.
    #[inline(always)]
    pub fn unit_starts(width: Width, at: usize) -> Self {
        // Without the reference, the table would be built on the stack at each use.
        let bits = const { &[u64::MAX, u64::MAX / 0b11, u64::MAX / 0b1111] }[width.log2() as usize];
        let lanes = Self(if D::BACKWARD { bits << (width.bytes() - 1) } else { bits }, PhantomData);
        lanes.delay(at.wrapping_neg() & (width.bytes() - 1))
    }

    /// The first `count` lanes, or all 64. `count` must be less than 256.
    #[inline(always)]
    pub fn first_n<V: Vector>(count: usize) -> Self {
        Self(if D::BACKWARD { !V::low_bits(64_usize.saturating_sub(count)) } else { V::low_bits(count) }, PhantomData)
    }

    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0 != 0
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The first lane in the set, or 64 if it is empty.
    #[inline(always)]
    pub fn first(self) -> usize {
        (if D::BACKWARD { self.0.leading_zeros() } else { self.0.trailing_zeros() }) as usize
    }

    /// The first lane in the sets of two vectors that begin `step` apart. A branch would be mispredicted.
    #[inline(always)]
    pub fn first_of_two(first: Self, second: Self, step: usize) -> Option<usize> {
        if step <= 32 {
            let both = first | second.delay(step);
            return if both.any() { Some(both.first()) } else { None };
        }
        Self::first_of_either(first, second, step)
    }

    /// `first_of_two` for sets that may each fill a mask.
    #[inline(always)]
    pub fn first_of_either(first: Self, second: Self, step: usize) -> Option<usize> {
        if (first | second).any() {
            Some(select_unpredictable(first.any(), first.first(), step + second.first()))
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn without_first(self) -> Self {
        let rest =
            if D::BACKWARD { (u64::MAX >> 1).wrapping_shr(self.0.leading_zeros()) } else { self.0.wrapping_sub(1) };
        Self(self.0 & rest, PhantomData)
    }

    #[inline(always)]
    pub fn without_first_n(self, count: usize) -> Self {
        self & !Self::first_n::<Word>(count.min(64))
    }

    /// Drops the first `count` lanes, fewer than 64, and numbers the rest from zero.
    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self(if D::BACKWARD { self.0 << count } else { self.0 >> count }, PhantomData)
    }

    /// Puts `count` empty lanes in front, fewer than 64.
    #[inline(always)]
    pub fn delay(self, count: usize) -> Self {
        Self(if D::BACKWARD { self.0 >> count } else { self.0 << count }, PhantomData)
    }
}

impl Lanes<Forward> {
    /// The first lane of each unit of `vector` that is zero, and perhaps lanes that begin no unit.
    #[inline(always)]
    pub fn zero_units<V: Vector, const SIZE: usize>(vector: V) -> Self {
        Self(vector.zero_units::<SIZE>(), PhantomData)
    }
}

impl<D> BitAnd for Lanes<D> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0, PhantomData)
    }
}

impl<D> BitOr for Lanes<D> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0, PhantomData)
    }
}

impl<D> Not for Lanes<D> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0, PhantomData)
    }
}
