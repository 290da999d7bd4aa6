//! A `Multi` as bytes, for files and pickles. It is the engine's saved set, whose attachment holds what only Python needs.
//! docs/saved-sets.md describes the format.

use std::ops::Range;

use engine::Error;
use engine::internals::{Listing, Saved, Set, Tuning, Width};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use twox_hash::XxHash64;

use super::compile::Stored;
use super::{Alphabet, Compiled, Multi};
use crate::call::{append, exception, work};
use crate::text::Text;
use crate::values::{Codes, Value};

/// It begins the attachment.
const MAGIC: [u8; 8] = *b"KMPXPY\x00\x02";
/// In version 1 the extras followed the set, and this ended them.
const MAGIC_1: [u8; 8] = *b"KMPXPY\x00\x01";

/// What Python keeps beside the engine's set.
pub struct Extras {
    pub alphabet: Alphabet,
    /// Whether the set came from another language. One of bytes then also searches a `str`, if its needles are UTF-8.
    pub is_foreign: bool,
    /// Whether the user has said if matches may overlap.
    pub has_chosen: bool,
    /// Where these lists lie in the attachment.
    others: Range<usize>,
    label_ends: Range<usize>,
    labels: Range<usize>,
}

fn number(bytes: &[u8], index: usize) -> Option<usize> {
    u64::from_le_bytes(*bytes.as_chunks().0.get(index)?).try_into().ok()
}

fn damaged() -> PyErr {
    exception(Error::Format)
}

fn attachment(alphabet: usize, has_chosen: bool, [others, label_ends, labels]: [&[u8]; 3]) -> PyResult<Vec<u8>> {
    let header =
        [alphabet, has_chosen.into(), others.len(), label_ends.len()].map(|number| (number as u64).to_le_bytes());
    let mut bytes = Vec::new();
    [&MAGIC, header.as_flattened(), others, label_ends, labels].iter().try_for_each(|part| append(&mut bytes, part))?;
    Ok(bytes)
}

impl Extras {
    pub fn write(alphabet: Alphabet, has_chosen: bool, codes: &Codes, labels: Option<&Stored>) -> PyResult<Vec<u8>> {
        let (mut others, mut label_ends) = (Vec::new(), Vec::new());
        codes.0.iter().try_for_each(|value| append(&mut others, &value.to_le_bytes()))?;
        for &end in labels.iter().flat_map(|labels| [0].iter().chain(&labels.ends)) {
            append(&mut label_ends, &(end as u64).to_le_bytes())?;
        }
        attachment(alphabet as usize, has_chosen, [&others, &label_ends, labels.map_or(&[], |labels| &labels.bytes)])
    }

    fn read(attachment: &[u8]) -> Option<Self> {
        if !attachment.starts_with(&MAGIC) {
            let [others, label_ends, labels] = [0..0, 0..0, 0..0];
            return Some(Self {
                alphabet: Alphabet::Bytes,
                is_foreign: true,
                has_chosen: true,
                others,
                label_ends,
                labels,
            });
        }
        let alphabet = *[Alphabet::Bytes, Alphabet::Str, Alphabet::Integers].get(number(attachment, 1)?)?;
        let has_chosen = number(attachment, 2)? != 0;
        let others = 40..40_usize.checked_add(number(attachment, 3)?)?;
        let label_ends = others.end..others.end.checked_add(number(attachment, 4)?)?;
        let labels = label_ends.end..attachment.len();
        (labels.start <= labels.end).then_some(Self {
            alphabet,
            is_foreign: false,
            has_chosen,
            others,
            label_ends,
            labels,
        })
    }

    pub fn has_labels(&self) -> bool {
        !self.label_ends.is_empty()
    }
}

/// Some bytes that Python has lent.
struct Lent(Text);

impl AsRef<[u8]> for Lent {
    fn as_ref(&self) -> &[u8] {
        self.0.bytes()
    }
}

