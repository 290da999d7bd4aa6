//! The header and the needles: the part of an image that every release can read. docs/saved-sets.md describes it.

use alloc::vec::Vec;

use twox_hash::XxHash64;

use super::{Fields, push_numbers};
use crate::error::Error;
use crate::fallible;
use crate::multi::MultiOptions;
use crate::text::{Width, unicode};

/// The most bytes that the needles may have in all.
pub const MAX_NEEDLE_BYTES: usize = 1 << 28;

const MAGIC: [u8; 8] = *b"\x89KMPXSET";
/// The version of the header and the needles.
const VERSION: usize = 1;
/// The version of all that follows them.
const LAYOUT: usize = 1;

/// Where the checksum is, and where the bytes that it covers begin.
const CHECKSUM_AT: usize = 8;
const CHECKED_FROM: usize = 16;
/// Where the number of needles is. The length of their list follows it.
const COUNT_AT: usize = 36;

#[derive(Clone, Copy)]
pub struct Saved<'a> {
    pub options: MultiOptions,
    pub width: Width,
    pub count: usize,
    /// Each is its length in bytes, as unsigned LEB128, and then its units, little-endian.
    pub list: &'a [u8],
    /// Whether this release can search the layout as it is.
    pub is_current: bool,
}

impl<'a> Saved<'a> {
    /// Reads the header, and leaves `fields` at the layout. It does not test the checksum.
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let (magic, _checksum, version) = (fields.array()?, fields.array::<8>()?, fields.number()?);
        let options = MultiOptions::from_flags(fields.number()? as u32)?;
        let unit = fields.number()?;
        let width = [Width::One, Width::Two, Width::Four].into_iter().find(|width| width.bytes() == unit)?;
        let (unicode, layout, count, list) = (fields.number()?, fields.number()?, fields.number()?, fields.list()?);
        let is_current = layout == LAYOUT && (unicode == unicode_version() || !options.reads_utf8());
        let is_valid = *magic == MAGIC && version == VERSION && count <= list.len() / 2;
        (is_valid && (width == Width::One || !options.reads_utf8())).then_some(Self {
            options,
            width,
            count,
            list,
            is_current,
        })
    }

    /// In an edited image they may be fewer than `count`.
    pub fn needles(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let mut rest = self.list;
        let next = move || {
            let digits = rest.iter().take(5).position(|&digit| digit < 0x80)? + 1;
            let len =
                rest.split_off(..digits)?.iter().rev().fold(0, |len, &digit| len << 7 | usize::from(digit & 0x7F));
            rest.split_off(..len)
        };
        core::iter::from_fn(next).take(self.count)
    }
}

fn unicode_version() -> usize {
    unicode::VERSION.iter().fold(0, |version, &part| version << 8 | usize::from(part))
}

/// An image whose needles are being listed.
pub struct Listing {
    image: Vec<u8>,
    options: MultiOptions,
    width: Width,
    count: usize,
    total: usize,
}

impl Listing {
    pub fn new(options: MultiOptions, width: Width) -> Result<Self, Error> {
        if width != Width::One && options.reads_utf8() {
            return Err(Error::Argument);
        }
        let mut image = fallible::with_capacity(4096)?;
        fallible::extend(&mut image, [MAGIC, [0; 8]].as_flattened())?;
        push_numbers(&mut image, &[VERSION, options.flags() as usize, width.bytes(), unicode_version(), LAYOUT, 0, 0])?;
        Ok(Self { image, options, width, count: 0, total: 0 })
    }

    /// Adds a needle, whose units are little-endian unless it says otherwise.
    pub fn push(&mut self, needle: &[u8], is_big_endian: bool) -> Result<(), Error> {
        (self.count, self.total) = (self.count + 1, self.total.saturating_add(needle.len()));
        if self.total > MAX_NEEDLE_BYTES {
            return Err(Error::TooLong);
        } else if needle.is_empty() {
            return Err(Error::Empty);
        } else if self.width.round_down(needle.len()) != needle.len()
            || self.options.reads_utf8() && str::from_utf8(needle).is_err()
        {
            return Err(Error::Encoding);
        }
        let mut len = needle.len();
        while len > 0 {
            fallible::extend(&mut self.image, &[len as u8 & 0x7F | if len >= 0x80 { 0x80 } else { 0 }])?;
            len >>= 7;
        }
        let start = self.image.len();
        fallible::extend(&mut self.image, needle)?;
        if is_big_endian {
            self.image[start..].chunks_mut(self.width.bytes()).for_each(<[u8]>::reverse);
        }
        Ok(())
    }

    /// The image up to its layout.
    pub fn finish(mut self) -> Vec<u8> {
        let numbers = [self.count, self.image.len() - COUNT_AT - 8].map(|number| (number as u32).to_le_bytes());
        self.image[COUNT_AT..][..8].copy_from_slice(numbers.as_flattened());
        self.image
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

pub fn is_sealed(image: &[u8]) -> bool {
    image.get(CHECKSUM_AT..CHECKED_FROM).is_some_and(|stored| *stored == checksum(image))
}
