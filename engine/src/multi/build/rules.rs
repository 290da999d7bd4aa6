//! Checks the caller's readings and word characters, and writes the rules by which text is read.

use alloc::vec::Vec;

use super::keys::read_alone;
use crate::error::Error;
use crate::fallible;
use crate::multi::image::saved::{LONGEST_READING, Saved};
use crate::multi::image::{Fields, push_list, push_numbers, push_presence};
use crate::multi::read::{Block, QUICK_CHARS, Rules, entry_for, unchanged_leads};
use crate::text::utf8::{self, MAX_CHAR};

/// Reads characters as far as the caller's rules come in: normal form, case and accents.
struct FirstStage {
    rules: Rules<'static>,
    block: Block,
    symbols: Vec<u8>,
}

impl FirstStage {
    fn read(&mut self, text: &[u8]) -> Result<&[u8], Error> {
        self.symbols.clear();
        read_alone(&self.rules, text, &mut self.block, &mut self.symbols)?;
        Ok(&self.symbols)
    }

    /// `None` unless the text reads as one character.
    fn read_one(&mut self, text: &[u8]) -> Result<Option<char>, Error> {
        let mut characters = utf8::chars(self.read(text)?);
        Ok(characters.next().filter(|_| characters.next().is_none()))
    }
}

/// Writes each character with its value, in order. Two values for one character must agree.
fn write_records<const N: usize>(image: &mut Vec<u8>, mut records: Vec<(char, [u8; N])>) -> Result<(), Error> {
    // A heap sort is the smallest in code.
    records = alloc::collections::BinaryHeap::from(records).into_sorted_vec();
    records.dedup();
    if records.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::Argument);
    }
    push_numbers(image, &[records.len() * (4 + N)])?;
    for (character, value) in records {
        push_numbers(image, &[character as usize])?;
        fallible::extend(image, &value)?;
    }
    Ok(())
}

pub fn write(image: &mut Vec<u8>, saved: &Saved) -> Result<(), Error> {
    debug_assert!(image.is_empty());
    let rules = Rules::of_options(saved.options.merge_spaces(false).whole_words(false));
    let mut stage = FirstStage { rules, block: Block::new(), symbols: Vec::new() };
    push_presence(image, false)?;

    let mut readings = Vec::new();
    for (from, to) in saved.read_as() {
        let character = stage.read_one(from)?.ok_or(Error::Argument)?;
        let reading = stage.read(to)?;
        let mut value = [0; 1 + LONGEST_READING];
        value[0] = reading.len() as u8;
        value.get_mut(1..1 + reading.len()).ok_or(Error::TooLong)?.copy_from_slice(reading);
        fallible::push(&mut readings, (character, value))?;
    }
    write_records(image, readings)?;

    let mut roles = Vec::new();
    for (list, is_word) in [(saved.word_chars, 1), (saved.non_word_chars, 0)] {
        for character in utf8::chars(list) {
            let read = stage.read_one(character.encode_utf8(&mut [0; MAX_CHAR]).as_bytes())?;
            fallible::push(&mut roles, (read.unwrap_or(character), [is_word]))?;
        }
    }
    write_records(image, roles)?;
    write_quick_table(image, saved, &mut stage.block)
}

/// The table is what the reader makes of each character without one.
fn write_quick_table(image: &mut Vec<u8>, saved: &Saved, block: &mut Block) -> Result<(), Error> {
    let end = image.len();
    push_presence(image, false)?;
    let rules = Rules::read(&mut Fields(image), saved.options).ok_or(Error::Format)?;
    let (mut table, mut symbols) = (fallible::with_capacity(QUICK_CHARS)?, Vec::new());
    for character in ('\0'..).take(QUICK_CHARS) {
        symbols.clear();
        read_alone(&rules, character.encode_utf8(&mut [0; MAX_CHAR]).as_bytes(), block, &mut symbols)?;
        table.push(entry_for(&rules, character, &symbols));
    }
    let unchanged = unchanged_leads(&rules, &table);
    image.truncate(end);
    push_presence(image, true)?;
    push_list(image, table.as_flattened())?;
    fallible::extend(image, &unchanged)
}

/// That is the rules' first field, and is known only once the needles have been read by them.
pub fn set_has_last_space(rules: &mut [u8]) {
    rules[0] = 1;
}
