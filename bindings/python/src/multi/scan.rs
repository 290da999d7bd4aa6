//! Feeds a text to the engine's scanner, and gives its matches Python's offsets.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use engine::internals::{Counting, Offsets, ScanState};
use engine::{Error, Match};
use pyo3::prelude::*;

use super::{Alphabet, Compiled, Rest};
use crate::call::{exception, work};
use crate::text::{Kind, Text};

/// How many items on each side of a range tell whether it lies in a word: a run of 30 marks, and a letter.
const NEIGHBOURS: usize = 128;
/// How many items are first converted for a walk from one place.
const FIRST_PREFIX: usize = 32;

/// Turns the engine's offsets, which in a `str` count bytes of UTF-8, into Python's.
pub struct Places {
    /// `None` if they count the same.
    offsets: Option<Offsets>,
    /// Where the searched range begins.
    first: u64,
}

impl Places {
    pub fn new(counts_characters: bool, first: usize) -> Self {
        Self { offsets: counts_characters.then(|| Offsets::new(Counting::Characters)), first: first as u64 }
    }

    fn of_text(text: &Text, first: usize) -> Self {
        Self::new(text.kind == Kind::Str && !text.is_ascii, first)
    }

    pub fn push(&mut self, units: &[u8]) -> PyResult<()> {
        self.offsets.iter_mut().try_for_each(|offsets| offsets.push(units)).map_err(exception)
    }

    #[inline]
    pub fn get(&self, offset: u64) -> u64 {
        self.first + self.offsets.as_ref().map_or(offset, |offsets| offsets.get(offset))
    }

    #[inline]
    fn place(&self, found: Match) -> Match {
        Match { start: self.get(found.start), end: self.get(found.end), ..found }
    }

    fn forget_before(&mut self, offset: u64) {
        self.offsets.iter_mut().for_each(|offsets| offsets.forget_before(offset));
    }
}

#[inline]
fn keep(found: &mut Vec<Match>, one: Match) -> ControlFlow<()> {
    if found.try_reserve(1).is_err() {
        return Break(());
    }
    found.push(one);
    Continue(())
}

pub fn out_of_memory(flow: ControlFlow<()>) -> PyResult<()> {
    if flow.is_break() { Err(exception(Error::NoMemory)) } else { Ok(()) }
}

/// A scanner.
pub struct Scan {
    state: ScanState,
    places: Places,
}

impl Scan {
    /// For a stream of some alphabet.
    pub fn new(compiled: &Compiled, alphabet: Alphabet) -> PyResult<Self> {
        let state = ScanState::new(&compiled.set).map_err(exception)?;
        Ok(Self { state, places: Places::new(alphabet == Alphabet::Str, 0) })
    }

    /// For a range of one text.
    pub fn within(compiled: &Compiled, text: &Text, items: &Range<usize>) -> PyResult<Self> {
        let mut state = ScanState::new(&compiled.set).map_err(exception)?;
        if items.len() < text.len() && compiled.has_whole_words() {
            let after = items.end..text.len().min(items.end + NEIGHBOURS);
            let [room, more_room] = &mut [Vec::new(), Vec::new()];
            state.place_between(&compiled.set, before(text, items.start, room)?, text.utf8(after, more_room)?);
        }
        Ok(Self { state, places: Places::of_text(text, items.start) })
    }

    pub fn copy_from(&mut self, other: &Self) -> PyResult<()> {
        self.state.copy_from(&other.state);
        // Both were made for the same text, so both have offsets or neither has.
        let both = self.places.offsets.as_mut().zip(other.places.offsets.as_ref());
        both.map_or(Ok(()), |(own, others)| own.copy_from(others)).map_err(exception)
    }

    /// Adds the matches that some units settle. If `is_last` they end the input, and it must not be used again.
    pub fn feed(
        &mut self,
        py: Python,
        compiled: &Compiled,
        units: &[u8],
        is_last: bool,
        found: &mut Vec<Match>,
    ) -> PyResult<()> {
        let Self { state, places } = self;
        places.push(units)?;
        let on_match = |one| keep(found, places.place(one));
        out_of_memory(work(py, units.len(), || state.feed(&compiled.set, units, is_last, on_match)))?;
        places.forget_before(state.settled(&compiled.set));
        Ok(())
    }
}

fn before<'a>(text: &'a Text, start: usize, room: &'a mut Vec<u8>) -> PyResult<&'a [u8]> {
    text.utf8(start.saturating_sub(NEIGHBOURS)..start, room)
}

