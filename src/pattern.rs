//! Compiled patterns.

use core::ffi::{c_int, c_void};
use core::ptr::NonNull;

use engine::internals::{Compiled, Matches, Owned, Width};

use crate::arguments::{Flags, Result, answer, bytes, code, offset, output, require, status, table_needle, total};
use crate::codes::*;

/// A compiled needle with its flags. It never changes, so any number of threads may search with it at once.
pub struct kmpx_pattern;

/// # Safety
/// A pointer that is not NULL must come from `compile`, and not have been freed.
#[inline(always)]
pub(crate) unsafe fn borrow<'a>(pattern: *const kmpx_pattern) -> Result<&'a Compiled<'a>> {
    // SAFETY: the caller's promise.
    unsafe { crate::arguments::borrow(pattern.cast()) }
}

/// Answers a call on a pattern and a buffer of its units. The body is compiled twice, so that bytes pay nothing for the
/// other widths.
///
/// # Safety
/// As for `borrow` and `bytes`.
#[inline(always)]
pub(crate) unsafe fn with_text(
    pattern: *const kmpx_pattern,
    text: *const c_void,
    len: usize,
    body: impl Fn(&Compiled, &[u8]) -> Result<usize>,
) -> isize {
    #[cold]
    #[inline(never)]
    fn apart(call: impl FnOnce() -> isize) -> isize {
        call()
    }
    let run = {
        // SAFETY: the caller's promise.
        #[inline(always)]
        move |pattern: &Compiled| match unsafe { bytes(text, len, pattern.width()) } {
            Ok(text) => body(pattern, text).map_or_else(|code| code as isize, |answer| answer as isize),
            Err(code) => code as isize,
        }
    };
    // SAFETY: the caller's promise.
    match unsafe { borrow(pattern) } {
        Ok(pattern) if pattern.width() == Width::One => run(pattern),
        Ok(pattern) => apart(move || run(pattern)),
        Err(code) => code as isize,
    }
}

/// `kmpx_pattern_new` for any width of unit.
///
/// # Safety
/// Each pointer that passes the checks must be valid.
#[inline(always)]
pub(crate) unsafe fn compile(
    needle: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut kmpx_pattern,
    width: Width,
) -> c_int {
    status(
        #[inline(always)]
        || {
            require(!out.is_null(), KMPX_ERROR_NULL)?;
            // SAFETY: the caller's promise.
            let needle = unsafe { table_needle(needle, len, width)? };
            let pattern = Owned::new(needle, width, Flags::parse(flags)?.options()).map_err(code)?;
            // SAFETY: the caller's promise.
            unsafe { out.write(pattern.into_raw().as_ptr().cast()) };
            Ok(())
        },
    )
}

/// Compiles a needle in O(len) time, stores the pattern in `*out`, and returns KMPX_OK.
///
/// The pattern has its own copy of the needle, and takes 5 bytes for each byte of it, plus at most 9 KiB.
/// The caller owns it, and releases it with kmpx_pattern_free. This call uses malloc.
///
/// Errors: KMPX_ERROR_NO_MEMORY; KMPX_ERROR_TOO_LONG if `len` is above INT32_MAX; KMPX_ERROR_ARGUMENT;
/// KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_new(
    needle: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut kmpx_pattern,
) -> c_int {
    // SAFETY: the caller vouches for both pointers.
    unsafe { compile(needle, len, flags, out, Width::One) }
}

/// Releases a pattern, which no other thread may be using. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_free(pattern: *mut kmpx_pattern) {
    // SAFETY: the caller passes NULL, or a pattern that is no longer in use.
    drop(NonNull::new(pattern).map(|pattern| unsafe { Owned::from_raw(pattern.cast()) }));
}

/// Returns the needle's length, in O(1) time.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_len(pattern: *const kmpx_pattern) -> isize {
    // SAFETY: the caller vouches for the pattern.
    answer(|| Ok(unsafe { borrow(pattern)? }.units()))
}

