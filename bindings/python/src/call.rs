//! What every call into the C ABI shares: its flags, the GIL, and its result.

use std::ffi::{CStr, c_char, c_int};

use kmpx_ffi::*;
use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyValueError};
use pyo3::prelude::*;

/// Taking the GIL back can mean waiting for another thread's whole turn, which a short search is not worth.
const RELEASE_GIL_FROM: usize = 256 << 10;

pub fn flags(ignore_case: bool, overlapping: bool) -> u32 {
    (if ignore_case { KMPX_IGNORE_CASE } else { 0 }) | (if overlapping { 0 } else { KMPX_NON_OVERLAPPING })
}

/// Makes a call that works through `len` bytes, and turns an error code into an exception.
pub fn call(py: Python, len: usize, work: impl FnOnce() -> isize + Send) -> PyResult<isize> {
    let result = if len >= RELEASE_GIL_FROM { py.detach(work) } else { work() };
    if result >= KMPX_NOT_FOUND as isize {
        return Ok(result);
    }
    // SAFETY: the text is static.
    let message = unsafe { text(kmpx_strerror(result)) };
    Err(match result as c_int {
        KMPX_ERROR_NO_MEMORY => PyMemoryError::new_err(message),
        KMPX_ERROR_TOO_LONG => PyOverflowError::new_err(message),
        _ => PyValueError::new_err(message),
    })
}

/// # Safety
/// It must be a static C string.
pub unsafe fn text(string: *const c_char) -> &'static str {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(string) }.to_str().expect("the library's texts are ASCII")
}