impl Compiled {
    /// Whether a text is one short piece, which needs no scanner.
    #[inline]
    pub fn is_short(text: &Text, items: &Range<usize>) -> bool {
        items.len() == text.len() && text.len() <= super::PIECE.0
    }

    /// Feeds a range to `search` a piece at a time, and then its end, until that gives a result.
    fn for_each_chunk<T>(
        &self,
        py: Python,
        text: &Text,
        items: Range<usize>,
        mut search: impl FnMut(&mut Scan, &[u8], bool) -> PyResult<Option<T>>,
    ) -> PyResult<Option<T>> {
        let (mut scan, mut room) = (Scan::within(self, text, &items)?, Vec::new());
        for piece in Rest::new(items) {
            if let Some(result) = search(&mut scan, self.units(text, piece, &mut room)?, false)? {
                return Ok(Some(result));
            }
            py.check_signals()?;
        }
        search(&mut scan, &[], true)
    }

    pub fn contains(&self, py: Python, text: &Text, items: Range<usize>) -> PyResult<bool> {
        if Self::is_short(text, &items) {
            return Ok(self.set.contains(self.units(text, items, &mut Vec::new())?));
        }
        Ok(self.find(py, text, items)?.is_some())
    }

    pub fn find(&self, py: Python, text: &Text, items: Range<usize>) -> PyResult<Option<Match>> {
        let mut best = None;
        self.for_each_chunk(py, text, items, |Scan { state, places }, units, is_last| {
            places.push(units)?;
            let found = work(py, units.len(), || state.find(&self.set, units, is_last, &mut best));
            let found = found.map(|found| places.place(found));
            places.forget_before(state.settled(&self.set));
            Ok(found)
        })
    }

    pub fn count(&self, py: Python, text: &Text, items: Range<usize>) -> PyResult<u64> {
        if Self::is_short(text, &items) {
            return Ok(self.set.count(self.units(text, items, &mut Vec::new())?));
        }
        let mut total = 0;
        self.for_each_chunk::<()>(py, text, items, |scan, units, is_last| {
            total += work(py, units.len(), || scan.state.count(&self.set, units, is_last));
            Ok(None)
        })?;
        Ok(total)
    }

    /// Adds a text's matches to a tally.
    pub fn tally(&self, py: Python, text: &Text, tally: &mut engine::internals::Tally) -> PyResult<()> {
        self.for_each_chunk::<()>(py, text, 0..text.len(), |scan, units, is_last| {
            work(py, units.len(), || scan.state.tally(&self.set, units, is_last, tally));
            Ok(None)
        })
        .map(drop)
    }

    /// All the matches of a whole text.
    pub fn find_all(&self, py: Python, text: &Text) -> PyResult<Vec<Match>> {
        let (mut found, items) = (Vec::new(), 0..text.len());
        if !Self::is_short(text, &items) {
            let feed =
                |scan: &mut Scan, units: &[u8], is_last| scan.feed(py, self, units, is_last, &mut found).map(|()| None);
            self.for_each_chunk::<()>(py, text, items, feed)?;
            return Ok(found);
        }
        let room = &mut Vec::new();
        let units = self.units(text, items, room)?;
        out_of_memory(self.set.scan(units, |one| keep(&mut found, one)).map_err(exception)?)?;
        Self::place_all(text, 0, units, &mut found)?;
        Ok(found)
    }

    #[inline]
    fn place_all(text: &Text, first: usize, units: &[u8], found: &mut [Match]) -> PyResult<()> {
        if !found.is_empty() {
            let mut places = Places::of_text(text, first);
            places.push(units)?;
            found.iter_mut().for_each(|one| *one = places.place(*one));
        }
        Ok(())
    }

    /// The matches that start at the front of a range, the shortest first. It converts little more than it reads.
    pub fn prefixes(&self, text: &Text, items: Range<usize>) -> PyResult<Vec<Match>> {
        let (mut found, mut room, mut more_room) = (Vec::new(), Vec::new(), Vec::new());
        let before = if self.has_whole_words() { before(text, items.start, &mut more_room)? } else { &[] };
        let mut len = FIRST_PREFIX;
        loop {
            let units = self.units(text, items.start..items.end.min(items.start + len), &mut room)?;
            let mut flow = Continue(());
            let is_open = self.set.prefixes_after(before, units, &mut |one| {
                flow = if flow.is_break() { flow } else { keep(&mut found, one) };
            });
            out_of_memory(flow)?;
            if !is_open || len >= items.len() {
                Self::place_all(text, items.start, units, &mut found)?;
                return Ok(found);
            }
            found.clear();
            len *= 4;
        }
    }
}
