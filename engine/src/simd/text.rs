//! Bytes numbered in the order of the search. A backward search is a forward search of both texts mirrored.

use core::marker::PhantomData;

use super::{Lanes, Vector, too_short};
use crate::case::Case;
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

/// What to look for.
#[derive(Clone, Copy)]
pub struct Needle<'a, D, C> {
    pub text: Text<'a, D>,
    pub case: C,
}

impl<'a, D: Direction, C> Needle<'a, D, C> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], case: C) -> Self {
        Self { text: Text::new(bytes), case }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.text.len()
    }
}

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

    #[inline(always)]
    pub fn byte(self, at: usize) -> u8 {
        steps::take(1);
        self.0[if D::BACKWARD { self.len() - 1 - at } else { at }]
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

    /// Which of a vector of bytes from `at` on equal `byte`. The vector may reach past the end, but `at` must be
    /// in bounds, and the text not `too_short`.
    #[inline(always)]
    pub fn equal<V: Vector>(self, case: impl Case, at: usize, byte: u8) -> Lanes<D> {
        assert!(at < self.len() && !too_short::<V>(self.len()));
        if V::MASKED_LOADS {
            let lanes = Lanes::first_n::<V>(V::LANES.min(self.len() - at));
            // SAFETY: these lanes are the bytes that remain, or fewer.
            return Lanes::zero(case.difference(unsafe { self.load_masked(at, lanes) }, V::splat(byte))) & lanes;
        }
        // Step back to a vector that fits, and drop the lanes that come too early.
        let from = at.min(self.len() - V::LANES);
        // SAFETY: the text is at least a vector long, and this one ends at or before its end.
        Lanes::zero(case.difference(unsafe { self.load(from) }, V::splat(byte))).skip(at - from)
    }

    /// Which bytes differ from `byte`. The text must not be `too_short`, nor longer than two vectors or 64 bytes.
    #[inline(always)]
    pub fn unequal<V: Vector>(self, case: impl Case, byte: u8) -> Lanes<D> {
        assert!(self.len() >= if V::MASKED_LOADS { 0 } else { V::LANES } && self.len() <= 64);
        let (all, byte) = (Lanes::first_n::<V>(self.len()), V::splat(byte));
        // SAFETY: the mask covers just the text. Without masks it has room for a vector, at either end.
        let equal = unsafe {
            if V::MASKED_LOADS {
                Lanes::zero(case.difference(self.load_masked(0, all), byte))
            } else if self.len() == V::LANES {
                Lanes::zero(case.difference(self.load(0), byte))
            } else {
                let last = self.len() - V::LANES;
                Lanes::zero(case.difference(self.load(0), byte))
                    | Lanes::zero(case.difference(self.load(last), byte)).delay(last)
            }
        };
        all & !equal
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
    pub(super) fn misalignment<V: Vector>(self, at: usize) -> usize {
        let address = self.address(at, 0).addr();
        (if D::BACKWARD { address.wrapping_neg() } else { address }) % V::LANES
    }

    /// # Safety
    /// `at + V::LANES` must not exceed the length.
    #[inline(always)]
    pub(super) unsafe fn load<V: Vector>(self, at: usize) -> V {
        debug_assert!(at + V::LANES <= self.len());
        steps::take(1);
        // SAFETY: the caller keeps the vector inside the slice.
        unsafe { V::load(self.address(at, V::LANES)) }
    }

    /// Loads only `lanes`. The others are zero, and would equal a NUL: the caller must ignore them.
    ///
    /// # Safety
    /// `V` must have masked loads, and `at + lane` must be less than the length for each of `lanes`.
    #[inline(always)]
    pub(super) unsafe fn load_masked<V: Vector>(self, at: usize, lanes: Lanes<D>) -> V {
        debug_assert!(!(lanes & !Lanes::first_n::<V>(self.len().saturating_sub(at).min(64))).any());
        steps::take(1);
        // SAFETY: the caller keeps the chosen lanes inside the slice.
        unsafe { V::load_masked(self.address(at, V::LANES), lanes.bits()) }
    }
}
