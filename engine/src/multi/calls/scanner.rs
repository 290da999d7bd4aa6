//! A search through input that comes in chunks.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::ControlFlow::{self, Break, Continue};

use super::{Tally, keep_leftmost};
use crate::error::Error;
use crate::fallible;
use crate::multi::filter::Symbols;
use crate::multi::read::{Block, History, Reader, Rules, TextSearch, symbol};
use crate::multi::search::{Search, Sink, Wanted};
use crate::multi::{Match, Set};

/// What a set that reads UTF-8 adds.
#[derive(Clone)]
struct Reading {
    text: TextSearch,
    history: Vec<u64>,
}

/// A scanner without its set. Each call must be given the same one.
#[derive(Clone)]
pub struct ScanState {
    search: Search,
    reading: Option<Box<Reading>>,
    is_stopped: bool,
}

impl ScanState {
    #[inline]
    pub fn new(set: &Set) -> Result<Self, Error> {
        let mut reading = None;
        if set.layout().rules.is_some() {
            let history = fallible::filled(0, set.layout().facts.longest_key + 1)?;
            reading = Some(fallible::boxed(Reading { text: TextSearch::new(true), history })?);
        }
        Ok(Self { search: Search::new(true), reading, is_stopped: false })
    }

    pub fn reset(&mut self) {
        self.search = Search::new(true);
        self.is_stopped = false;
        if let Some(reading) = &mut self.reading {
            reading.text = TextSearch::new(true);
        }
    }

    /// It costs what is held back.
    pub fn copy_from(&mut self, other: &Self) {
        self.search = other.search;
        self.is_stopped = other.is_stopped;
        if let (Some(reading), Some(other)) = (&mut self.reading, &other.reading) {
            reading.text = other.text;
            History(&mut reading.history).copy_from(
                &other.history,
                self.search.position,
                self.search.state.depth as usize,
            );
        }
    }

    /// Makes the input a part of a longer text, whose other characters count as the neighbours of its words.
    pub fn place_between(&mut self, set: &Set, before: &[u8], after: &[u8]) {
        let (Some(reading), Some(rules)) = (&mut self.reading, &set.layout().rules) else { return };
        if rules.options.finds_words() {
            let reader = &mut reading.text.reader;
            reader.word_goes_on = !ends_word(rules, after);
            if ends_in_word(rules, before) {
                reader.begin_in_word();
            }
        }
    }

    /// No match that is yet to be reported starts before this many bytes.
    pub fn settled(&mut self, set: &Set) -> u64 {
        match (&mut self.reading, &set.layout().rules) {
            (Some(reading), Some(rules)) => reading.text.settled(rules, &self.search, &History(&mut reading.history)),
            _ => self.search.settled(),
        }
    }

    /// Searches a chunk, with matches that count bytes. After the last it is ready for a new stream.
    #[inline(always)]
    pub(in crate::multi) fn advance(
        &mut self,
        set: &Set,
        chunk: Symbols,
        wanted: Wanted,
        sink: &mut Sink,
    ) -> ControlFlow<()> {
        let layout = set.layout();
        let flow = match (&mut self.reading, &layout.rules) {
            _ if self.is_stopped => Break(()),
            (Some(reading), Some(rules)) => reading.text.feed(
                (layout, rules),
                (&mut self.search, History(&mut reading.history)),
                chunk,
                wanted,
                sink,
            ),
            _ => layout.feed_units(&mut self.search, chunk, wanted, sink),
        };
        self.is_stopped = flow.is_break();
        if chunk.is_last {
            self.reset();
        }
        flow
    }

    pub(super) fn stop(&mut self) {
        self.is_stopped = true;
    }

    /// Hands over the matches that a chunk settles. If `is_last`, the chunk ends the input.
    #[inline(always)]
    pub fn feed(
        &mut self,
        set: &Set,
        chunk: &[u8],
        is_last: bool,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let width = set.width();
        self.advance(set, Symbols { bytes: chunk, is_last }, Wanted::ALL, &mut |matches, _| {
            matches.iter().try_for_each(|found| on_match(found.in_units(width)))
        })
    }

    /// How many matches `feed` would hand over.
    pub fn count(&mut self, set: &Set, chunk: &[u8], is_last: bool) -> u64 {
        let mut count = 0_u64;
        _ = self.advance(set, Symbols { bytes: chunk, is_last }, Wanted::LONGEST, &mut |matches, _| {
            count = count.saturating_add(set.layout().count_with_suffixes(matches));
            Continue(())
        });
        count
    }

    /// Adds the matches that `feed` would hand over to a tally.
    pub fn tally(&mut self, set: &Set, chunk: &[u8], is_last: bool, tally: &mut Tally) {
        _ = self.advance(set, Symbols { bytes: chunk, is_last }, Wanted::LONGEST, &mut |matches, _| {
            matches.iter().for_each(|found| tally.add(found.needle));
            Continue(())
        });
    }

    /// The leftmost-longest match of the input, once that is certain. `best` keeps it from call to call until then.
    pub fn find(&mut self, set: &Set, chunk: &[u8], is_last: bool, best: &mut Option<Match>) -> Option<Match> {
        let overlaps = set.options().overlaps();
        let keep = &mut |matches: &mut [Match], settled| keep_leftmost(best, matches, settled, overlaps);
        let flow = self.advance(set, Symbols { bytes: chunk, is_last }, Wanted::LONGEST, keep);
        best.filter(|_| flow.is_break() || is_last).map(|found| found.in_units(set.width()))
    }
}

#[inline(never)]
pub(super) fn ends_in_word(rules: &Rules, text: &[u8]) -> bool {
    let mut reader = Reader::new();
    reader.word_goes_on = true;
    let (mut rest, mut block) = (Symbols::last(text), Block::new());
    while !reader.fill(rules, &mut rest, &mut block) {}
    reader.in_word()
}

/// Whether a word ends where this text follows it.
fn ends_word(rules: &Rules, text: &[u8]) -> bool {
    let mut reader = Reader::new();
    reader.begin_in_word();
    let mut block = Block::new();
    reader.fill(rules, &mut Symbols::last(text), &mut block);
    block.symbols().first() == Some(&symbol::WORD_END)
}
