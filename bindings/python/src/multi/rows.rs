//! Columns of strings in Arrow's layout. Their text is searched where it lies.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{ByteArrayType, ByteViewType};
use arrow_array::{
    Array, ArrayRef, BooleanArray, GenericByteArray, GenericByteViewArray, LargeBinaryArray, LargeStringArray,
    new_null_array,
};
use arrow_buffer::{BooleanBuffer, Buffer, OffsetBuffer, bit_util};
use arrow_schema::{ArrowError, DataType, Field};
use engine::internals::Set;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3_arrow::PyChunkedArray;
use pyo3_arrow::input::AnyArray;

use super::cut::Replacement;
use super::{Alphabet, Compiled};
use crate::call::{Object, append, exception, reserve, work};
use crate::text::mixes_str;

/// How many rows are searched between looks for Ctrl-C.
const ROWS: usize = 64 << 10;

pub fn is_column(object: &Bound<PyAny>) -> PyResult<bool> {
    let py = object.py();
    Ok(object.hasattr(intern!(py, "__arrow_c_stream__"))? || object.hasattr(intern!(py, "__arrow_c_array__"))?)
}

fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// One chunk of a column, in any of the layouts of strings.
trait Rows: Sync {
    fn row(&self, index: usize) -> &[u8];

    /// Calls `on_row` with each of some rows that holds a match.
    fn search(&self, set: &Set, rows: Range<usize>, on_row: &mut dyn FnMut(usize)) -> Result<(), engine::Error>;
}

impl<T: ByteArrayType<Offset: Into<i64>>> Rows for GenericByteArray<T> {
    fn row(&self, index: usize) -> &[u8] {
        let [start, end] = [index, index + 1].map(|index| self.value_offsets()[index].into() as usize);
        &self.value_data()[start..end]
    }

    fn search(&self, set: &Set, rows: Range<usize>, on_row: &mut dyn FnMut(usize)) -> Result<(), engine::Error> {
        let (data, offsets) = (self.value_data(), &self.value_offsets()[rows.start..=rows.end]);
        set.check_offsets(data, offsets).map(|()| set.matching_rows(data, offsets, |row| on_row(rows.start + row)))
    }
}

/// Rows that lie in order in one buffer, and so can be searched as a column. A gap between two is a row of its own.
struct Run<'a> {
    data: &'a [u8],
    len: usize,
    offsets: [i64; Run::MOST_ROWS + 1],
    /// `None` is a gap.
    rows: [Option<u16>; Run::MOST_ROWS],
}

impl<'a> Run<'a> {
    const LONGEST_GAP: usize = 64;
    const MOST_ROWS: usize = 1024;

    fn new() -> Box<Self> {
        Box::new(Self { data: &[], len: 0, offsets: [0; _], rows: [None; _] })
    }

    #[inline(always)]
    fn push(
        &mut self,
        set: &Set,
        data: &'a [u8],
        bytes: Range<usize>,
        row: usize,
        on_row: &mut dyn FnMut(usize),
    ) -> Result<(), engine::Error> {
        let mut gap = bytes.start.wrapping_sub(self.offsets[self.len] as usize);
        if gap > Self::LONGEST_GAP || !std::ptr::eq(self.data, data) || self.len + 2 > Self::MOST_ROWS {
            self.flush(set, on_row)?;
            (self.data, self.offsets[0], gap) = (data, bytes.start as i64, 0);
        }
        // With no gap, the row takes the gap's place. A branch on that would be mispredicted.
        let place = self.len + usize::from(gap > 0);
        (self.rows[self.len], self.offsets[self.len + 1]) = (None, bytes.start as i64);
        (self.rows[place], self.offsets[place + 1]) = (Some(row as u16), bytes.end as i64);
        self.len = place + 1;
        Ok(())
    }

    #[inline(never)]
    fn flush(&mut self, set: &Set, on_row: &mut dyn FnMut(usize)) -> Result<(), engine::Error> {
        let offsets = &self.offsets[..=std::mem::take(&mut self.len)];
        // They never fall, so the last is the only one that can lie outside the data.
        set.check_offsets(self.data, &offsets[offsets.len() - 1..])?;
        set.matching_rows(self.data, offsets, |index| self.rows[index].into_iter().for_each(|row| on_row(row.into())));
        Ok(())
    }
}

/// A view holds a row of up to 12 bytes itself, after its length. A longer row lies in one of several buffers.
impl<T: ByteViewType> Rows for GenericByteViewArray<T> {
    fn row(&self, index: usize) -> &[u8] {
        self.value(index).as_ref()
    }

    fn search(&self, set: &Set, rows: Range<usize>, on_row: &mut dyn FnMut(usize)) -> Result<(), engine::Error> {
        const { assert!(ROWS <= 1 << u16::BITS) };
        let (mut short, mut long, first) = (Run::new(), Run::new(), rows.start);
        let (views, on_row) = (self.views().inner().as_slice(), &mut |row| on_row(first + row));
        let (nulls, buffers) = (self.nulls(), Vec::from_iter(self.data_buffers().iter().map(Buffer::as_slice)));
        for (row, &view) in self.views()[rows].iter().enumerate() {
            let [len, _, buffer, offset] = [0, 32, 64, 96].map(|shift| (view >> shift) as u32 as usize);
            if len == 0 || nulls.is_some_and(|nulls| nulls.is_null(first + row)) {
                continue;
            } else if len <= 12 {
                let start = 16 * (first + row) + 4;
                short.push(set, views, start..start + len, row, on_row)?;
            } else {
                let data = buffers.get(buffer).ok_or(engine::Error::Argument)?;
                long.push(set, data, offset..offset + len, row, on_row)?;
            }
        }
        short.flush(set, on_row).and_then(|()| long.flush(set, on_row))
    }
}

