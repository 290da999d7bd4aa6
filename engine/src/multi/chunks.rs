//! Carries a search from chunk to chunk, and holds back the bytes that a match may still need.

use alloc::vec::Vec;
use core::mem::replace;
use core::ops::ControlFlow::{self, Break, Continue};

use super::Set;
use super::searcher::Searcher;
use super::tuning::SHORTEST_FILTERED;
use super::unfold::Unfolder;
use super::walk::{Input, Walk};
use crate::error::Error;
use crate::single::budget::Stretch;
use crate::text::unicode::MAX_CHAR;
use crate::text::{bytes_of, bytes_of_mut};
use crate::{fallible, steps};

/// The held bytes are first joined to this much of the next chunk. That nearly always settles them.
const FIRST_JOIN: usize = 64;

/// What is done with a stream's matches.
pub trait Consumer {
    fn run(&mut self, searcher: &mut Searcher, unfolder: &mut Unfolder) -> ControlFlow<()>;

    /// No more matches start before `position`.
    fn settle(&mut self, _input: &Input, _position: u64) -> ControlFlow<()> {
        Continue(())
    }
}

/// All of a stream's state but the bytes that it holds.
#[derive(Clone, Copy, Default)]
struct Search {
    /// How many bytes have been fed.
    position: u64,
    /// Its `at` is stale.
    walk: Walk,
    /// The last bytes that the walk has yet to take, because they are part of a character.
    unread: usize,
    /// How many of the last bytes must be held.
    needed: usize,
    /// It counts from the position.
    stretch: Stretch,
    is_stopped: bool,
}

#[derive(Clone)]
pub struct Chunks {
    search: Search,
    unfolder: Unfolder,
    /// Whether it holds the open suffix, and not just an unfinished character.
    holds_open: bool,
    /// Bytes, aligned for any unit. The first `held_len` end with those that are needed.
    held: Vec<u32>,
    held_len: usize,
}

impl Chunks {
    pub fn new(set: &Set, holds_open: bool) -> Result<Self, Error> {
        // Half as much again as is needed, so that moving the bytes to the front costs little for each.
        let needed = if holds_open { set.longest_bytes + set.longest_bytes / 2 } else { 0 };
        let room = if holds_open || set.options.reads_utf8() { needed + MAX_CHAR + FIRST_JOIN } else { 0 };
        let held = fallible::filled(0, room.div_ceil(4))?;
        Ok(Self { search: Search::default(), unfolder: Unfolder::default(), holds_open, held, held_len: 0 })
    }

    pub fn reset(&mut self) {
        (self.search, self.unfolder, self.held_len) = (Search::default(), Unfolder::default(), 0);
    }

    pub fn place_between(&mut self, set: &Set, before: &[u8], after: &[u8]) {
        self.search.walk = Walk::between(set, before, after);
    }

