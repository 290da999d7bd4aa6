//! The searches with libc's shape: raw pointers in, and a pointer out. NULL gives NULL.
//!
//! Those that are given no length touch no page after the one in which the first match ends.

mod aligned;
mod first_vector;
mod pages;
mod strings;
mod unaligned;

use core::ffi::c_char;
use core::{ptr, slice};

use pages::End;
use strings::Strings;

use crate::arch::rarely;
use crate::single::one_shot::locate;
use crate::text::{Case, Forward, Needle, Width};

pub use libc::wchar_t;

/// `memmem`. A length above `isize::MAX` gives NULL.
///
/// # Safety
/// Each buffer must be readable for its length, unless it is NULL or the length is above `isize::MAX`.
#[inline(always)]
pub unsafe fn memmem(haystack: *const u8, haystack_len: usize, needle: *const u8, needle_len: usize) -> *const u8 {
    if haystack.is_null() {
        return rarely(ptr::null());
    } else if needle.is_null() {
        return rarely(if needle_len == 0 { haystack } else { ptr::null() });
    } else if (haystack_len | needle_len) > isize::MAX as usize {
        return rarely(ptr::null());
    }
    // SAFETY: neither is NULL, the lengths are allowed, and the caller vouches for the rest.
    let (haystack, needle) =
        unsafe { (slice::from_raw_parts(haystack, haystack_len), slice::from_raw_parts(needle, needle_len)) };
    locate::<Forward, false>(haystack, needle)
}

/// `memmem` for a caller who knows that there is a match, and gives a length that only means "enough".
///
/// # Safety
/// Unless NULL, `needle` must be readable for its length, and `haystack` up to the first match or for `limit` bytes.
#[inline(never)]
pub unsafe fn memmem_unbounded(haystack: *const u8, limit: usize, needle: *const u8, needle_len: usize) -> *const u8 {
    if haystack.is_null() || needle.is_null() || needle_len > isize::MAX as usize {
        // SAFETY: the promise is the same, and an empty haystack is readable.
        return unsafe { memmem(haystack, 0, needle, needle_len) };
    }
    // SAFETY: the caller's promise.
    unsafe {
        let needle = Needle::new(slice::from_raw_parts(needle, needle_len), Case::Exact, Width::One);
        pages::find(haystack, limit, End::Match, &needle)
    }
}

/// `strstr`, or with `FOLD` `strcasestr` in ASCII.
///
/// # Safety
/// Each must be a C string or NULL.
#[inline(always)]
pub unsafe fn strstr<const FOLD: bool>(haystack: *const c_char, needle: *const c_char) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: both are C strings.
    unaligned::find::<1, FOLD>(unsafe { Strings::new(haystack.cast(), needle.cast()) }).cast()
}

/// `strnstr`, in any case.
///
/// # Safety
/// Unless NULL, `needle` must be a C string, and `haystack` readable up to its NUL or for `limit` bytes.
#[inline]
pub unsafe fn strnstr(haystack: *const c_char, needle: *const c_char, limit: usize, case: Case) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: the caller's promise.
    unsafe { pages::find_string::<1>(haystack.cast(), needle.cast(), limit, case).cast() }
}

/// `wcsstr`.
///
/// # Safety
/// Each must be a wide C string or NULL.
#[inline]
pub unsafe fn wcsstr(haystack: *const wchar_t, needle: *const wchar_t) -> *const wchar_t {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: both are wide C strings.
    unaligned::find::<{ size_of::<wchar_t>() }, false>(unsafe { Strings::new(haystack.cast(), needle.cast()) }).cast()
}
