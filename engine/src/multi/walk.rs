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

    /// The floor: walks to `until`, or until `events` is full. It returns what `round` does.
    #[inline(never)]
    pub fn floor(&mut self, automaton: &Automaton, text: &[u8], until: usize, is_last: bool, events: &mut Events) -> bool {
        let Some(dense) = &automaton.dense else {
            while self.at < until && events.room() > 0 {
                if !self.round(automaton, text, is_last, events) {
                    return false;
                }
            }
            return true;
        };
        // A copy stays in registers.
        let mut walk = *self;
        while walk.at < until && events.room() > 0 {
            // A block that overfills `events` is partly wasted.
            let (rest, most) = (&text[walk.at..until], 4 * events.room());
            if rest.len().min(most) >= WALKS * PARTS.0 {
                walk = walk.block::<{ PARTS.0 }>(automaton, dense, rest, events);
            } else if rest.len() >= WALKS * PARTS.1 {
                walk = walk.block::<{ PARTS.1 }>(automaton, dense, rest, events);
            } else {
                rest.iter().all(|&byte| walk.enter(automaton, dense, dense.step(walk.node as u16, byte), events));
            }
        }
        *self = Self { pending: automaton.trie.node(walk.node).depth as usize, ..walk };
        true
    }

    #[inline(never)]
    fn block<const PART: usize>(mut self, automaton: &Automaton, dense: &Dense, text: &[u8], events: &mut Events) -> Self {
        let mut log = [[0; PART]; WALKS];
        dense.walk(self.node as u16, text.as_chunks().0.first_chunk().expect("the caller measured it"), &mut log);
        for nodes in log.as_flattened().chunks(64) {
            // With overlaps a node's output is reported on entering it, and without them on leaving it.
            let (first, entered, mut outputs) = (self.at, self.node as u16, dense.outputs_among(nodes));
            if !automaton.overlapping {
                outputs = (outputs << 1 | u64::from(dense.has_output(entered))) & Word::low_bits(nodes.len());
            }
            while outputs != 0 {
                let index = outputs.trailing_zeros() as usize;
                (self.at, self.node) = (first + index, nodes.get(index.wrapping_sub(1)).map_or(entered, |&node| node).into());
                if !self.enter(automaton, dense, nodes[index], events) {
                    return self;
                }
                outputs &= outputs - 1;
            }
            (self.at, self.node) = (first + nodes.len(), nodes[nodes.len() - 1].into());
        }
        self
    }

    /// Takes one byte, which leads to `next`, unless `events` fills first. Says whether that still has room. It leaves
    /// `pending` stale.
    #[inline(always)]
    fn enter(&mut self, automaton: &Automaton, dense: &Dense, next: u16, events: &mut Events) -> bool {
        let trie = &automaton.trie;
        if automaton.overlapping {
            (self.at, self.node) = (self.at + 1, next.into());
            if dense.has_output(next) {
                events.push(Event { at: self.at, node: self.node });
            }
            return events.room() > 0;
        }
        // The table has taken these failure links in one step. Their pops are still to be reported.
        while dense.has_output(self.node as u16) && trie.node(self.node).depth >= trie.node(next.into()).depth {
            steps::take(1);
            let failed = trie.node(self.node);
            if failed.count > 0 {
                events.push(Event { at: self.at.wrapping_sub(failed.depth as usize), node: self.node });
            }
            self.node = failed.fail;
            if events.room() == 0 {
                return false;
            }
        }
        (self.at, self.node) = (self.at + 1, next.into());
        true
    }
}
