//! The floor for many needles: the automaton alone, as a dense table where it has one.

use core::ops::ControlFlow::{self, Break, Continue};

use super::Folding;
use super::automaton::Automaton;
use super::dense::{Dense, State, WALKS};
use super::events::Event;
use super::trie::ROOT;
use super::walk::{Events, Walk, is_half_full};
use crate::arch::{Vector, Word};
use crate::steps;
use crate::text::{Case, Forward, Needle, Text, Width, common_prefix};

/// The parts of the dense automaton's long and short blocks. Many small periods divide them.
const PARTS: (usize, usize) = (240, 60);

impl Walk {
    /// Walks to `until`, or until `events` is half full. It returns what `round` does.
    #[inline(never)]
    pub fn floor(
        &mut self,
        automaton: &Automaton,
        text: &[u8],
        until: usize,
        is_last: bool,
        events: &mut Events,
    ) -> bool {
        let walk = match &automaton.dense {
            Some(dense) if automaton.overlapping => self.dense::<true>(automaton, dense, &text[..until], events),
            Some(dense) => self.dense::<false>(automaton, dense, &text[..until], events),
            None if automaton.folding != Folding::Unicode => self.sparse(automaton, &text[..until], events),
            None => {
                while self.at < until && !is_half_full(events) {
                    if !self.round(automaton, text, is_last, events) {
                        return false;
                    }
                }
                return true;
            }
        };
        *self = Self { pending: automaton.trie.node(walk.node).depth as usize, ..walk };
        true
    }

    /// Takes a few bytes in the dense table with no set-up, unless there is anything to report. Says whether it did.
    /// It leaves `at` stale.
    #[inline(always)]
    pub fn passes(&mut self, automaton: &Automaton, bytes: &[u8]) -> bool {
        let Some(dense) = &automaton.dense else { return false };
        let mut state = dense.state(self.node);
        let mut reports = dense.has_output(state);
        for &byte in bytes {
            state = dense.step(state, byte);
            reports |= dense.has_output(state);
        }
        if !reports {
            self.node = dense.node(state);
            self.pending = automaton.trie.node(self.node).depth as usize;
        }
        !reports
    }

    /// `floor` in the trie, as the textbook has it: a byte at a time. Where the floor is needed, paths are short.
    /// It leaves `pending` stale.
    #[inline(never)]
    fn sparse(mut self, automaton: &Automaton, text: &[u8], events: &mut Events) -> Self {
        let (trie, case) = (&automaton.trie, Case::ascii_if(automaton.folding == Folding::Ascii));
        while let Some(&byte) = text.get(self.at).filter(|_| !is_half_full(events)) {
            let (byte, node) = (case.fold(byte), trie.node(self.node));
            match trie.child(self.node, byte) {
                Some(child) => {
                    (self.at, self.node) = (self.at + 1, child);
                    let reports = automaton.overlapping && trie.node(child).count > 0;
                    events.push_marked(1, |_| (reports, Event::new(self.at, trie.node(child))));
                }
                None => {
                    let reports = !automaton.overlapping && node.count > 0;
                    events.push_marked(1, |_| (reports, Event::new(self.at.wrapping_sub(node.depth as usize), node)));
                    (self.at, self.node) = (self.at + usize::from(self.node == ROOT), node.fail);
                }
            }
        }
        self
    }

    /// `floor` in the dense table. This and what it calls leave `pending` stale, and work on a copy, which stays in
    /// registers.
    #[inline(always)]
    fn dense<const OVERLAPPING: bool>(
        mut self,
        automaton: &Automaton,
        dense: &Dense,
        text: &[u8],
        events: &mut Events,
    ) -> Self {
        let first = self.at;
        while self.at < text.len() && !is_half_full(events) {
            let rest = &text[self.at..];
            let (before, first_event, walked) = (self, events.len(), self.at - first);
            // Long blocks wait until events have proved sparse. Where they crowd, the text is often periodic, which a
            // few single steps show.
            if rest.len() >= WALKS * PARTS.0 && walked > 4 * events.len() + PARTS.1 {
                self = self.block::<{ PARTS.0 }, OVERLAPPING>(automaton, dense, rest, events);
                continue;
            } else if rest.len() < WALKS * PARTS.1 {
                return self.steps::<OVERLAPPING, false>(automaton, dense, rest, events);
            } else if walked > 0 {
                self = self.block::<{ PARTS.1 }, OVERLAPPING>(automaton, dense, rest, events);
            } else {
                self = self.steps::<OVERLAPPING, true>(automaton, dense, &rest[..PARTS.1], events);
            }
            self.repeat(before, first_event, text, events);
        }
        self
    }

