//! KMP on the trie: compare, and shift. No byte is read again after it has matched.

use super::Folding;
use super::automaton::{Automaton, Event};
use crate::arch::{Vector, Word};
use crate::kmp::dense::{Dense, WALKS};
use crate::kmp::trie::ROOT;
use crate::list::AnyList;
use crate::steps;
use crate::text::unicode::{self, Folded};
use crate::text::{Case, difference};

/// The parts of the dense automaton's long and short blocks. Many small periods divide them.
const PARTS: (usize, usize) = (240, 60);

pub type Events = AnyList<Event>;

/// Time to hand the events on. A block of the dense automaton that overfills them is partly wasted.
#[inline(always)]
pub fn is_half_full(events: &Events) -> bool {
    events.len() >= events.room()
}

/// The whole state of a search: the last `pending` bytes before `at` are the string of `node`.
#[derive(Clone, Copy, Default)]
pub struct Walk {
    pub at: usize,
    pub pending: usize,
    pub node: u32,
}

impl Walk {
    /// Compares, and then shifts. It stops early if `events`, which must have room, fills. Returns false if it has
    /// reached the end of the text, or a character that may run on past it.
    #[inline(always)]
    pub fn round(&mut self, automaton: &Automaton, text: &[u8], is_last: bool, events: &mut Events) -> bool {
        let more = self.descend(automaton, text, is_last, events);
        if more && events.room() > 0 {
            if self.node == ROOT {
                // The rest of a character starts no match either.
                self.at += 1;
            } else {
                self.shift(automaton, text, events);
            }
        }
        more
    }

    /// The comparing half of `round`: follows the text down the trie as far as it goes.
    #[inline(always)]
    pub fn descend(&mut self, automaton: &Automaton, text: &[u8], is_last: bool, events: &mut Events) -> bool {
        steps::take(4);
        loop {
            let Some(rest @ [_, ..]) = text.get(self.at..) else { return false };
            let moved = match automaton.folding {
                Folding::None => self.compare::<false>(automaton, rest),
                Folding::Ascii => self.compare::<true>(automaton, rest),
                Folding::Unicode => match Folded::first(rest).or(is_last.then_some(Folded::INVALID)) {
                    Some(character) => self.take_character(automaton, character),
                    None => return false,
                },
            };
            if !moved {
                return true;
            } else if automaton.overlapping && automaton.trie.node(self.node).count > 0 {
                events.push(Event { at: self.at, node: self.node });
                if events.room() == 0 {
                    return true;
                }
            }
        }
    }

    /// Moves down one branch, or along one path. Says whether it moved.
    #[inline(always)]
    fn compare<const FOLD: bool>(&mut self, automaton: &Automaton, rest: &[u8]) -> bool {
        let (trie, from) = (&automaton.trie, self.node);
        let (limit, mut equal) = (trie.node(from).path_len().min(rest.len()), 0);
        if limit == 0 {
            let Some(child) = trie.child(from, Case::ascii_if(FOLD).fold(rest[0])) else { return false };
            (self.node, equal) = (child, 1);
        } else {
            loop {
                steps::take(1);
                let labels = Word::read(&trie.labels[from as usize + equal..]);
                let more = difference::<Word, FOLD>(labels, Word::read(&rest[equal..])).0.trailing_zeros() as usize / 8;
                equal += more;
                if more < Word::LANES || equal >= limit {
                    break;
                }
            }
            equal = equal.min(limit);
            self.node += equal as u32;
        }
        (self.at, self.pending) = (self.at + equal, self.pending + equal);
        equal > 0
    }

    /// Moves down by all of a character's bytes, or by none. Says whether it moved.
    #[inline(always)]
    fn take_character(&mut self, automaton: &Automaton, character: Folded) -> bool {
        let child = character.bytes().iter().try_fold(self.node, |node, &byte| automaton.trie.child(node, byte));
        if let Some(node) = child {
            *self = Self { at: self.at + character.read, pending: self.pending + character.read, node };
        }
        child.is_some()
    }

    /// Follows the failure link. Without overlaps, that settles the node's pops, for which `events` must have room.
    #[inline(always)]
    pub fn shift(&mut self, automaton: &Automaton, text: &[u8], events: &mut Events) {
        let node = automaton.trie.node(self.node);
        if !automaton.overlapping && node.count > 0 {
            events.push(Event { at: self.at.wrapping_sub(self.pending), node: self.node });
        }
        let dropped = (node.depth - automaton.trie.node(node.fail).depth) as usize;
        self.pending -= match self.pending == node.depth as usize {
            true => dropped,
            false => unicode::unfolded_prefix(&text[self.at - self.pending..], dropped),
        };
        self.node = node.fail;
    }

