//! Counts the matches of each needle, in linear time however many they are.

use alloc::vec::Vec;

use crate::error::Error;
use crate::multi::Set;
use crate::{fallible, steps};

/// For each needle, how often it was the longest match to end somewhere.
pub struct Tally(Vec<u64>);

impl Tally {
    pub fn new(set: &Set) -> Result<Self, Error> {
        fallible::filled(0, set.len()).map(Self)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, needle: usize) {
        self.0[needle] += 1;
    }

    /// How many matches each needle has. A needle has fewer suffixes than symbols, so this is linear in the needles.
    pub fn counts(self, set: &Set) -> Result<Vec<u64>, Error> {
        let (trie, automaton) = (&set.layout().trie, &set.layout().automaton);
        let mut counts = fallible::filled(0_u64, set.len())?;
        for (longest, count) in (0..).zip(self.0).filter(|&(_, count)| count > 0) {
            let suffixes = core::iter::successors(Some(longest), |&needle| automaton.shorter(needle));
            for needle in suffixes.take(set.layout().facts.longest_key) {
                steps::take(1);
                let total = &mut counts[trie.clamp_needle(needle) as usize];
                *total = total.saturating_add(count);
            }
        }
        Ok(counts)
    }
}
