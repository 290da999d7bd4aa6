//! Reads the needles. A needle as read is a key.

use alloc::vec::Vec;

use crate::error::Error;
use crate::fallible;
use crate::multi::BuildError;
use crate::multi::filter::Symbols;
use crate::multi::image::layout::Facts;
use crate::multi::image::saved::Saved;
use crate::multi::read::{Block, LONGEST_RUN, LONGEST_SOURCE, Reader, Rules, symbol, units};
use crate::text::utf8::{self, MAX_CHAR};
use crate::text::{Width, unicode};

/// Slots are numbered in 31 bits, and there are more of those than symbols.
const MOST_SYMBOLS: usize = 1 << 30;

pub struct Keys {
    pub symbols: Vec<u8>,
    /// 0, and then where each key ends.
    pub ends: Vec<u32>,
    /// Whether a capital letter in the symbols that are searched must equal the small one in a key.
    pub folds_symbols: bool,
    /// Which are equal to an earlier one. It may be empty if none is.
    is_copy: Vec<bool>,
    pub has_words: bool,
    pub width: Width,
}

/// Appends the symbols of a whole text.
pub fn read_alone(rules: &Rules, text: &[u8], block: &mut Block, symbols: &mut Vec<u8>) -> Result<(), Error> {
    let mut reader = Reader::for_needle();
    let mut rest = Symbols::last(text);
    loop {
        let is_over = reader.fill(rules, &mut rest, block);
        fallible::extend(symbols, block.symbols())?;
        if is_over {
            return Ok(());
        }
    }
}

/// The most bytes of text that can read as a needle's key.
fn longest_match(rules: &Rules, needle: &[u8], key: &[u8]) -> usize {
    if rules.is_one_to_one() && !rules.options.folds_unicode() {
        return needle.len();
    } else if rules.is_one_to_one() {
        let longest_variant = |character| unicode::variants(character).map(char::len_utf8).max().unwrap_or(0);
        return utf8::chars(needle).map(longest_variant).sum();
    }
    let longest_source = |&first: &u8| match first {
        _ if rules.expands() => LONGEST_SOURCE,
        b' ' => LONGEST_RUN,
        _ => MAX_CHAR,
    };
    let firsts = key.iter().filter(|&&symbol| !utf8::is_continuation(symbol) && symbol < symbol::WORD_START);
    firsts.map(longest_source).fold(0, usize::saturating_add)
}

impl Keys {
    pub fn new(saved: &Saved, rules: Option<&Rules>) -> Result<(Self, Facts), BuildError> {
        let mut symbols = fallible::with_capacity(saved.needle_bytes())?;
        let mut ends = fallible::with_capacity(saved.count + 1)?;
        let mut reading = rules.map(|rules| (rules, Block::new()));
        let mut facts = Facts::default();
        ends.push(0);
        for (index, needle) in saved.needles().enumerate() {
            let start = symbols.len();
            let mut longest = needle.len();
            if let Some((rules, block)) = &mut reading {
                str::from_utf8(needle).map_err(|_| BuildError::of_needle(Error::Encoding, index))?;
                read_alone(rules, needle, block, &mut symbols)?;
                longest = longest_match(rules, needle, &symbols[start..]);
            } else {
                symbols.extend_from_slice(needle);
            }
            if symbols.len() == start {
                return Err(BuildError::of_needle(Error::Empty, index));
            } else if symbols.len() > MOST_SYMBOLS {
                return Err(Error::TooLong.into());
            }
            ends.push(symbols.len() as u32);
            facts.longest_key = facts.longest_key.max(symbols.len() - start);
            facts.longest_match = facts.longest_match.max(longest);
        }

        let folds_here = rules.is_none() && saved.options.folds_ascii();
        if folds_here {
            units::fold(&mut symbols, saved.width);
        }
        let folds_symbols = folds_here && saved.width == Width::One;
        Ok((
            Self {
                symbols,
                ends,
                folds_symbols,
                is_copy: Vec::new(),
                has_words: saved.options.finds_words(),
                width: saved.width,
            },
            facts,
        ))
    }

    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    /// Takes for each needle the next that is equal to it, or 0.
    pub fn mark_copies(&mut self, next_equal: &[u32]) -> Result<(), Error> {
        self.is_copy = fallible::filled(false, next_equal.len())?;
        next_equal.iter().filter(|&&next| next != 0).for_each(|&next| self.is_copy[next as usize] = true);
        Ok(())
    }

    /// The first of each few that are equal.
    pub fn distinct(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.iter().enumerate().filter(|&(index, _)| self.is_copy.get(index) != Some(&true)).map(|(_, key)| key)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.ends.windows(2).map(|ends| &self.symbols[ends[0] as usize..ends[1] as usize])
    }
}
