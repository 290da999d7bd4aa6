//! The calls on a column. They run without the GIL, and search the text where it lies unless it is scattered.

use arrow_buffer::{ArrowNativeType, NullBuffer, NullBufferBuilder};
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::DataType;
use engine::Match;
use engine::internals::Tally;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::answers::{self, Answers, Lists, push_defaults};
use super::batches::{Batch, Strings, alphabet_of};
use super::cut::Replacement;
use super::scan::Places;
use super::{Alphabet, Compiled};
use crate::arrow::{ArrowArray, Chunk, Column, arrow_error};
use crate::call::{Object, PIECE, append, exception, work};
use crate::text::mixes_str;

/// Searches the chunks of a column, and collects their answers.
struct Mapper<A, Search> {
    search: Search,
    answers: A,
    nulls: NullBufferBuilder,
    /// The last dictionary, and the answers for its values. The chunks of a column often share one.
    dictionary: Option<(ArrayData, A)>,
}

impl<A: Answers, Search: FnMut(Batch, &mut A) -> PyResult<()>> Mapper<A, Search> {
    fn push(&mut self, chunk: &Chunk) -> PyResult<()> {
        let chunk = match chunk {
            Chunk::Values(chunk) => chunk,
            Chunk::Missing(len) => {
                self.nulls.append_n_nulls(*len);
                return (0..*len).try_for_each(|_| self.answers.push_missing());
            }
        };
        if let DataType::Dictionary(keys, _) = chunk.data_type() {
            return match **keys {
                DataType::Int8 | DataType::UInt8 => self.push_keys::<u8>(chunk),
                DataType::Int16 | DataType::UInt16 => self.push_keys::<u16>(chunk),
                DataType::Int32 | DataType::UInt32 => self.push_keys::<u32>(chunk),
                _ => self.push_keys::<u64>(chunk),
            };
        }
        match chunk.nulls() {
            Some(nulls) => self.nulls.append_buffer(nulls),
            None => self.nulls.append_n_non_nulls(chunk.len()),
        }
        Strings::new(chunk).for_each_batch(|batch| (self.search)(batch, &mut self.answers))
    }

    fn push_keys<Key: ArrowNativeType>(&mut self, chunk: &ArrayData) -> PyResult<()> {
        let values = &chunk.child_data()[0];
        let known = match self.dictionary.take() {
            Some((last, known)) if last.ptr_eq(values) => known,
            _ => {
                let mut known = A::default();
                Strings::new(values).for_each_batch(|batch| (self.search)(batch, &mut known))?;
                known
            }
        };
        for (row, key) in chunk.buffer::<Key>(0)[..chunk.len()].iter().enumerate() {
            let key = Some(key.as_usize()).filter(|_| chunk.is_valid(row));
            if key.is_some_and(|key| key >= values.len()) {
                return Err(PyValueError::new_err("a key of the column lies outside its dictionary"));
            }
            let key = key.filter(|&key| values.is_valid(key));
            self.nulls.append(key.is_some());
            match key {
                Some(key) => self.answers.push_copy(&known, key)?,
                None => self.answers.push_missing()?,
            }
        }
        self.dictionary = Some((values.clone(), known));
        Ok(())
    }
}

/// A column whose rows suit a set.
struct Rows<'a, 'py> {
    object: &'a Bound<'py, PyAny>,
    chunks: Vec<Chunk>,
    /// The type of the rows, which for a dictionary is that of its values.
    data_type: DataType,
    has_dictionary: bool,
    alphabet: Alphabet,
}

impl<'a, 'py> Rows<'a, 'py> {
    fn new(compiled: &Compiled, object: &'a Bound<'py, PyAny>) -> PyResult<Self> {
        let Column { data_type, chunks } = Column::import(object)?;
        let has_dictionary = matches!(data_type, DataType::Dictionary(..));
        let mut data_type = match data_type {
            DataType::Dictionary(_, values) => *values,
            other => other,
        };
        let suits = |alphabet| compiled.suits(alphabet);
        let has_values = chunks.iter().any(|chunk| matches!(chunk, Chunk::Values(_)));
        if !has_values && !alphabet_of(&data_type).is_ok_and(suits) {
            data_type = if suits(Alphabet::Str) { DataType::Utf8 } else { DataType::Binary };
        }
        let alphabet = alphabet_of(&data_type)?;
        if suits(alphabet) {
            Ok(Self { object, chunks, data_type, has_dictionary, alphabet })
        } else {
            Err(mixes_str())
        }
    }

    /// Runs `search`, which pushes one answer for each row of a batch. Gives the answers, and which rows are null.
    fn map<A: Answers>(
        &self,
        mut search: impl FnMut(Batch, &mut A) -> PyResult<()> + Send,
    ) -> PyResult<(A, Option<NullBuffer>)> {
        let mut unchecked = 0;
        let search = |batch: Batch, answers: &mut A| {
            unchecked += batch.len() + (batch.offsets[batch.len()] - batch.offsets[0]) as usize;
            if unchecked >= PIECE {
                unchecked = 0;
                Python::attach(|py| py.check_signals())?;
            }
            search(batch, answers)
        };
        let size = |chunk: &Chunk| match chunk {
            Chunk::Values(chunk) => {
                let parts = chunk.child_data().iter().chain([chunk]);
                parts.flat_map(ArrayData::buffers).map(|buffer| buffer.len()).sum()
            }
            Chunk::Missing(len) => *len,
        };
        let mut mapper = Mapper { search, answers: A::default(), nulls: NullBufferBuilder::new(0), dictionary: None };
        let chunks = &self.chunks;
        work(self.object.py(), chunks.iter().map(size).sum(), || {
            chunks.iter().try_for_each(|chunk| mapper.push(chunk))
        })?;
        Ok((mapper.answers, mapper.nulls.finish()))
    }