/// Splits a file of version 1 into its set and today's attachment. `None` if it is damaged.
fn split_version_1<'a>(body: &'a [u8], footer: &[u8]) -> Option<(Saved<'a>, PyResult<Vec<u8>>)> {
    let (image, extras) = body.split_at_checked(number(footer, 0)?)?;
    if XxHash64::oneshot(0, extras).to_le_bytes() != footer[8..16] {
        return None;
    }
    let (others, rest) = extras.get(32..)?.split_at_checked(number(extras, 1)?)?;
    let (_lengths, rest) = rest.split_at_checked(number(extras, 2)?)?;
    let (label_ends, labels) = rest.split_at_checked(number(extras, 3)?)?;
    Some((Saved::checked(image)?, attachment(number(extras, 0)?, true, [others, label_ends, labels])))
}

impl Compiled {
    /// The replacement that is bound to a needle, in the stored form.
    pub fn label(&self, needle: usize) -> PyResult<&[u8]> {
        let attachment = self.set.saved().attachment;
        let (ends, labels) = (&attachment[self.extras.label_ends.clone()], &attachment[self.extras.labels.clone()]);
        let range = number(ends, needle).zip(number(ends, needle + 1));
        range.and_then(|(start, end)| labels.get(start..end)).ok_or_else(damaged)
    }

    pub fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let image = self.set.image();
        PyBytes::new_with(py, image.len(), |bytes| {
            bytes.copy_from_slice(image);
            Ok(())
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

    /// Uses some bytes in place, unless they must be compiled again.
    fn from_text(py: Python, text: Text) -> PyResult<Self> {
        let len = text.len();
        let footer = text.bytes().split_last_chunk::<24>().filter(|(_, footer)| footer.ends_with(&MAGIC_1));
        let Some((body, footer)) = footer else {
            return Self::of_set(py, work(py, len, || Set::load(Lent(text))).map_err(exception)?);
        };
        let (saved, attachment) = split_version_1(body, footer).ok_or_else(damaged)?;
        let mut listing = Listing::of_saved(&saved).map_err(exception)?;
        listing.attachment = attachment?;
        Self::of_set(py, work(py, len, || Set::build(listing, Tuning::default())).map_err(exception)?)
    }

    pub fn of_set(py: Python, set: Set) -> PyResult<Self> {
        let extras = Extras::read(set.saved().attachment).ok_or_else(damaged)?;
        if extras.is_foreign && set.width() != Width::One {
            return Self::of_wide_units(py, &set);
        } else if set.width() != if extras.alphabet == Alphabet::Integers { Width::Four } else { Width::One } {
            return Err(damaged());
        }
        let mut codes = Codes::default();
        for &value in set.saved().attachment[extras.others.clone()].as_chunks().0 {
            append(&mut codes.0, &[Value::from_le_bytes(value)])?;
        }
        Ok(Self { set, codes, extras, has_utf8_needles: Default::default() })
    }

    /// A set of wide units, as C or Rust saves it. It is compiled again, so that it can meet integers of any type.
    fn of_wide_units(py: Python, set: &Set) -> PyResult<Self> {
        let mut needles = Stored::default();
        for needle in set.saved().needles() {
            for unit in needle.chunks(set.width().bytes()) {
                let value = unit.iter().rev().fold(0, |value: Value, &byte| value << 8 | Value::from(byte));
                append(&mut needles.bytes, &value.to_le_bytes())?;
            }
            append(&mut needles.ends, &[needles.bytes.len()])?;
        }
        Self::of_stored(py, Listing::new(set.options(), Width::Four), Alphabet::Integers, &needles, None, true)
    }
}

/// What a pickle of a Multi calls.
#[pyfunction(name = "_restore_multi")]
pub fn restore_multi(saved: &Bound<PyBytes>) -> PyResult<Multi> {
    Compiled::from_text(saved.py(), Text::new(saved)?).map(Multi)
}
