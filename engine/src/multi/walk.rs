//! KMP on the trie: compare, and shift. No byte is read again after it has matched.

use super::Folding;
use super::automaton::Automaton;
use super::events::Event;
use super::trie::ROOT;
use crate::arch::{Vector, Word};
use crate::list::AnyList;
use crate::steps;
use crate::text::unicode::{self, Folded};
use crate::text::{Case, difference};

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
                events.push(Event::new(self.at, automaton.trie.node(self.node)));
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
            events.push(Event::new(self.at.wrapping_sub(self.pending), node));
        }
        let dropped = (node.depth - automaton.trie.node(node.fail).depth) as usize;
        self.pending -= match self.pending == node.depth as usize {
            true => dropped,
            false => unicode::unfolded_prefix(&text[self.at - self.pending..], dropped),
        };
        self.node = node.fail;
    }
}
