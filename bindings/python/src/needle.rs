//! A needle, and the form that it takes to meet a haystack.
//!
//! A `str` has units of 1, 2 or 4 bytes, so the needle is widened to the haystack's. To ignore Unicode case, both are
//! folded, the haystack a piece at a time: simple folding keeps every offset. A needle of integers takes the type of the
//! haystack's items if it can, and otherwise both become codes.

use std::borrow::Cow;
use std::ops::Range;

use engine::internals::{Width, convert, folded_width};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;

use crate::call::{append, exception, reserve};
use crate::text::{Kind, Text, has_no_values, mixes_str};
use crate::values::{Codes, Value, is_sequence, text_or_list, value};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Its bytes, or its characters in this width.
    Text(Width),
    /// Its values, in this width.
    Items(Width),
    Codes,
}

impl Form {
    pub const COUNT: usize = 7;

    #[inline]
    pub fn index(self) -> usize {
        match self {
            Self::Text(width) => width.log2() as usize,
            Self::Items(width) => 3 + width.log2() as usize,
            Self::Codes => 6,
        }
    }

    #[inline]
    pub fn width(self) -> Width {
        if let Self::Text(width) | Self::Items(width) = self { width } else { Width::Four }
    }
}

pub struct Values {
    pub all: Vec<Value>,
    /// From the least to just past the greatest.
    range: Range<Value>,
    codes: Codes,
}

/// It has text, or values, or both. With both, the haystack decides which is searched for.
pub struct Needle {
    pub text: Option<Text>,
    pub values: Option<Values>,
    pub ignore_case: bool,
    pub by_item: Option<bool>,
    /// Whether it is an integer that is no byte. `bytes.find` refuses those.
    is_no_byte: bool,
    /// Whether it is an array that has no values.
    is_other: bool,
}

impl Needle {
    #[inline]
    pub fn new(object: &Bound<PyAny>, ignore_case: bool, by_item: Option<bool>) -> PyResult<Self> {
        let blank = Self { text: None, values: None, ignore_case, by_item, is_no_byte: false, is_other: false };
        // SAFETY: the thread is attached.
        if unsafe { ffi::PyIndex_Check(object.as_ptr()) != 0 && ffi::PyObject_CheckBuffer(object.as_ptr()) == 0 } {
            return blank.of_integer(object);
        }
        let text = text_or_list(object)?;
        match text.kind {
            Kind::Str if ignore_case && !text.is_ascii => Ok(Self { text: Some(folded(&text)?), ..blank }),
            Kind::Str => Ok(Self { text: Some(text), ..blank }),
            Kind::Bytes if by_item != Some(true) => Ok(Self { text: Some(text), ..blank }),
            Kind::Other if by_item == Some(true) => Err(has_no_values()),
            Kind::Other => Ok(Self { text: Some(text.into_bytes()?), is_other: by_item.is_none(), ..blank }),
            _ if is_sequence(object) && by_item == Some(false) => {
                Err(PyTypeError::new_err("a list has no bytes to search for"))
            }
            _ if is_sequence(object) => blank.with_values(text.values()?),
            _ => {
                let values = if by_item == Some(false) { Vec::new() } else { text.values()? };
                Self { text: Some(text.into_bytes()?), ..blank }.with_values(values)
            }
        }
    }

    fn of_integer(self, object: &Bound<PyAny>) -> PyResult<Self> {
        // No array holds a greater one, so one stands for them all.
        let value = value(object).unwrap_or(1 << 64);
        let text = u8::try_from(value).ok().map(|byte| Text::owning(vec![byte], 0, Kind::Bytes));
        if text.is_none() && self.by_item == Some(false) {
            return Err(no_byte());
        }
        Self { is_no_byte: text.is_none(), text, ..self }.with_values(vec![value])
    }

    fn with_values(self, all: Vec<Value>) -> PyResult<Self> {
        let range = all.iter().fold(0..0, |range, &value| range.start.min(value)..range.end.max(value + 1));
        let values = Some(Values { codes: Codes::new(&all)?, range, all }).filter(|_| self.by_item != Some(false));
        Ok(Self { values, text: self.text.filter(|_| self.by_item != Some(true)), ..self })
    }

    #[inline]
    pub fn is_str(&self) -> bool {
        self.text.as_ref().is_some_and(|text| text.kind == Kind::Str)
    }

