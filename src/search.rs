//! One-shot search: no set-up, and nothing to free.

use core::ffi::c_void;

use engine::internals::{self, Width};

use crate::arguments::{Flags, Result, answer, bytes, offset, total};

/// Defines the body of a one-shot call for any width of unit, from what it does with the checked arguments.
macro_rules! one_shot {
    ($name:ident, $search:expr) => {
        /// # Safety
        /// Each buffer that passes the checks must be readable.
        #[inline(always)]
        pub(crate) unsafe fn $name(
            h: *const c_void,
            h_len: usize,
            n: *const c_void,
            n_len: usize,
            flags: u32,
            width: Width,
        ) -> isize {
            let search: fn(&[u8], &[u8], Flags, Width) -> Result<usize> = $search;
            answer(|| {
                // SAFETY: the caller's promise.
                let (haystack, needle) = unsafe { (bytes(h, h_len, width)?, bytes(n, n_len, width)?) };
                search(haystack, needle, Flags::parse(flags)?, width)
            })
        }
    };
}

one_shot!(find, |haystack, needle, flags, width| offset(internals::find(haystack, needle, flags.case(), width), width));
one_shot!(rfind, |haystack, needle, flags, width| offset(
    internals::rfind(haystack, needle, flags.case(), width),
    width
));
// The empty needle has one match more than the length, which may be one too many to return.
one_shot!(count, |haystack, needle, flags, width| {
    total(internals::count(haystack, needle, flags.case(), width, flags.overlapping()) as u64)
});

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
    // SAFETY: the caller vouches for both buffers.
    unsafe { find(haystack, haystack_len, needle, needle_len, flags, Width::One) }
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
    // SAFETY: the caller vouches for both buffers.
    unsafe { rfind(haystack, haystack_len, needle, needle_len, flags, Width::One) }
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
    // SAFETY: the caller vouches for both buffers.
    unsafe { count(haystack, haystack_len, needle, needle_len, flags, Width::One) }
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
