//! Feeds a text to the engine's scanner, and gives its matches Python's offsets.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use engine::internals::ScanState;
use engine::{Error, Match};
use pyo3::prelude::*;

use super::{Alphabet, Compiled, Rest};
use crate::call::{append, exception, work};
use crate::text::{Text, characters};

/// No match that is yet to be reported ends more bytes back than this. Folding may triple the engine's estimate.
fn reach(compiled: &Compiled) -> usize {
    3 * compiled.set.longest() + 4
}

/// Turns the engine's offsets, which in a `str` count bytes of UTF-8, into Python's.
#[derive(Default)]
struct Offsets {
    /// Whether the two can differ by more than `items`.
    is_utf8: bool,
    /// The last UTF-8 that was fed, where a match may yet end, and how much of it has been passed.
    recent: Vec<u8>,
    passed: usize,
    /// The bytes and the items before that place.
    bytes: u64,
    items: u64,
}

impl Offsets {
    fn feed(&mut self, compiled: &Compiled, utf8: &[u8]) -> PyResult<()> {
        if self.is_utf8 {
            self.pass((self.recent.len() - self.passed).saturating_sub(reach(compiled)));
            self.recent.drain(..std::mem::take(&mut self.passed));
            append(&mut self.recent, utf8)?;
        }
        Ok(())
    }

    fn pass(&mut self, len: usize) {
        self.items += characters(&self.recent[self.passed..][..len]) as u64;
        (self.passed, self.bytes) = (self.passed + len, self.bytes + len as u64);
    }

    /// The ends of the matches must not fall.
    fn place(&mut self, compiled: &Compiled, found: Match) -> Match {
        if !self.is_utf8 {
            return Match { start: self.items + found.start, end: self.items + found.end, ..found };
        }
        self.pass(found.end.saturating_sub(self.bytes) as usize);
        Match { start: self.items.saturating_sub(compiled.extras.characters(found.needle)), end: self.items, ..found }
    }
}

/// A scanner.
pub struct Scan {
    state: ScanState,
    offsets: Offsets,
}

impl Scan {
    pub fn new(compiled: &Compiled) -> PyResult<Self> {
        let offsets = Offsets { is_utf8: compiled.extras.alphabet == Alphabet::Str, ..Offsets::default() };
        Ok(Self { state: ScanState::new(&compiled.set).map_err(exception)?, offsets })
    }

    /// For a range of one text.
    #[inline]
    pub fn within(compiled: &Compiled, text: &Text, items: &Range<usize>) -> PyResult<Self> {
        let mut scan = Self::new(compiled)?;
        (scan.offsets.items, scan.offsets.is_utf8) = (items.start as u64, scan.offsets.is_utf8 && !text.is_ascii);
        if items.len() < text.len() && compiled.extras.alphabet != Alphabet::Integers {
            let (before, after) =
                (items.start.saturating_sub(4)..items.start, items.end..text.len().min(items.end + 4));
            let [room, more_room] = &mut [Vec::new(), Vec::new()];
            scan.state.place_between(&compiled.set, text.utf8(before, room)?, text.utf8(after, more_room)?);
        }
        Ok(scan)
    }

    pub fn copy_from(&mut self, compiled: &Compiled, other: &Self) -> PyResult<()> {
        self.state.copy_from(&other.state);
        let mut recent = std::mem::take(&mut self.offsets.recent);
        recent.clear();
        // Only the end of the last piece is still needed.
        let rest = &other.offsets.recent[other.offsets.passed..];
        let (passed, needed) = rest.split_at(rest.len().saturating_sub(reach(compiled)));
        append(&mut recent, needed)?;
        let (bytes, items) =
            (other.offsets.bytes + passed.len() as u64, other.offsets.items + characters(passed) as u64);
        self.offsets = Offsets { is_utf8: other.offsets.is_utf8, recent, passed: 0, bytes, items };
        Ok(())
    }

    /// Adds the matches that some units settle. With none, it finishes, and is ready for a new stream.
    pub fn feed(
        &mut self,
        py: Python,
        compiled: &Compiled,
        units: Option<&[u8]>,
        found: &mut Vec<Match>,
    ) -> PyResult<()> {
        let Self { state, offsets } = self;
        offsets.feed(compiled, units.unwrap_or_default())?;
        let keep = |one: Match| match found.try_reserve(1) {
            Ok(()) => {
                found.push(offsets.place(compiled, one));
                Continue(())
            }
            Err(_) => Break(()),
        };
        let flow = match units {
            Some(units) => work(py, units.len(), || state.feed(&compiled.set, units, keep)),
            None => state.finish(&compiled.set, keep),
        };
        if units.is_none() {
            *offsets = Offsets { is_utf8: offsets.is_utf8, ..Offsets::default() };
        }
        if flow.is_break() { Err(exception(Error::NoMemory)) } else { Ok(()) }
    }
}

impl Compiled {
    /// Whether a text is one short piece, which needs no scanner.
    #[inline]
    pub fn is_short(text: &Text, items: &Range<usize>) -> bool {
        items.len() == text.len() && text.len() <= super::PIECE.0
    }

    pub fn contains(&self, py: Python, text: &Text, items: Range<usize>) -> PyResult<bool> {
        if Self::is_short(text, &items) {
            return Ok(self.set.contains(self.units(text, items, &mut Vec::new())?));
        }
        Ok(self.find(py, text, items)?.is_some())
    }

    pub fn find(&self, py: Python, text: &Text, items: Range<usize>) -> PyResult<Option<Match>> {
        let (Scan { mut state, mut offsets }, mut best, mut room) =
            (Scan::within(self, text, &items)?, None, Vec::new());
        for piece in Rest::new(items) {
            let units = self.units(text, piece, &mut room)?;
            offsets.feed(self, units)?;
            if let Some(found) = work(py, units.len(), || state.find(&self.set, Some(units), &mut best)) {
                return Ok(Some(offsets.place(self, found)));
            }
            py.check_signals()?;
        }
        Ok(state.find(&self.set, None, &mut best).map(|found| offsets.place(self, found)))
    }

    pub fn count(&self, py: Python, text: &Text, items: Range<usize>) -> PyResult<u64> {
        let (Scan { mut state, .. }, mut total, mut room) = (Scan::within(self, text, &items)?, 0, Vec::new());
        for piece in Rest::new(items) {
            let units = self.units(text, piece, &mut room)?;
            total += work(py, units.len(), || state.count(&self.set, Some(units)));
            py.check_signals()?;
        }
        Ok(total + state.count(&self.set, None))
    }
}
