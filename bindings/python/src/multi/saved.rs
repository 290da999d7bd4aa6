//! A `Multi` as bytes, for files and pickles: the engine's saved set, and after it what only Python needs.
//! docs/saved-sets.md describes the format.

use std::ops::Range;
use std::sync::Arc;

use engine::Error;
use engine::internals::{Set, Width};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{PyTraverseError, PyVisit};
use twox_hash::XxHash64;

use super::compile::Stored;
use super::{Alphabet, Compiled, Multi};
use crate::call::{append, exception, work};
use crate::text::{Kind, Text};
use crate::values::{Codes, Value};

/// It ends the footer. Its last byte is the version of the extras.
const MAGIC: [u8; 8] = *b"KMPXPY\x00\x01";

/// Some bytes of a buffer.
struct Part(Arc<Text>, Range<usize>);

impl AsRef<[u8]> for Part {
    fn as_ref(&self) -> &[u8] {
        &self.0.bytes()[self.1.clone()]
    }
}

/// What Python keeps beside the engine's set. It is used in place too.
pub struct Extras {
    pub alphabet: Alphabet,
    bytes: Part,
    /// Where these lists lie in the bytes.
    others: Range<usize>,
    lens: Range<usize>,
    label_ends: Range<usize>,
    labels: Range<usize>,
}

fn number(bytes: &[u8], index: usize) -> Option<usize> {
    u64::from_le_bytes(*bytes.as_chunks().0.get(index)?).try_into().ok()
}

impl Extras {
    pub fn new(alphabet: Alphabet, codes: &Codes, needles: &Stored, labels: Option<&Stored>) -> PyResult<Self> {
        let (mut lists, mut bytes) = ([const { Vec::new() }; 3], Vec::new());
        codes.0.iter().try_for_each(|value| append(&mut lists[0], &value.to_le_bytes()))?;
        for needle in needles.iter().filter(|_| alphabet == Alphabet::Str) {
            append(&mut lists[1], &(alphabet.len(needle) as u32).to_le_bytes())?;
        }
        for &end in labels.iter().flat_map(|labels| [0].iter().chain(&labels.ends)) {
            append(&mut lists[2], &(end as u64).to_le_bytes())?;
        }
        let header = [alphabet as usize, lists[0].len(), lists[1].len(), lists[2].len()]
            .map(|number| (number as u64).to_le_bytes());
        for part in [header.as_flattened(), &lists[0], &lists[1], &lists[2], labels.map_or(&[], |labels| &labels.bytes)]
        {
            append(&mut bytes, part)?;
        }
        let len = bytes.len();
        Self::read(Part(Arc::new(Text::owning(bytes, 0, Kind::Bytes)), 0..len)).ok_or_else(|| exception(Error::Format))
    }

    fn read(bytes: Part) -> Option<Self> {
        let (all, mut at) = (bytes.as_ref(), 32_usize);
        let alphabet = *[Alphabet::Bytes, Alphabet::Str, Alphabet::Integers].get(number(all, 0)?)?;
        let mut list = |index: usize| {
            let end = at.checked_add(number(all, index)?).filter(|&end| end <= all.len())?;
            Some(std::mem::replace(&mut at, end)..end)
        };
        let (others, lens, label_ends) = (list(1)?, list(2)?, list(3)?);
        Some(Self { alphabet, others, lens, label_ends, labels: at..all.len(), bytes })
    }

    fn list(&self, range: &Range<usize>) -> &[u8] {
        &self.bytes.as_ref()[range.clone()]
    }

    /// How many characters a needle of `str` has. Its matches have as many.
    pub fn characters(&self, needle: usize) -> u64 {
        self.list(&self.lens).as_chunks().0.get(needle).map_or(0, |&len| u32::from_le_bytes(len).into())
    }

    pub fn has_labels(&self) -> bool {
        !self.label_ends.is_empty()
    }

    /// The replacement that is bound to a needle, in the stored form.
    pub fn label(&self, needle: usize) -> PyResult<&[u8]> {
        let ends = self.list(&self.label_ends);
        let label = || self.list(&self.labels).get(number(ends, needle)?..number(ends, needle + 1)?);
        label().ok_or_else(|| exception(Error::Format))
    }

