//! `strstr`, `strcasestr` and `memmem` under libc's names, for `LD_PRELOAD` or for linking ahead of libc.
//!
//! There is no constructor, no `dlsym` and no allocation, so every call is safe before `main`, in a signal handler
//! and after `fork`.

// Release builds abort on panic and leave std out, so that they need only libc.
#![cfg_attr(panic = "abort", no_std)]

mod locale;

use core::ffi::{c_char, c_void};

use kmpx_engine::case::{Ascii, Exact, Locale};
use kmpx_engine::cstr;

/// # Safety
/// Both must be C strings. NULL gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn strstr(haystack: *const c_char, needle: *const c_char) -> *mut c_char {
    // SAFETY: the caller's promise.
    unsafe { cstr::find(haystack, needle, Exact).cast_mut() }
}

/// Folds case as the thread's locale does.
///
/// # Safety
/// Both must be C strings. NULL gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn strcasestr(haystack: *const c_char, needle: *const c_char) -> *mut c_char {
    // SAFETY: the caller's promise. As for libc's own, the thread's locale outlives the call.
    unsafe {
        match locale::unusual_tolower() {
            None => cstr::find(haystack, needle, Ascii).cast_mut(),
            Some(table) => cstr::find_in_locale(haystack, needle, Locale(table)).cast_mut(),
        }
    }
}

/// # Safety
/// Each must be readable for its length. NULL, or a length that no buffer can have, gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn memmem(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
) -> *mut c_void {
    // SAFETY: the caller vouches for both buffers.
    unsafe { cstr::memmem(haystack.cast(), haystack_len, needle.cast(), needle_len).cast_mut().cast() }
}

/// Only a bug can get here, and it must not unwind into C.
#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` has no requirements.
    unsafe { libc::abort() }
}
