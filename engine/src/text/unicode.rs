//! Unicode's simple case folding, over UTF-8 that may be broken.

use crate::steps;

include!(concat!(env!("OUT_DIR"), "/case_folding.rs"));

/// The most bytes that a character takes.
pub const MAX_CHAR: usize = 4;
/// Folding leaves at least a third of a text's bytes: the Kelvin sign takes three, and `k` one.
pub const MAX_SHRINK: usize = 3;

#[inline(always)]
fn entry(code: u32) -> [u16; 2] {
    INDEX.get(code as usize / BLOCK).map_or([0; 2], |&block| BLOCKS[usize::from(block)][code as usize % BLOCK])
}

/// One code point that stands for all that equal this one: lower case for ASCII letters, and otherwise the lowest.
#[inline(always)]
pub fn fold_char(code: u32) -> u32 {
    code ^ u32::from(entry(code)[0])
}

/// All the characters that equal this one, itself first.
pub fn variants(character: char) -> impl Iterator<Item = char> + Clone {
    let next =
        move |&last: &char| char::from_u32(last as u32 ^ u32::from(entry(last.into())[1])).filter(|&c| c != character);
    core::iter::successors(Some(character), next)
}

/// A folded character, as UTF-8.
#[derive(Clone, Copy)]
pub struct Folded {
    bytes: [u8; MAX_CHAR],
    len: usize,
    /// How many bytes it took in the text.
    pub read: usize,
}

impl Folded {
    /// A byte that is no part of a character. No needle has it.
    pub const INVALID: Self = Self { bytes: [0xFF; MAX_CHAR], len: 1, read: 1 };

    /// The character at the front of `text`, or `None` if the text ends before that can be known.
    #[inline(always)]
    pub fn first(text: &[u8]) -> Option<Self> {
        steps::take(1);
        let (character, read) = match *text {
            [byte @ ..0x80, ..] => return Some(Self { bytes: [byte.to_ascii_lowercase(); MAX_CHAR], len: 1, read: 1 }),
            [lead @ 0xC2..0xE0, last @ 0x80..0xC0, ..] => (u32::from(lead & 0x1F) << 6 | u32::from(last & 0x3F), 2),
            [lead, ..] => match str::from_utf8(&text[..text.len().min(MAX_CHAR).min(lead.leading_ones() as usize)]) {
                Ok(string) => (string.chars().next()?.into(), string.len()),
                Err(error) => return error.error_len().map(|_| Self::INVALID),
            },
            [] => return None,
        };
        let mut bytes = [0; MAX_CHAR];
        let len = char::from_u32(fold_char(character))?.encode_utf8(&mut bytes).len();
        Some(Self { bytes, len, read })
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// How many bytes at the front of valid UTF-8 fold to `folded_len` bytes.
pub fn unfolded_prefix(text: &[u8], folded_len: usize) -> usize {
    let (mut at, mut folded) = (0, 0);
    while folded < folded_len {
        let character = Folded::first(&text[at..]).unwrap_or(Folded::INVALID);
        (at, folded) = (at + character.read, folded + character.len);
    }
    at
}

/// How many bytes at the end of valid UTF-8 fold to `folded_len` bytes.
pub fn unfolded_suffix(text: &[u8], folded_len: usize) -> usize {
    let (mut at, mut folded) = (text.len(), 0);
    if text[at - folded_len..].is_ascii() {
        return folded_len;
    }
    while folded < folded_len {
        at = text[..at].iter().rposition(|byte| !(0x80..0xC0).contains(byte)).expect("a match is valid UTF-8");
        folded += Folded::first(&text[at..]).unwrap_or(Folded::INVALID).len;
    }
    text.len() - at
}
