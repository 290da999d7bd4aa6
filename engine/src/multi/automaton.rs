//! All that is built from a set of needles.

use alloc::vec::Vec;

use super::dense::Dense;
use super::filters::Filters;
use super::links::{self, Pop};
use super::trie::Trie;
use super::tuning::{DENSE_BYTES_PER_CYCLE, DENSE_COST, TRIE_COST};
use super::{Folding, MAX_NEEDLE_BYTES};
use crate::error::Error;
use crate::fallible;
use crate::text::unicode::{Folded, MAX_SHRINK};

/// It may keep this much for each byte of the needles, and this much more. The trie and its links always fit.
const MEMORY: (usize, usize) = (32, (8 << 20) - (64 << 10));

pub struct Automaton {
    pub folding: Folding,
    pub overlapping: bool,
    pub trie: Trie,
    /// Each needle's length, folded.
    pub lens: Vec<u32>,
    /// With overlaps, each needle's longest proper suffix that is a needle too.
    pub shorter: Vec<u32>,
    /// Without overlaps, the failure pops.
    pub pops: Vec<Pop>,
    pub dense: Option<Dense>,
    /// What a byte of the floor costs.
    pub floor_cost: usize,
    pub filters: Option<Filters>,
    /// The most bytes that a match can take.
    pub longest: usize,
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
        mark_single_matches(&mut trie, &lens, &pops, overlapping);
        let used = trie.memory() + size_of_val(&*lens) + size_of_val(&*shorter) + size_of_val(&*pops);
        let room = total.saturating_mul(MEMORY.0).saturating_add(MEMORY.1).saturating_sub(used);
        let filters = Filters::new(&mut folded, folding, room)?;
        let room = room.saturating_sub(filters.as_ref().map_or(0, Filters::memory));
        let dense = match folding {
            Folding::Unicode => None,
            _ => Dense::new(&trie, &edges, folding == Folding::Ascii, room)?,
        };
        let floor_cost = dense
            .as_ref()
            .map_or(TRIE_COST, |dense| dense.lookups() * (DENSE_COST + dense.memory() / DENSE_BYTES_PER_CYCLE));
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

/// Marks a node's count as the length of its only match, whose needle is then its output. Most outputs are like that,
/// and need no lookup. Without overlaps, the match must start where the node's string does.
pub const SINGLE: u32 = 1 << 31;

fn mark_single_matches(trie: &mut Trie, lens: &[u32], pops: &[Pop], overlapping: bool) {
    for node in trie.nodes.iter_mut().filter(|node| node.count == 1) {
        let first = if overlapping { Pop { offset: 0, needle: node.output } } else { pops[node.output as usize] };
        if first.offset == 0 {
            (node.output, node.count) = (first.needle, SINGLE | lens[first.needle as usize]);
        }
    }
}
