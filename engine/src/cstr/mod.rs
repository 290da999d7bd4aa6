//! The searches with libc's shape: raw pointers in, and a pointer out.

mod glance;
pub(crate) mod page;
mod windows;

use core::ffi::c_char;
use core::{ptr, slice};

use crate::case::{Case, Exact, Locale};
use crate::glance::locate;
use crate::rarely;
use crate::simd::Forward;

/// `memmem`.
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
    unsafe { locate::<Forward>(prefix(haystack, haystack_len), prefix(needle, needle_len), Exact) }
}

/// `strstr`.
///
/// # Safety
/// Each must be a C string or NULL.
#[inline(always)]
pub unsafe fn find(haystack: *const c_char, needle: *const c_char, case: impl Case) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: the promise is the same.
    unsafe { glance::find(haystack.cast(), needle.cast(), case).cast() }
}

/// `strnstr`.
///
/// # Safety
/// Unless NULL, `needle` must be a C string, and `haystack` readable up to its NUL or for `limit` bytes.
#[inline]
pub unsafe fn find_within(haystack: *const c_char, needle: *const c_char, limit: usize) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: the promise is the same.
    unsafe { windows::find(haystack.cast(), needle.cast(), limit, Exact).cast() }
}

/// `strcasestr` in a locale that folds more, or less, than ASCII.
///
/// # Safety
/// Each must be a C string or NULL.
#[inline]
pub unsafe fn find_in_locale(haystack: *const c_char, needle: *const c_char, case: Locale) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: the promise is the same.
    unsafe { windows::find_plainly(haystack.cast(), needle.cast(), case).cast() }
}

/// # Safety
/// `len` bytes at `string` must be readable, and stay so while the slice is used.
#[inline(always)]
unsafe fn prefix<'a>(string: *const u8, len: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { slice::from_raw_parts(string, len) }
}

/// # Safety
/// It must be a C string, and stay so while the slice is used.
#[inline(always)]
unsafe fn whole<'a>(string: *const u8) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { prefix(string, libc::strlen(string.cast())) }
}
