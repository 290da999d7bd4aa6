//! Spells the needles as the automaton will read them: first in the reader's symbols, and then in classes.

use alloc::vec::Vec;

use crate::error::Error;
use crate::multi::automaton::NO_CLASS;
use crate::multi::image::saved::Saved;
use crate::multi::reader::{Context, EDGE, Reader, Symbols};
use crate::text::{Width, unicode};
use crate::{fallible, steps};

/// Each symbol that is in some needle has a class of its own, which it shares only with its other case. The rest share
/// the last.
#[derive(Clone, Copy)]
pub struct Alphabet {
    pub classes: [u8; 256],
    pub len: usize,
    /// As in `Automaton`.
    pub absent: usize,
    /// The class of a word's edge, or `NO_CLASS`.
    pub edge: u32,
}

/// A needle: the classes from `at` up to `end`.
#[derive(Clone, Copy, Default)]
pub struct Word {
    pub at: u32,
    pub end: u32,
    pub needle: u32,
}

pub struct Spelling {
    pub alphabet: Alphabet,
    pub classes: Vec<u8>,
    pub words: Vec<Word>,
    /// The most bytes that a match can take.
    pub longest: usize,
}

impl Spelling {
    pub fn new(saved: &Saved) -> Result<Self, Error> {
        let (mut symbols, mut words) =
            (fallible::with_capacity(saved.list.len())?, fallible::with_capacity(saved.count)?);
        let (reader, mut longest) = (Reader::new(saved.options, saved.width, false), 0);
        for (needle, index) in saved.needles().zip(0..) {
            let at = symbols.len() as u32;
            match reader {
                None => fallible::extend(&mut symbols, needle)?,
                Some(reader) => read_all(reader, needle, &mut symbols)?,
            }
            fallible::push(&mut words, Word { at, end: symbols.len() as u32, needle: index })?;
            longest = longest.max(if saved.options.unicode_case { longest_variant(needle) } else { needle.len() });
        }
        steps::take(symbols.len());
        let alphabet = Alphabet::new(saved, &symbols);
        symbols.iter_mut().for_each(|symbol| *symbol = alphabet.classes[usize::from(*symbol)]);
        Ok(Self { alphabet, classes: symbols, words, longest })
    }
}

fn read_all(reader: Reader, mut text: &[u8], all: &mut Vec<u8>) -> Result<(), Error> {
    let (mut context, mut symbols, mut offsets) = (Context::default(), [0; 64], [0; 64]);
    while !text.is_empty() {
        let len =
            reader.read(&mut context, text, text.len(), true, Symbols { symbols: &mut symbols, offsets: &mut offsets });
        fallible::extend(all, &symbols[..len])?;
        text = &text[offsets[len].into()..];
    }
    Ok(())
}

/// How many bytes UTF-8 takes if each character is its longest variant.
fn longest_variant(text: &[u8]) -> usize {
    unicode::chars(text).filter_map(|character| unicode::variants(character).map(char::len_utf8).max()).sum()
}

impl Alphabet {
    fn new(saved: &Saved, symbols: &[u8]) -> Self {
        let folds = saved.options.ignores_case() && saved.width == Width::One;
        let fold = |symbol: u8| usize::from(if folds { symbol.to_ascii_lowercase() } else { symbol });
        let (mut is_present, mut is_used, mut classes) = ([false; 256], [false; 256], [0; 256]);
        symbols.iter().for_each(|&symbol| is_present[usize::from(symbol)] = true);
        (0..=u8::MAX).for_each(|symbol| is_used[fold(symbol)] |= is_present[usize::from(symbol)]);
        let mut used = 0;
        for symbol in (0..256).filter(|&symbol| is_used[symbol]) {
            (classes[symbol], used) = (used as u8, used + 1);
        }
        let classes = core::array::from_fn(|symbol| match fold(symbol as u8) {
            symbol if is_used[symbol] => classes[symbol],
            _ => used as u8,
        });
        // With wide units, such a symbol leads to the root only at the end of a unit.
        let absent = if saved.width == Width::One { used } else { NO_CLASS as usize };
        let has_edges = saved.options.whole_words && is_used[usize::from(EDGE)];
        let edge = if has_edges { classes[usize::from(EDGE)].into() } else { NO_CLASS };
        Self { classes, len: (used + 1).min(256), absent, edge }
    }
}
