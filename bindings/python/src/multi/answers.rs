//! Collects an answer for each row of a column, and lays them out as Arrow does.

use arrow_array::builder::make_view;
use arrow_buffer::{BooleanBuffer, Buffer};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::{ArrowError, DataType, Field};
use engine::Match;
use pyo3::prelude::*;

use crate::call::{append, reserve};

pub trait Answers: Default + Send {
    fn push_missing(&mut self) -> PyResult<()>;

    /// Repeats the answer for one of a dictionary's values.
    fn push_copy(&mut self, dictionary: &Self, row: usize) -> PyResult<()>;
}

/// One value for each row.
impl<T: Copy + Default + Send> Answers for Vec<T> {
    fn push_missing(&mut self) -> PyResult<()> {
        append(self, &[T::default()])
    }

    fn push_copy(&mut self, dictionary: &Self, row: usize) -> PyResult<()> {
        append(self, &[dictionary[row]])
    }
}

/// Adds the default answer for some rows, and gives those answers.
pub fn push_defaults<T: Copy + Default>(answers: &mut Vec<T>, rows: usize) -> PyResult<&mut [T]> {
    let first = answers.len();
    reserve(answers, rows)?;
    answers.resize(first + rows, T::default());
    Ok(&mut answers[first..])
}

/// A list for each row.
pub struct Lists<T> {
    pub items: Vec<T>,
    pub offsets: Vec<i64>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), offsets: vec![0] }
    }
}

impl<T> Lists<T> {
    /// Makes a row of the items that were pushed since the last one.
    pub fn end_row(&mut self) -> PyResult<()> {
        append(&mut self.offsets, &[self.items.len() as i64])
    }

    fn row(&self, row: usize) -> &[T] {
        &self.items[self.offsets[row] as usize..self.offsets[row + 1] as usize]
    }

    fn len(&self) -> usize {
        self.offsets.len() - 1
    }
}

impl<T: Copy + Send> Answers for Lists<T> {
    fn push_missing(&mut self) -> PyResult<()> {
        self.end_row()
    }

    fn push_copy(&mut self, dictionary: &Self, row: usize) -> PyResult<()> {
        append(&mut self.items, dictionary.row(row))?;
        self.end_row()
    }
}

pub fn booleans(answers: &[bool]) -> ArrayDataBuilder {
    let bits = BooleanBuffer::collect_bool(answers.len(), |row| answers[row]);
    ArrayData::builder(DataType::Boolean).len(answers.len()).add_buffer(bits.into_inner())
}

pub fn integers(answers: Vec<u64>) -> ArrayDataBuilder {
    ArrayData::builder(DataType::Int64).len(answers.len()).add_buffer(answers.into())
}

/// Lists of structs.
pub fn matches(answers: Lists<Match>) -> Result<ArrayDataBuilder, ArrowError> {
    let column = |field: fn(&Match) -> u64| integers(answers.items.iter().map(field).collect()).build();
    let columns = vec![column(|one| one.start)?, column(|one| one.end)?, column(|one| one.needle as u64)?];
    let fields = ["start", "end", "index"].map(|name| Field::new(name, DataType::Int64, true));
    let structs = ArrayData::builder(DataType::Struct(Vec::from(fields).into())).len(answers.items.len());
    let structs = structs.child_data(columns).build()?;
    let lists = ArrayData::builder(DataType::new_large_list(structs.data_type().clone(), true)).len(answers.len());
    Ok(lists.add_buffer(answers.offsets.into()).add_child_data(structs))
}

/// Strings of the type that is asked for, unless they are too long for its 32-bit offsets.
pub fn strings(answers: Lists<u8>, wanted: &DataType) -> ArrayDataBuilder {
    let fits = i32::try_from(answers.items.len()).is_ok();
    let (data_type, len) = (wanted.clone(), answers.len());
    let (data_type, places) = match wanted {
        DataType::Utf8 | DataType::Binary if fits => {
            (data_type, Buffer::from_iter(answers.offsets.iter().map(|&offset| offset as i32)))
        }
        DataType::Utf8View | DataType::BinaryView if fits => {
            let view = |row| make_view(answers.row(row), 0, answers.offsets[row] as u32);
            (data_type, Buffer::from_iter((0..len).map(view)))
        }
        DataType::Utf8 | DataType::Utf8View | DataType::LargeUtf8 => (DataType::LargeUtf8, answers.offsets.into()),
        _ => (DataType::LargeBinary, answers.offsets.into()),
    };
    ArrayData::builder(data_type).len(len).add_buffer(places).add_buffer(answers.items.into())
}
