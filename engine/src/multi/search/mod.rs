//! The search loop. It takes symbols a chunk at a time, and a whole buffer is one chunk.
//!
//! Ordinary input goes a window at a time: the filter proposes starts, walks down the trie confirm them, and the longest
//! hits are reported in order. The walks have a budget. Where it runs out, the automaton takes over for a stretch. That
//! is the floor: it is KMP on the trie, so no input takes more than linear time.
//!
//! Between steps, the whole state is the automaton's: the node of the earliest walk that is still alive.

mod automaton;
mod first;
mod hits;
mod report;
mod table;
mod trie;
#[allow(unsafe_code)]
mod walks;

use core::ops::ControlFlow::{self, Continue};

pub use automaton::{Automaton, State};
pub use first::{Candidates, First};
use hits::{Hits, Slots};
pub use report::{Match, Report, Sink, Wanted};
pub use table::HAS_OUTPUT;
pub use trie::{LEAF_BASE, ROOT, Trie, word};

use super::filter::{Starts, Symbols};
use super::image::layout::Layout;
use super::tuning::{FIRST_SEAM, FIRST_STRIDE, FLOOR_STRETCH, LONGEST_REWALK, LONGEST_STRIDE, SHORTEST_FILTERED};
use crate::text::Width;

#[derive(Clone, Copy)]
pub struct Search {
    /// How many symbols have been searched.
    pub position: u64,
    pub state: State,
    /// How many symbols the next step takes at most. It doubles, so a search that stops early has done little in vain.
    stride: u32,
    /// How many more symbols are left to the automaton, and how many will be if the budget runs out again.
    floor_left: u32,
    floor_stretch: u32,
}

impl Search {
    #[inline(always)]
    pub fn new(may_stop_early: bool) -> Self {
        let stride = if may_stop_early { FIRST_STRIDE } else { LONGEST_STRIDE } as u32;
        Self { position: 0, state: State::default(), stride, floor_left: 0, floor_stretch: FLOOR_STRETCH.0 as u32 }
    }

    /// No match that is yet to be reported starts before this.
    #[inline(always)]
    pub fn settled(&self) -> u64 {
        self.position - u64::from(self.state.depth)
    }

    /// Searches the next chunk, which holds whole units.
    #[inline(always)]
    pub fn feed(&mut self, layout: &Layout, chunk: Symbols, report: &mut Report) -> ControlFlow<()> {
        if chunk.bytes.len() < SHORTEST_FILTERED {
            self.run_floor(layout, chunk.bytes, report)?;
        } else {
            self.run_steps(layout, chunk, report)?;
        }
        layout.automaton.end_chunk(&layout.trie, &mut self.state, self.position, chunk.is_last, report)?;
        report.flush(self.settled())
    }

    #[inline(never)]
    fn run_steps(&mut self, layout: &Layout, chunk: Symbols, report: &mut Report) -> ControlFlow<()> {
        let mut at = 0;
        loop {
            let stride = layout.tuning.longest_stride.min(self.stride as usize);
            let until = chunk.bytes.len().min(at + stride);
            self.stride = LONGEST_STRIDE.min(2 * stride) as u32;

            at = match self.floor_len(at, layout.saved.width) {
                0 => self.run_window(layout, chunk, at, until, report)?,
                len => {
                    let until = until.min(at + len);
                    self.run_floor(layout, &chunk.bytes[at..until], report)?;
                    until
                }
            };
            if at == chunk.bytes.len() {
                return Continue(());
            }
            report.flush(self.settled())?;
        }
    }

    /// How many symbols from `at` on are for the automaton.
    #[inline(always)]
    fn floor_len(&self, at: usize, width: Width) -> usize {
        if self.floor_left > 0 {
            (self.floor_left as usize).next_multiple_of(FLOOR_STRETCH.0)
        } else if self.state.depth as usize > at.min(LONGEST_REWALK) {
            // A match may have begun too far back to walk again. Mostly the automaton soon rules that out.
            at.max(FIRST_SEAM.max(width.bytes())).min(FLOOR_STRETCH.0)
        } else {
            0
        }
    }

    /// Filters, walks and reports some of the chunk from `at` on. Returns how far it came.
    #[inline(always)]
    fn run_window(
        &mut self,
        layout: &Layout,
        chunk: Symbols,
        at: usize,
        until: usize,
        report: &mut Report,
    ) -> ControlFlow<(), usize> {
        let from = at - self.state.depth as usize;
        let mut starts = Starts::new();
        let until = layout.filter.find_starts(chunk, from..until, &mut starts);
        debug_assert!(until > at, "a window is longer than what it walks again");

        let mut state = State::default();
        if let Some(&first) = starts.first() {
            let Some(reached) = self.confirm(layout, &chunk.bytes[from..until], first, &mut starts, report)? else {
                self.fall_to_floor();
                return Continue(self.skip_to(at, from + first as usize));
            };
            state = reached;
        }
        self.state = state;
        self.position += (until - at) as u64;
        self.floor_stretch = (self.floor_stretch - self.floor_stretch / 8).max(FLOOR_STRETCH.0 as u32);
        Continue(until)
    }

    /// Walks from a window's starts, and reports the hits. Returns the state at its end, unless the budget ran out.
    #[inline(never)]
    fn confirm(
        &self,
        layout: &Layout,
        window: &[u8],
        first: u32,
        starts: &mut Starts,
        report: &mut Report,
    ) -> ControlFlow<(), Option<State>> {
        let mut slots = Slots::new();
        let mut hits = Hits::new(layout, first, &mut slots);
        if !walks::run(layout, window, starts, &mut hits) {
            return Continue(None);
        }
        hits.report(layout, self.settled()..self.position, window.len(), report).map_continue(Some)
    }

    /// Moves on from `at` to the next start, if that is later, and returns where it then is.
    fn skip_to(&mut self, at: usize, start: usize) -> usize {
        if start > at {
            self.state = State::default();
            self.position += (start - at) as u64;
        }
        at.max(start)
    }

    /// Leaves the next stretch to the automaton.
    fn fall_to_floor(&mut self) {
        self.floor_left = self.floor_stretch;
        self.floor_stretch = (2 * self.floor_stretch).min(FLOOR_STRETCH.1 as u32);
    }

    #[inline(never)]
    fn run_floor(&mut self, layout: &Layout, symbols: &[u8], report: &mut Report) -> ControlFlow<()> {
        self.state = layout.automaton.run(&layout.trie, self.state, symbols, self.position, report)?;
        self.position += symbols.len() as u64;
        self.floor_left = self.floor_left.saturating_sub(symbols.len() as u32);
        Continue(())
    }
}
