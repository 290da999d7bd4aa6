//! An event is a node's output at a place in the text. This turns events into matches.

use core::ops::ControlFlow;

use super::automaton::{Automaton, SINGLE};
use super::links::Pop;
use super::trie::Node;
use super::{Folding, Match};
use crate::steps;
use crate::text::unicode;

/// A node's output. With overlaps, `at` is where its string ends; without, where it starts. In a stream that may be in
/// an earlier chunk: negative, and wrapped.
#[derive(Clone, Copy, Default)]
pub struct Event {
    pub at: usize,
    /// The node's count and output, in one word so that one store moves both.
    packed: u64,
}

impl Event {
    #[inline(always)]
    pub fn new(at: usize, node: &Node) -> Self {
        Self { at, packed: u64::from(node.count) << u32::BITS | u64::from(node.output) }
    }

    #[inline(always)]
    pub fn moved(self, by: usize) -> Self {
        Self { at: self.at.wrapping_add(by), ..self }
    }

    #[inline(always)]
    pub fn output(self) -> u32 {
        self.packed as u32
    }

    #[inline(always)]
    fn marked_count(self) -> u32 {
        (self.packed >> u32::BITS) as u32
    }

    /// How many matches it stands for.
    #[inline(always)]
    pub fn count(self) -> u32 {
        if self.marked_count() & SINGLE == 0 { self.marked_count() } else { 1 }
    }
}

impl Automaton {
    /// Visits the matches of each event. Each common kind of search has a loop of its own, with no test of its kind.
    #[inline(always)]
    pub fn each_event<'a, B>(
        &'a self,
        events: &[Event],
        text: &'a [u8],
        base: u64,
        mut visit: impl FnMut(EventMatches<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        // A copy stays in registers, where `visit`'s writes cannot seem to change it.
        let blank = self.matches(Event::default(), text, base);
        let mut each = {
            #[inline(always)]
            |overlapping, unicode| {
                for &event in events {
                    visit(EventMatches { overlapping, unicode, ..blank.of(event) })?;
                }
                ControlFlow::Continue(())
            }
        };
        match (self.folding, self.overlapping) {
            (Folding::Unicode, overlapping) => each(overlapping, true),
            (_, true) => each(true, false),
            (_, false) => each(false, false),
        }
    }

    /// The matches that an event stands for, in order. `base` is added to their offsets.
    #[inline(always)]
    pub fn matches<'a>(&'a self, event: Event, text: &'a [u8], base: u64) -> EventMatches<'a> {
        let (overlapping, unicode) = (self.overlapping, self.folding == Folding::Unicode);
        EventMatches {
            lens: &self.lens,
            shorter: &self.shorter,
            pops: &self.pops,
            overlapping,
            unicode,
            text,
            base,
            at: 0,
            folded: 0,
            next: 0,
            left: 0,
            single: 0,
        }
        .of(event)
    }
}

pub struct EventMatches<'a> {
    lens: &'a [u32],
    shorter: &'a [u32],
    pops: &'a [Pop],
    overlapping: bool,
    unicode: bool,
    text: &'a [u8],
    base: u64,
    /// Without overlaps, the text before `at` is the first `folded` bytes of the node's string.
    at: usize,
    folded: usize,
    /// With overlaps a needle, and without them the place of a pop.
    next: u32,
    left: u32,
    /// The event's own count, which may be `SINGLE`.
    single: u32,
}

impl EventMatches<'_> {
    /// The matches of another event in the same text.
    #[inline(always)]
    fn of(&self, event: Event) -> Self {
        Self {
            at: event.at,
            folded: 0,
            next: event.output(),
            left: event.count(),
            single: event.marked_count(),
            ..*self
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.left as usize
    }

    /// Whether it is one match that needs no lookup.
    #[inline(always)]
    pub fn is_single(&self) -> bool {
        self.single & SINGLE != 0
    }

    #[inline(always)]
    pub fn limited(self, limit: u64) -> Self {
        Self { left: limit.min(self.left.into()) as u32, ..self }
    }

    /// Moves `at` to an offset in the node's string.
    #[inline(always)]
    fn advance_to(&mut self, offset: usize) -> usize {
        let len = offset - self.folded;
        let len = if self.unicode { unicode::unfolded_prefix(&self.text[self.at..], len) } else { len };
        (self.at, self.folded) = (self.at.wrapping_add(len), offset);
        self.at
    }
}

impl Iterator for EventMatches<'_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        self.left = self.left.checked_sub(1)?;
        steps::take(1);
        let (offset, len, needle) = if self.is_single() {
            (0, self.single - SINGLE, self.next)
        } else if self.overlapping {
            let needle = self.next;
            self.next = self.shorter[needle as usize];
            (0, self.lens[needle as usize], needle)
        } else {
            let Pop { offset, needle } = self.pops[self.next as usize];
            self.next += 1;
            (offset, self.lens[needle as usize], needle)
        };
        let (offset, len, needle) = (offset as usize, len as usize, needle as usize);
        let (start, end) = if self.overlapping {
            let len = if self.unicode { unicode::unfolded_suffix(&self.text[..self.at], len) } else { len };
            (self.at.wrapping_sub(len), self.at)
        } else {
            (self.advance_to(offset), self.advance_to(offset + len))
        };
        let position = |at: usize| self.base.wrapping_add(at as isize as u64);
        Some(Match { start: position(start), end: position(end), needle })
    }
}