    pub fn feed_or_finish(&mut self, set: &Set, chunk: Option<&[u8]>, consumer: &mut impl Consumer) -> ControlFlow<()> {
        match chunk {
            Some(chunk) => self.feed(set, chunk, consumer),
            None => self.finish(set, consumer),
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        (self.search, self.unfolder) = (other.search, other.unfolder);
        self.hold(&bytes_of(&other.held)[..other.held_len]);
    }

    /// Holds the end of a text.
    #[inline(always)]
    fn hold(&mut self, text: &[u8]) {
        self.held_len = self.search.needed;
        if self.held_len > 0 {
            steps::take(self.held_len / 8);
            bytes_of_mut(&mut self.held)[..self.held_len].copy_from_slice(&text[text.len() - self.held_len..]);
        }
    }

    /// A consumer that breaks or panics leaves it stopped.
    #[inline(always)]
    pub fn feed(&mut self, set: &Set, chunk: &[u8], consumer: &mut impl Consumer) -> ControlFlow<()> {
        if replace(&mut self.search.is_stopped, true) {
            return Break(());
        }
        // A searcher's set-up would take most of a short chunk's time.
        if !(chunk.len() < SHORTEST_FILTERED && self.held.is_empty() && self.search.passes(set, chunk)) {
            self.search_chunk(set, chunk, consumer)?;
        }
        self.search.is_stopped = false;
        Continue(())
    }

    #[inline(never)]
    fn search_chunk(&mut self, set: &Set, chunk: &[u8], consumer: &mut impl Consumer) -> ControlFlow<()> {
        // Join the chunk's front to the held bytes, until all that is needed lies within the chunk.
        let mut seen = 0;
        while seen < chunk.len() && self.search.needed > seen {
            let (held, wanted) = (bytes_of_mut(&mut self.held), (chunk.len() - seen).min(seen.max(FIRST_JOIN)));
            if self.held_len + wanted.min(FIRST_JOIN) > held.len() {
                steps::take(self.search.needed / 8);
                held.copy_within(self.held_len - self.search.needed..self.held_len, 0);
                self.held_len = self.search.needed;
            }
            let len = wanted.min(held.len() - self.held_len);
            held[self.held_len..][..len].copy_from_slice(&chunk[seen..][..len]);
            (self.held_len, seen) = (self.held_len + len, seen + len);
            self.search_held(set, len, false, consumer)?;
        }
        if seen < chunk.len() {
            self.search.run(set, chunk, chunk.len() - seen, false, self.holds_open, &mut self.unfolder, consumer)?;
            self.hold(chunk);
        }
        Continue(())
    }

    fn search_held(&mut self, set: &Set, new: usize, is_last: bool, consumer: &mut impl Consumer) -> ControlFlow<()> {
        let text = &bytes_of(&self.held)[..self.held_len];
        self.search.run(set, text, new, is_last, self.holds_open, &mut self.unfolder, consumer)
    }

    pub fn finish(&mut self, set: &Set, consumer: &mut impl Consumer) -> ControlFlow<()> {
        let flow = if replace(&mut self.search.is_stopped, true) {
            Break(())
        } else {
            self.search_held(set, 0, true, consumer)
        };
        self.reset();
        flow
    }
}

impl Search {
    /// Takes a few bytes that need no reader, unless they have something to report. Says whether it did.
    #[inline(always)]
    fn passes(&mut self, set: &Set, chunk: &[u8]) -> bool {
        let (passed, _, state) = set.automaton.run(self.walk.node << 1, chunk);
        let is_quiet = passed == chunk.len() && !(set.options.non_overlapping && set.automaton.is_leaf(state / 2));
        if is_quiet && set.reader.is_none() {
            (self.walk.node, self.position) = (state / 2, self.position + chunk.len() as u64);
        }
        is_quiet && set.reader.is_none()
    }

    /// Searches a text of which the last `new` bytes have not been fed before.
    #[allow(clippy::too_many_arguments, reason = "the text may be the held bytes, so they cannot be part of `self`")]
    #[inline(never)]
    fn run(
        &mut self,
        set: &Set,
        text: &[u8],
        new: usize,
        is_last: bool,
        holds_open: bool,
        unfolder: &mut Unfolder,
        consumer: &mut impl Consumer,
    ) -> ControlFlow<()> {
        let seen = text.len() - new;
        let input = Input { text, base: self.position - seen as u64, is_last };
        self.walk.at = seen - self.unread;
        let mut searcher = Searcher::new(set, input, self.walk, false);
        searcher.candidates.stretch = self.stretch;
        searcher.candidates.stretch.end += if self.stretch.end > 0 { seen } else { 0 };
        consumer.run(&mut searcher, unfolder)?;
        let (walk, end) = (searcher.walk, input.base + text.len() as u64);
        self.stretch = searcher.candidates.stretch.seen_from(text.len());
        let unread = text.len() - walk.at;
        let mut needed = unread;
        if holds_open && !is_last {
            let open = end - searcher.placer(unfolder).before(walk.at, set.automaton.depth(walk.node));
            // The limits matter only for an edited image.
            let limit = (self.needed + new).min(set.longest_bytes + unread);
            needed = set.width.round_down(open.min(limit as u64) as usize).max(unread);
        }
        (self.position, self.walk, self.unread, self.needed) = (end, walk, unread, needed);
        consumer.settle(&input, end - needed as u64)
    }
}
