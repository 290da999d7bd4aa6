//! A haystack and a needle that end at a NUL, and how a vector shows that.

use super::pages;
use crate::arch::Vector;
use crate::single::passed::Passed;
use crate::text::{Case, Forward, Lanes, Width};

/// Two C strings, of units of `SIZE` bytes: `char` or `wchar_t`.
#[derive(Clone, Copy)]
pub struct Strings<const SIZE: usize> {
    haystack: *const u8,
    needle: *const u8,
}

impl<const SIZE: usize> Strings<SIZE> {
    pub const WIDTH: Width = if SIZE == 1 { Width::One } else { pages::WCHAR_WIDTH };

    /// # Safety
    /// Both must be C strings, for as long as this is used. The haystack may instead have a match in readable pages.
    #[inline(always)]
    pub unsafe fn new(haystack: *const u8, needle: *const u8) -> Self {
        Self { haystack, needle }
    }

    #[inline(always)]
    pub fn haystack(self) -> *const u8 {
        self.haystack
    }

    #[inline(always)]
    pub fn needle(self) -> *const u8 {
        self.needle
    }

    /// The same search from a later start.
    ///
    /// # Safety
    /// A unit of the haystack must begin there, and neither its NUL nor a match before.
    #[inline(always)]
    pub unsafe fn resumed_at(self, haystack: *const u8) -> Self {
        Self { haystack, ..self }
    }

    /// The address of the first match, or NULL, by the search that measures the haystack.
    #[inline(always)]
    pub fn find_by_pages<const FOLD: bool>(self) -> *const u8 {
        #[inline(never)]
        fn apart<const SIZE: usize, const FOLD: bool>(strings: Strings<SIZE>) -> *const u8 {
            // SAFETY: both are C strings.
            unsafe { pages::find_string::<SIZE>(strings.haystack, strings.needle, usize::MAX, Case::ascii_if(FOLD)) }
        }
        apart::<SIZE, FOLD>(self)
    }
}

/// The lanes that have passed, and begin a unit.
#[inline(always)]
pub fn unit_lanes<V: Vector, const SIZE: usize>(passed: Passed<V>) -> Lanes<Forward> {
    passed.lanes() & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0)
}

/// The first lane of each unit that is zero.
#[inline(always)]
pub fn nuls<V: Vector, const SIZE: usize>(vector: V) -> Lanes<Forward> {
    Lanes::zero_units::<V, SIZE>(vector) & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0)
}
