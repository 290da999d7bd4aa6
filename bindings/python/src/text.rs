//! Borrows the units of a `str` or of any contiguous buffer, and cuts them as `bytes.find` does.

use std::ffi::CStr;
use std::ops::Range;

use engine::internals::{Width, fold_char};
use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::string::PyStringData;
use pyo3::types::{PyBytes, PyString};

use crate::call::reserve;

/// What a text is searched as. A haystack and its needle must agree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Bytes,
    Items(usize),
    Str,
}

impl Kind {
    /// Checks that a haystack suits a needle of this kind.
    #[inline]
    pub fn accept(self, haystack: Self) -> PyResult<()> {
        match (self, haystack) {
            _ if self == haystack => Ok(()),
            (Self::Items(ours), Self::Items(theirs)) => {
                Err(PyTypeError::new_err(format!("the needle's items have {ours} bytes, and the haystack's {theirs}")))
            }
            _ => Err(PyTypeError::new_err("kmpx cannot mix str with bytes: encode the str, or decode the bytes")),
        }
    }
}

/// The object cannot be resized or closed while this lives.
pub struct Text {
    data: *const u8,
    len: usize,
    pub width: Width,
    pub kind: Kind,
    /// Whether it is a `str` of ASCII alone.
    pub is_ascii: bool,
    /// Whether its items are signed.
    pub is_signed: bool,
    _owner: Owner,
}

enum Owner {
    /// `bytes` and `str` need no view, which halves the cost of a short call.
    Object(#[allow(dead_code, reason = "it keeps the object alive")] Py<PyAny>),
    /// One view, on the heap because an exporter may keep its address. PyO3's own type insists on one kind of item.
    View(Vec<ffi::Py_buffer>),
}

// SAFETY: the units are only read, and a view is released with the GIL held.
unsafe impl Send for Text {}
// SAFETY: as above.
unsafe impl Sync for Text {}

impl Drop for Owner {
    fn drop(&mut self) {
        if let Self::View(view) = self {
            // SAFETY: `PyObject_GetBuffer` filled it, and it is released once.
            Python::attach(|_| unsafe { ffi::PyBuffer_Release(view.as_mut_ptr()) });
        }
    }
}

impl Text {
    /// With `by_item`, a buffer's units are its items, and not its bytes.
    #[inline]
    pub fn new(object: &Bound<PyAny>, by_item: bool) -> PyResult<Self> {
        let (bytes, width, kind, is_ascii) = if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            (bytes.as_bytes(), Width::One, if by_item { Kind::Items(1) } else { Kind::Bytes }, false)
        } else if let Ok(string) = object.cast::<PyString>() {
            // SAFETY: these read the layout of CPython's `str`, which PyO3 knows for the version that it is built for.
            let (data, is_ascii) = unsafe { (string.data()?, ffi::PyUnicode_IS_ASCII(string.as_ptr()) != 0) };
            let width = match data {
                PyStringData::Ucs1(_) => Width::One,
                PyStringData::Ucs2(_) => Width::Two,
                PyStringData::Ucs4(_) => Width::Four,
            };
            let (data, len, owner) =
                (data.as_bytes().as_ptr(), data.as_bytes().len(), Owner::Object(object.clone().unbind()));
            return Ok(Self { data, len, width, kind: Kind::Str, is_ascii, is_signed: false, _owner: owner });
        } else {
            return Self::of_buffer(object, by_item);
        };
        let owner = Owner::Object(object.clone().unbind());
        Ok(Self { data: bytes.as_ptr(), len: bytes.len(), width, kind, is_ascii, is_signed: false, _owner: owner })
    }

    fn of_buffer(object: &Bound<PyAny>, by_item: bool) -> PyResult<Self> {
        let mut view = Vec::new();
        reserve(&mut view, 1)?;
        view.push(ffi::Py_buffer::new());
        let flags = ffi::PyBUF_ANY_CONTIGUOUS | if by_item { ffi::PyBUF_FORMAT } else { 0 };
        // SAFETY: the GIL is held, and both pointers are valid.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), view.as_mut_ptr(), flags) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        let ffi::Py_buffer { buf, len, itemsize, format, .. } = view[0];
        let (data, len, owner) = (buf.cast_const().cast(), len as usize, Owner::View(view));
        let mut text =
            Self { data, len, width: Width::One, kind: Kind::Bytes, is_ascii: false, is_signed: false, _owner: owner };
        if by_item {
            // SAFETY: a format is NULL or a C string, until the view is released.
            let format = if format.is_null() { b"B" } else { unsafe { CStr::from_ptr(format) }.to_bytes() };
            let native = if cfg!(target_endian = "little") { b"@=<" } else { b"@=>" };
            let code = match *format {
                [code] => code,
                [order, code] if native.contains(&order) => code,
                _ => 0,
            };
            text.width = match itemsize {
                1 | 2 | 4 if b"bBchHiIlLuw".contains(&code) => {
                    [Width::One, Width::Two, Width::Four][itemsize as usize / 2]
                }
                _ => {
                    return Err(PyTypeError::new_err(
                        "by_item needs integers of 1, 2 or 4 bytes, in native byte order",
                    ));
                }
            };
            (text.kind, text.is_signed) = (Kind::Items(text.width.bytes()), b"bhil".contains(&code));
        }
        Ok(text)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: there are `len` bytes at `data` while the owner lives. The docs forbid writing to a buffer while it
        // is searched.
        if self.len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.data, self.len) } }
    }

    /// In units.
    #[inline]
    pub fn len(&self) -> usize {
        self.width.units(self.len)
    }

    #[inline]
    pub fn slice(&self, units: Range<usize>) -> &[u8] {
        &self.bytes()[units.start << self.width.log2()..units.end << self.width.log2()]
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
        if self.kind != Kind::Str || self.is_ascii || self.width == Width::One && bytes.is_ascii() {
            return Ok(bytes);
        }
        room.clear();
        reserve(room, 4 * units.len())?;
        for_each_unit(bytes, self.width, |code| {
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

#[inline(always)]
pub fn for_each_unit(bytes: &[u8], width: Width, visit: impl FnMut(u32)) {
    match width {
        Width::One => bytes.iter().map(|&byte| byte.into()).for_each(visit),
        Width::Two => bytes.as_chunks().0.iter().map(|&unit| u16::from_ne_bytes(unit).into()).for_each(visit),
        Width::Four => bytes.as_chunks().0.iter().map(|&unit| u32::from_ne_bytes(unit)).for_each(visit),
    }
}

/// Replaces `out` with the units in another width, which must hold them, and perhaps with their case folded.
pub fn convert(bytes: &[u8], from: Width, to: Width, fold: bool, out: &mut Vec<u8>) -> PyResult<()> {
    out.clear();
    reserve(out, from.units(bytes.len()) << to.log2())?;
    let fold = |code: u32| if fold { fold_char(code) } else { code };
    match to {
        Width::One => for_each_unit(bytes, from, |code| out.push(fold(code) as u8)),
        Width::Two => for_each_unit(bytes, from, |code| out.extend((fold(code) as u16).to_ne_bytes())),
        Width::Four => for_each_unit(bytes, from, |code| out.extend(fold(code).to_ne_bytes())),
    }
    Ok(())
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
