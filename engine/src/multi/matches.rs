//! Turns events into matches.

use core::ops::{ControlFlow, Range};

use super::Set;
use super::automaton::{node, output};
use super::floor::Event;
use super::unfold::Unfolder;
use super::walk::Input;
use crate::arch::rarely;
use crate::steps;

/// Where a needle matched. Offsets count units, and are wide enough for any stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// Its first unit.
    pub start: u64,
    /// Just past its last unit.
    pub end: u64,
    /// The needle's index. Of equal needles, the first counts.
    pub needle: usize,
}

impl Match {
    /// `start..end`, to slice a haystack with. In a stream, an offset that is too large for a `usize` saturates.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        let [start, end] = [self.start, self.end].map(|offset| usize::try_from(offset).unwrap_or(usize::MAX));
        start..end
    }
}

/// How far the matches of one event have been read.
#[derive(Clone, Copy, Default)]
pub struct Outputs {
    /// Without overlaps, its node is the next that may fail.
    event: Event,
    /// The next output, or 0.
    next: u32,
    /// Without overlaps: the depth of the last node that failed, and its last output.
    depth: usize,
    last: u32,
}

/// All that it takes to place the matches of some events. Here their offsets count bytes.
pub struct Placer<'a> {
    pub set: &'a Set,
    pub input: Input<'a>,
    /// As in `Walk`, once it has passed the events.
    pub shrunk_until: u64,
    pub unfolder: &'a mut Unfolder,
}

impl Placer<'_> {
    /// The position that lies `len` bytes of folded text before the offset `end`.
    #[inline(always)]
    pub fn before(&mut self, end: usize, len: usize) -> u64 {
        let start = (self.input.base + end as u64).saturating_sub(len as u64);
        if start >= self.shrunk_until { start } else { self.unfolder.start(&{ self.input }, rarely(end), len) }
    }

    #[inline(always)]
    pub fn outputs(&self, event: Event, overlapping: bool) -> Outputs {
        let next = if overlapping { self.set.automaton.nodes.get(event.node, node::OUTPUT) } else { 0 };
        Outputs { event, next, depth: 0, last: 0 }
    }

    /// The event's next match. Where speed matters, `overlapping` should be a constant.
    #[inline(always)]
    pub fn next(&mut self, outputs: &mut Outputs, overlapping: bool) -> Option<Match> {
        let (automaton, end) = (&self.set.automaton, outputs.event.end);
        // Without overlaps, one step may have followed several failure links. Each of those nodes has its pops.
        while !overlapping && outputs.next == 0 {
            steps::take(1);
            let node = outputs.event.node;
            if node < automaton.roots || automaton.child(node, outputs.event.class).is_some() {
                return None;
            }
            (outputs.last, outputs.depth) = (automaton.nodes.get(node, node::OUTPUT), automaton.depth(node));
            (outputs.next, outputs.event.node) =
                (automaton.outputs.get(outputs.last, output::FIRST), automaton.fail(node));
        }
        let index = Some(outputs.next).filter(|&index| index != 0)?;
        steps::take(1);
        let [needle, len, next] = [output::NEEDLE, output::LEN, output::NEXT].map(
            #[inline(always)]
            |field| automaton.outputs.get(index, field),
        );
        let needle = (needle as usize).min(self.set.last_needle);
        if overlapping {
            outputs.next = next.min(index - 1);
            return Some(Match { start: self.before(end, len as usize), end: self.input.base + end as u64, needle });
        }
        outputs.next = if index < outputs.last && next > index { next } else { 0 };
        let back = outputs.depth.saturating_sub(automaton.outputs.get(index, output::OFFSET) as usize);
        let (start, end) = (self.before(end, back), self.before(end, back.saturating_sub(len as usize)));
        Some(Match { start: start.min(end), end, needle })
    }

    /// Visits the matches of some events, in order.
    #[inline(always)]
    pub fn for_each<B>(&mut self, events: &[Event], mut visit: impl FnMut(Match) -> ControlFlow<B>) -> ControlFlow<B> {
        let is_overlapping = !self.set.options.non_overlapping;
        let mut each = {
            #[inline(always)]
            |overlapping: bool| {
                for &event in events {
                    let mut outputs = self.outputs(event, overlapping);
                    while let Some(found) = self.next(&mut outputs, overlapping) {
                        visit(found)?;
                    }
                }
                ControlFlow::Continue(())
            }
        };
        if is_overlapping { each(true) } else { each(false) }
    }

    /// An event's first match. With overlaps, that is its longest.
    #[inline(always)]
    pub fn first(&mut self, event: Event) -> Option<Match> {
        let overlapping = !self.set.options.non_overlapping;
        self.next(&mut self.outputs(event, overlapping), overlapping)
    }

    /// How many matches some events have. It takes linear time, however many that is.
    #[inline(never)]
    pub fn count(&mut self, events: &[Event]) -> u64 {
        let (automaton, mut total) = (&self.set.automaton, 0);
        for &event in events {
            if self.set.options.non_overlapping {
                let mut outputs = self.outputs(event, false);
                total += core::iter::from_fn(|| self.next(&mut outputs, false)).count() as u64;
            } else {
                total += u64::from(automaton.outputs.get(self.outputs(event, true).next, output::COUNT));
            }
        }
        total
    }
}

impl Set {
    /// A match whose offsets count units instead of bytes.
    #[inline(always)]
    pub(super) fn in_units(&self, found: Match) -> Match {
        Match { start: found.start >> self.width.log2(), end: found.end >> self.width.log2(), ..found }
    }
}
