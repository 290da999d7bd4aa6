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
mod trie;
#[allow(unsafe_code)]
mod walks;

use core::ops::ControlFlow::{self, Continue};

pub use automaton::{Automaton, State};
pub use first::{Candidates, First};
use hits::Hits;
pub use report::{Match, Report, Sink, Wanted};
pub use trie::{LEAF_BASE, ROOT, Trie, word};

use super::filter::{Starts, Symbols};
use super::image::layout::Layout;
use super::tuning::{FIRST_STRIDE, FLOOR_STRETCH, LONGEST_REWALK, LONGEST_STRIDE, SHORTEST_FILTERED};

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
    pub fn feed(&mut self, layout: &Layout, chunk: Symbols, report: &mut Report) -> ControlFlow<()> {
        let mut at = 0;
        while at < chunk.bytes.len() {
            let stride = layout.tuning.longest_stride.min(self.stride as usize);
            let until = chunk.bytes.len().min(at + stride);
            self.stride = LONGEST_STRIDE.min(2 * stride) as u32;

            let reached = if self.floor_left > 0 || until - at < SHORTEST_FILTERED {
                self.run_floor(layout, &chunk.bytes[at..until], report)? + at
            } else if self.state.depth as usize > at.min(LONGEST_REWALK) {
                // A match may have begun too far back to walk again. Mostly the automaton soon rules that out.
                let until = until.min(at + at.clamp(4, LONGEST_REWALK));
                self.run_floor(layout, &chunk.bytes[at..until], report)? + at
            } else {
                self.run_window(layout, chunk, at, until, report)?
            };
            at = reached;
            if at < chunk.bytes.len() {
                report.flush(self.settled())?;
            }
        }
        layout.automaton.end_chunk(&layout.trie, &mut self.state, self.position, chunk.is_last, report)?;
        report.flush(self.settled())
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
            let window = &chunk.bytes[from..until];
            let mut hits = Hits::new(layout, first);
            if !walks::run(layout, window, &mut starts, &mut hits) {
                self.fall_to_floor();
                return Continue(at);
            }
            state = hits.report(layout, self.settled()..self.position, window.len(), report)?;
        }
        self.state = state;
        self.position += (until - at) as u64;
        self.floor_stretch = FLOOR_STRETCH.0 as u32;
        Continue(until)
    }

    /// Leaves the next stretch to the automaton.
    pub fn fall_to_floor(&mut self) {
        self.floor_left = self.floor_stretch;
        self.floor_stretch = (2 * self.floor_stretch).min(FLOOR_STRETCH.1 as u32);
    }

    /// Returns how many symbols it took, which is all of them.
    #[inline(always)]
    fn run_floor(&mut self, layout: &Layout, symbols: &[u8], report: &mut Report) -> ControlFlow<(), usize> {
        self.state = layout.automaton.run(&layout.trie, self.state, symbols, self.position, report)?;
        self.position += symbols.len() as u64;
        self.floor_left = self.floor_left.saturating_sub(symbols.len() as u32);
        Continue(symbols.len())
    }
}
