//! The automaton's place in a text, and moving it on through the reader.

use super::Set;
use super::automaton::ROOT;
use super::floor::{BLOCK, Event, Events};
use super::reader::{Context, Reader, Symbols, TURN};
use crate::steps;
use crate::text::unicode::{Char, MAX_SHRINK};
use crate::text::{Case, Forward, Needle, Text, Width, common_prefix};

/// A whole haystack, or the part of a stream that is at hand.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub text: &'a [u8],
    /// How many bytes of the stream came before the text. A position is an offset plus this.
    pub base: u64,
    /// Whether the stream ends with the text.
    pub is_last: bool,
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub fn whole(text: &'a [u8]) -> Self {
        Self { text, base: 0, is_last: true }
    }
}

/// The whole state of a search: the text before `at` ends with the string of `node`.
#[derive(Clone, Copy, Default)]
pub struct Walk {
    pub at: usize,
    pub node: u32,
    context: Context,
    /// Each character that was read after this position has folded to as many bytes as it took.
    pub shrunk_until: u64,
}

/// `Walk::advance` needs room for this many events.
pub const LEAST_ROOM: usize = 2 * TURN;

impl Walk {
    /// For an input that is part of a text, between the text before it and the text after it.
    pub fn between(set: &Set, before: &[u8], after: &[u8]) -> Self {
        let is_word = |character: Char| set.options.whole_words && character.is_word();
        let (is_in_word, is_before_word) = (is_word(Char::last(before)), Char::first(after).is_some_and(is_word));
        Self { context: Context { is_in_word, is_before_word, has_shrunk: false }, ..Self::default() }
    }

    /// Whether it has yet to read some of the input. A word that ends the input still needs its edge.
    #[inline(always)]
    pub fn has_more(&self, input: &Input) -> bool {
        self.at < input.text.len() || input.is_last && self.context.is_in_word
    }

    /// No match that has yet to be reported starts before this offset. `None` if one may start before the text.
    #[inline(always)]
    pub fn earliest_start(&self, set: &Set, input: &Input) -> Option<usize> {
        let depth = set.automaton.depth(self.node);
        let start = self.at.checked_sub(depth)?;
        if input.base + start as u64 >= self.shrunk_until {
            Some(start)
        } else {
            self.at.checked_sub(depth.saturating_mul(MAX_SHRINK))
        }
    }

    /// Starts again at a later offset. No match may start between `earliest_start` and there.
    #[inline(always)]
    pub fn restart(&mut self, set: &Set, input: &Input, at: usize) {
        let passed = |reader: Reader| reader.skip(&mut self.context, &input.text[self.at..], at - self.at) + self.at;
        (self.at, self.node) = (set.reader.map_or(at, passed), ROOT);
    }

    /// Walks towards `until`, as far as `events` has room. If it `is_eager`, it may stop at an event. Returns false if
    /// it cannot move, because the text ends inside a character.
    #[inline(always)]
    pub fn advance(&mut self, set: &Set, input: &Input, until: usize, is_eager: bool, events: &mut Events) -> bool {
        let wanted = until.min(input.text.len()) - self.at;
        match set.reader {
            None => {
                let symbols = &input.text[self.at..][..wanted.min(events.room().min(BLOCK) & !3)];
                self.at += set.automaton.walk(&mut self.node, symbols, self.at, is_eager, events);
                true
            }
            // A short piece should not pay for clearing a long buffer.
            Some(reader) if wanted <= 48 => self.read_and_walk::<128>(set, reader, input, wanted, events),
            Some(reader) => self.read_and_walk::<{ BLOCK + TURN }>(set, reader, input, wanted, events),
        }
    }

    #[inline(never)]
    fn read_and_walk<const N: usize>(
        &mut self,
        set: &Set,
        reader: Reader,
        input: &Input,
        wanted: usize,
        events: &mut Events,
    ) -> bool {
        let (mut symbols, mut offsets, room) = ([0; N], [0; N], N.min(events.room()));
        self.walk_symbols(
            set,
            reader,
            input,
            wanted,
            Symbols { symbols: &mut symbols[..room], offsets: &mut offsets[..room] },
            events,
        )
    }

    #[inline(never)]
    fn walk_symbols(
        &mut self,
        set: &Set,
        reader: Reader,
        input: &Input,
        wanted: usize,
        buffer: Symbols,
        events: &mut Events,
    ) -> bool {
        let (Symbols { symbols, offsets }, first_event) = (buffer, events.len());
        let len =
            reader.read(&mut self.context, &input.text[self.at..], wanted, input.is_last, Symbols { symbols, offsets });
        set.automaton.walk(&mut self.node, &symbols[..len], 0, false, events);
        for event in &mut events[first_event..] {
            event.end = self.at + usize::from(offsets[event.end]);
        }
        self.at += usize::from(offsets[len]);
        if core::mem::take(&mut self.context.has_shrunk) {
            self.shrunk_until = input.base + self.at as u64;
        }
        len > 0
    }

    /// If the bytes since `from` have led back to the same node with no event, so does each repeat of them. This passes
    /// over those repeats without walking them.
    #[inline(never)]
    pub fn skip_repeats(&mut self, set: &Set, input: &Input, from: usize) {
        if set.reader.is_none() {
            let (ahead, period) =
                (Needle::<Forward>::new(&input.text[self.at..], Case::Exact, Width::One), self.at - from);
            self.at += common_prefix(&ahead, ahead.text, Text::new(&input.text[from..])) / period * period;
        }
    }

    /// Leaves a node that cannot go on, without waiting for the next symbol. At the end of the input, none can.
    #[inline(always)]
    pub fn settle(&mut self, set: &Set, input: &Input, events: &mut Events) {
        let automaton = &set.automaton;
        if self.node != ROOT && set.options.non_overlapping && (input.is_last || automaton.is_leaf(self.node)) {
            events.push(Event::at_end(self.at, core::mem::replace(&mut self.node, ROOT)));
        }
        while !input.is_last && automaton.is_leaf(self.node) {
            steps::take(1);
            self.node = automaton.fail(self.node);
        }
    }
}
