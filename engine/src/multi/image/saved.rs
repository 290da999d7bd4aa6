//! What a set was made from: the part of an image that every release can read. docs/saved-sets.md describes it.

use alloc::vec::Vec;

use twox_hash::XxHash64;

use super::{Fields, push_list, push_numbers};
use crate::error::Error;
use crate::fallible;
use crate::multi::MultiOptions;
use crate::text::{Width, unicode, utf8};

/// The most bytes that the needles may have in all.
pub const MAX_NEEDLE_BYTES: usize = 1 << 28;
/// The most pairs of a character and what it reads as, and the most bytes that it may read as.
pub const MAX_PAIRS: usize = 1 << 16;
pub const LONGEST_READING: usize = 16;

const MAGIC: [u8; 8] = *b"\x89KMPXSET";
/// The version of this part.
const VERSION: usize = 2;
/// The version of the layout. A change to its meaning needs a new one.
const LAYOUT: usize = 3;

/// Where the checksum is, and where the bytes that it covers begin.
const CHECKSUM_AT: usize = 8;
const CHECKED_FROM: usize = 16;

/// Byte strings, each as its length in unsigned LEB128 and then its bytes.
#[derive(Clone, Copy, Default)]
pub struct Strings<'a>(&'a [u8]);

impl<'a> Iterator for Strings<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let digits = self.0.iter().take(5).position(|&digit| digit < 0x80)? + 1;
        let len = self.0.split_off(..digits)?.iter().rev().fold(0, |len, &digit| len << 7 | usize::from(digit & 0x7F));
        self.0.split_off(..len)
    }
}

#[inline]
fn push_string(list: &mut Vec<u8>, string: &[u8]) -> Result<(), Error> {
    let mut len = string.len();
    while len >= 0x80 {
        fallible::push(list, len as u8 | 0x80)?;
        len >>= 7;
    }
    fallible::push(list, len as u8)?;
    fallible::extend(list, string)
}

#[derive(Clone, Copy)]
pub struct Saved<'a> {
    pub options: MultiOptions,
    pub width: Width,
    pub count: usize,
    /// Their units are little-endian.
    needles: Strings<'a>,
    /// Each character, and then what it reads as.
    read_as: Strings<'a>,
    pub word_chars: &'a [u8],
    pub non_word_chars: &'a [u8],
    /// Bytes that a binding keeps with the set. The engine gives them no meaning.
    pub attachment: &'a [u8],
    /// `None` if this release cannot search it as it is.
    pub(in crate::multi) layout: Option<&'a [u8]>,
}

impl<'a> Saved<'a> {
    pub fn checked(image: &'a [u8]) -> Option<Self> {
        Self::read(image).filter(|_| image[CHECKSUM_AT..CHECKED_FROM] == checksum(image))
    }

    /// It does not test the checksum.
    pub(in crate::multi) fn read(image: &'a [u8]) -> Option<Self> {
        let mut fields = Fields(image);
        fields.array().filter(|&magic| *magic == MAGIC)?;
        let _checksum = fields.array::<8>()?;
        let version = fields.number().filter(|version| (1..=VERSION).contains(version))?;
        let options = MultiOptions::from_flags(fields.number()? as u32)?;
        let unit = fields.number()?;
        let width = [Width::One, Width::Two, Width::Four].into_iter().find(|width| width.bytes() == unit)?;
        let has_our_unicode = fields.number()? == unicode_version();
        let has_our_layout = fields.number()? == LAYOUT && version == VERSION;
        let count = fields.number()?;
        let needles = Strings(fields.list()?);

        let mut added_in_2 = || if version == 1 { Some(&[][..]) } else { fields.list() };
        let read_as = Strings(added_in_2()?);
        let word_chars = added_in_2()?;
        let non_word_chars = added_in_2()?;
        let attachment = added_in_2()?;

        let mut saved =
            Self { options, width, count, needles, read_as, word_chars, non_word_chars, attachment, layout: None };
        saved.layout = (has_our_layout && (has_our_unicode || !saved.reads_utf8())).then_some(fields.0);
        let is_valid = count <= needles.0.len() / 2 && (width == Width::One || !saved.reads_utf8());
        is_valid.then_some(saved)
    }

    pub fn reads_utf8(&self) -> bool {
        self.options.reads_utf8() || !self.read_as.0.is_empty()
    }

    /// In an edited image they may be fewer than `count`.
    pub fn needles(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.needles.take(self.count)
    }

    /// No fewer than the needles have.
    pub fn needle_bytes(&self) -> usize {
        self.needles.0.len()
    }

    pub fn read_as(&self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> + use<'a> {
        let mut strings = self.read_as;
        core::iter::from_fn(move || strings.next().zip(strings.next()))
    }
}

fn unicode_version() -> usize {
    unicode::VERSION.iter().fold(0, |version, &part| version << 8 | usize::from(part))
}

