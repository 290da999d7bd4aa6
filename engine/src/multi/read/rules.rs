//! How a set reads UTF-8: its options, and the caller's own readings and word characters.

use super::quick::Table;
use crate::multi::MultiOptions;
use crate::multi::image::Fields;
use crate::multi::image::saved::LONGEST_READING;
use crate::steps;
use crate::text::unicode::{Properties, property};

/// In the image: a code point, and then as many bytes as follow here. They are sorted by code point.
type Record<const N: usize> = [u8; N];
/// The length of what it reads as, and then that.
pub type ReadingRecord = Record<{ 4 + 1 + LONGEST_READING }>;
/// 1 for a word character, or 0.
pub type WordRecord = Record<{ 4 + 1 }>;

#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub options: MultiOptions,
    /// Whether some key ends in a space. A match must then wait for the end of a run of spaces.
    pub has_last_space: bool,
    readings: &'a [ReadingRecord],
    word_chars: &'a [WordRecord],
    pub(super) quick: Option<Table<'a>>,
}

/// What a character is to a word.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Word,
    Other,
    /// Whatever the character before it is.
    Extends,
}

/// What follows the code point in a character's record.
#[inline(always)]
fn find<const N: usize>(records: &[Record<N>], character: char) -> Option<&[u8]> {
    steps::take(records.len().checked_ilog2().unwrap_or(0) as usize);
    let code = |record: &Record<N>| u32::from_le_bytes([record[0], record[1], record[2], record[3]]);
    records.binary_search_by_key(&character.into(), code).ok().map(|place| &records[place][4..])
}

impl<'a> Rules<'a> {
    /// The rules of some options alone.
    pub fn of_options(options: MultiOptions) -> Self {
        Self { options, has_last_space: false, readings: &[], word_chars: &[], quick: None }
    }

    pub fn read(fields: &mut Fields<'a>, options: MultiOptions) -> Option<Self> {
        Some(Self {
            options,
            has_last_space: fields.number()? != 0,
            readings: fields.list()?.as_chunks().0,
            word_chars: fields.list()?.as_chunks().0,
            quick: fields.optional(Table::read)?,
        })
    }

    /// The UTF-8 that the caller wants a character read as.
    #[inline(always)]
    pub fn reading(&self, character: char) -> Option<&'a [u8]> {
        let (&len, reading) = find(self.readings, character)?.split_first()?;
        reading.get(..len.into())
    }

    #[inline(always)]
    pub fn role(&self, character: char) -> Role {
        let properties = Properties::of(character);
        match find(self.word_chars, character) {
            Some([0]) => Role::Other,
            Some(_) => Role::Word,
            None if properties.has(property::WORD) => Role::Word,
            None if properties.has(property::EXTENDS_WORD) => Role::Extends,
            None => Role::Other,
        }
    }

    /// Whether one character of the text can give several, and so lie in two matches that share no symbol.
    pub fn expands(&self) -> bool {
        self.options.normalizes() || !self.readings.is_empty()
    }

    /// Whether each character of the text gives one, whatever stands around it.
    pub fn is_one_to_one(&self) -> bool {
        !self.expands() && !self.options.merges_spaces()
    }

    /// Whether every ASCII character is itself as read, but for case, and has its usual role.
    pub fn keeps_ascii(&self) -> bool {
        let is_ascii = |record: &[u8]| record[0].is_ascii() && record[1..4] == [0; 3];
        !self.readings.first().is_some_and(|record| is_ascii(record))
            && !self.word_chars.first().is_some_and(|record| is_ascii(record))
    }
}