    /// Takes the bytes one at a time. With `ONE_CYCLE`, it stops if it comes back to its first node.
    #[inline(always)]
    fn steps<const OVERLAPPING: bool, const ONE_CYCLE: bool>(
        self,
        automaton: &Automaton,
        dense: &Dense,
        bytes: &[u8],
        events: &mut Events,
    ) -> Self {
        let first = dense.state(self.node);
        let mut state = first;
        for (at, &byte) in (self.at..).zip(bytes) {
            let next = dense.step(state, byte);
            if dense.has_output(if OVERLAPPING { next } else { state })
                && let Break(walk) = report::<OVERLAPPING>(automaton, dense, at, [state, next], events)
            {
                return walk;
            }
            if ONE_CYCLE && next == first {
                return Self { at: at + 1, ..self };
            }
            state = next;
        }
        Self { at: self.at + bytes.len(), pending: 0, node: dense.node(state) }
    }

    #[inline(never)]
    fn block<const PART: usize, const OVERLAPPING: bool>(
        self,
        automaton: &Automaton,
        dense: &Dense,
        text: &[u8],
        events: &mut Events,
    ) -> Self {
        let (mut log, mut first, mut before) = ([[0; PART]; WALKS], self.at, dense.state(self.node));
        dense.walk(before, text.as_chunks().0.first_chunk().expect("the caller measured it"), &mut log);
        for states in log.as_flattened().chunks(64) {
            // With overlaps, entering a state reports. Without, leaving one may.
            let mut reporting = dense.with_output(states);
            if !OVERLAPPING {
                reporting = (reporting << 1 | u64::from(dense.has_output(before))) & Word::low_bits(states.len());
            }
            while reporting != 0 {
                let index = reporting.trailing_zeros() as usize;
                let step = [*states.get(index.wrapping_sub(1)).unwrap_or(&before), states[index]];
                if let Break(walk) = report::<OVERLAPPING>(automaton, dense, first + index, step, events) {
                    return walk;
                }
                reporting &= reporting - 1;
            }
            (first, before) = (first + states.len(), states[states.len() - 1]);
        }
        Self { at: first, pending: 0, node: dense.node(before) }
    }

    /// If the walk has come back to the node that it had `before`, then each repeat of the bytes between ends there
    /// too, with the same events. This takes those repeats without walking them.
    #[inline(always)]
    fn repeat(&mut self, before: Self, first_event: usize, text: &[u8], events: &mut Events) {
        let (period, count) = (self.at - before.at, events.len() - first_event);
        if self.node != before.node || period == 0 || events.room() <= count {
            return;
        }
        let most = (events.room() - 1).checked_div(count).map_or(usize::MAX, |times| times * period);
        let ahead = Needle::<Forward>::new(&text[self.at..][..most.min(text.len() - self.at)], Case::Exact, Width::One);
        let times = common_prefix(&ahead, ahead.text, Text::new(&text[before.at..])) / period;
        steps::take(count * times);
        events.repeat_last(count, times, |event, copy| event.moved(copy * period));
        self.at += times * period;
    }
}

/// Reports the step from one state to the next that the byte at `at` takes. If `events` fills, says where the walk is.
#[inline(always)]
fn report<const OVERLAPPING: bool>(
    automaton: &Automaton,
    dense: &Dense,
    at: usize,
    [from, to]: [State; 2],
    events: &mut Events,
) -> ControlFlow<Walk> {
    let (trie, next) = (&automaton.trie, dense.node(to));
    if OVERLAPPING {
        events.push(Event::new(at + 1, trie.node(next)));
    } else {
        // The table has taken these failure links in one step. Their pops are still to be reported.
        let (depth, mut node) = (trie.node(next).depth.max(1), dense.node(from));
        while trie.node(node).depth >= depth {
            steps::take(1);
            let failed = trie.node(node);
            if events.room() == 0 {
                return Break(Walk { at, pending: 0, node });
            } else if failed.count > 0 {
                events.push(Event::new(at.wrapping_sub(failed.depth as usize), failed));
            }
            node = failed.fail;
        }
    }
    if events.room() == 0 { Break(Walk { at: at + 1, pending: 0, node: next }) } else { Continue(()) }
}