    /// The floor: walks to `until`, or until `events` is half full. It returns what `round` does.
    #[inline(never)]
    pub fn floor(
        &mut self,
        automaton: &Automaton,
        text: &[u8],
        until: usize,
        is_last: bool,
        events: &mut Events,
    ) -> bool {
        let Some(dense) = &automaton.dense else {
            while self.at < until && !is_half_full(events) {
                if !self.round(automaton, text, is_last, events) {
                    return false;
                }
            }
            return true;
        };
        let text = &text[..until];
        let walk = if automaton.overlapping {
            self.dense::<true>(automaton, dense, text, events)
        } else {
            self.dense::<false>(automaton, dense, text, events)
        };
        *self = Self { pending: automaton.trie.node(walk.node).depth as usize, ..walk };
        true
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
            if rest.len() >= WALKS * PARTS.0 && walked > 4 * events.len() {
                self = self.block::<{ PARTS.0 }, OVERLAPPING>(automaton, dense, rest, events);
                continue;
            } else if rest.len() >= WALKS * PARTS.1 && walked > 0 {
                self = self.block::<{ PARTS.1 }, OVERLAPPING>(automaton, dense, rest, events);
            } else {
                for &byte in if rest.len() >= WALKS * PARTS.1 { &rest[..PARTS.1] } else { rest } {
                    let next = dense.step(self.node as u16, byte);
                    if !dense.reports::<OVERLAPPING>(self.node as u16, next) {
                        (self.at, self.node) = (self.at + 1, next.into());
                    } else if !self.report::<OVERLAPPING>(automaton, next, events) {
                        break;
                    }
                }
            }
            self.repeat(before, first_event, text, events);
        }
        self
    }

    #[inline(never)]
    fn block<const PART: usize, const OVERLAPPING: bool>(
        mut self,
        automaton: &Automaton,
        dense: &Dense,
        text: &[u8],
        events: &mut Events,
    ) -> Self {
        let mut log = [[0; PART]; WALKS];
        dense.walk(self.node as u16, text.as_chunks().0.first_chunk().expect("the caller measured it"), &mut log);
        let (mut first, mut before) = (self.at, self.node as u16);
        for nodes in log.as_flattened().chunks(64) {
            let mut reporting = dense.reporting::<OVERLAPPING>(before, nodes);
            while reporting != 0 {
                let index = reporting.trailing_zeros() as usize;
                let mut walk = Self {
                    at: first + index,
                    pending: 0,
                    node: nodes.get(index.wrapping_sub(1)).map_or(before, |&node| node).into(),
                };
                if !walk.report::<OVERLAPPING>(automaton, nodes[index], events) {
                    return walk;
                }
                reporting &= reporting - 1;
            }
            (first, before) = (first + nodes.len(), nodes[nodes.len() - 1]);
        }
        (self.at, self.node) = (first, before.into());
        self
    }

    /// If the walk has come back to the node that it had `before`, then each repeat of the bytes between ends there
    /// too, with the same events. This takes those repeats without walking them.
    #[inline(always)]
    fn repeat(&mut self, before: Self, first_event: usize, text: &[u8], events: &mut Events) {
        let (bytes, count) = (&text[before.at..self.at], events.len() - first_event);
        while self.node == before.node
            && !bytes.is_empty()
            && events.room() > count
            && text[self.at..].starts_with(bytes)
        {
            steps::take(count + bytes.len() / Word::LANES);
            events.repeat_last(count, |event| Event { at: event.at.wrapping_add(bytes.len()), ..event });
            self.at += bytes.len();
        }
    }

    /// Takes one byte, whose step to `next` reports, unless `events` fills first. Says whether that still has room.
    #[inline(always)]
    fn report<const OVERLAPPING: bool>(&mut self, automaton: &Automaton, next: u16, events: &mut Events) -> bool {
        if OVERLAPPING {
            events.push(Event { at: self.at + 1, node: next.into() });
        } else {
            // The table has taken these failure links in one step. Their pops are still to be reported.
            let (depth, mut failed) = (automaton.trie.node(next.into()).depth.max(1), automaton.trie.node(self.node));
            while failed.depth >= depth {
                steps::take(1);
                if events.room() == 0 {
                    return false;
                } else if failed.count > 0 {
                    events.push(Event { at: self.at.wrapping_sub(failed.depth as usize), node: self.node });
                }
                (self.node, failed) = (failed.fail, automaton.trie.node(failed.fail));
            }
        }
        (self.at, self.node) = (self.at + 1, next.into());
        events.room() > 0
    }
}
