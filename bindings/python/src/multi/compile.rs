//! Compiles Python's needles, and gives them back.

use engine::MultiOptions;
use engine::internals::{Set, Width};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMapping, PyString, PyTuple};

use super::saved::Extras;
use super::{Alphabet, Compiled, about};
use crate::call::{append, exception, list, reserve, work};
use crate::text::{Kind, has_no_values};
use crate::values::{Codes, Value, text_or_list};

/// Texts in their stored form, one after another.
#[derive(Default)]
pub struct Stored {
    pub bytes: Vec<u8>,
    pub ends: Vec<usize>,
}

impl Stored {
    pub fn push(&mut self, alphabet: Alphabet, text: crate::text::Text) -> PyResult<&[u8]> {
        let (text, start) = (alphabet.accept(text)?, self.bytes.len());
        alphabet.store(&text, 0..text.len(), &mut self.bytes)?;
        append(&mut self.ends, &[self.bytes.len()]).map(|()| &self.bytes[start..])
    }

    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.bytes[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.bytes[std::mem::replace(start, end)..end]))
    }
}

impl Compiled {
    pub fn new(needles: &Bound<PyAny>, options: MultiOptions, ignore_case: bool, whole_words: bool) -> PyResult<Self> {
        if needles.is_instance_of::<PyString>() || needles.is_instance_of::<PyBytes>() {
            return Err(PyTypeError::new_err("Multi takes a list of needles, not one needle"));
        }
        let (py, mut alphabet, mut stored) = (needles.py(), None, Stored::default());
        let mut add = |needle: &Bound<PyAny>| {
            let text = text_or_list(needle)?;
            let own = if text.kind == Kind::Integers { Alphabet::Integers } else { Alphabet::of(&text) };
            if text.kind == Kind::Other {
                return Err(has_no_values());
            } else if *alphabet.get_or_insert(own) != own {
                return Err(PyTypeError::new_err("the needles must be all str, all bytes or all integers"));
            }
            match stored.push(own, text)? {
                [] => Err(PyValueError::new_err("it is empty")),
                bytes if (whole_words || ignore_case && own == Alphabet::Str) && own != Alphabet::Integers => {
                    let refuse =
                        |_| PyValueError::new_err("whole words and Unicode case need valid UTF-8, with no surrogates");
                    str::from_utf8(bytes).map(drop).map_err(refuse)
                }
                _ => Ok(()),
            }
        };
        for (index, needle) in needles.try_iter()?.enumerate() {
            add(&needle?).map_err(|error| about(py, "needle", index, error))?;
        }
        let alphabet = alphabet.unwrap_or(Alphabet::Bytes);
        if whole_words && alphabet == Alphabet::Integers {
            return Err(PyValueError::new_err("whole_words is for str and bytes"));
        }

        let mut labels = None;
        if let Ok(mapping) = needles.cast::<PyMapping>() {
            let labels = labels.insert(Stored::default());
            for (index, label) in mapping.values()?.iter().enumerate() {
                let pushed = text_or_list(&label).and_then(|text| labels.push(alphabet, text).map(drop));
                pushed.map_err(|error| about(py, "the replacement of needle", index, error))?;
            }
        }
        let options =
            options.ignore_ascii_case(ignore_case).ignore_unicode_case(ignore_case && alphabet == Alphabet::Str);
        Self::of_stored(py, alphabet, &stored, labels.as_ref(), options.whole_words(whole_words))
    }

    pub fn of_stored(
        py: Python,
        alphabet: Alphabet,
        needles: &Stored,
        labels: Option<&Stored>,
        options: MultiOptions,
    ) -> PyResult<Self> {
        let (mut codes, mut coded, mut width) = (Codes::default(), None, Width::One);
        if alphabet == Alphabet::Integers {
            let (mut values, mut units) = (Vec::new(), Stored::default());
            reserve(&mut values, alphabet.len(&needles.bytes))?;
            values.extend(needles.bytes.as_chunks().0.iter().map(|&value| Value::from_le_bytes(value)));
            codes = Codes::new(&values)?;
            values.iter().try_for_each(|&value| append(&mut units.bytes, &codes.code(value).to_ne_bytes()))?;
            needles.ends.iter().try_for_each(|end| append(&mut units.ends, &[end / size_of::<Value>() * 4]))?;
            (coded, width) = (Some(units), Width::Four);
        }
        let units = coded.as_ref().unwrap_or(needles);
        let set = work(py, units.bytes.len(), || Set::new(units.iter(), width, options)).map_err(exception)?;
        Ok(Self { set, extras: Extras::new(alphabet, &codes, needles, labels)?, codes })
    }

    /// The needles as they were passed, with a tuple for each one of integers.
    pub fn needles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let needles = list(py)?;
        for needle in self.set.needles() {
            let values = needle.as_chunks().0.iter().map(|&code| self.codes.value(u32::from_le_bytes(code)));
            needles.append(match self.extras.alphabet {
                Alphabet::Integers => PyTuple::new(py, values)?.into_any(),
                alphabet => alphabet.object(py, needle)?,
            })?;
        }
        needles.as_sequence().to_tuple()
    }
}
