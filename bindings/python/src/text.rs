//! Borrows the items of a `str` or of any contiguous buffer, and cuts them as `bytes.find` does.

use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::ops::Range;

use engine::internals::{Width, for_each_unit};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyString};
use pyo3::{PyTraverseError, PyVisit, ffi, intern};

use crate::call::reserve;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Str,
    /// `bytes` and its like.
    Bytes,
    /// An array of integers.
    Integers,
    /// An array of floats, records or the like. Only its bytes can be searched.
    Other,
}

pub fn mixes_str() -> PyErr {
    PyTypeError::new_err("kmpx cannot mix str with bytes or integers: encode the str, or decode the bytes")
}

pub fn has_no_values() -> PyErr {
    PyTypeError::new_err("only integers can be searched by value: to search this array's bytes, pass a needle of bytes")
}

/// The object cannot be resized or closed while this lives.
pub struct Text {
    data: *const u8,
    len: usize,
    /// An item takes 2 to this power bytes.
    pub log2: u32,
    pub kind: Kind,
    /// Whether it is a `str` of ASCII alone.
    pub is_ascii: bool,
    /// Whether its items are signed, and whether they are in the other byte order than the machine's.
    pub is_signed: bool,
    pub is_swapped: bool,
    owner: Owner,
}

enum Owner {
    /// `bytes` and `str` need no view, which halves the cost of a short call.
    Object(Py<PyAny>),
    /// One view, and the reference that it holds. It is on the heap because an exporter may keep its address. PyO3's
    /// own type insists on one kind of item.
    View(Vec<ffi::Py_buffer>, Option<ManuallyDrop<Py<PyAny>>>),
    Other(#[allow(dead_code, reason = "it keeps the items alive")] Box<dyn Send + Sync>),
}

// SAFETY: the items are only read, and a view is released while attached to Python.
unsafe impl Send for Text {}
// SAFETY: as above.
unsafe impl Sync for Text {}

impl Drop for Owner {
    fn drop(&mut self) {
        if let Self::View(view, _) = self {
            // SAFETY: `PyObject_GetBuffer` filled it, and it is released once.
            Python::attach(|_| unsafe { ffi::PyBuffer_Release(view.as_mut_ptr()) });
        }
    }
}

impl Text {
    #[inline]
    fn of(bytes: *const [u8], log2: u32, kind: Kind, owner: Owner) -> Self {
        let (data, len) = (bytes.cast(), bytes.len());
        Self { data, len, log2, kind, is_ascii: false, is_signed: false, is_swapped: false, owner }
    }

    #[inline]
    pub fn new(object: &Bound<PyAny>) -> PyResult<Self> {
        let owner = || Owner::Object(object.clone().unbind());
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Ok(Self::of(bytes.as_bytes(), 0, Kind::Bytes, owner()));
        }
        let Ok(string) = object.cast::<PyString>() else { return Self::of_other(object) };
        // SAFETY: it is a `str`, whose length times its kind is the size of its data.
        let (data, size) = unsafe {
            let len = ffi::PyUnicode_GetLength(object.as_ptr()) as usize;
            let size = ffi::PyUnicode_KIND(object.as_ptr()) as usize;
            (std::ptr::slice_from_raw_parts(ffi::PyUnicode_DATA(object.as_ptr()).cast::<u8>(), len * size), size)
        };
        let text = Self::of(data, size.ilog2(), Kind::Str, owner());
        Ok(Self { is_ascii: size == 1 && is_ascii(string, text.bytes())?, ..text })
    }

    /// Items in the machine's byte order.
    pub fn owning(items: Vec<u8>, log2: u32, kind: Kind) -> Self {
        Self {
            is_signed: kind == Kind::Integers,
            ..Self::of(&raw const *items, log2, kind, Owner::Other(Box::new(items)))
        }
    }

