//! The floor: Aho-Corasick, which is KMP's failure function on a trie.
//!
//! Where a node has no child for the next symbol, it fails to the longest suffix of its string at which a match may still
//! start. Each failure lowers the depth, and each symbol raises it by one at most. So n symbols take 2n steps at most.

use core::ops::ControlFlow::{self, Continue};

use super::report::{Report, Wanted};
use super::table::{Endings, Table};
use super::trie::{LEAF_BASE, ROOT, Trie};
use crate::multi::image::Fields;
use crate::multi::image::column::Column;
use crate::multi::image::saved::Saved;
use crate::steps;

/// A node, and the length of its string. The default is the root.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub slot: u32,
    pub depth: u32,
}

/// With overlaps, entering a node reports the needles that end its string.
#[derive(Clone, Copy)]
pub struct Suffixes<'a> {
    /// For each needle, a link to the longest other that ends it.
    shorter: Column<'a>,
    /// For each needle, how many end it, with itself.
    counts: Column<'a>,
}

/// Without overlaps, failing from a node reports its pops: the matches in its string that are then settled. This is
/// LinMaxMatch (Song and others, "Fast WordPiece Tokenization", 2021). A node's pops are the front of a linked list.
#[derive(Clone, Copy)]
pub struct Pops<'a> {
    /// For each node, a link to its last pop.
    lasts: Column<'a>,
    /// For each pop: its needle, where it ends in the node's string, the first pop of its list, and the next.
    needles: Column<'a>,
    ends: Column<'a>,
    firsts: Column<'a>,
    nexts: Column<'a>,
}

#[derive(Clone, Copy)]
pub enum Outputs<'a> {
    Overlapping(Suffixes<'a>),
    Apart(Pops<'a>),
}

#[derive(Clone, Copy)]
pub struct Automaton<'a> {
    /// For each node, the one that it fails to, and its own depth.
    fails: Column<'a>,
    depths: Column<'a>,
    pub outputs: Outputs<'a>,
    table: Option<Table<'a>>,
    /// A match starts only at a position with none of these bits, which is where a unit does.
    inside_unit: u64,
}

impl Suffixes<'_> {
    /// Reports a needle that ends at `end` and has at most `depth` symbols, and if they are wanted those that end it.
    #[inline(always)]
    pub fn report(&self, trie: &Trie, mut needle: u32, end: u64, depth: u32, report: &mut Report) -> ControlFlow<()> {
        let mut len = trie.lens.get(needle).min(depth);
        while len > 0 {
            report.push(end, len, trie.clamp_needle(needle))?;
            match self.shorter.link(needle) {
                Some(shorter) if report.wanted != Wanted::LONGEST => needle = shorter,
                _ => break,
            }
            len = trie.lens.get(needle).min(len - 1);
        }
        Continue(())
    }
}

impl Pops<'_> {
    /// Reports the pops of a node whose string ends at `position`. Returns how many of its symbols follow the last.
    #[inline(always)]
    fn report(&self, trie: &Trie, state: State, position: u64, report: &mut Report) -> ControlFlow<(), u32> {
        let Some(last) = self.lasts.link(state.slot) else { return Continue(state.depth) };
        let string_start = position - u64::from(state.depth);
        let mut pop = self.firsts.get(last);
        let mut covered = 0;
        while covered < state.depth {
            let needle = trie.clamp_needle(self.needles.get(pop));
            let end = self.ends.get(pop).clamp(covered + 1, state.depth);
            report.push(string_start + u64::from(end), trie.lens.get(needle).min(end - covered), needle)?;
            covered = end;
            if pop == last {
                break;
            }
            pop = self.nexts.get(pop);
        }
        Continue(state.depth - covered)
    }
}

impl<'a> Automaton<'a> {
    pub fn read(fields: &mut Fields<'a>, saved: &Saved) -> Option<Self> {
        let mut column = || Column::read(fields);
        let fails = column()?;
        let depths = column()?;
        let outputs = if saved.options.overlaps() {
            Outputs::Overlapping(Suffixes { shorter: column()?, counts: column()? })
        } else {
            Outputs::Apart(Pops {
                lasts: column()?,
                needles: column()?,
                ends: column()?,
                firsts: column()?,
                nexts: column()?,
            })
        };
        let table = fields.optional(Table::read)?;
        Some(Self { fails, depths, outputs, table, inside_unit: saved.width.bytes() as u64 - 1 })
    }

