//! The functions that need no compiled pattern.

use std::ffi::c_void;

use kmpx_ffi::*;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::buffer::{Buffer, Index, Window};
use crate::call::{call, flags};

type OneShot = unsafe extern "C" fn(*const c_void, usize, *const c_void, usize, u32) -> isize;

fn searching(function: OneShot, needle: &[u8], flags: u32) -> impl FnOnce(&[u8]) -> isize + Send {
    // SAFETY: both are slices.
    move |text| unsafe { function(text.as_ptr().cast(), text.len(), needle.as_ptr().cast(), needle.len(), flags) }
}

/// The offset of the first match within haystack[start:end], or -1, as for bytes.find.
///
/// ignore_case lets A-Z equal a-z.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false))]
pub fn find(
    py: Python,
    haystack: Buffer,
    needle: Buffer,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
) -> PyResult<isize> {
    Window::new(haystack, start, end).locate(py, searching(kmpx_find, &needle, flags(ignore_case, true)))
}

/// The offset of the last match within haystack[start:end], or -1, as for bytes.rfind.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false))]
pub fn rfind(
    py: Python,
    haystack: Buffer,
    needle: Buffer,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
) -> PyResult<isize> {
    Window::new(haystack, start, end).locate(py, searching(kmpx_rfind, &needle, flags(ignore_case, true)))
}

/// Whether there is a match within haystack[start:end].
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false))]
pub fn contains(
    py: Python,
    haystack: Buffer,
    needle: Buffer,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
) -> PyResult<bool> {
    Ok(find(py, haystack, needle, start, end, ignore_case)? >= 0)
}

/// How many matches there are within haystack[start:end].
///
/// Unlike bytes.count, it counts matches that overlap. Pass overlapping=False for bytes.count's answer.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None, *, ignore_case=false, overlapping=true))]
pub fn count(
    py: Python,
    haystack: Buffer,
    needle: Buffer,
    start: Option<Index>,
    end: Option<Index>,
    ignore_case: bool,
    overlapping: bool,
) -> PyResult<isize> {
    Window::new(haystack, start, end).count(py, searching(kmpx_count, &needle, flags(ignore_case, overlapping)))
}

/// The needle's KMP table, in one of four conventions: "prefix", "next", "last_index" or "strong".
#[pyfunction]
#[pyo3(signature = (needle, kind="prefix"))]
pub fn table(py: Python, needle: Buffer, kind: &str) -> PyResult<Vec<i32>> {
    let kind = match kind {
        "prefix" => KMPX_TABLE_PREFIX,
        "next" => KMPX_TABLE_NEXT,
        "last_index" => KMPX_TABLE_LAST_INDEX,
        "strong" => KMPX_TABLE_STRONG,
        _ => return Err(PyValueError::new_err("kind must be 'prefix', 'next', 'last_index' or 'strong'")),
    };
    let (len, mut table) = (needle.len(), Vec::new());
    // The call refuses a longer needle, so that needs no room.
    if i32::try_from(len).is_ok() {
        table.try_reserve_exact(len).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
        table.resize(len, 0);
    }
    // SAFETY: both are slices.
    call(py, len, || unsafe { kmpx_table(needle.as_ptr().cast(), len, kind, table.as_mut_ptr(), table.len()) }
        as isize)?;
    Ok(table)
}
