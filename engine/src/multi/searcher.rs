//! The one search loop for sets: the filter proposes a start, and the automaton walks from there while a proposed start
//! is still alive. Where the filter does not pay, the automaton walks all the text.

use core::ops::ControlFlow::{self, Continue};

use super::Set;
use super::filter::candidates::{Candidates, Next};
use super::floor::{BLOCK, Event, Events};
use super::matches::Placer;
use super::tuning::{CANDIDATE_COST, FIRST_BLOCK, FIRST_BLOCK_FOR_ONE, FIRST_PIECE, SERIAL_FACTOR};
use super::unfold::Unfolder;
use super::walk::{Input, LEAST_ROOM, Walk};
use crate::list::List;

/// Room for the events of a block, after those that are waiting to be handed on.
pub type Batch = List<Event, { BLOCK + 64 + LEAST_ROOM }>;

/// A search that can stop after any batch of events, and go on.
#[repr(C)]
pub struct Searcher<'a> {
    pub set: &'a Set,
    pub input: Input<'a>,
    pub walk: Walk,
    /// Whether the caller may want no more than the first match.
    pub is_eager: bool,
    /// Whether `fill` returns after each piece or block, for a caller who waits for `settled` to move.
    pub pauses: bool,
    /// How many bytes the next piece may have. It doubles while the walk goes on, so that little is walked in vain.
    piece: usize,
    pub candidates: Candidates,
}

impl<'a> Searcher<'a> {
    #[inline(always)]
    pub fn new(set: &'a Set, input: Input<'a>, walk: Walk, is_eager: bool) -> Self {
        let candidates =
            Candidates::new(set, &input, walk.at, if is_eager { FIRST_BLOCK_FOR_ONE } else { FIRST_BLOCK });
        Self { set, input, walk, is_eager, pauses: false, piece: FIRST_PIECE, candidates }
    }

    /// Whether the filter shows at once that a whole haystack has no match. Most short ones have none, and `fill` would
    /// take longer to say so.
    #[inline(always)]
    pub fn is_ruled_out(&mut self) -> bool {
        self.candidates.rule_out(self.set, self.input.text)
    }

    /// Replaces `events` with the next ones, if there are any. Says whether there may be more after them.
    #[inline(never)]
    pub fn fill(&mut self, events: &mut Events) -> bool {
        let Self { set, ref input, ref mut walk, is_eager, pauses, ref mut piece, ref mut candidates } = *self;
        events.truncate(0);
        let (enough, mut must_pause) = (if is_eager { 1 } else { 64 }, false);
        while walk.has_more(input) {
            if events.len() >= enough || core::mem::replace(&mut must_pause, pauses) {
                return true;
            }
            // A start before the text has not been filtered.
            let earliest = walk.earliest_start(set, input);
            let (start, floor_end) = match earliest.map_or(Next::Candidate(0), |from| candidates.next(from)) {
                Next::Candidate(start) => (start, 0),
                Next::Floor(starts) => (starts.start, starts.end),
                // The caller may stop at a match that has been found already.
                Next::Unfiltered(_) if !events.is_empty() => return true,
                Next::Unfiltered(_) => {
                    candidates.filter(set, input.text, earliest.unwrap_or(0));
                    continue;
                }
            };
            if start > walk.at {
                walk.restart(set, input, start);
                *piece = FIRST_PIECE.min(set.longest_bytes / 4 * 4 + 4);
                if !walk.has_more(input) {
                    break;
                }
            }
            let len = if floor_end > walk.at && !is_eager { BLOCK } else { *piece };
            if floor_end <= walk.at {
                candidates.pay(set, walk.at, CANDIDATE_COST + len * set.floor_cost * SERIAL_FACTOR);
            }
            *piece = BLOCK.min(2 * len);
            let (before, reported) = (*walk, events.len());
            if !walk.advance(set, input, walk.at + len, is_eager, events) {
                break;
            } else if len == BLOCK && walk.node == before.node && events.len() == reported && !pauses {
                walk.skip_repeats(set, input, before.at);
            }
        }
        if events.room() == 0 {
            return true;
        }
        walk.settle(set, input, events);
        false
    }

    /// No match that has yet to be reported starts before this position.
    pub fn settled(&self) -> u64 {
        let start = |from: usize| match self.candidates.next(from) {
            Next::Candidate(start) | Next::Unfiltered(start) => start,
            Next::Floor(starts) => starts.start,
        };
        self.walk.earliest_start(self.set, &self.input).map_or(0, |from| self.input.base + start(from) as u64)
    }

    #[inline(always)]
    pub fn placer<'b>(&'b self, unfolder: &'b mut Unfolder) -> Placer<'b> {
        Placer { set: self.set, input: self.input, shrunk_until: self.walk.shrunk_until, unfolder }
    }

    /// Hands every event to `consume`, some at a time, until that breaks.
    #[inline(always)]
    pub fn for_each_batch<B>(
        &mut self,
        unfolder: &mut Unfolder,
        mut consume: impl FnMut(&[Event], Placer) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut events = Batch::new();
        loop {
            let has_more = self.fill(&mut events);
            if !events.is_empty() {
                consume(&events, self.placer(unfolder))?;
            }
            if !has_more {
                return Continue(());
            }
        }
    }
}