    /// The form that it has with no haystack.
    pub fn own_form(&self) -> Form {
        match (&self.values, &self.text) {
            (None, Some(text)) => Form::Text(text.width()),
            _ => Form::Codes,
        }
    }

    /// A haystack as this needle sees it, and the form in which they meet.
    #[inline]
    pub fn meet(&self, haystack: &Bound<PyAny>) -> PyResult<(Text, Form)> {
        let haystack = if self.values.is_some() { text_or_list(haystack) } else { Text::new(haystack) }?;
        match (&self.text, &self.values) {
            (Some(text), _) if text.kind == Kind::Str => {
                let form = Form::Text(std::cmp::max_by_key(text.width(), haystack.width(), |width| width.bytes()));
                if haystack.kind == Kind::Str { Ok((haystack, form)) } else { Err(mixes_str()) }
            }
            (_, None) if self.is_other && haystack.kind != Kind::Bytes => Err(has_no_values()),
            (_, None) => Ok((haystack.into_bytes()?, Form::Text(Width::One))),
            (Some(_), _) if haystack.kind == Kind::Bytes => Ok((haystack, Form::Text(Width::One))),
            (None, _) if haystack.kind == Kind::Bytes && self.is_no_byte && self.by_item.is_none() => Err(no_byte()),
            (_, Some(Values { range, .. })) => {
                let (held, haystack) = (haystack.value_range(), haystack.with_values()?);
                let fits = held.start <= range.start && range.end <= held.end && !haystack.is_swapped;
                let form = haystack.unit().filter(|_| fits).map_or(Form::Codes, Form::Items);
                Ok((haystack, form))
            }
        }
    }

    /// In units.
    #[inline]
    pub fn len(&self, form: Form) -> usize {
        match form {
            Form::Text(_) => self.text.as_ref().map_or(0, Text::len),
            _ => self.values.as_ref().map_or(0, |values| values.all.len()),
        }
    }

    #[inline]
    pub fn units(&self, form: Form) -> PyResult<Cow<'_, [u8]>> {
        let mut units = Vec::new();
        match (form, &self.text, &self.values) {
            (Form::Text(width), Some(text), _) if width == text.width() => return Ok(Cow::Borrowed(text.bytes())),
            (Form::Text(width), Some(text), _) => {
                convert(text.bytes(), text.width(), width, false, &mut units).map_err(exception)?
            }
            (_, _, Some(Values { all, codes, .. })) => {
                let mut wide = Vec::new();
                reserve(&mut wide, 4 * all.len())?;
                let unit = |&value: &Value| if form == Form::Codes { codes.code(value) } else { value as u32 };
                all.iter().try_for_each(|value| append(&mut wide, &unit(value).to_ne_bytes()))?;
                convert(&wide, Width::Four, form.width(), false, &mut units).map_err(exception)?;
            }
            _ => (),
        }
        Ok(Cow::Owned(units))
    }

    /// Whether this haystack must be converted to meet it. The engine folds ASCII itself.
    #[inline]
    pub fn converts(&self, haystack: &Text, form: Form) -> bool {
        form == Form::Codes
            || form.width() != haystack.width()
            || self.ignore_case && haystack.kind == Kind::Str && !haystack.is_ascii
    }

    /// Some items of a haystack that it `converts`.
    pub fn converted<'a>(
        &self,
        haystack: &'a Text,
        form: Form,
        items: Range<usize>,
        room: &'a mut Vec<u8>,
    ) -> PyResult<&'a [u8]> {
        if let Some(values) = &self.values {
            return values.codes.encode(haystack, items, room);
        }
        convert(haystack.slice(items), haystack.width(), form.width(), self.ignore_case, room).map_err(exception)?;
        Ok(room)
    }
}

fn no_byte() -> PyErr {
    PyValueError::new_err("the needle must be in range(0, 256)")
}

/// A `str` with its case folded, in the least width that holds it.
fn folded(text: &Text) -> PyResult<Text> {
    let (width, mut units) = (folded_width(text.bytes(), text.width()), Vec::new());
    convert(text.bytes(), text.width(), width, true, &mut units).map_err(exception)?;
    Ok(Text::owning(units, width.log2(), Kind::Str))
}
