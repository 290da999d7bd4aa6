//! Calls with libc's signatures and answers.

use core::ffi::{c_char, c_void};

use engine::internals::{Case, memmem, strnstr, strstr};

/// Like strstr: returns a pointer to the first match in `haystack`, or NULL. A NULL argument gives NULL.
///
/// It finds the NUL as it goes, so an early match in a huge string returns at once. Like libc, it may load before
/// the start or past the NUL of either string within the same page, but never from another. Nor does it touch a page
/// after the one in which the first match ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_strstr(haystack: *const c_char, needle: *const c_char) -> *mut c_char {
    // SAFETY: the caller passes C strings, or NULL.
    unsafe { strstr::<false>(haystack, needle).cast_mut() }
}

/// Like kmpx_strstr, but A-Z equal a-z. The locale plays no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_strcasestr(haystack: *const c_char, needle: *const c_char) -> *mut c_char {
    // SAFETY: the caller passes C strings, or NULL.
    unsafe { strstr::<true>(haystack, needle).cast_mut() }
}

/// Like BSD's strnstr: kmpx_strstr, but the haystack ends at its NUL or after `len` bytes, whichever comes first.
/// Any `len` is allowed, SIZE_MAX included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_strnstr(haystack: *const c_char, needle: *const c_char, len: usize) -> *mut c_char {
    // SAFETY: the caller passes a C string as the needle, and a haystack that is readable up to its end.
    unsafe { strnstr(haystack, needle, len, Case::Exact).cast_mut() }
}

/// Like memmem: returns a pointer to the first match in `haystack`, or NULL. The empty needle gives `haystack`.
/// Where kmpx_find would give an error, this gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_memmem(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
) -> *mut c_void {
    // SAFETY: the caller vouches for both buffers.
    unsafe { memmem(haystack.cast(), haystack_len, needle.cast(), needle_len).cast_mut().cast() }
}
