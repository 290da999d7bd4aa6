//! Compiled patterns.

use std::ffi::c_void;

use kmpx_ffi::*;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyTuple};

use crate::buffer::{Buffer, Index, Window};
use crate::call::{call, flags};
use crate::stream::Starts;

type Compiled = unsafe extern "C" fn(*const kmpx_pattern, *const c_void, usize) -> isize;

struct Handle(*mut kmpx_pattern);

// SAFETY: a pattern never changes, and any thread may use or free it.
unsafe impl Send for Handle {}
// SAFETY: as above.
unsafe impl Sync for Handle {}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: it is NULL, or a pattern that nothing else owns.
        unsafe { kmpx_pattern_free(self.0) }
    }
}

/// A compiled needle. It is immutable, can be pickled, and may be shared by threads.
///
/// ignore_case lets A-Z equal a-z. With overlapping=False, count, finditer and streams go on at each match's end.
#[pyclass(module = "kmpx", frozen)]
pub struct Pattern {
    handle: Handle,
    #[pyo3(get)]
    needle: Py<PyBytes>,
    #[pyo3(get)]
    ignore_case: bool,
    #[pyo3(get)]
    overlapping: bool,
}

impl Pattern {
    /// Valid for as long as `self`.
    pub fn raw(&self) -> *const kmpx_pattern {
        self.handle.0
    }

    pub fn is_empty(&self) -> bool {
        self.__len__() == 0
    }

    fn searching(&self, function: Compiled) -> impl FnOnce(&[u8]) -> isize + Send {
        // SAFETY: the pattern is live, and the text a slice.
        move |text| unsafe { function(self.raw(), text.as_ptr().cast(), text.len()) }
    }

    fn key<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (&self.needle, self.ignore_case, self.overlapping).into_pyobject(py)
    }
}

#[pymethods]
impl Pattern {
    #[new]
    #[pyo3(signature = (needle, *, ignore_case=false, overlapping=true))]
    fn new(py: Python, needle: Buffer, ignore_case: bool, overlapping: bool) -> PyResult<Self> {
        let (mut handle, flags) = (Handle(std::ptr::null_mut()), flags(ignore_case, overlapping));
        let compile = |out: &mut Handle| {
            // SAFETY: the needle is a slice.
            (unsafe { kmpx_pattern_new(needle.as_ptr().cast(), needle.len(), flags, &mut out.0) }) as isize
        };
        call(py, needle.len(), || compile(&mut handle))?;
        Ok(Self { handle, needle: PyBytes::new(py, &needle).unbind(), ignore_case, overlapping })
    }

    /// The needle's smallest period: its length minus its longest border.
    #[getter]
    fn period(&self) -> isize {
        // SAFETY: the pattern is live.
        unsafe { kmpx_pattern_period(self.raw()) }
    }

    /// The offset of the first match within haystack[start:end], or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn find(&self, py: Python, haystack: Buffer, start: Option<Index>, end: Option<Index>) -> PyResult<isize> {
        Window::new(haystack, start, end).locate(py, self.searching(kmpx_pattern_find))
    }

    /// The offset of the last match within haystack[start:end], or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn rfind(&self, py: Python, haystack: Buffer, start: Option<Index>, end: Option<Index>) -> PyResult<isize> {
        Window::new(haystack, start, end).locate(py, self.searching(kmpx_pattern_rfind))
    }

    /// Whether there is a match within haystack[start:end].
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn contains(&self, py: Python, haystack: Buffer, start: Option<Index>, end: Option<Index>) -> PyResult<bool> {
        Ok(self.find(py, haystack, start, end)? >= 0)
    }

    /// How many matches there are within haystack[start:end]. By default they may overlap, unlike bytes.count's.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn count(&self, py: Python, haystack: Buffer, start: Option<Index>, end: Option<Index>) -> PyResult<isize> {
        Window::new(haystack, start, end).count(py, self.searching(kmpx_pattern_count))
    }

    /// Iterates over the offsets of the matches within haystack[start:end].
    ///
    /// The haystack cannot be resized or closed until the iterator is exhausted or dropped.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn finditer(this: Py<Self>, haystack: Buffer, start: Option<Index>, end: Option<Index>) -> Starts {
        Starts::new(this, Window::new(haystack, start, end))
    }

    fn __len__(&self) -> usize {
        // SAFETY: the pattern is live.
        unsafe { kmpx_pattern_len(self.raw()) as usize }
    }

    fn __eq__(&self, py: Python, other: &Self) -> PyResult<bool> {
        self.key(py)?.eq(other.key(py)?)
    }

    fn __hash__(&self, py: Python) -> PyResult<isize> {
        self.key(py)?.hash()
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        let case = if self.ignore_case { ", ignore_case=True" } else { "" };
        let overlap = if self.overlapping { "" } else { ", overlapping=False" };
        Ok(format!("kmpx.Pattern({}{case}{overlap})", self.needle.bind(py).repr()?))
    }

    /// `copyreg.__newobj_ex__` passes keywords under every protocol of pickle.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let keywords = [("ignore_case", self.ignore_case), ("overlapping", self.overlapping)].into_py_dict(py)?;
        let create = py.import("copyreg")?.getattr("__newobj_ex__")?;
        (create, (py.get_type::<Self>(), (&self.needle,), keywords)).into_pyobject(py)
    }
}
