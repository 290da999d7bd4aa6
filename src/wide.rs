//! The calls for units of 16 and 32 bits.

use core::ffi::c_int;

use engine::internals::{self, Width, wchar_t};

use crate::pattern::{compile, kmpx_pattern};
use crate::search::{count, find, rfind};
use crate::table::fill;

/// kmpx_find for units of 16 bits, such as UTF-16.
///
/// In every call whose name ends in 16 or 32, lengths and offsets count units, and the limits apply to the size in
/// bytes. Units are compared by value, and a match never begins inside one. KMPX_IGNORE_CASE folds the units 'A' to
/// 'Z', and no others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_find16(
    haystack: *const u16,
    haystack_len: usize,
    needle: *const u16,
    needle_len: usize,
    flags: u32,
) -> isize {
    // SAFETY: the caller vouches for both buffers.
    unsafe { find(haystack.cast(), haystack_len, needle.cast(), needle_len, flags, Width::Two) }
}

/// kmpx_rfind for units of 16 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_rfind16(
    haystack: *const u16,
    haystack_len: usize,
    needle: *const u16,
    needle_len: usize,
    flags: u32,
) -> isize {
    // SAFETY: the caller vouches for both buffers.
    unsafe { rfind(haystack.cast(), haystack_len, needle.cast(), needle_len, flags, Width::Two) }
}

/// kmpx_count for units of 16 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_count16(
    haystack: *const u16,
    haystack_len: usize,
    needle: *const u16,
    needle_len: usize,
    flags: u32,
) -> isize {
    // SAFETY: the caller vouches for both buffers.
    unsafe { count(haystack.cast(), haystack_len, needle.cast(), needle_len, flags, Width::Two) }
}

/// kmpx_pattern_new for units of 16 bits.
///
/// The pattern works with every kmpx_pattern_ and kmpx_stream_ call but kmpx_pattern_step. Their buffers then hold
/// units, at any alignment, and their lengths, offsets, periods and a stream's two fields count units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_new16(
    needle: *const u16,
    len: usize,
    flags: u32,
    out: *mut *mut kmpx_pattern,
) -> c_int {
    // SAFETY: the caller vouches for both pointers.
    unsafe { compile(needle.cast(), len, flags, out, Width::Two) }
}

/// kmpx_table for units of 16 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_table16(
    needle: *const u16,
    len: usize,
    kind: u32,
    table: *mut i32,
    capacity: usize,
) -> c_int {
    // SAFETY: the caller vouches for both buffers.
    unsafe { fill::<2>(needle.cast(), len, kind, table, capacity, Width::Two) }
}

/// kmpx_find for units of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_find32(
    haystack: *const u32,
    haystack_len: usize,
    needle: *const u32,
    needle_len: usize,
    flags: u32,
) -> isize {
    // SAFETY: the caller vouches for both buffers.
    unsafe { find(haystack.cast(), haystack_len, needle.cast(), needle_len, flags, Width::Four) }
}

/// kmpx_rfind for units of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_rfind32(
    haystack: *const u32,
    haystack_len: usize,
    needle: *const u32,
    needle_len: usize,
    flags: u32,
) -> isize {
    // SAFETY: the caller vouches for both buffers.
    unsafe { rfind(haystack.cast(), haystack_len, needle.cast(), needle_len, flags, Width::Four) }
}

/// kmpx_count for units of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_count32(
    haystack: *const u32,
    haystack_len: usize,
    needle: *const u32,
    needle_len: usize,
    flags: u32,
) -> isize {
    // SAFETY: the caller vouches for both buffers.
    unsafe { count(haystack.cast(), haystack_len, needle.cast(), needle_len, flags, Width::Four) }
}

/// kmpx_pattern_new for units of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_pattern_new32(
    needle: *const u32,
    len: usize,
    flags: u32,
    out: *mut *mut kmpx_pattern,
) -> c_int {
    // SAFETY: the caller vouches for both pointers.
    unsafe { compile(needle.cast(), len, flags, out, Width::Four) }
}

/// kmpx_table for units of 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_table32(
    needle: *const u32,
    len: usize,
    kind: u32,
    table: *mut i32,
    capacity: usize,
) -> c_int {
    // SAFETY: the caller vouches for both buffers.
    unsafe { fill::<4>(needle.cast(), len, kind, table, capacity, Width::Four) }
}

/// Like wcsstr, with every promise of kmpx_strstr.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_wcsstr(haystack: *const wchar_t, needle: *const wchar_t) -> *mut wchar_t {
    // SAFETY: the caller passes wide C strings, or NULL.
    unsafe { internals::wcsstr(haystack, needle).cast_mut() }
}