    pub fn traverse(&self, visit: &PyVisit) -> Result<(), PyTraverseError> {
        self.bytes.0.traverse(visit)
    }
}

impl Compiled {
    /// A set of bytes with no labels needs no extras, so C can load it as it is.
    pub fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let (image, extras) = (self.set.image(), self.extras.bytes.as_ref());
        let footer = [(image.len() as u64).to_le_bytes(), XxHash64::oneshot(0, extras).to_le_bytes(), MAGIC];
        let is_bare = self.extras.alphabet == Alphabet::Bytes && !self.extras.has_labels();
        let parts = &[image, extras, footer.as_flattened()][..if is_bare { 1 } else { 3 }];
        PyBytes::new_with(py, parts.iter().map(|part| part.len()).sum(), |mut bytes| {
            parts.iter().try_for_each(|part| std::io::Write::write_all(&mut bytes, part).map_err(Into::into))
        })
    }

    /// Reads a file, or maps it.
    pub fn from_file(path: &Bound<PyAny>, is_mapped: bool) -> PyResult<Self> {
        let py = path.py();
        let path =
            py.import("pathlib")?.call_method1("Path", (py.import("os")?.call_method1("fsdecode", (path,))?,))?;
        if !is_mapped {
            return Self::from_text(py, Text::new(&path.call_method0("read_bytes")?)?);
        }
        // Python's own maps keep a descriptor open, and a process has few.
        let file = std::fs::File::open(path.extract::<std::path::PathBuf>()?)?;
        // SAFETY: the docs require that a mapped file is never written to.
        Self::from_text(py, Text::mapped(unsafe { memmap2::Mmap::map(&file) }?))
    }

    /// Uses some bytes in place.
    fn from_text(py: Python, text: Text) -> PyResult<Self> {
        let text = Arc::new(text);
        let load = |len: usize| work(py, len, || Set::load(Part(text.clone(), 0..len))).map_err(exception);
        let Some((body, footer)) = text.bytes().split_last_chunk::<24>().filter(|(_, footer)| footer.ends_with(&MAGIC))
        else {
            return Self::of_bare(py, load(text.len())?);
        };
        let is_sound = |&len: &usize| {
            body.get(len..).is_some_and(|extras| XxHash64::oneshot(0, extras).to_le_bytes() == footer[8..16])
        };
        let len = number(footer, 0).filter(is_sound).ok_or_else(|| exception(Error::Format))?;
        let (set, extras) = (load(len)?, Extras::read(Part(text.clone(), len..body.len())));
        let width = |extras: &Extras| if extras.alphabet == Alphabet::Integers { Width::Four } else { Width::One };
        let extras = extras.filter(|extras| width(extras) == set.width()).ok_or_else(|| exception(Error::Format))?;
        let mut codes = Codes::default();
        extras
            .list(&extras.others)
            .as_chunks()
            .0
            .iter()
            .try_for_each(|&value| append(&mut codes.0, &[Value::from_le_bytes(value)]))?;
        Ok(Self { set, codes, extras })
    }

    /// A set as C or Rust saves it. One of wide units is compiled again, so that it can meet integers of any type.
    fn of_bare(py: Python, set: Set) -> PyResult<Self> {
        let (mut needles, codes) = (Stored::default(), Codes::default());
        if set.width() == Width::One {
            return Ok(Self { extras: Extras::new(Alphabet::Bytes, &codes, &needles, None)?, set, codes });
        }
        for needle in set.needles() {
            for unit in needle.chunks(set.width().bytes()) {
                let value = unit.iter().rev().fold(0, |value: Value, &byte| value << 8 | Value::from(byte));
                append(&mut needles.bytes, &value.to_le_bytes())?;
            }
            append(&mut needles.ends, &[needles.bytes.len()])?;
        }
        Self::of_stored(py, Alphabet::Integers, &needles, None, set.options())
    }
}

/// What a pickle of a Multi calls.
#[pyfunction(name = "_restore_multi")]
pub fn restore_multi(saved: &Bound<PyBytes>) -> PyResult<Multi> {
    Compiled::from_text(saved.py(), Text::new(saved)?).map(Multi)
}
