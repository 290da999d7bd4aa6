//! Finds room in the double array for a node's children.
//!
//! The array grows for k children only if each of 765 bases among its last 1,024 slots is taken, or leads to a taken
//! slot. A node rules out k + 1 bases at most. So those slots and the 256 after them then hold 765 / (k + 1) + k nodes,
//! which is at least 54. That bounds the array at 24 slots for each node, which kmpx.h builds on.

use alloc::vec::Vec;

use crate::error::Error;
use crate::multi::search::LEAF_BASE;
use crate::multi::tuning::SLOT_WINDOW;
use crate::{fallible, steps};

/// No base is a multiple of this. So an empty slot, whose label is its own number's low byte, is no node's child.
const UNUSED_BASES: usize = 256;

pub fn label_of_empty(slot: usize) -> u8 {
    (slot % UNUSED_BASES) as u8
}

pub struct Slots {
    /// A bit for each slot that has a node, and for each base that has been given out or may not be.
    taken: Vec<u64>,
    bases: Vec<u64>,
    /// By label: no lower base has room for a child with it.
    lowest: [usize; 256],
    /// Just past the last slot that is taken.
    end: usize,
}

/// The 64 bits from one on.
#[inline(always)]
fn bits_from(words: &[u64], first: usize) -> u64 {
    let [low, high] = [words[first / 64], words[first / 64 + 1]].map(u128::from);
    ((high << 64 | low) >> (first % 64)) as u64
}

impl Slots {
    pub fn new() -> Self {
        // No base may lead to the root, or be that of the leaves.
        Self { taken: Vec::new(), bases: Vec::new(), lowest: [LEAF_BASE as usize + 1; _], end: 1 }
    }

    /// Takes the slots for one or more labels, which must rise, from the first base that has room.
    /// It passes over old gaps, so its cost is bounded.
    #[inline(always)]
    pub fn place(&mut self, labels: impl ExactSizeIterator<Item = u8> + Clone) -> Result<usize, Error> {
        while 64 * self.taken.len() < self.end + 3 * UNUSED_BASES {
            fallible::extend(&mut self.taken, &[0; UNUSED_BASES / 64])?;
            fallible::extend(&mut self.bases, &[1, 0, 0, 0])?;
        }
        let (labels, count) = (labels.clone().map(usize::from), labels.len());
        let first = labels.clone().next().unwrap_or(0);
        let mut base = self.lowest[first].max(self.end.saturating_sub(SLOT_WINDOW));
        loop {
            steps::take(1);
            let used = labels
                .clone()
                .fold(bits_from(&self.bases, base), |used, label| used | bits_from(&self.taken, base + label));
            base += used.trailing_ones() as usize;
            if used != u64::MAX {
                break;
            }
        }
        if count == 1 {
            self.lowest[first] = base + 1;
        }
        self.bases[base / 64] |= 1 << (base % 64);
        for slot in labels.map(|label| base + label) {
            self.taken[slot / 64] |= 1 << (slot % 64);
            self.end = self.end.max(slot + 1);
        }
        Ok(base)
    }
}
