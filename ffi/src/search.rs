//! One-shot search: no set-up, and nothing to free.

use core::ffi::c_void;

use kmpx_engine::{buffer, with_case};

use crate::arguments::{Flags, answer, bytes, total};
use crate::codes::*;

/// Returns the start of the first match, or KMPX_NOT_FOUND. The empty needle gives 0.
/// KMPX_NON_OVERLAPPING is allowed, and changes nothing.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_find(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
    flags: u32,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for both buffers.
        let (haystack, needle) = unsafe { (bytes(haystack, haystack_len)?, bytes(needle, needle_len)?) };
        with_case!(Flags::parse(flags)?.ignore_case, |case| buffer::find(haystack, needle, case)).ok_or(KMPX_NOT_FOUND)
    })
}

/// Returns the start of the last match, or KMPX_NOT_FOUND. It searches from the end. The empty needle gives
/// `haystack_len`. KMPX_NON_OVERLAPPING is allowed, and changes nothing.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_rfind(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
    flags: u32,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for both buffers.
        let (haystack, needle) = unsafe { (bytes(haystack, haystack_len)?, bytes(needle, needle_len)?) };
        with_case!(Flags::parse(flags)?.ignore_case, |case| buffer::rfind(haystack, needle, case)).ok_or(KMPX_NOT_FOUND)
    })
}

/// Returns how many matches there are. They may overlap, unless `flags` has KMPX_NON_OVERLAPPING.
/// The empty needle gives `haystack_len + 1`.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_count(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
    flags: u32,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for both buffers.
        let (haystack, needle) = unsafe { (bytes(haystack, haystack_len)?, bytes(needle, needle_len)?) };
        let Flags { ignore_case, overlapping } = Flags::parse(flags)?;
        total(with_case!(ignore_case, |case| buffer::count(haystack, needle, case, overlapping)))
    })
}

/// Returns `kmpx_find(...) >= 0`, so an error gives false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_contains(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
    flags: u32,
) -> bool {
    // SAFETY: the requirements are the same.
    unsafe { kmpx_find(haystack, haystack_len, needle, needle_len, flags) >= 0 }
}
