//! A needle, and the form that it takes to meet a haystack.
//!
//! A `str` has units of 1, 2 or 4 bytes, so the needle is widened to the haystack's. To ignore Unicode case, both are
//! folded, the haystack a piece at a time: simple folding keeps every offset.

use std::borrow::Cow;

use engine::internals::{Width, fold_char};
use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;

use crate::text::{Kind, Text, convert, for_each_unit};

enum Units {
    Borrowed(Text),
    Owned(Vec<u8>),
}

pub struct Needle {
    units: Units,
    pub width: Width,
    pub kind: Kind,
    pub ignore_case: bool,
}

impl Needle {
    /// An integer is one byte, or with `by_item` one of the haystack's items.
    #[inline]
    pub fn new(object: &Bound<PyAny>, haystack: Option<&Text>, ignore_case: bool, by_item: bool) -> PyResult<Self> {
        // SAFETY: the GIL is held.
        let (is_index, is_buffer) =
            unsafe { (ffi::PyIndex_Check(object.as_ptr()) != 0, ffi::PyObject_CheckBuffer(object.as_ptr()) != 0) };
        // A NumPy scalar is both. `bytes.find` takes its bytes.
        if is_index && (!is_buffer || by_item && haystack.is_some() && object.len().is_err()) {
            return Self::of_integer(object, haystack.filter(|_| by_item), ignore_case);
        }
        let text = Text::new(object, by_item)?;
        let (mut width, kind) = (text.width, text.kind);
        if !(ignore_case && kind == Kind::Str) || text.is_ascii {
            return Ok(Self { units: Units::Borrowed(text), width, kind, ignore_case });
        }
        let (mut highest, mut folded) = (0, Vec::new());
        for_each_unit(text.bytes(), width, |code| highest |= fold_char(code));
        width = [Width::One, Width::Two]
            .into_iter()
            .find(|width| highest >> (8 * width.bytes()) == 0)
            .unwrap_or(Width::Four);
        convert(text.bytes(), text.width, width, true, &mut folded)?;
        Ok(Self { units: Units::Owned(folded), width, kind, ignore_case })
    }

    fn of_integer(object: &Bound<PyAny>, items: Option<&Text>, ignore_case: bool) -> PyResult<Self> {
        let (width, is_signed) = items.map_or((Width::One, false), |text| (text.width, text.is_signed));
        let size = 1_i64 << (8 * width.bytes());
        let range = if is_signed { -size / 2..size / 2 } else { 0..size };
        let Some(value) = object.extract::<i64>().ok().filter(|value| range.contains(value)) else {
            return Err(PyValueError::new_err(format!("the needle must be in range({}, {})", range.start, range.end)));
        };
        let mut bytes = Vec::new();
        convert(&(value as u32).to_ne_bytes(), Width::Four, width, false, &mut bytes)?;
        let kind = if items.is_some() { Kind::Items(width.bytes()) } else { Kind::Bytes };
        Ok(Self { units: Units::Owned(bytes), width, kind, ignore_case })
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match &self.units {
            Units::Borrowed(text) => text.bytes(),
            Units::Owned(bytes) => bytes,
        }
    }

    /// In units.
    #[inline]
    pub fn len(&self) -> usize {
        self.width.units(self.bytes().len())
    }

    /// One that no longer borrows a buffer, which may change. `copy` must be `bytes` with the same content.
    pub fn kept_in(self, copy: &Bound<PyAny>) -> PyResult<Self> {
        Ok(Self { units: Units::Borrowed(Text::new(copy, false)?), ..self })
    }

    /// The width in which it meets this haystack.
    #[inline]
    pub fn common_width(&self, haystack: &Text) -> Width {
        std::cmp::max_by_key(self.width, haystack.width, |width| width.bytes())
    }

    #[inline]
    pub fn widened(&self, width: Width) -> PyResult<Cow<'_, [u8]>> {
        if width == self.width {
            return Ok(Cow::Borrowed(self.bytes()));
        }
        let mut wider = Vec::new();
        convert(self.bytes(), self.width, width, false, &mut wider)?;
        Ok(Cow::Owned(wider))
    }

    /// Whether this haystack must be folded or widened to meet it. The engine folds ASCII itself.
    #[inline]
    pub fn converts(&self, haystack: &Text) -> bool {
        self.common_width(haystack) != haystack.width
            || self.ignore_case && self.kind == Kind::Str && !haystack.is_ascii
    }
}
