//! Compiled patterns: the only memory that the library owns.

use core::ffi::{c_int, c_void};
use core::slice;

use kmpx_engine::matches::Matches;
use kmpx_engine::pattern::{GRAMS_FROM_LEN, LargeGrams, Pattern};

use crate::arguments::{Flags, Result, answer, bytes, require, slots, status, table_needle, total, zeroed};
use crate::codes::*;

/// A compiled needle with its flags. It never changes, so any number of threads may search with it at once.
pub struct kmpx_pattern {
    pattern: Pattern<'static>,
    /// What follows the struct in its block is made of `u64`.
    _align: [u64; 0],
}

/// # Safety
/// A pointer that is not NULL must come from `kmpx_pattern_new`, and not have been freed.
#[inline(always)]
pub(crate) unsafe fn borrow<'a>(pattern: *const kmpx_pattern) -> Result<&'a Pattern<'a>> {
    require(!pattern.is_null(), KMPX_ERROR_NULL)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { &(*pattern).pattern })
}

/// Runs an allocator call, which may set `errno`, and puts the old value back.
fn keeping_errno<T>(call: impl FnOnce() -> T) -> T {
    #[cfg(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"))]
    use libc::__errno as errno_location;
    #[cfg(target_os = "linux")]
    use libc::__errno_location as errno_location;
    #[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
    use libc::__error as errno_location;

    // SAFETY: it points at this thread's `errno`, which lives as long as the thread.
    unsafe {
        let errno = errno_location();
        let saved = errno.read_volatile();
        let result = call();
        errno.write_volatile(saved);
        result
    }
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
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for the needle.
        let needle = unsafe { table_needle(needle, len)? };
        let Flags { ignore_case, overlapping } = Flags::parse(flags)?;

        // One block holds the struct, then any grams, then the table, then the needle.
        let gram_sets = usize::from(len >= GRAMS_FROM_LEN);
        let header = size_of::<kmpx_pattern>() + gram_sets * size_of::<LargeGrams>();
        let size = len.saturating_mul(size_of::<i32>() + 1).saturating_add(header);
        require(size <= isize::MAX as usize, KMPX_ERROR_NO_MEMORY)?;
        // SAFETY: `malloc` has no requirements.
        let block = keeping_errno(|| unsafe { libc::malloc(size) }).cast::<kmpx_pattern>();
        require(!block.is_null(), KMPX_ERROR_NO_MEMORY)?;
        // SAFETY: the parts are disjoint, lie in the block, and fall in order of alignment. Zero is valid grams. They
        // live until `kmpx_pattern_free`. The caller vouches for `out`.
        unsafe {
            let grams = block.add(1).cast::<LargeGrams>();
            grams.write_bytes(0, gram_sets);
            let table = grams.add(gram_sets).cast::<i32>();
            let copy = table.add(len).cast::<u8>();
            copy.copy_from_nonoverlapping(needle.as_ptr(), len);
            let (needle, table) = (slice::from_raw_parts(copy, len), slice::from_raw_parts_mut(table.cast(), len));
            let grams = slice::from_raw_parts_mut(grams, gram_sets).first_mut();
            let pattern = Pattern::new(needle, zeroed(table), grams, ignore_case, overlapping);
            block.write(kmpx_pattern { pattern, _align: [] });
            out.write(block);
        }
        Ok(())
    })
}

/// Releases a pattern, which no other thread may be using. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_free(pattern: *mut kmpx_pattern) {
    // SAFETY: the caller passes NULL, or a block from `malloc` that is no longer in use.
    keeping_errno(|| unsafe { libc::free(pattern.cast()) });
}

/// Returns the needle's length, in O(1) time.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_len(pattern: *const kmpx_pattern) -> isize {
    // SAFETY: the caller vouches for the pattern.
    answer(|| Ok(unsafe { borrow(pattern)? }.needle().len()))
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
    // SAFETY: the caller vouches for the pattern and the haystack.
    answer(|| unsafe { borrow(pattern)?.find(bytes(haystack, len)?) }.ok_or(KMPX_NOT_FOUND))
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
    // SAFETY: the caller vouches for the pattern and the haystack.
    answer(|| unsafe { borrow(pattern)?.rfind(bytes(haystack, len)?) }.ok_or(KMPX_NOT_FOUND))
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
    answer(|| {
        // SAFETY: the caller vouches for all three, and that `starts` overlaps nothing.
        let (pattern, haystack, starts) =
            unsafe { (borrow(pattern)?, bytes(haystack, len)?, slots(starts, capacity)?) };
        if pattern.needle().is_empty() {
            total(len + 1)?;
        }
        let mut matches = Matches::listed(starts);
        pattern.find_all(haystack, &mut matches);
        Ok(matches.found())
    })
}

/// The KMP automaton. From `matched` bytes of the needle (0 to its length) and one more byte, returns the new number
/// of matched bytes. The needle's length means a match; from there, a KMPX_NON_OVERLAPPING pattern starts afresh.
/// One step takes O(log len) time at worst, and a walk over a text O(1) a byte.
///
/// Errors: KMPX_ERROR_EMPTY for the empty needle; KMPX_ERROR_STATE if `matched` is above the length;
/// KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_step(pattern: *const kmpx_pattern, matched: usize, byte: u8) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the pattern.
        let pattern = unsafe { borrow(pattern)? };
        require(!pattern.needle().is_empty(), KMPX_ERROR_EMPTY)?;
        require(matched <= pattern.needle().len(), KMPX_ERROR_STATE)?;
        Ok(pattern.step(matched, byte))
    })
}