    pub fn mapped(map: memmap2::Mmap) -> Self {
        Self::of(&raw const *map, 0, Kind::Bytes, Owner::Other(Box::new(map)))
    }

    /// NumPy's and Arrow's strings lend their bytes as if they were arrays of small integers.
    fn of_other(object: &Bound<PyAny>) -> PyResult<Self> {
        let py = object.py();
        if object.is_exact_instance_of::<PyByteArray>() || object.is_exact_instance_of::<PyMemoryView>() {
            Self::of_buffer(object)
        } else if object.is_instance_of::<PyBytes>() || object.hasattr(intern!(py, "to_pybytes"))? {
            Self::of_buffer(object)?.into_bytes()
        } else if object.hasattr(intern!(py, "as_buffer"))? && object.hasattr(intern!(py, "as_py"))? {
            Self::new(&object.call_method0(intern!(py, "as_py"))?)
        } else {
            Self::of_buffer(object)
        }
    }

    fn of_buffer(object: &Bound<PyAny>) -> PyResult<Self> {
        let (py, mut view) = (object.py(), Vec::new());
        reserve(&mut view, 1)?;
        view.push(ffi::Py_buffer::new());
        // SAFETY: the thread is attached, and both pointers are valid.
        let mut get = |flags| unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), view.as_mut_ptr(), flags) == 0 };
        // NumPy has no format for dates, but lends their bytes.
        let has_format = get(ffi::PyBUF_ANY_CONTIGUOUS | ffi::PyBUF_FORMAT);
        if !has_format && (PyErr::take(py).is_none() || !get(ffi::PyBUF_ANY_CONTIGUOUS)) {
            return Err(PyErr::fetch(py));
        }
        let ffi::Py_buffer { buf, obj, len, itemsize, format, .. } = view[0];
        // SAFETY: the view holds this reference, and it is never dropped here.
        let held = unsafe { Bound::from_owned_ptr_or_opt(py, obj) }.map(|held| ManuallyDrop::new(held.unbind()));
        let bytes = std::ptr::slice_from_raw_parts(buf.cast::<u8>(), len as usize);
        let text = Self::of(bytes, 0, Kind::Other, Owner::View(view, held));
        // SAFETY: a format is NULL or a C string, until the view is released.
        let format = if format.is_null() { b"B" } else { unsafe { CStr::from_ptr(format) }.to_bytes() };
        // Colons enclose the names of a record's fields.
        if format.split(|&byte| byte == b':').step_by(2).any(|codes| codes.contains(&b'O'))
            || !has_format && has_objects(object)
        {
            return Err(PyTypeError::new_err(
                "an array of objects holds only pointers: search each object, or use contains_rows",
            ));
        }
        let (order, code) = match *format {
            [code] if has_format => (b'=', code),
            [order @ (b'@' | b'=' | b'<' | b'>' | b'!'), code] => (order, code),
            _ => return Ok(text),
        };
        if !b"?cbBhHiIlLqQnNuw".contains(&code) || ![1, 2, 4, 8].contains(&itemsize) {
            return Ok(text);
        }
        let is_plain = object.is_exact_instance_of::<PyByteArray>() || object.is_exact_instance_of::<PyMemoryView>();
        let is_array = !b"cB".contains(&code)
            || !is_plain && (object.hasattr(intern!(py, "dtype"))? || object.hasattr(intern!(py, "typecode"))?);
        let is_swapped =
            itemsize > 1 && if cfg!(target_endian = "little") { b">!".contains(&order) } else { order == b'<' };
        let kind = if is_array { Kind::Integers } else { Kind::Bytes };
        Ok(Self { log2: itemsize.ilog2(), kind, is_signed: b"bhilqn".contains(&code), is_swapped, ..text })
    }

    /// The same buffer, with its bytes for items.
    #[inline]
    pub fn into_bytes(self) -> PyResult<Self> {
        let text = Self { log2: 0, is_signed: false, is_swapped: false, ..self };
        if text.kind == Kind::Str { Err(mixes_str()) } else { Ok(Self { kind: Kind::Bytes, ..text }) }
    }

    pub fn traverse(&self, visit: &PyVisit) -> Result<(), PyTraverseError> {
        match &self.owner {
            Owner::Object(object) => visit.call(object),
            Owner::View(_, object) => visit.call(object.as_deref()),
            Owner::Other(_) => Ok(()),
        }
    }

    /// The engine's unit of the same size as an item, if it has one.
    #[inline]
    pub fn unit(&self) -> Option<Width> {
        [Width::One, Width::Two, Width::Four].get(self.log2 as usize).copied()
    }

    /// The width of a `str` or of bytes.
    #[inline]
    pub fn width(&self) -> Width {
        self.unit().unwrap_or(Width::Four)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: there are `len` bytes at `data` while the owner lives. The docs forbid writing to a buffer while it
        // is searched.
        if self.len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.data, self.len) } }
    }

    /// In items.
    #[inline]
    pub fn len(&self) -> usize {
        self.len >> self.log2
    }

    #[inline]
    pub fn slice(&self, units: Range<usize>) -> &[u8] {
        &self.bytes()[units.start << self.log2..units.end << self.log2]
    }

    /// The units from `start` to `end`. `None` if `start` is past `end` or the length, where not even the empty needle
    /// matches.
    #[inline]
    pub fn range(&self, start: Option<Index>, end: Option<Index>) -> Option<Range<usize>> {
        let len = self.len();
        let offset = |Index(index)| if index < 0 { len.saturating_add_signed(index) } else { index as usize };
        let (start, end) = (start.map_or(0, offset), end.map_or(len, offset).min(len));
        (start <= end).then_some(start..end)
    }

    /// Some of a `str` as UTF-8, with any surrogates encoded as other characters are; or some of a buffer as it is.
    pub fn utf8<'a>(&'a self, units: Range<usize>, room: &'a mut Vec<u8>) -> PyResult<&'a [u8]> {
        let bytes = self.slice(units.clone());
        if self.kind != Kind::Str || self.is_ascii || self.log2 == 0 && bytes.is_ascii() {
            return Ok(bytes);
        }
        room.clear();
        reserve(room, 4 * units.len())?;
        for_each_unit(bytes, self.width(), |code| {
            let tail = |shift: u32| 0x80 | (code >> shift) as u8 & 0x3F;
            match code {
                ..0x80 => room.push(code as u8),
                0x80..0x800 => room.extend([0xC0 | (code >> 6) as u8, tail(0)]),
                0x800..0x1_0000 => room.extend([0xE0 | (code >> 12) as u8, tail(6), tail(0)]),
                _ => room.extend([0xF0 | (code >> 18) as u8, tail(12), tail(6), tail(0)]),
            }
        });
        Ok(room)
    }
}

/// Python knows this without reading the text, but from 3.14 on says so only through a method. A short text is read
/// sooner than that is called.
#[inline]
fn is_ascii(string: &Bound<PyString>, bytes: &[u8]) -> PyResult<bool> {
    if bytes.len() <= 512 {
        return Ok(bytes.is_ascii());
    }
    let py = string.py();
    static IS_ASCII: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
    let method = IS_ASCII.get_or_try_init(py, || py.get_type::<PyString>().getattr("isascii").map(Bound::unbind))?;
    method.bind(py).call1((string,))?.is_truthy()
}

/// For a NumPy array that has no format.
fn has_objects(array: &Bound<PyAny>) -> bool {
    array.getattr("dtype").and_then(|dtype| dtype.getattr("hasobject")?.is_truthy()).unwrap_or(false)
}

/// How many characters start in some UTF-8.
pub fn characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|byte| !(0x80..0xC0).contains(*byte)).count()
}

/// A slice's bound: anything with `__index__`, however large.
pub struct Index(pub isize);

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