/// Collects what a set is made from.
pub struct Listing {
    pub options: MultiOptions,
    width: Width,
    count: usize,
    total: usize,
    pairs: usize,
    needles: Vec<u8>,
    read_as: Vec<u8>,
    word_chars: Vec<u8>,
    non_word_chars: Vec<u8>,
    pub attachment: Vec<u8>,
}

impl Listing {
    pub fn new(options: MultiOptions, width: Width) -> Self {
        let [needles, read_as, word_chars, non_word_chars, attachment] = Default::default();
        Self { options, width, count: 0, total: 0, pairs: 0, needles, read_as, word_chars, non_word_chars, attachment }
    }

    /// All that a saved set was made from.
    pub fn of_saved(saved: &Saved) -> Result<Self, Error> {
        let mut listing = Self::new(saved.options, saved.width);
        saved.needles().try_for_each(|needle| listing.push_little_endian(needle))?;
        saved.read_as().try_for_each(|(from, to)| listing.push_reading(from, to))?;
        listing.push_word_chars(saved.word_chars, saved.non_word_chars)?;
        fallible::extend(&mut listing.attachment, saved.attachment)?;
        if listing.count == saved.count { Ok(listing) } else { Err(Error::Format) }
    }

    /// How many needles it has.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds a needle, as the bytes of whole units in the machine's order.
    #[inline]
    pub fn push(&mut self, needle: &[u8]) -> Result<(), Error> {
        self.push_little_endian(needle)?;
        if cfg!(target_endian = "big") {
            let start = self.needles.len() - needle.len();
            self.needles[start..].chunks_mut(self.width.bytes()).for_each(<[u8]>::reverse);
        }
        Ok(())
    }

    #[inline]
    fn push_little_endian(&mut self, needle: &[u8]) -> Result<(), Error> {
        self.total = self.total.saturating_add(needle.len());
        if self.total > MAX_NEEDLE_BYTES {
            return Err(Error::TooLong);
        } else if needle.is_empty() {
            return Err(Error::Empty);
        } else if self.width.round_down(needle.len()) != needle.len() {
            return Err(Error::Encoding);
        }
        push_string(&mut self.needles, needle)?;
        self.count += 1;
        Ok(())
    }

    /// Adds a character, and what it reads as.
    pub fn push_reading(&mut self, from: &[u8], to: &[u8]) -> Result<(), Error> {
        if self.pairs == MAX_PAIRS || to.len() > LONGEST_READING {
            return Err(Error::TooLong);
        } else if from.len() > LONGEST_READING * utf8::MAX_CHAR {
            return Err(Error::Argument);
        } else if str::from_utf8(from).is_err() || str::from_utf8(to).is_err() {
            return Err(Error::Encoding);
        }
        self.pairs += 1;
        push_string(&mut self.read_as, from)?;
        push_string(&mut self.read_as, to)
    }

    pub fn push_word_chars(&mut self, word_chars: &[u8], non_word_chars: &[u8]) -> Result<(), Error> {
        for (list, chars) in [(&mut self.word_chars, word_chars), (&mut self.non_word_chars, non_word_chars)] {
            if chars.len() > MAX_NEEDLE_BYTES - list.len() {
                return Err(Error::TooLong);
            }
            str::from_utf8(chars).map_err(|_| Error::Encoding)?;
            fallible::extend(list, chars)?;
        }
        Ok(())
    }

    /// The image up to its layout.
    pub(in crate::multi) fn finish(self) -> Result<Vec<u8>, Error> {
        let reads_utf8 = self.options.reads_utf8() || self.pairs > 0;
        let has_word_chars = !self.word_chars.is_empty() || !self.non_word_chars.is_empty();
        if reads_utf8 && self.width != Width::One || has_word_chars && !self.options.finds_words() {
            return Err(Error::Argument);
        }
        let mut image = fallible::with_capacity(self.needles.len() + 4096)?;
        fallible::extend(&mut image, [MAGIC, [0; 8]].as_flattened())?;
        let flags = self.options.flags() as usize;
        push_numbers(&mut image, &[VERSION, flags, self.width.bytes(), unicode_version(), LAYOUT, self.count])?;
        for list in [self.needles, self.read_as, self.word_chars, self.non_word_chars, self.attachment] {
            push_list(&mut image, &list)?;
        }
        Ok(image)
    }
}

#[inline(never)]
fn checksum(image: &[u8]) -> [u8; 8] {
    XxHash64::oneshot(0, &image[CHECKED_FROM..]).to_le_bytes()
}

/// Writes the checksum of a whole image.
pub fn seal(image: &mut [u8]) {
    let checksum = checksum(image);
    image[CHECKSUM_AT..CHECKED_FROM].copy_from_slice(&checksum);
}
