//! Borrows the bytes of any contiguous Python buffer, and cuts them as `bytes.find` does.

use std::ops::{Deref, Range};

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyString};

use crate::call::call;

/// The object cannot be resized or closed while this lives.
pub enum Buffer {
    /// `bytes` needs no view, which halves the cost of a short call.
    Bytes(PyBackedBytes),
    View(View),
}

/// Boxed, because an exporter may keep its address. PyO3's own type insists on one kind of item.
pub struct View(Box<ffi::Py_buffer>);

// SAFETY: a view is only read, and is released with the GIL held.
unsafe impl Send for View {}
// SAFETY: as above.
unsafe impl Sync for View {}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: `PyObject_GetBuffer` filled it, and it is released once.
        Python::attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.0) });
    }
}

impl FromPyObject<'_, '_> for Buffer {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Ok(Self::Bytes(bytes.to_owned().into()));
        } else if object.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("kmpx searches bytes, not str: encode it first, as with text.encode()"));
        }
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: the GIL is held, and both pointers are valid.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, ffi::PyBUF_ANY_CONTIGUOUS) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        Ok(Self::View(View(view)))
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::View(View(view)) if view.len == 0 => &[],
            // SAFETY: a contiguous view is `len` bytes at `buf`, until it is released. The docs forbid writing to a
            // buffer while it is searched.
            Self::View(View(view)) => unsafe { std::slice::from_raw_parts(view.buf.cast(), view.len as usize) },
        }
    }
}

/// A slice's bound: anything with `__index__`, however large.
pub struct Index(isize);

impl FromPyObject<'_, '_> for Index {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        // SAFETY: the GIL is held. With no exception type, a large value is clamped.
        let index = unsafe { ffi::PyNumber_AsSsize_t(object.as_ptr(), std::ptr::null_mut()) };
        if index == -1
            && let Some(error) = PyErr::take(object.py())
        {
            return Err(error);
        }
        Ok(Self(index))
    }
}

/// The part of a haystack from `start` to `end`.
pub struct Window {
    haystack: Buffer,
    /// `None` if `start` is past `end` or the length, where not even the empty needle matches.
    pub range: Option<Range<usize>>,
}

impl Window {
    pub fn new(haystack: Buffer, start: Option<Index>, end: Option<Index>) -> Self {
        let len = haystack.len();
        let offset = |Index(index)| if index < 0 { len.saturating_add_signed(index) } else { index as usize };
        let (start, end) = (start.map_or(0, offset), end.map_or(len, offset).min(len));
        Self { haystack, range: (start <= end).then_some(start..end) }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.haystack[self.range.clone().unwrap_or_default()]
    }

    /// Runs a search that gives an offset, and counts that from the start of the whole haystack.
    pub fn locate(&self, py: Python, search: impl FnOnce(&[u8]) -> isize + Send) -> PyResult<isize> {
        let Some(range) = &self.range else { return Ok(-1) };
        let found = call(py, range.len(), || search(self.bytes()))?;
        Ok(if found < 0 { found } else { found + range.start as isize })
    }

    /// Runs a search that gives a count.
    pub fn count(&self, py: Python, search: impl FnOnce(&[u8]) -> isize + Send) -> PyResult<isize> {
        self.range.as_ref().map_or(Ok(0), |range| call(py, range.len(), || search(self.bytes())))
    }
}
