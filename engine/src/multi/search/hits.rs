//! Puts the hits of a window's walks in order.
//!
//! One hit at each place is enough, so no sort is needed. With overlaps it is the longest that ends there, since the
//! others are its suffixes. Without, it is the longest that starts there.

use core::ops::ControlFlow::{self, Continue};
use core::ops::Range;

use super::automaton::{Outputs, State};
use super::report::Report;
use super::trie::{LEAF_BASE, Node};
use crate::list::{List, Sparse};
use crate::multi::image::layout::Layout;
use crate::multi::tuning::LONGEST_WINDOW;
use crate::steps;

/// It marks the node of a walk that was alive at the window's end.
const OPEN: u32 = 1 << 31;

/// By place, the node of the longest hit.
pub type Slots = List<u32, { LONGEST_WINDOW + 64 }>;

pub struct Hits<'a> {
    /// The window's first start, from which places are counted.
    origin: u32,
    /// Every bit if a hit's place is its end, and none if it is its start.
    by_end: u32,
    slots: Sparse<'a, { LONGEST_WINDOW / 64 + 1 }>,
    /// With overlaps: the start and the node of the earliest open walk.
    open: Option<(u32, u32)>,
}

impl<'a> Hits<'a> {
    #[inline(always)]
    pub fn new(layout: &Layout, origin: u32, slots: &'a mut Slots) -> Self {
        let by_end = if layout.saved.options.overlaps() { u32::MAX } else { 0 };
        Self { origin, by_end, slots: Sparse::new(slots), open: None }
    }

    /// Of the hits at one place, the longest must come last.
    #[inline(always)]
    pub fn record(&mut self, start: u32, len: u32, slot: u32) {
        self.slots.insert((start - self.origin + (len & self.by_end)) as usize, slot);
    }

    /// Notes a walk that has reached the window's end.
    pub fn record_open(&mut self, start: u32, node: Node) {
        if node.base == LEAF_BASE {
            return;
        }
        if self.by_end == 0 {
            self.record(start, 0, node.slot | OPEN);
        } else if self.open.is_none_or(|(earliest, _)| start < earliest) {
            self.open = Some((start, node.slot));
        }
    }

    /// Reports the matches in a window of `len` symbols, which began by walking some positions `again`. Returns the
    /// automaton's state at its end.
    #[inline(never)]
    pub fn report(
        &self,
        layout: &Layout,
        again: Range<u64>,
        len: usize,
        report: &mut Report,
    ) -> ControlFlow<(), State> {
        let trie = &layout.trie;
        let len = len as u32;
        let state_of = |start: u32, slot: u32| State { slot, depth: len - start };
        let hits = self.slots.iter().map(|(place, slot)| (self.origin + place as u32, slot));

        if let Outputs::Overlapping(suffixes) = &layout.automaton.outputs {
            for (end, slot) in hits {
                steps::take(1);
                let position = again.start + u64::from(end);
                if position > again.end {
                    suffixes.report(trie, trie.needle(slot), position, end, report)?;
                }
            }
            return Continue(self.open.map_or_else(State::default, |(start, slot)| state_of(start, slot)));
        }

        let mut covered = 0;
        for (start, slot) in hits {
            steps::take(1);
            if start < covered {
                continue;
            } else if slot & OPEN != 0 {
                return Continue(state_of(start, slot & !OPEN));
            }
            let needle = trie.needle(slot);
            let key_len = trie.lens.get(needle).min(len - start);
            covered = start + key_len;
            report.push(again.start + u64::from(covered), key_len, needle)?;
        }
        Continue(State::default())
    }
}
