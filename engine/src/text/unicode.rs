//! Unicode's simple case folding and its word characters, over UTF-8 that may be broken.

pub use super::unicode_tables::VERSION;
use super::unicode_tables::{CASE_BLOCKS, CASE_INDEX, CASE_MOVES, WORD_BLOCKS, WORD_INDEX};

/// The most bytes that a character takes.
pub const MAX_CHAR: usize = 4;
/// Folding leaves at least a third of a text's bytes: the Kelvin sign takes three, and `k` one.
pub const MAX_SHRINK: usize = 3;
/// The most characters that are equal to each other.
pub const MAX_VARIANTS: usize = 4;

/// What to add to a code point to fold it, and to get its next variant.
#[inline(always)]
const fn moves(code: u32) -> [i32; 2] {
    let block = code as usize / 64;
    if block < CASE_INDEX.len() {
        CASE_MOVES[CASE_BLOCKS[CASE_INDEX[block] as usize][code as usize % 64] as usize]
    } else {
        [0; 2]
    }
}

/// One code point that stands for all that equal this one: lower case for ASCII letters, and otherwise the lowest. So
/// folding never lengthens UTF-8.
#[inline(always)]
pub const fn fold_char(code: u32) -> u32 {
    code.wrapping_add_signed(moves(code)[0])
}

/// Whether it is one of `\w` in UTS #18, and not of a script that puts no spaces between words.
#[inline(always)]
pub const fn is_word(code: u32) -> bool {
    let block = code as usize / 256;
    block < WORD_INDEX.len() && WORD_BLOCKS[WORD_INDEX[block] as usize][code as usize / 64 % 4] >> (code % 64) & 1 == 1
}

/// All the characters that equal this one, itself first.
pub fn variants(character: char) -> impl Iterator<Item = char> + Clone {
    let next = |last: char| char::from_u32(u32::from(last).wrapping_add_signed(moves(last.into())[1]));
    core::iter::successors(Some(character), move |&last| next(last).filter(|&next| next != character))
}

/// The characters of valid UTF-8.
pub fn chars(text: &[u8]) -> impl Iterator<Item = char> {
    str::from_utf8(text).unwrap_or_default().chars()
}

#[inline(always)]
pub fn is_continuation(byte: u8) -> bool {
    (0x80..0xC0).contains(&byte)
}

/// A character of UTF-8, or one byte that is no part of any.
#[derive(Clone, Copy)]
pub struct Char {
    /// No character has that of a broken byte.
    code: u32,
    /// In bytes.
    pub len: usize,
}

impl Char {
    pub const INVALID: Self = Self { code: u32::MAX, len: 1 };

    /// The one at the front of a text, or `None` if the text ends before that can be known.
    #[inline(always)]
    pub fn first(text: &[u8]) -> Option<Self> {
        match *text {
            [byte @ ..0x80, ..] => Some(Self { code: byte.into(), len: 1 }),
            [lead @ 0xC2..=0xDF, last @ 0x80..0xC0, ..] => {
                Some(Self { code: u32::from(lead & 0x1F) << 6 | u32::from(last & 0x3F), len: 2 })
            }
            [lead @ 0xE1..=0xEC, second @ 0x80..0xC0, last @ 0x80..0xC0, ..] => Some(Self {
                code: u32::from(lead & 0x0F) << 12 | u32::from(second & 0x3F) << 6 | u32::from(last & 0x3F),
                len: 3,
            }),
            _ => Self::first_of_any(text),
        }
    }

    #[inline(never)]
    fn first_of_any(text: &[u8]) -> Option<Self> {
        let claimed = text.first()?.leading_ones().max(1) as usize;
        match str::from_utf8(&text[..text.len().min(MAX_CHAR).min(claimed)]) {
            Ok(string) => Some(Self { code: string.chars().next()?.into(), len: string.len() }),
            Err(error) => error.error_len().map(|_| Self::INVALID),
        }
    }

    /// The one at the end of a text. It is invalid if there is none.
    #[inline(never)]
    pub fn last(text: &[u8]) -> Self {
        let len = text.iter().rev().take(MAX_CHAR).position(|&byte| !is_continuation(byte)).map_or(0, |back| back + 1);
        Self::first(&text[text.len() - len..]).filter(|character| character.len == len).unwrap_or(Self::INVALID)
    }

    #[inline(always)]
    pub fn is_word(self) -> bool {
        is_word(self.code)
    }

    #[inline(always)]
    pub fn folded(self) -> Self {
        let code = fold_char(self.code);
        Self { code, len: char::from_u32(code).map_or(1, char::len_utf8) }
    }

    /// Its bytes, and how many they are. `None` for a broken byte.
    #[inline(always)]
    pub fn encoded(self) -> Option<([u8; MAX_CHAR], usize)> {
        let mut bytes = [0; MAX_CHAR];
        let len = char::from_u32(self.code)?.encode_utf8(&mut bytes).len();
        Some((bytes, len))
    }
}
