//! Cuts a text into plain pieces and match pieces. The splitter and `replace` both follow this one rule.
//!
//! Without overlaps, each match is a piece. With them, each match that lies in no other gives a piece, of those of its
//! bytes that have not been delivered. Such a match must wait while a longer one may yet contain it.

use core::ops::ControlFlow::{self, Continue};

use super::Match;
use super::floor::Event;
use super::matches::Placer;
use super::searcher::{Batch, Searcher};
use super::unfold::Unfolder;
use super::walk::Input;
use crate::text::{Unit, Width};

/// Some units of the input. They are never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece<'a, U: Unit = u8> {
    /// Valid during the callback.
    pub bytes: &'a [U],
    /// The needle that they match, or `None` for plain text.
    pub needle: Option<usize>,
}

/// A match that waits. Its positions are cut to 32 bits, because all are near that of the last.
#[derive(Clone, Copy, Default)]
pub struct Waiting {
    start: u32,
    end: u32,
    needle: u32,
}

/// How far the cutting has come.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The position up to which bytes have been delivered.
    delivered: u64,
    /// The waiting matches are `len` places of a ring, from `first` on. Their starts and ends both increase.
    first: usize,
    len: usize,
    /// Where the last of them ends.
    last_end: u64,
}

impl Progress {
    /// The places of the waiting matches in a ring of this size.
    pub fn places(&self, size: usize) -> impl Iterator<Item = usize> {
        (self.first..size).chain(0..self.first).take(self.len)
    }
}

pub struct Cutter<'a> {
    pub progress: &'a mut Progress,
    /// With overlaps, it has room for at least one match.
    pub ring: &'a mut [Waiting],
    pub width: Width,
    pub on_piece: &'a mut dyn FnMut(Piece) -> ControlFlow<()>,
}

impl Cutter<'_> {
    /// Delivers the bytes before `end` that have not been. The input must have them.
    #[inline(always)]
    fn deliver(&mut self, input: &Input, end: u64, needle: Option<usize>) -> ControlFlow<()> {
        let offset = |position: u64| {
            self.width.round_down(position.saturating_sub(input.base).min(input.text.len() as u64) as usize)
        };
        let (from, to) = (offset(self.progress.delivered), offset(end));
        if to <= from {
            return Continue(());
        }
        self.progress.delivered = input.base + to as u64;
        (self.on_piece)(Piece { bytes: &input.text[from..to], needle })
    }

    /// Delivers the text up to a match, and then the match.
    pub fn cut(&mut self, input: &Input, found: Match) -> ControlFlow<()> {
        self.deliver(input, found.start, None)?;
        self.deliver(input, found.end, Some(found.needle))
    }

    #[inline(always)]
    fn place(&self, index: usize) -> usize {
        let place = self.progress.first + index;
        if place < self.ring.len() { place } else { place - self.ring.len() }
    }

    #[inline(always)]
    fn waiting(&self, index: usize) -> Match {
        let (Waiting { start, end, needle }, last) = (self.ring[self.place(index)], self.progress.last_end);
        let [start, end] = [start, end].map(|low| last.saturating_sub((last as u32).wrapping_sub(low).into()));
        Match { start, end, needle: needle as usize }
    }

    /// Delivers the waiting matches that start before a position, and enough more to leave `room` in the ring.
    fn release(&mut self, input: &Input, position: u64, room: usize) -> ControlFlow<()> {
        while self.progress.len > 0 && (self.waiting(0).start < position || self.progress.len + room > self.ring.len())
        {
            let found = self.waiting(0);
            (self.progress.first, self.progress.len) = (self.place(1), self.progress.len - 1);
            self.cut(input, found)?;
        }
        Continue(())
    }

    /// Cuts at the matches of a search. Those that still wait are left for `settle`.
    #[inline(never)]
    pub fn run(&mut self, searcher: &mut Searcher, unfolder: &mut Unfolder) -> ControlFlow<()> {
        let mut events = Batch::new();
        loop {
            // The callback may stop at a waiting match, so the search must not run far beyond it.
            searcher.pauses = self.progress.len > 0;
            let has_more = searcher.fill(&mut events);
            self.take(&events, searcher.placer(unfolder))?;
            if !has_more {
                return Continue(());
            }
            self.release(&searcher.input, searcher.settled(), 0)?;
        }
    }

    #[inline(never)]
    fn take(&mut self, events: &[Event], mut placer: Placer) -> ControlFlow<()> {
        let (input, set) = (placer.input, placer.set);
        for &event in events {
            let mut outputs = placer.outputs(event, !set.options.non_overlapping);
            if set.options.non_overlapping {
                while let Some(found) = placer.next(&mut outputs, false) {
                    self.cut(&input, found)?;
                }
            } else if let Some(longest) = placer.next(&mut outputs, true) {
                while self.progress.len > 0 && self.waiting(self.progress.len - 1).start >= longest.start {
                    self.progress.len -= 1;
                }
                // No later match starts before the node's string. The ring has room for those that lie within it.
                self.release(&input, placer.before(event.end, set.automaton.depth(event.node)), 1)?;
                let waiting =
                    Waiting { start: longest.start as u32, end: longest.end as u32, needle: longest.needle as u32 };
                self.ring[self.place(self.progress.len)] = waiting;
                (self.progress.len, self.progress.last_end) = (self.progress.len + 1, longest.end);
            }
        }
        Continue(())
    }

    /// Delivers all before a position, given that no more matches start before it.
    pub fn settle(&mut self, input: &Input, position: u64) -> ControlFlow<()> {
        self.release(input, position, 0)?;
        self.deliver(input, position, None)
    }
}
