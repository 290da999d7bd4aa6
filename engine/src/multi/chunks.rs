//! Carries a search for many needles from chunk to chunk, and holds back the bytes that a match may still need.

use alloc::vec::Vec;
use core::mem::replace;
use core::ops::ControlFlow::{self, Break, Continue};

use super::automaton::Automaton;
use super::events::Event;
use super::searcher::Searcher;
use super::tuning::MULTI_SHORTEST_FILTERED;
use super::walk::Walk;
use crate::error::Error;
use crate::text::unicode::MAX_CHAR;
use crate::{fallible, steps};

/// What is done with a stream's events. `text` starts at the position `base`. If bytes are held back, it has all that
/// have not been settled.
pub trait Consumer {
    fn events(&mut self, events: &[Event], text: &[u8], base: u64) -> ControlFlow<()>;

    /// No more matches start before `position`.
    fn settle(&mut self, _position: u64, _text: &[u8], _base: u64) -> ControlFlow<()> {
        Continue(())
    }
}

/// Lets a caller try a chunk on a spare stream, and keep the result only if all goes well.
#[cfg(feature = "internals")]
pub trait CopyState {
    /// Takes the state of another stream of the same multi. It allocates nothing, and costs what is held back.
    fn copy_state(&mut self, other: &Self);
}

#[cfg(feature = "internals")]
impl CopyState for Chunks<'_> {
    fn copy_state(&mut self, other: &Self) {
        (self.state, self.stopped) = (other.state, other.stopped);
        self.held.clear();
        self.held.extend_from_slice(&other.held[other.held.len().saturating_sub(other.state.open_len())..]);
    }
}

pub struct Chunks<'a> {
    pub automaton: &'a Automaton,
    state: State,
    /// Ends with the open bytes. It has no capacity if they are not needed.
    held: Vec<u8>,
    stopped: bool,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// How many bytes have been fed.
    position: u64,
    /// Its `at` is stale. The walk has yet to take the last `unread` bytes, which are part of a character.
    walk: Walk,
    unread: usize,
}

impl<'a> Chunks<'a> {
    pub fn new(automaton: &'a Automaton, holds: bool) -> Result<Self, Error> {
        // Room for what is held, for what is added to it, and as much again, so that moving it is seldom needed.
        let held = fallible::with_capacity(if holds { (automaton.longest + MAX_CHAR).saturating_mul(3) } else { 0 })?;
        Ok(Self { automaton, state: State::default(), held, stopped: false })
    }

    /// A consumer that panics leaves it stopped, as does one that breaks.
    #[inline(always)]
    pub fn feed(&mut self, chunk: &[u8], consumer: &mut impl Consumer) -> ControlFlow<()> {
        if replace(&mut self.stopped, true) {
            return Break(());
        }
        let (holds, mut seen) = (self.held.capacity() > 0, 0);
        if holds && self.state.open_len() > 0 {
            // Join the chunk's front to the held bytes. After that much, whatever is open lies within the chunk.
            seen = chunk.len().min(self.automaton.longest + MAX_CHAR);
            self.search_held(&chunk[..seen], false, consumer)?;
        }
        if seen < chunk.len() {
            self.state.search(self.automaton, chunk, seen, false, consumer)?;
            if holds {
                self.held.clear();
                self.held.extend_from_slice(&chunk[chunk.len() - self.state.open_len()..]);
            }
        }
        self.stopped = false;
        Continue(())
    }

    pub fn finish(&mut self, consumer: &mut impl Consumer) -> ControlFlow<()> {
        let flow = if replace(&mut self.stopped, true) { Break(()) } else { self.search_held(&[], true, consumer) };
        (self.state, self.stopped) = (State::default(), false);
        self.held.clear();
        flow
    }

    #[inline(always)]
    fn search_held(&mut self, more: &[u8], is_last: bool, consumer: &mut impl Consumer) -> ControlFlow<()> {
        let Self { held, state, .. } = self;
        if held.len() + more.len() > held.capacity() {
            steps::take(state.open_len() / 8);
            held.drain(..held.len() - state.open_len());
        }
        held.extend_from_slice(more);
        state.search(self.automaton, held, held.len() - more.len(), is_last, consumer)
    }
}

impl State {
    /// How many of the last bytes may still be part of a match.
    fn open_len(&self) -> usize {
        self.walk.pending + self.unread
    }

    /// Searches a text of which the first `seen` bytes have been fed before.
    #[inline(always)]
    fn search(
        &mut self,
        automaton: &Automaton,
        text: &[u8],
        seen: usize,
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> ControlFlow<()> {
        let (base, new) = (self.position - seen as u64, &text[seen..]);
        // A searcher's set-up would take most of a short chunk's time.
        if is_last || new.len() >= MULTI_SHORTEST_FILTERED || !self.walk.passes(automaton, new) {
            self.run_searcher(automaton, text, seen, is_last, consumer)?;
        }
        self.position = base + text.len() as u64;
        consumer.settle(self.position - self.open_len() as u64, text, base)
    }

    #[inline(never)]
    fn run_searcher(
        &mut self,
        automaton: &Automaton,
        text: &[u8],
        seen: usize,
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> ControlFlow<()> {
        let base = self.position - seen as u64;
        let mut searcher = Searcher::new(automaton, text, Walk { at: seen - self.unread, ..self.walk }, is_last, true);
        searcher.for_each_batch(|events| consumer.events(events, text, base))?;
        (self.walk, self.unread) = (searcher.walk, text.len() - searcher.walk.at);
        Continue(())
    }
}
