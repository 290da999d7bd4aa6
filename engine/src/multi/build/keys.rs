//! The keys by which the filter knows the needles.

use alloc::vec::Vec;

use crate::arch::{CASE_BIT, Vector, Word};
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::windows::MAX_KEY;
use crate::multi::image::saved::Saved;
use crate::text::unicode::{self, MAX_CHAR};

/// In Unicode case, a key ends before the character that would give its needle more spellings than this.
const MAX_SPELLINGS: usize = 8;

/// A needle has one key. In Unicode case it has one for each spelling that differs in more than the ignored bits.
pub struct Keys {
    /// Each key is its length, and then its bytes. A word of zeros follows the last, so that any can be read by words.
    bytes: Vec<u8>,
    /// The bits in which a byte of the text may differ from a key's: `CASE_BIT`, and perhaps the lowest of a lead byte.
    pub ignored: u8,
    /// As in `Filter`.
    pub longer_variants: Vec<[u8; 2]>,
}

/// A key, and the bytes after it.
#[derive(Clone, Copy)]
pub struct Key<'a>(&'a [u8]);

impl<'a> Key<'a> {
    pub fn bytes(self) -> &'a [u8] {
        &self.0[1..][..self.len()]
    }

    pub fn len(self) -> usize {
        self.0[0].into()
    }

    /// Its bytes, and at least a word more.
    pub fn padded(self) -> &'a [u8] {
        &self.0[1..]
    }
}

/// The bits in which two bytes differ, if one key can stand for both.
fn slight_difference(a: u8, b: u8) -> Option<u8> {
    Some(a ^ b).filter(|bits| bits & !(CASE_BIT | u8::from(a >= 0xC0)) == 0)
}

impl Keys {
    /// A needle that has a `next_equal` is left to that one.
    pub fn new(saved: &Saved, next_equal: &[u32]) -> Result<Self, Error> {
        let ignored = if saved.options.ignores_case() { CASE_BIT } else { 0 };
        let mut keys = Self { bytes: Vec::new(), ignored, longer_variants: Vec::new() };
        for (_, needle) in
            saved.needles().enumerate().filter(|&(index, _)| next_equal.get(index).is_none_or(|&next| next == 0))
        {
            if saved.options.unicode_case {
                keys.add_spellings(needle)?;
            } else {
                keys.add(&needle[..needle.len().min(MAX_KEY)])?;
            }
        }
        fallible::extend(&mut keys.bytes, &[0; Word::LANES])?;
        Ok(keys)
    }

    fn add(&mut self, key: &[u8]) -> Result<(), Error> {
        fallible::extend(&mut self.bytes, &[key.len() as u8])?;
        fallible::extend(&mut self.bytes, key)
    }

    fn add_spellings(&mut self, needle: &[u8]) -> Result<(), Error> {
        let (mut spellings, mut count, mut len) = ([[0; MAX_KEY]; MAX_SPELLINGS], 1, 0);
        for character in unicode::chars(needle) {
            let size = unicode::variants(character).map(char::len_utf8).min().unwrap_or(0);
            let (mut distinct, mut kinds) = ([[0; MAX_CHAR]; unicode::MAX_VARIANTS], 0);
            for variant in unicode::variants(character) {
                let mut bytes = [0; MAX_CHAR];
                let is_longer = variant.encode_utf8(&mut bytes).len() > size;
                let difference = |other: &[u8; MAX_CHAR]| {
                    other.iter().zip(bytes).try_fold(0, |bits, (&a, b)| Some(bits | slight_difference(a, b)?))
                };
                if is_longer {
                    if !self.longer_variants.contains(&[bytes[0], bytes[1]]) {
                        fallible::push(&mut self.longer_variants, [bytes[0], bytes[1]])?;
                    }
                } else if let Some(bits) = distinct[..kinds].iter().find_map(difference) {
                    self.ignored |= bits;
                } else {
                    (distinct[kinds], kinds) = (bytes, kinds + 1);
                }
            }
            if len + size > MAX_KEY || count * kinds > MAX_SPELLINGS {
                break;
            }
            for index in (0..count * kinds).rev() {
                spellings[index] = spellings[index % count];
                spellings[index][len..][..size].copy_from_slice(&distinct[index / count][..size]);
            }
            (count, len) = (count * kinds, len + size);
        }
        spellings[..count].iter().try_for_each(|spelling| self.add(&spelling[..len]))
    }

    pub fn iter(&self) -> impl Iterator<Item = Key<'_>> + Clone {
        let next = |key: &Key<'_>| 1 + key.len();
        core::iter::successors(Some(Key(&self.bytes)), move |key| key.0.get(next(key)..).map(Key))
            .take_while(|key| key.len() > 0)
    }

    /// The bytes that the text may have in the place of a key's.
    pub fn variants(&self, byte: u8) -> [u8; 4] {
        let case_bit = if byte.is_ascii_alphabetic() || !byte.is_ascii() { CASE_BIT } else { 0 };
        [0, case_bit, u8::from(byte >= 0xC0), case_bit | u8::from(byte >= 0xC0)].map(|bits| byte ^ bits & self.ignored)
    }
}
