//! The automaton of a small set as a table, with a row for each slot and a column for each class. Its failure links have
//! been followed beforehand, so a step is one load.
//!
//! A step waits for the last one's load. So where keys are short, several parts of the text are walked in turn. Each part
//! but the first begins at the root, a key's length early, and so has the right state when it comes to its own symbols.

use core::ops::ControlFlow::{self, Continue};

use super::automaton::Suffixes;
use super::report::Report;
use super::trie::Trie;
use crate::arch::each;
use crate::list::List;
use crate::multi::image::Fields;
use crate::multi::tuning::{TABLE_PART, TABLE_PARTS};
use crate::steps;

/// An entry is twice the place of the next row, plus this if a needle ends that row's string.
pub const HAS_OUTPUT: u32 = 1;

const BLOCK: usize = TABLE_PARTS * TABLE_PART;

#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [[u8; 4]],
    columns: u32,
    /// 2^32 over the columns, rounded up.
    reciprocal: u64,
    longest_key: usize,
}

/// What reporting needs.
#[derive(Clone, Copy)]
pub struct Endings<'a> {
    pub trie: &'a Trie<'a>,
    pub suffixes: &'a Suffixes<'a>,
    /// No match starts before this position.
    pub settled: u64,
}

impl Endings<'_> {
    #[inline(always)]
    fn report(self, slot: u32, end: u64, report: &mut Report) -> ControlFlow<()> {
        self.suffixes.report(self.trie, self.trie.needle(slot), end, (end - self.settled) as u32, report)
    }
}

impl<'a> Table<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let columns = fields.number().filter(|columns| (1..=256).contains(columns))? as u32;
        let reciprocal = (1_u64 << 32).div_ceil(columns.into());
        Some(Self { columns, reciprocal, longest_key: fields.number()?, entries: fields.list()?.as_chunks().0 })
    }

    #[inline(always)]
    fn step(&self, trie: &Trie, entry: u32, symbol: u8) -> u32 {
        let place = (entry / 2) as usize + usize::from(trie.classes[usize::from(symbol)]);
        self.entries.get(place).map_or(0, |&entry| u32::from_le_bytes(entry))
    }

    #[inline(always)]
    fn slot(&self, entry: u32) -> u32 {
        ((u64::from(entry / 2) * self.reciprocal) >> 32) as u32
    }

    /// Reads some symbols, of which the first is at `position`. Returns the slot that they lead to.
    #[inline(always)]
    pub fn run(
        self,
        endings: Endings,
        slot: u32,
        mut symbols: &[u8],
        mut position: u64,
        report: &mut Report,
    ) -> ControlFlow<(), u32> {
        steps::take(symbols.len());
        let mut entry = slot.wrapping_mul(2 * self.columns);
        while let Some((block, rest)) = symbols.split_first_chunk().filter(|_| self.longest_key <= TABLE_PART) {
            entry = self.run_block(endings, entry, block, position, report)?;
            symbols = rest;
            position += block.len() as u64;
        }
        for &symbol in symbols {
            entry = self.step(endings.trie, entry, symbol);
            position += 1;
            if entry & HAS_OUTPUT != 0 {
                endings.report(self.slot(entry), position, report)?;
            }
        }
        Continue(self.slot(entry))
    }

    #[inline(never)]
    fn run_block(
        self,
        endings: Endings,
        first: u32,
        block: &[u8; BLOCK],
        position: u64,
        report: &mut Report,
    ) -> ControlFlow<(), u32> {
        let mut entries = [0; _];
        if self.run_parts(endings.trie, first, block, &mut entries) {
            let mut outputs = List::<u16, BLOCK>::new();
            outputs.push_marked(BLOCK, |at| (entries[at] & HAS_OUTPUT != 0, at as u16));
            for &at in outputs.iter() {
                endings.report(self.slot(entries[usize::from(at)]), position + u64::from(at) + 1, report)?;
            }
        }
        Continue(entries[BLOCK - 1])
    }

    /// Writes the entry that each symbol of a block leads to, and says whether any has an output.
    #[inline(never)]
    fn run_parts(self, trie: &Trie, first: u32, block: &[u8; BLOCK], entries: &mut [u32; BLOCK]) -> bool {
        steps::take(TABLE_PARTS * self.longest_key);
        let mut current = [0; TABLE_PARTS];
        for at in TABLE_PART.saturating_sub(self.longest_key)..TABLE_PART {
            each!(part < TABLE_PARTS - 1 => {
                current[part + 1] = self.step(trie, current[part + 1], block[part * TABLE_PART + at]);
            });
        }
        current[0] = first;
        for at in 0..TABLE_PART {
            each!(part < TABLE_PARTS => {
                current[part] = self.step(trie, current[part], block[part * TABLE_PART + at]);
                entries[part * TABLE_PART + at] = current[part];
            });
        }
        entries.iter().fold(0, |any, entry| any | entry) & HAS_OUTPUT != 0
    }
}
