//! All that is built from a set of needles, and how a node's output becomes matches.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::filters::Filters;
use super::{Folding, MAX_NEEDLE_BYTES, Match};
use crate::error::Error;
use crate::kmp::dense::Dense;
use crate::kmp::links::{self, Pop};
use crate::kmp::trie::{ROOT, Trie};
use crate::search::tuning::{DENSE_BYTES_PER_CYCLE, DENSE_COST, TRIE_COST};
use crate::text::unicode::{self, Folded, MAX_SHRINK};
use crate::{fallible, steps};

/// It may keep this much for each byte of the needles, and this much more. The trie and its links always fit.
const MEMORY: (usize, usize) = (32, (8 << 20) - (64 << 10));

pub struct Automaton {
    pub folding: Folding,
    pub overlapping: bool,
    pub trie: Trie,
    /// Each needle's length, folded.
    pub lens: Vec<u32>,
    /// With overlaps, each needle's longest proper suffix that is a needle too.
    shorter: Vec<u32>,
    /// Without overlaps, the failure pops.
    pops: Vec<Pop>,
    pub dense: Option<Dense>,
    /// What a byte of the floor costs.
    pub floor_cost: usize,
    pub filters: Option<Filters>,
    /// The most bytes that a match can take.
    pub longest: usize,
}

/// A node with an output. With overlaps, `at` is where its string ends; without, where it starts. In a stream that may
/// be in an earlier chunk: negative, and wrapped.
#[derive(Clone, Copy)]
pub struct Event {
    pub at: usize,
    pub node: u32,
}

impl Automaton {
    pub fn new<'a>(
        needles: impl Iterator<Item = &'a [u8]> + Clone,
        folding: Folding,
        overlapping: bool,
    ) -> Result<Self, Error> {
        let (mut count, mut total) = (0, 0_usize);
        for needle in needles.clone() {
            (count, total) = (count + 1, total.saturating_add(needle.len()));
            if total > MAX_NEEDLE_BYTES {
                return Err(Error::TooLong);
            } else if needle.is_empty() {
                return Err(Error::Empty);
            }
        }
        let (mut bytes, mut lens) = (fallible::with_capacity(total)?, fallible::with_capacity(count)?);
        for needle in needles.take(count) {
            let start = bytes.len();
            append_folded(&mut bytes, needle, folding)?;
            lens.push((bytes.len() - start) as u32);
        }
        let (mut folded, mut rest) = (fallible::with_capacity(count)?, &bytes[..]);
        folded.extend(lens.iter().filter_map(|&len| rest.split_off(..len as usize)));

        let mut trie = Trie::new(&folded)?;
        let edges = trie.breadth_first()?;
        let (shorter, pops) = match overlapping {
            true => (links::link_overlapping(&mut trie, &edges, count)?, Vec::new()),
            false => (Vec::new(), links::link_leftmost(&mut trie, &edges)?),
        };
        let used = trie.memory() + size_of_val(&*lens) + size_of_val(&*shorter) + size_of_val(&*pops);
        let room = total.saturating_mul(MEMORY.0).saturating_add(MEMORY.1).saturating_sub(used);
        let filters = Filters::new(&mut folded, folding, room)?;
        let room = room.saturating_sub(filters.as_ref().map_or(0, Filters::memory));
        let dense = match folding {
            Folding::Unicode => None,
            _ => Dense::new(&trie, &edges, folding == Folding::Ascii, room)?,
        };
        let floor_cost = dense.as_ref().map_or(TRIE_COST, |dense| DENSE_COST + dense.memory() / DENSE_BYTES_PER_CYCLE);
        let longest =
            lens.iter().max().map_or(0, |&len| len as usize) * if folding == Folding::Unicode { MAX_SHRINK } else { 1 };
        Ok(Self { folding, overlapping, trie, lens, shorter, pops, dense, floor_cost, filters, longest })
    }

    /// The needle, if there is just one and the search for one needle can fold it.
    pub fn only_needle(&self) -> Option<&[u8]> {
        match *self.lens {
            [len] if self.folding != Folding::Unicode => Some(&self.trie.labels[..len as usize]),
            _ => None,
        }
    }

    /// Visits the matches of each event. Each common kind of search has a loop of its own, with no test of its kind.
    #[inline(always)]
    pub fn each_event<'a, B>(
        &'a self,
        events: &[Event],
        text: &'a [u8],
        base: u64,
        mut visit: impl FnMut(EventMatches<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        // Copies stay in registers, where `visit`'s writes cannot seem to change them.
        let (nodes, blank) = (&self.trie.nodes[..], self.matches(Event { at: 0, node: ROOT }, text, base));
        let mut each = {
            #[inline(always)]
            |overlapping, unicode| {
                for &event in events {
                    let node = &nodes[event.node as usize];
                    visit(EventMatches {
                        overlapping,
                        unicode,
                        at: event.at,
                        next: node.output,
                        left: node.count,
                        ..blank
                    })?;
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
        let node = self.trie.node(event.node);
        let (overlapping, unicode) = (self.overlapping, self.folding == Folding::Unicode);
        EventMatches {
            lens: &self.lens,
            shorter: &self.shorter,
            pops: &self.pops,
            overlapping,
            unicode,
            text,
            base,
            at: event.at,
            folded: 0,
            next: node.output,
            left: node.count,
        }
    }
}

fn append_folded(bytes: &mut Vec<u8>, mut needle: &[u8], folding: Folding) -> Result<(), Error> {
    bytes.try_reserve(needle.len())?;
    match folding {
        Folding::None => bytes.extend_from_slice(needle),
        Folding::Ascii => bytes.extend(needle.iter().map(u8::to_ascii_lowercase)),
        Folding::Unicode => {
            str::from_utf8(needle).map_err(|_| Error::Encoding)?;
            while let Some(character) = Folded::first(needle) {
                bytes.extend_from_slice(character.bytes());
                needle = &needle[character.read..];
            }
        }
    }
    Ok(())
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
}

impl EventMatches<'_> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.left as usize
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
        let (start, end, needle) = if self.overlapping {
            let needle = self.next as usize;
            let len = self.lens[needle] as usize;
            let len = if self.unicode { unicode::unfolded_suffix(&self.text[..self.at], len) } else { len };
            self.next = self.shorter[needle];
            (self.at.wrapping_sub(len), self.at, needle)
        } else {
            let Pop { offset, needle } = self.pops[self.next as usize];
            self.next += 1;
            let end = offset + self.lens[needle as usize];
            (self.advance_to(offset as usize), self.advance_to(end as usize), needle as usize)
        };
        let position = |at: usize| self.base.wrapping_add(at as isize as u64);
        Some(Match { start: position(start), end: position(end), needle })
    }
}
