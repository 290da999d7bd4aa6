//! `strstr`, `strcasestr`, `memmem` and `wcsstr` under libc's names, for `LD_PRELOAD` or for linking ahead of libc.
//!
//! There is no constructor, no `dlsym` and no allocation, so every call is safe before `main`, in a signal handler
//! and after `fork`.

// Release builds abort on panic and leave std out, so that they need only libc.
#![cfg_attr(panic = "abort", no_std)]

mod locale;
#[cfg(panic = "abort")]
#[path = "../../src/runtime.rs"]
mod runtime;

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::{c_char, c_void};

use engine::internals::{self, Case, wchar_t};

/// No buffer is this long. Callers who know that there is a match pass such a length, often SIZE_MAX.
const UNBOUNDED: usize = isize::MAX as usize / 2;

/// # Safety
/// Both must be C strings. NULL gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn strstr(haystack: *const c_char, needle: *const c_char) -> *mut c_char {
    // SAFETY: the caller's promise.
    unsafe { internals::strstr::<false>(haystack, needle).cast_mut() }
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
            None => internals::strstr::<true>(haystack, needle).cast_mut(),
            Some(table) => in_locale(haystack, needle, table).cast_mut(),
        }
    }
}

/// # Safety
/// As for `strcasestr`.
#[inline(never)]
unsafe fn in_locale(haystack: *const c_char, needle: *const c_char, tolower: &[i32; 256]) -> *const c_char {
    /// Turning the locale's table into probes takes about as long as this many steps of brute force.
    const SET_UP_STEPS: usize = 128;

    if haystack.is_null() || needle.is_null() {
        return core::ptr::null();
    }
    let fold = |byte: c_char| tolower[usize::from(byte as u8)];
    let (mut haystack, mut steps) = (haystack, 0);
    // SAFETY: no read passes a NUL, which only a NUL equals, or the end of the first match.
    unsafe {
        'brute_force: while steps < SET_UP_STEPS {
            let mut matched = 0;
            while *needle.add(matched) != 0 && fold(*haystack.add(matched)) == fold(*needle.add(matched)) {
                matched += 1;
                if matched == SET_UP_STEPS {
                    break 'brute_force;
                }
            }
            if *needle.add(matched) == 0 {
                return haystack;
            } else if *haystack.add(matched) == 0 {
                return core::ptr::null();
            }
            (haystack, steps) = (haystack.add(1), steps + matched + 1);
        }
    }
    // SAFETY: the caller's promise.
    unsafe { internals::strnstr(haystack, needle, usize::MAX, Case::Locale(&tolower.map(|lower| lower as u8))) }
}

/// # Safety
/// Both must be wide C strings. NULL gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wcsstr(haystack: *const wchar_t, needle: *const wchar_t) -> *mut wchar_t {
    // SAFETY: the caller's promise.
    unsafe { internals::wcsstr(haystack, needle).cast_mut() }
}

/// # Safety
/// Each must be readable for its length; with an `UNBOUNDED` one, the haystack up to its first match. NULL gives NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn memmem(
    haystack: *const c_void,
    haystack_len: usize,
    needle: *const c_void,
    needle_len: usize,
) -> *mut c_void {
    let search = if haystack_len >= UNBOUNDED { internals::memmem_unbounded } else { internals::memmem };
    // SAFETY: the caller vouches for both buffers.
    unsafe { search(haystack.cast(), haystack_len, needle.cast(), needle_len).cast_mut().cast() }
}

/// The engine must be given an allocator, though these calls never use one.
struct NoMemory;

#[global_allocator]
static ALLOCATOR: NoMemory = NoMemory;

// SAFETY: refusing every request is allowed.
unsafe impl GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}
