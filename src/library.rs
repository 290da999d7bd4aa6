//! Calls about the library itself.

use core::ffi::{CStr, c_char, c_int};

use engine::internals::Backend;

use crate::codes::*;

/// Describes any result in English. The text is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn kmpx_strerror(code: isize) -> *const c_char {
    let text = match c_int::try_from(code.min(0)) {
        Ok(KMPX_OK) => c"success",
        Ok(KMPX_NOT_FOUND) => c"no match",
        Ok(KMPX_ERROR_NULL) => c"a required pointer is NULL",
        Ok(KMPX_ERROR_ARGUMENT) => c"an argument is invalid, or does not go with the others",
        Ok(KMPX_ERROR_TOO_LONG) => c"a length is past its limit",
        Ok(KMPX_ERROR_CAPACITY) => c"the output array is too small",
        Ok(KMPX_ERROR_STATE) => c"the state cannot belong to this pattern",
        Ok(KMPX_ERROR_NO_MEMORY) => c"out of memory",
        Ok(KMPX_ERROR_EMPTY) => c"the needle is empty",
        Ok(KMPX_ERROR_ENCODING) => c"a needle is not valid UTF-8",
        Ok(KMPX_ERROR_FORMAT) => c"not a saved multi, or a damaged one, or one from a later release",
        _ => c"unknown error",
    };
    text.as_ptr()
}

/// Returns the version of the library that is running, as static text: "MAJOR.MINOR.PATCH".
#[unsafe(no_mangle)]
pub extern "C" fn kmpx_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Returns the instruction set in use, as static text: "avx512", "avx2", "sse2", "neon", "simd128" or
/// "portable". It is chosen at run time, from what the CPU and the OS support.
#[unsafe(no_mangle)]
pub extern "C" fn kmpx_backend() -> *const c_char {
    Backend::current().name().as_ptr()
}

/// Switches to the named backend, or with NULL back to the automatic choice. Returns KMPX_OK.
///
/// It is for tests, benchmarks and hosts that must avoid AVX-512. It applies to the whole process, existing
/// patterns included, and is safe while other threads search.
///
/// Errors: KMPX_ERROR_ARGUMENT for an unknown name, or a backend that this CPU cannot run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_set_backend(name: *const c_char) -> c_int {
    let backend = if name.is_null() {
        Some(Backend::best())
    } else {
        // SAFETY: the caller passes a C string.
        let name = unsafe { CStr::from_ptr(name) };
        Backend::ALL.into_iter().find(|backend| backend.name() == name)
    };
    if backend.is_some_and(Backend::select) { KMPX_OK } else { KMPX_ERROR_ARGUMENT }
}