/// Returns the needle's smallest period, in O(1) time: its length minus its longest border, or 0 if it is empty.
/// With KMPX_IGNORE_CASE, the border ignores case too.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_period(pattern: *const kmpx_pattern) -> isize {
    // SAFETY: the caller vouches for the pattern.
    answer(|| Ok(unsafe { borrow(pattern)? }.period()))
}

/// Like kmpx_find: returns the start of the first match, or KMPX_NOT_FOUND.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_find(pattern: *const kmpx_pattern, haystack: *const c_void, len: usize) -> isize {
    let search = {
        #[inline(always)]
        |pattern: &Compiled, haystack: &[u8]| {
            // The shift keeps -1, which is KMPX_NOT_FOUND.
            let width = pattern.width();
            Ok((pattern.find(haystack).0 >> width.log2()) as usize)
        }
    };
    // SAFETY: the caller vouches for the pattern and the haystack.
    unsafe { with_text(pattern, haystack, len, search) }
}

/// Like kmpx_rfind: returns the start of the last match, or KMPX_NOT_FOUND.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_rfind(
    pattern: *const kmpx_pattern,
    haystack: *const c_void,
    len: usize,
) -> isize {
    let search = {
        #[inline(always)]
        |pattern: &Compiled, haystack: &[u8]| {
            let width = pattern.width();
            offset(pattern.rfind(haystack), width)
        }
    };
    // SAFETY: the caller vouches for the pattern and the haystack.
    unsafe { with_text(pattern, haystack, len, search) }
}

/// Like kmpx_count: returns how many matches there are.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_count(
    pattern: *const kmpx_pattern,
    haystack: *const c_void,
    len: usize,
) -> isize {
    // SAFETY: the requirements are the same, and NULL is an empty array.
    unsafe { kmpx_pattern_find_all(pattern, haystack, len, core::ptr::null_mut(), 0) }
}

/// Works like snprintf: returns how many matches there are, and writes the first `capacity` starts, in order.
/// `starts` may be NULL if `capacity` is 0. To take matches a few at a time, use kmpx_stream_feed.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_find_all(
    pattern: *const kmpx_pattern,
    haystack: *const c_void,
    len: usize,
    starts: *mut usize,
    capacity: usize,
) -> isize {
    let search = move |pattern: &Compiled, haystack: &[u8]| {
        // SAFETY: the caller vouches for `starts`, and that it overlaps nothing.
        let mut matches = unsafe { Matches::listed(output(starts, capacity)?, capacity, pattern.width()) };
        if pattern.units() == 0 {
            total(len as u64 + 1)?;
        }
        pattern.find_all(haystack, &mut matches);
        Ok(matches.found())
    };
    // SAFETY: the caller vouches for the pattern and the haystack.
    unsafe { with_text(pattern, haystack, len, search) }
}

/// The KMP automaton. From `matched` bytes of the needle (0 to its length) and one more byte, returns the new number
/// of matched bytes. The needle's length means a match; from there, a KMPX_NON_OVERLAPPING pattern starts afresh.
/// One step takes O(log len) time at worst, and a walk over a text O(1) a byte.
///
/// Errors: KMPX_ERROR_EMPTY for the empty needle; KMPX_ERROR_STATE if `matched` is above the length;
/// KMPX_ERROR_ARGUMENT for a pattern of wide units; KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_step(pattern: *const kmpx_pattern, matched: usize, byte: u8) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the pattern.
        let pattern = unsafe { borrow(pattern)? };
        require(pattern.width() == Width::One, KMPX_ERROR_ARGUMENT)?;
        require(pattern.units() > 0, KMPX_ERROR_EMPTY)?;
        require(matched <= pattern.units(), KMPX_ERROR_STATE)?;
        Ok(pattern.step(matched, &[byte]))
    })
}
