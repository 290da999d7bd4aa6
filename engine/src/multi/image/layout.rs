//! A view of each part of an image, in the order in which they are stored. Each part's `read` lists its own fields.

use alloc::vec::Vec;

use yoke::Yokeable;

use super::column::Column;
use super::saved::Saved;
use super::{Fields, push_numbers};
use crate::error::Error;
use crate::multi::filter::Filter;
use crate::multi::read::{self, Rules};
use crate::multi::search::{Automaton, Trie};
use crate::multi::tuning::{FIRST_STRIDE, LONGEST_STRIDE, MOST_WALKS, STEPS_PER_SYMBOL, Tuning};

#[derive(Yokeable)]
pub struct Layout<'a> {
    pub image: &'a [u8],
    pub saved: Saved<'a>,
    /// `None` unless the text is read as UTF-8.
    pub rules: Option<Rules<'a>>,
    pub filter: Filter<'a>,
    /// A filter for the text before it is read, which lets the reader skip most of it.
    pub text_filter: Option<Filter<'a>>,
    pub trie: Trie<'a>,
    pub automaton: Automaton<'a>,
    /// For each needle, the next one that is equal to it, or 0.
    pub next_equal: Column<'a>,
    pub facts: Facts,
    pub tuning: Tuning,
}

/// What the builder has learned about the needles.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// The most symbols in a key.
    pub longest_key: usize,
    /// The most bytes of text that a match can take.
    pub longest_match: usize,
    /// The most matches that can end at one place.
    pub most_ending: usize,
    /// The most places within one key at which matches end. A splitter may have to keep that many waiting.
    pub most_waiting: usize,
    /// Whether one match can begin inside another, and end after it.
    pub can_cross: bool,
}

impl Facts {
    /// Streams allocate by these, so an image may not claim more than its needles could need.
    fn read(fields: &mut Fields, saved: &Saved) -> Option<Self> {
        let (most_symbols, most_bytes) = read::growth(saved);
        let longest_key = fields.number().filter(|&len| len / most_symbols <= saved.needle_bytes())?;
        let longest_match = fields.number().filter(|&len| len / most_bytes <= longest_key)?;
        let most_ending = fields.number()?;
        let most_waiting = fields.number().filter(|&most| most <= longest_key)?;
        let can_cross = fields.number()? != 0;
        Some(Self { longest_key, longest_match, most_ending, most_waiting, can_cross })
    }

    pub fn write(&self, image: &mut Vec<u8>) -> Result<(), Error> {
        let Self { longest_key, longest_match, most_ending, most_waiting, can_cross } = *self;
        push_numbers(image, &[longest_key, longest_match, most_ending, most_waiting, can_cross.into()])
    }
}

impl Tuning {
    fn read(fields: &mut Fields) -> Option<Self> {
        let longest_stride = fields.number()?.clamp(FIRST_STRIDE / 4, LONGEST_STRIDE).next_power_of_two();
        let few_walks = fields.number()?.clamp(1, 2 * MOST_WALKS);
        let steps_per_symbol = fields.number()?.min(STEPS_PER_SYMBOL);
        Some(Self { longest_stride, few_walks, steps_per_symbol, ..Self::default() })
    }

    pub(in crate::multi) fn write(&self, image: &mut Vec<u8>) -> Result<(), Error> {
        push_numbers(image, &[self.longest_stride, self.few_walks, self.steps_per_symbol])
    }
}

impl<'a> Layout<'a> {
    pub fn read(image: &'a [u8]) -> Option<Self> {
        let saved = Saved::read(image)?;
        let fields = &mut Fields(saved.layout?);
        let layout = Self {
            image,
            saved,
            rules: if saved.reads_utf8() { Some(Rules::read(fields, saved.options)?) } else { None },
            filter: Filter::read(fields, saved.width)?,
            text_filter: fields.optional(|fields| Filter::read(fields, saved.width))?,
            trie: Trie::read(fields, saved.count)?,
            automaton: Automaton::read(fields, &saved)?,
            next_equal: Column::read(fields)?,
            facts: Facts::read(fields, &saved)?,
            tuning: Tuning::read(fields)?,
        };
        // With no needles, a match could name none.
        let is_valid = saved.count > 0 || layout.trie.is_empty() && layout.automaton.is_empty();
        (is_valid && fields.0.is_empty()).then_some(layout)
    }
}