impl Compiled {
    fn rows<'a>(&self, chunk: &'a dyn Array) -> PyResult<(&'a dyn Rows, Alphabet)> {
        let (rows, alphabet): (&dyn Rows, _) = match chunk.data_type() {
            DataType::Utf8 => (chunk.as_string::<i32>(), Alphabet::Str),
            DataType::LargeUtf8 => (chunk.as_string::<i64>(), Alphabet::Str),
            DataType::Utf8View => (chunk.as_string_view(), Alphabet::Str),
            DataType::Binary => (chunk.as_binary::<i32>(), Alphabet::Bytes),
            DataType::LargeBinary => (chunk.as_binary::<i64>(), Alphabet::Bytes),
            DataType::BinaryView => (chunk.as_binary_view(), Alphabet::Bytes),
            other => return Err(PyTypeError::new_err(format!("a column must hold strings or binary, not {other}"))),
        };
        if alphabet == self.extras.alphabet || self.set.is_empty() { Ok((rows, alphabet)) } else { Err(mixes_str()) }
    }

    fn contains_chunk(&self, py: Python, chunk: &dyn Array) -> PyResult<BooleanArray> {
        let ((rows, _), mut bits) = (self.rows(chunk)?, Vec::new());
        reserve(&mut bits, chunk.len().div_ceil(8))?;
        bits.resize(chunk.len().div_ceil(8), 0);
        for start in (0..chunk.len()).step_by(ROWS) {
            let some = start..chunk.len().min(start + ROWS);
            work(py, 32 * some.len(), || rows.search(&self.set, some, &mut |row| bit_util::set_bit(&mut bits, row)))
                .map_err(exception)?;
            py.check_signals()?;
        }
        Ok(BooleanArray::new(BooleanBuffer::new(bits.into(), 0, chunk.len()), chunk.nulls().cloned()))
    }

    fn replace_chunk(&self, py: Python, chunk: &dyn Array, replacement: Option<&Bound<PyAny>>) -> PyResult<ArrayRef> {
        let ((rows, alphabet), found) = (self.rows(chunk)?, self.contains_chunk(py, chunk)?);
        let (replacement, mut out, mut ends) = (Replacement::new(self, alphabet, replacement)?, Vec::new(), vec![0]);
        reserve(&mut ends, chunk.len())?;
        for (index, has_match) in found.iter().enumerate() {
            match has_match {
                Some(true) => replacement.write_all(self, alphabet, rows.row(index), &mut out)?,
                Some(false) => append(&mut out, rows.row(index))?,
                None => (),
            }
            ends.push(out.len() as i64);
            if index % ROWS == 0 {
                py.check_signals()?;
            }
        }
        let replaced = LargeBinaryArray::new(OffsetBuffer::new(ends.into()), out.into(), chunk.nulls().cloned());
        Ok(match alphabet {
            Alphabet::Str => Arc::new(LargeStringArray::try_from_binary(replaced).map_err(arrow_error)?),
            _ => Arc::new(replaced),
        })
    }

    /// Maps each chunk of a column, and gives the result in the column's own package's type.
    fn map_column<'py>(
        &self,
        column: &Bound<'py, PyAny>,
        map: impl Fn(&dyn Array) -> PyResult<ArrayRef>,
    ) -> Object<'py> {
        let (mut chunks, field) = column.extract::<AnyArray>()?.into_chunked_array()?.into_inner();
        if chunks.is_empty() {
            chunks.push(new_null_array(field.data_type(), 0));
        }
        let blank = if self.extras.alphabet == Alphabet::Str { DataType::Utf8 } else { DataType::Binary };
        let map_chunk = |chunk: &ArrayRef| match chunk.as_any_dictionary_opt() {
            Some(dictionary) => {
                arrow_select::take::take(&map(dictionary.values())?, dictionary.keys(), None).map_err(arrow_error)
            }
            None if chunk.data_type().is_null() => map(&new_null_array(&blank, chunk.len())),
            None => map(chunk),
        };
        let mapped = chunks.iter().map(map_chunk).collect::<PyResult<Vec<_>>>()?;
        let field = Field::new(field.name(), mapped[0].data_type().clone(), true);
        column
            .py()
            .import("kmpx._columns")?
            .call_method1("like", (column, PyChunkedArray::try_new(mapped, field.into())?))
    }

    pub fn contains_column<'py>(&self, column: &Bound<'py, PyAny>) -> Object<'py> {
        self.map_column(column, |chunk| Ok(Arc::new(self.contains_chunk(column.py(), chunk)?)))
    }

    pub fn replace_column<'py>(&self, column: &Bound<'py, PyAny>, replacement: Option<&Bound<PyAny>>) -> Object<'py> {
        self.map_column(column, |chunk| self.replace_chunk(column.py(), chunk, replacement))
    }
}
