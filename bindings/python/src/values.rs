//! Integers of any type, compared by value.
//!
//! The engine's units have at most 32 bits, and no sign. So needles and haystacks are both given to it as codes, where
//! their types differ or are too wide. Most values are their own code.

use std::ops::Range;

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::call::{append, reserve};
use crate::text::{Kind, Text, has_no_values, mixes_str};

/// Holds any integer of an array, signed or not.
pub type Value = i128;

/// The values from 0 up to this are their own codes.
const OWN_CODES: Value = 1 << 31;
/// The code of any other value that is in no needle.
const NO_CODE: u32 = u32::MAX;

pub fn is_sequence(object: &Bound<PyAny>) -> bool {
    object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>()
}

pub fn value(object: &Bound<PyAny>) -> PyResult<Value> {
    match object.extract::<i64>().map(Value::from).or_else(|_| object.extract::<u64>().map(Value::from)) {
        Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => Err(error),
        result => result.map_err(|_| PyOverflowError::new_err("an integer must fit in 64 bits")),
    }
}

/// A list or tuple of integers as an array; or else any text.
#[inline]
pub fn text_or_list(object: &Bound<PyAny>) -> PyResult<Text> {
    if !is_sequence(object) {
        return Text::new(object);
    }
    let mut items = Vec::new();
    for item in object.try_iter()? {
        append(&mut items, &value(&item?)?.to_ne_bytes())?;
    }
    Ok(Text::owning(items, size_of::<Value>().ilog2(), Kind::Integers))
}

impl Text {
    /// Checks that its items are integers. Those of `bytes` are.
    pub fn with_values(self) -> PyResult<Self> {
        match self.kind {
            Kind::Str => Err(mixes_str()),
            Kind::Other => Err(has_no_values()),
            Kind::Bytes | Kind::Integers => Ok(self),
        }
    }

    #[inline(always)]
    pub fn for_each_value(&self, items: Range<usize>, mut visit: impl FnMut(Value)) {
        let bytes = self.slice(items);
        macro_rules! each {
            ($type:ty) => {
                for item in bytes.as_chunks().0.iter().map(|&item| <$type>::from_ne_bytes(item)) {
                    visit(if self.is_swapped { item.swap_bytes() } else { item }.into());
                }
            };
        }
        match (self.log2, self.is_signed) {
            (0, false) => each!(u8),
            (0, true) => each!(i8),
            (1, false) => each!(u16),
            (1, true) => each!(i16),
            (2, false) => each!(u32),
            (2, true) => each!(i32),
            (3, false) => each!(u64),
            (3, true) => each!(i64),
            _ => each!(Value),
        }
    }

    pub fn values(&self) -> PyResult<Vec<Value>> {
        let mut values = Vec::new();
        reserve(&mut values, self.len())?;
        self.for_each_value(0..self.len(), |value| values.push(value));
        Ok(values)
    }

    /// The values that its items can have.
    pub fn value_range(&self) -> Range<Value> {
        let count: Value = 1 << (8 << self.log2.min(3));
        if self.is_signed { -count / 2..count / 2 } else { 0..count }
    }
}

/// The values of some needles that are not their own codes, in order. Their codes follow the others'.
#[derive(Default)]
pub struct Codes(pub Vec<Value>);

impl Codes {
    pub fn new(values: &[Value]) -> PyResult<Self> {
        let mut others = Vec::new();
        values
            .iter()
            .filter(|value| !(0..OWN_CODES).contains(value))
            .try_for_each(|&value| append(&mut others, &[value]))?;
        others.sort_unstable();
        others.dedup();
        Ok(Self(others))
    }

    #[inline(always)]
    pub fn code(&self, value: Value) -> u32 {
        if (0..OWN_CODES).contains(&value) {
            return value as u32;
        }
        self.0.binary_search(&value).map_or(NO_CODE, |index| OWN_CODES as u32 + index as u32)
    }

    pub fn value(&self, code: u32) -> Value {
        code.checked_sub(OWN_CODES as u32)
            .and_then(|index| self.0.get(index as usize))
            .map_or(code.into(), |&value| value)
    }

    /// The codes of some of a text's items, as the bytes of 32-bit units.
    pub fn encode<'a>(&self, text: &'a Text, items: Range<usize>, room: &'a mut Vec<u8>) -> PyResult<&'a [u8]> {
        if text.log2 == 2 && !text.is_swapped && self.0.is_empty() {
            return Ok(text.slice(items));
        }
        room.clear();
        reserve(room, 4 * items.len())?;
        room.resize(4 * items.len(), 0);
        let mut units = room.as_chunks_mut().0.iter_mut();
        text.for_each_value(items, |value| {
            units.next().into_iter().for_each(|unit| *unit = self.code(value).to_ne_bytes())
        });
        Ok(room)
    }
}
