//! The search loop for many needles: filter, compare, shift, with the automaton alone as the floor.

use core::mem::replace;
use core::ops::ControlFlow;

use super::automaton::Automaton;
use super::events::Event;
use super::filters::Filters;
use super::marks::Marks;
use super::trie::ROOT;
use super::tuning::*;
use super::unicode_probes::FEWEST_PROBES;
use super::walk::{Events, Walk, is_half_full};
use crate::list::List;
use crate::single::budget::{Budget, Stretch};

/// How many events are taken at once, where the stack has room.
const BATCH: usize = 1024;

/// A search that can stop at any event, and go on.
#[repr(C)]
pub struct Searcher<'a> {
    automaton: &'a Automaton,
    text: &'a [u8],
    /// Whether the input ends with this text.
    is_last: bool,
    pub walk: Walk,
    account: Budget,
    stretch: Stretch,
    /// The filters cannot judge the starts from here on, because their windows may lie in the next chunk.
    filter_end: usize,
    /// How many starts the next block may have.
    block_len: usize,
    /// What marking this block cost. It is paid once its starts have been passed, out of what they have earned.
    block_cost: usize,
    /// The windows have had too many hits, and are not tried again before this.
    alone_until: usize,
    /// Only once, and only if the search will read the whole text.
    may_preload: bool,
    /// For a lone needle in Unicode case. A short text has no time to learn, and begins with one more.
    probe_count: u8,
    marks: Marks,
}

impl<'a> Searcher<'a> {
    /// A search that is `exhaustive` will not stop at an early match, so filtering far ahead is not wasted.
    #[inline(always)]
    pub fn new(automaton: &'a Automaton, text: &'a [u8], walk: Walk, is_last: bool, exhaustive: bool) -> Self {
        let end =
            automaton.filters.as_ref().map_or(0, |f| text.len().saturating_sub(if is_last { 0 } else { f.reach }));
        Self {
            automaton,
            text,
            is_last,
            walk,
            account: Budget::new(walk.at),
            stretch: Stretch::default(),
            filter_end: if end >= walk.at + MULTI_SHORTEST_FILTERED { end } else { 0 },
            block_len: if exhaustive { MULTI_BLOCK.1 } else { MULTI_BLOCK.0 },
            block_cost: 0,
            alone_until: 0,
            may_preload: exhaustive,
            probe_count: FEWEST_PROBES as u8 + u8::from(text.len() <= MULTI_BLOCK.1),
            marks: Marks::new(),
        }
    }

    /// Hands every event to `consume`, some at a time, until that breaks.
    #[inline(always)]
    pub fn for_each_batch<B>(&mut self, mut consume: impl FnMut(&[Event]) -> ControlFlow<B>) -> ControlFlow<B> {
        let mut events = List::<Event, BATCH>::new();
        loop {
            let more = self.fill(&mut events);
            consume(&events)?;
            if !more {
                return ControlFlow::Continue(());
            }
        }
    }

    /// Replaces `events` with the next ones. Says whether there may be more.
    #[inline(never)]
    pub fn fill(&mut self, events: &mut Events) -> bool {
        let (automaton, text) = (self.automaton, self.text);
        let mut more = true;
        events.truncate(0);
        while more && self.walk.at < text.len() {
            if is_half_full(events) {
                return true;
            }
            let at = self.walk.at;
            if at >= self.filter_end || at < self.stretch.end {
                let until = if at >= self.filter_end { text.len() } else { self.stretch.end.min(text.len()) };
                if at >= self.filter_end
                    && self.walk.node == ROOT
                    && let Some(Filters { prefixes: Some(prefixes), .. }) = &automaton.filters
                {
                    self.walk.at = prefixes.skip(text, at);
                    // That seldom leaves more than the last few bytes, which do not repay the floor's set-up.
                    if text.len() - self.walk.at < MULTI_SHORTEST_FILTERED
                        && self.walk.passes(automaton, &text[self.walk.at..])
                    {
                        self.walk.at = text.len();
                        break;
                    }
                }
                more = self.walk.floor(automaton, text, until, self.is_last, events);
            } else if at >= self.marks.starts().end && self.block_cost > 0 {
                let cost = replace(&mut self.block_cost, 0);
                self.charge(cost);
            } else if at >= self.marks.starts().end {
                self.filter_block();
            } else if self.skip_to_candidate() {
                more = self.walk.round(automaton, text, self.is_last, events);
                self.charge(MULTI_ROUND_COST);
            }
        }
        // A node that cannot go on need not wait for the next byte. At the end of the input, none can.
        let is_done = |node: u32| node != ROOT && (self.is_last || automaton.trie.node(node).is_leaf());
        while events.room() > 0 && is_done(self.walk.node) {
            self.walk.shift(automaton, text, events);
        }
        is_done(self.walk.node)
    }

    #[inline(always)]
    fn charge(&mut self, cost: usize) {
        let rate = self.automaton.floor_cost;
        if self.account.charge(self.walk.at, rate, cost, MULTI_BLOCK.1 * rate) > MULTI_CREDIT * rate {
            self.stretch =
                self.stretch.next(self.walk.at, self.account.debt() / rate, crate::single::tuning::FLOOR_STRETCH);
            self.account = Budget::new(self.stretch.end);
            self.block_len = MULTI_BLOCK.0;
            if let Some(dense) = &self.automaton.dense
                && replace(&mut self.may_preload, false)
                && dense.memory() / PRELOAD_PER_BYTE <= self.text.len() - self.walk.at
            {
                dense.preload();
            }
        }
    }

    /// Marks the next block's candidates. It gives up if that costs more than the floor would.
    #[inline(always)]
    fn filter_block(&mut self) {
        let (at, Some(filters)) = (self.walk.at, &self.automaton.filters) else { return };
        let starts = at..self.filter_end.min(at + self.block_len);
        self.marks.reset(starts.clone(), false);
        let limit = (starts.len() + MULTI_CREDIT) * self.automaton.floor_cost / MULTI_HIT_COST;
        let hits = if at >= self.alone_until {
            filters.mark(self.text, &mut self.marks, limit, &mut self.probe_count)
        } else {
            None
        };
        let hits = hits.or_else(|| {
            let hits = filters.mark_alone(self.text, &mut self.marks, limit);
            if hits.is_some() && at >= self.alone_until {
                self.alone_until = at + BLOCKS_ALONE * starts.len();
            }
            hits
        });
        if let Some(hits) = hits {
            self.block_cost = hits * MULTI_HIT_COST + filters.cost * starts.len() / 1024;
            self.block_len = MULTI_BLOCK.1.min(4 * self.block_len);
            if self.marks.is_empty() && self.walk.node == ROOT {
                self.walk.at = starts.end;
            }
        } else {
            // Every start is a candidate, for a long block. The account says whether the floor would be quicker.
            self.marks.reset(at..self.filter_end.min(at + MULTI_BLOCK.1), true);
            self.block_len = MULTI_BLOCK.0;
        }
    }

    /// If no match can start in the pending bytes, moves to the next candidate. Says whether there is one.
    #[inline(always)]
    fn skip_to_candidate(&mut self) -> bool {
        let (Walk { at, pending, .. }, block) = (self.walk, self.marks.starts());
        // Starts before the block have not been filtered.
        if at - block.start < pending {
            return true;
        }
        let candidate = self.marks.next(at - pending);
        if candidate >= at {
            self.walk = Walk { at: candidate, pending: 0, node: ROOT };
        }
        candidate < block.end
    }
}
