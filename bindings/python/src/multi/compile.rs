//! Compiles Python's needles, and gives them back.

use engine::internals::{Listing, Set, Tuning, Width};
use engine::{BuildError, Error, MultiOptions};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMapping, PyString, PyTuple};

use super::saved::Extras;
use super::{Alphabet, Compiled, about};
use crate::call::{append, exception, list, reserve, work};
use crate::text::{Kind, Text, has_no_values};
use crate::values::{Codes, Value, text_or_list};

/// Texts in their stored form, one after another.
#[derive(Default)]
pub struct Stored {
    pub bytes: Vec<u8>,
    pub ends: Vec<usize>,
}

impl Stored {
    fn push(&mut self, alphabet: Alphabet, text: Text) -> PyResult<()> {
        let text = alphabet.accept(text)?;
        alphabet.store(&text, 0..text.len(), &mut self.bytes)?;
        append(&mut self.ends, &[self.bytes.len()])
    }

    pub fn of_replacements(alphabet: Alphabet, replacements: &Bound<PyAny>) -> PyResult<Self> {
        let mut stored = Self::default();
        for (index, replacement) in replacements.try_iter()?.enumerate() {
            let pushed = text_or_list(&replacement?).and_then(|text| stored.push(alphabet, text));
            pushed.map_err(|error| about(replacements.py(), "the replacement of needle", index, error))?;
        }
        Ok(stored)
    }

    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.bytes[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.bytes[std::mem::replace(start, end)..end]))
    }
}

/// The keywords of `Multi`.
pub struct Choices<'a, 'py> {
    /// All but case and overlaps.
    pub options: MultiOptions,
    pub ignore_case: bool,
    pub overlapping: Option<bool>,
    pub read_as: Option<&'a Bound<'py, PyMapping>>,
    pub word_chars: [Option<&'a Bound<'py, PyAny>>; 2],
}

fn utf8(object: &Bound<PyAny>) -> PyResult<Vec<u8>> {
    let (text, mut bytes) = (Text::new(object)?, Vec::new());
    Alphabet::Str.store(&text, 0..text.len(), &mut bytes)?;
    Ok(bytes)
}

impl Choices<'_, '_> {
    fn listing(&self, alphabet: Alphabet) -> PyResult<Listing> {
        let options = self.options.overlapping(self.overlapping.unwrap_or(true)).ignore_ascii_case(self.ignore_case);
        let options = options.ignore_unicode_case(self.ignore_case && alphabet == Alphabet::Str);
        let mut listing = Listing::new(options, if alphabet == Alphabet::Integers { Width::Four } else { Width::One });
        if let Some(read_as) = self.read_as {
            for (from, to) in read_as.keys()?.iter().zip(read_as.values()?) {
                listing.push_reading(&utf8(&from)?, &utf8(&to)?).map_err(|error| build_error(error.into()))?;
            }
        }
        let [word_chars, non_word_chars] = self.word_chars.map(|chars| chars.map_or(Ok(Vec::new()), utf8));
        listing.push_word_chars(&word_chars?, &non_word_chars?).map_err(|error| build_error(error.into()))?;
        Ok(listing)
    }
}

fn build_error(failure: BuildError) -> PyErr {
    match failure.error {
        Error::NoMemory | Error::TooLong => exception(failure.error),
        _ => PyValueError::new_err(failure.to_string()),
    }
}

fn read_needles(needles: &Bound<PyAny>) -> PyResult<(Alphabet, Stored)> {
    if needles.is_instance_of::<PyString>() || needles.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err("Multi takes a list of needles, not one needle"));
    }
    let (mut alphabet, mut stored) = (None, Stored::default());
    let mut add = |needle: &Bound<PyAny>| {
        let text = text_or_list(needle)?;
        let own = if text.kind == Kind::Integers { Alphabet::Integers } else { Alphabet::of(&text) };
        if text.kind == Kind::Other {
            return Err(has_no_values());
        } else if *alphabet.get_or_insert(own) != own {
            return Err(PyTypeError::new_err("the needles must be all str, all bytes or all integers"));
        }
        stored.push(own, text)
    };
    for (index, needle) in needles.try_iter()?.enumerate() {
        add(&needle?).map_err(|error| about(needles.py(), "needle", index, error))?;
    }
    Ok((alphabet.unwrap_or(Alphabet::Bytes), stored))
}

impl Compiled {
    pub fn new(needles: &Bound<PyAny>, choices: &Choices) -> PyResult<Self> {
        let (alphabet, stored) = read_needles(needles)?;
        let mapping = needles.cast::<PyMapping>().ok();
        let labels =
            mapping.map(|mapping| Stored::of_replacements(alphabet, mapping.values()?.as_any())).transpose()?;
        let has_chosen = choices.overlapping.is_some();
        let compiled =
            Self::of_stored(needles.py(), choices.listing(alphabet)?, alphabet, &stored, labels.as_ref(), has_chosen)?;
        if labels.is_some() {
            compiled.check_choice()?;
        }
        Ok(compiled)
    }

    /// Refuses to give each needle its own replacement if that could mean two things.
    pub fn check_choice(&self) -> PyResult<()> {
        if self.extras.has_chosen || !self.set.can_cross() {
            return Ok(());
        }
        Err(PyValueError::new_err(
            "two matches of this set can partly overlap, so say how to replace them. Multi(..., overlapping=False) \
             replaces the first and leaves the rest of the second, as suits renaming. Multi(..., overlapping=True) \
             replaces both, one after the other, and leaves no part of either, as suits masking.",
        ))
    }

    pub fn of_stored(
        py: Python,
        mut listing: Listing,
        alphabet: Alphabet,
        needles: &Stored,
        labels: Option<&Stored>,
        has_chosen: bool,
    ) -> PyResult<Self> {
        let (mut codes, mut coded) = (Codes::default(), None);
        if alphabet == Alphabet::Integers {
            let (mut values, mut units) = (Vec::new(), Stored::default());
            reserve(&mut values, alphabet.len(&needles.bytes))?;
            values.extend(needles.bytes.as_chunks().0.iter().map(|&value| Value::from_le_bytes(value)));
            codes = Codes::new(&values)?;
            values.iter().try_for_each(|&value| append(&mut units.bytes, &codes.code(value).to_ne_bytes()))?;
            needles.ends.iter().try_for_each(|end| append(&mut units.ends, &[end / size_of::<Value>() * 4]))?;
            coded = Some(units);
        }
        listing.attachment = Extras::write(alphabet, has_chosen, &codes, labels)?;
        let units = coded.as_ref().unwrap_or(needles);
        let build = || listing.push_all(units.iter()).and_then(|()| Set::build(listing, Tuning::default()));
        Self::of_set(py, work(py, units.bytes.len(), build).map_err(build_error)?)
    }

    /// The needles as they were passed, with a tuple for each one of integers.
    pub fn needles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let needles = list(py)?;
        for needle in self.set.saved().needles() {
            let values = needle.as_chunks().0.iter().map(|&code| self.codes.value(u32::from_le_bytes(code)));
            needles.append(match self.extras.alphabet {
                Alphabet::Integers => PyTuple::new(py, values)?.into_any(),
                alphabet => alphabet.object(py, needle)?,
            })?;
        }
        needles.as_sequence().to_tuple()
    }
}
