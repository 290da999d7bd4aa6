//! What every call shares: the GIL, signals, errors, and results that raise MemoryError where PyO3's would panic.

use engine::Error;
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// Taking the GIL back can mean waiting for another thread's whole turn, which a short search is not worth.
const RELEASE_GIL_FROM: usize = 256 << 10;
/// A long search looks for Ctrl-C after this many units.
pub const PIECE: usize = 4 << 20;

/// Does some work on `len` bytes.
#[inline]
pub fn work<T: Send>(py: Python, len: usize, work: impl FnOnce() -> T + Send) -> T {
    if len >= RELEASE_GIL_FROM { py.detach(work) } else { work() }
}

pub fn exception(error: impl Into<Error>) -> PyErr {
    match error.into() {
        // Python keeps MemoryErrors ready, where making one here would allocate.
        Error::NoMemory => Python::attach(|py| {
            // SAFETY: the GIL is held.
            unsafe { ffi::PyErr_NoMemory() };
            PyErr::fetch(py)
        }),
        error @ Error::TooLong => PyOverflowError::new_err(error.to_string()),
        error => PyValueError::new_err(error.to_string()),
    }
}

/// Makes room for `more` items.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> PyResult<()> {
    items.try_reserve(more).map_err(exception)
}

pub fn append<T: Copy>(items: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    reserve(items, more.len()).map(|()| items.extend_from_slice(more))
}

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

pub fn int(py: Python<'_>, value: impl Into<i128>) -> Object<'_> {
    let value = value.into();
    // SAFETY: the GIL is held, and each call returns a new reference, or NULL with an exception.
    unsafe {
        let made = if value < 0 {
            ffi::PyLong_FromLongLong(value as i64)
        } else {
            ffi::PyLong_FromUnsignedLongLong(value as u64)
        };
        Bound::from_owned_ptr_or_err(py, made)
    }
}

pub fn tuple<'py, const N: usize>(py: Python<'py>, items: [Bound<'py, PyAny>; N]) -> Object<'py> {
    // SAFETY: the GIL is held. The tuple is new, and takes over one reference for each of its places.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(N as isize))?;
        for (index, item) in items.into_iter().enumerate() {
            ffi::PyTuple_SetItem(tuple.as_ptr(), index as isize, item.into_ptr());
        }
        Ok(tuple)
    }
}

pub fn list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    // SAFETY: the GIL is held, and the call returns a new list, or NULL with an exception.
    unsafe { Ok(Bound::from_owned_ptr_or_err(py, ffi::PyList_New(0))?.cast_into_unchecked()) }
}

/// Appends the items, and looks for Ctrl-C now and then.
pub fn extend<'py>(list: &Bound<'py, PyList>, items: impl Iterator<Item = Object<'py>>) -> PyResult<()> {
    for (index, item) in items.enumerate() {
        list.append(item?)?;
        if index % (1 << 16) == 1 << 15 {
            list.py().check_signals()?;
        }
    }
    Ok(())
}

/// `bytes`, or with `decode` a `str` from UTF-8 that may hold surrogates.
pub fn string<'py>(py: Python<'py>, bytes: &[u8], decode: bool) -> Object<'py> {
    let (data, len) = (bytes.as_ptr().cast(), bytes.len() as isize);
    // SAFETY: the GIL is held, the bytes are a slice, and each call returns a new reference, or NULL with an exception.
    unsafe {
        let made = if decode {
            ffi::PyUnicode_DecodeUTF8(data, len, c"surrogatepass".as_ptr())
        } else {
            ffi::PyBytes_FromStringAndSize(data, len)
        };
        Bound::from_owned_ptr_or_err(py, made)
    }
}