    pub fn is_empty(&self) -> bool {
        !matches!(self.outputs, Outputs::Apart(pops) if !pops.lasts.is_all_zero())
    }

    /// How many matches end where one of `Wanted::LONGEST` does.
    #[inline(always)]
    pub fn matches_with(&self, needle: usize) -> u64 {
        match &self.outputs {
            Outputs::Overlapping(suffixes) => suffixes.counts.get(needle as u32).into(),
            Outputs::Apart(_) => 1,
        }
    }

    /// The longest other needle that matches wherever this one does.
    pub fn shorter(&self, needle: u32) -> Option<u32> {
        match &self.outputs {
            Outputs::Overlapping(suffixes) => suffixes.shorter.link(needle),
            Outputs::Apart(_) => None,
        }
    }

    /// Follows the failure link of a node other than the root, whose string ends at `position`.
    #[inline(always)]
    fn fail(&self, trie: &Trie, state: State, position: u64, report: &mut Report) -> ControlFlow<(), State> {
        debug_assert!(state.depth > 0);
        steps::take(1);
        let mut deepest = state.depth - 1;
        if let Outputs::Apart(pops) = &self.outputs {
            deepest = deepest.min(pops.report(trie, state, position, report)?);
        }
        let slot = self.fails.get(state.slot);
        Continue(State { slot, depth: self.depths.get(slot).min(deepest) })
    }

    /// Reads some symbols, of which the first is at `position`.
    #[inline(always)]
    pub fn run(
        &self,
        trie: &Trie,
        state: State,
        symbols: &[u8],
        position: u64,
        report: &mut Report,
    ) -> ControlFlow<(), State> {
        let (Some(table), Outputs::Overlapping(suffixes)) = (self.table, &self.outputs) else {
            return self.follow_links(trie, state, symbols, position, report);
        };
        let endings = Endings { trie, suffixes, settled: position - u64::from(state.depth) };
        let slot = table.run(endings, state.slot, symbols, position, report)?;
        Continue(State { slot, depth: self.depths.get(slot).min(state.depth.saturating_add(symbols.len() as u32)) })
    }

    #[inline(never)]
    fn follow_links(
        &self,
        trie: &Trie,
        mut state: State,
        symbols: &[u8],
        mut position: u64,
        report: &mut Report,
    ) -> ControlFlow<(), State> {
        let mut base = trie.node(state.slot).base;
        for &symbol in symbols {
            steps::take(1);
            let mut child = trie.child(base, symbol);
            while child.is_none() && state.depth > 0 {
                state = self.fail(trie, state, position, report)?;
                child = trie.child(trie.node(state.slot).base, symbol);
            }
            let may_match = state.depth > 0 || position & self.inside_unit == 0;
            position += 1;

            let Some(child) = child.filter(|_| may_match) else {
                state = State::default();
                base = trie.root.base;
                continue;
            };
            state = State { slot: child.slot, depth: state.depth.wrapping_add(1) };
            base = child.base;
            if let Outputs::Overlapping(suffixes) = &self.outputs
                && let Some(needle) = trie.needles.link(child.slot)
            {
                suffixes.report(trie, needle, position, state.depth, report)?;
            }
        }
        Continue(state)
    }

    /// Fails from the nodes that cannot go on, so that nothing waits longer than it must. After the last chunk, none can.
    #[inline(always)]
    pub fn end_chunk(
        &self,
        trie: &Trie,
        state: &mut State,
        position: u64,
        is_last: bool,
        report: &mut Report,
    ) -> ControlFlow<()> {
        while state.depth > 0 && (is_last || trie.node(state.slot).base == LEAF_BASE) {
            *state = self.fail(trie, *state, position, report)?;
        }
        if state.depth == 0 {
            state.slot = ROOT;
        }
        Continue(())
    }
}