    /// The answers, as a column of this one's package.
    fn result(&self, answers: ArrayDataBuilder, nulls: Option<NullBuffer>) -> Object<'py> {
        let py = self.object.py();
        let array = answers.nulls(nulls).build().map_err(arrow_error)?;
        py.import("kmpx._columns")?.call_method1("like", (self.object, ArrowArray(array)))
    }
}

impl Compiled {
    fn contains_batch(&self, batch: Batch, answers: &mut Vec<bool>) -> PyResult<()> {
        let found = push_defaults(answers, batch.len())?;
        self.set.matching_rows(batch.data, batch.offsets, |row| found[row] = true);
        Ok(())
    }

    pub fn contains_column<'py>(&self, column: &Bound<'py, PyAny>) -> Object<'py> {
        let rows = Rows::new(self, column)?;
        let (found, nulls) = rows.map(|batch, found| self.contains_batch(batch, found))?;
        rows.result(answers::booleans(&found), nulls)
    }

    pub fn count_column<'py>(&self, column: &Bound<'py, PyAny>) -> Object<'py> {
        let rows = Rows::new(self, column)?;
        let (counts, nulls) = rows.map(|batch, counts| {
            self.set.count_rows(batch.data, batch.offsets, push_defaults(counts, batch.len())?).map_err(exception)
        })?;
        rows.result(answers::integers(counts), nulls)
    }

    pub fn tally_column(&self, column: &Bound<PyAny>, tally: &mut Tally) -> PyResult<()> {
        // A value of a dictionary counts once for each row that has it, so those rows are spelt out.
        let rows = Rows::new(self, column)?;
        let mut add = |batch: Batch| self.set.tally_rows(batch.data, batch.offsets, tally).map_err(exception);
        if !rows.has_dictionary {
            return rows.map(|batch, _: &mut Vec<()>| add(batch)).map(drop);
        }
        let (spelt, _) = rows.map(|batch, spelt: &mut Lists<u8>| {
            (0..batch.len()).try_for_each(|row| append(&mut spelt.items, batch.row(row)).and_then(|()| spelt.end_row()))
        })?;
        work(column.py(), spelt.items.len(), || add(Batch { data: &spelt.items, offsets: &spelt.offsets }))
    }

    pub fn find_column<'py>(&self, column: &Bound<'py, PyAny>) -> Object<'py> {
        let rows = Rows::new(self, column)?;
        let is_str = rows.alphabet == Alphabet::Str;
        let (found, nulls) = rows.map(|batch, found| self.find_batch(batch, is_str, found))?;
        rows.result(answers::matches(found).map_err(arrow_error)?, nulls)
    }

    fn find_batch(&self, batch: Batch, is_str: bool, found: &mut Lists<Match>) -> PyResult<()> {
        let text = &batch.data[batch.offsets[0] as usize..batch.offsets[batch.len()] as usize];
        let mut places = Places::new(is_str && !text.is_ascii(), 0);
        places.push(text)?;

        let (mut ended, mut result) = (0, Ok(()));
        let mut push = |row: usize, one: Match| {
            (ended..row).try_for_each(|_| found.end_row())?;
            ended = row;
            let row_start = (batch.offsets[row] - batch.offsets[0]) as u64;
            let in_row = |offset: u64| places.get(row_start + offset) - places.get(row_start);
            append(&mut found.items, &[Match { start: in_row(one.start), end: in_row(one.end), ..one }])
        };
        let on_match = &mut |row, one| {
            if result.is_ok() {
                result = push(row, one);
            }
        };
        self.set.scan_rows(batch.data, batch.offsets, on_match).map_err(exception)?;
        result.and_then(|()| (ended..batch.len()).try_for_each(|_| found.end_row()))
    }

    pub fn replace_column<'py>(&self, column: &Bound<'py, PyAny>, replacement: Option<&Bound<PyAny>>) -> Object<'py> {
        let rows = Rows::new(self, column)?;
        let alphabet = rows.alphabet;
        let replacement = Replacement::new(self, alphabet, replacement)?.stored(column.py(), alphabet)?;
        let mut found = Vec::new();
        let (replaced, nulls) = rows.map(|batch, replaced: &mut Lists<u8>| {
            found.clear();
            self.contains_batch(batch, &mut found)?;
            let mut write_rows = || {
                for (index, &has_match) in found.iter().enumerate() {
                    if has_match {
                        replacement.write_all(self, alphabet, batch.row(index), &mut replaced.items)?;
                    } else {
                        append(&mut replaced.items, batch.row(index))?;
                    }
                    replaced.end_row()?;
                }
                Ok(())
            };
            // Taking the GIL once for a batch is quicker than once for each match.
            if replacement.calls_python() && found.contains(&true) {
                Python::attach(|_| write_rows())
            } else {
                write_rows()
            }
        })?;
        rows.result(answers::strings(replaced, &rows.data_type), nulls)
    }
}
