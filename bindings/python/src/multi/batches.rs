//! Gives the rows of a chunk of strings to the engine, a batch at a time, from any of Arrow's layouts.

use std::ops::Range;

use arrow_data::{ArrayData, ByteView, MAX_INLINE_VIEW_LEN};
use arrow_schema::DataType;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::Alphabet;
use crate::call::append;

/// A batch ends once it has this many bytes or rows, so that a copy of it stays in the cache.
const BATCH_BYTES: usize = 256 << 10;
const BATCH_ROWS: usize = 8 << 10;

/// Row i is `data[offsets[i]..offsets[i + 1]]`. A null row is empty.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub data: &'a [u8],
    pub offsets: &'a [i64],
}

impl<'a> Batch<'a> {
    pub fn len(self) -> usize {
        self.offsets.len() - 1
    }

    pub fn row(self, index: usize) -> &'a [u8] {
        &self.data[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }
}

#[derive(Clone, Copy)]
enum Layout<'a> {
    Narrow(&'a [i32]),
    Wide(&'a [i64]),
    Views(&'a [[u8; 16]]),
}

pub fn alphabet_of(data_type: &DataType) -> PyResult<Alphabet> {
    match data_type {
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => Ok(Alphabet::Str),
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => Ok(Alphabet::Bytes),
        other => Err(PyTypeError::new_err(format!("a column must hold strings or binary, not {other}"))),
    }
}

fn damaged() -> PyErr {
    PyValueError::new_err("a row of the column lies outside its data")
}

/// A chunk of strings or binary.
pub struct Strings<'a> {
    chunk: &'a ArrayData,
    layout: Layout<'a>,
}

impl<'a> Strings<'a> {
    pub fn new(chunk: &'a ArrayData) -> Self {
        debug_assert!(alphabet_of(chunk.data_type()).is_ok());
        let layout = match chunk.data_type() {
            DataType::Utf8 | DataType::Binary => Layout::Narrow(chunk.buffer(0)),
            DataType::LargeUtf8 | DataType::LargeBinary => Layout::Wide(chunk.buffer(0)),
            _ => Layout::Views(&chunk.buffers()[0].as_chunks().0[chunk.offset()..]),
        };
        Self { chunk, layout }
    }

    pub fn for_each_batch(&self, mut visit: impl FnMut(Batch) -> PyResult<()>) -> PyResult<()> {
        let (mut copy, mut offsets) = (Vec::new(), Vec::new());
        let mut first = 0;
        while first < self.chunk.len() {
            let rows = first..self.chunk.len().min(first + BATCH_ROWS);
            let data = match self.in_place(rows.clone(), &mut offsets)? {
                Some(data) => data,
                None => self.gather(rows, &mut copy, &mut offsets)?,
            };
            let batch = Batch { data, offsets: &offsets };
            visit(batch)?;
            first += batch.len();
        }
        Ok(())
    }

    /// The data of the first few of some rows, if they lie side by side and no null hides text.
    fn in_place(&self, rows: Range<usize>, offsets: &mut Vec<i64>) -> PyResult<Option<&'a [u8]>> {
        offsets.clear();
        match self.layout {
            Layout::Narrow(all) => offsets.extend(all[rows.start..=rows.end].iter().map(|&offset| i64::from(offset))),
            Layout::Wide(all) => offsets.extend_from_slice(&all[rows.start..=rows.end]),
            Layout::Views(_) => return Ok(None),
        }
        let len = offsets.partition_point(|&offset| offset.saturating_sub(offsets[0]) < BATCH_BYTES as i64);
        offsets.truncate(len + 1);

        let data = self.chunk.buffers()[1].as_slice();
        if !offsets.is_sorted() || offsets[0] < 0 || offsets[offsets.len() - 1] as usize > data.len() {
            return Err(damaged());
        }
        let hides_text = |(row, ends): (usize, &[i64])| self.chunk.is_null(row) && ends[0] != ends[1];
        let is_plain = self.chunk.null_count() == 0 || !rows.zip(offsets.windows(2)).any(hides_text);
        Ok(is_plain.then_some(data))
    }

    /// Copies the first few of some rows side by side. A long row is a batch of its own, and is not copied.
    fn gather<'b>(&self, rows: Range<usize>, copy: &'b mut Vec<u8>, offsets: &mut Vec<i64>) -> PyResult<&'b [u8]>
    where
        'a: 'b,
    {
        copy.clear();
        offsets.clear();
        offsets.push(0);
        for index in rows.clone() {
            let row = self.row(index).ok_or_else(damaged)?;
            let is_too_long = copy.len() + row.len() > BATCH_BYTES;
            if is_too_long && index == rows.start {
                offsets.push(row.len() as i64);
                return Ok(row);
            } else if is_too_long {
                break;
            }
            append(copy, row)?;
            offsets.push(copy.len() as i64);
        }
        Ok(copy)
    }

    #[inline]
    fn row(&self, index: usize) -> Option<&'a [u8]> {
        let buffers = self.chunk.buffers();
        match self.layout {
            _ if self.chunk.is_null(index) => Some(&[]),
            Layout::Narrow(offsets) => buffers[1].get(offsets[index] as usize..offsets[index + 1] as usize),
            Layout::Wide(offsets) => buffers[1].get(offsets[index] as usize..offsets[index + 1] as usize),
            Layout::Views(views) => {
                let view = ByteView::from(u128::from_le_bytes(views[index]));
                if view.length <= MAX_INLINE_VIEW_LEN {
                    return Some(&views[index][4..][..view.length as usize]);
                }
                buffers.get(1 + view.buffer_index as usize)?.get(view.offset as usize..)?.get(..view.length as usize)
            }
        }
    }
}
