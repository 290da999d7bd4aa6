//! The trie and its failure links as a table, in which every byte takes the same few lookups.
//!
//! It numbers the nodes afresh, as states. The shallow ones come first, so that the busy part of the table stays in the
//! cache. Those with an output come last, so that one comparison finds them.

use alloc::vec::Vec;

pub use super::transitions::State;
use super::transitions::{Columns, Nibbles, Transitions};
use super::trie::{Edge, ROOT, Trie};
use crate::arch::CACHE_LINE;
use crate::error::Error;
use crate::{fallible, steps};

/// Each lookup waits for the last. So this many walks, over as many parts of a block, take turns.
pub const WALKS: usize = 8;

#[allow(clippy::large_enum_variant, reason = "there is one, and a box would cost each lookup a load")]
enum Table {
    Columns(Columns),
    Nibbles(Nibbles),
}

pub struct Dense {
    table: Table,
    /// From this state on, the node or one that it fails to has an output.
    first_output: State,
    states: Vec<State>,
    nodes: Vec<u16>,
}

impl Dense {
    /// `None` if it would take more than `max_bytes`. The trie must have its links, and `edges` be breadth first.
    pub fn new(trie: &Trie, edges: &[Edge], ignore_case: bool, max_bytes: usize) -> Result<Option<Self>, Error> {
        let len = trie.nodes.len();
        let Some(max_bytes) = max_bytes.checked_sub(2 * len * size_of::<State>()).filter(|_| len <= State::MAX.into())
        else {
            return Ok(None);
        };
        let mut has_output = fallible::filled(false, len)?;
        for &Edge { child, .. } in edges {
            has_output[child as usize] = trie.node(child).count > 0 || has_output[trie.node(child).fail as usize];
        }
        let first_output = has_output.iter().filter(|&&has| !has).count() as State;
        let (mut states, mut nodes) = (fallible::filled(0, len)?, fallible::filled(ROOT as u16, len)?);
        let mut unused = [1, first_output];
        for &Edge { child, .. } in edges {
            let state = &mut unused[usize::from(has_output[child as usize])];
            (states[child as usize], nodes[usize::from(*state)]) = (*state, child as u16);
            *state += 1;
        }
        let table = match Columns::new(trie, edges, &states, ignore_case, max_bytes)? {
            Some(columns) => Some(Table::Columns(columns)),
            None => Nibbles::new(trie, edges, &states, ignore_case, max_bytes)?.map(Table::Nibbles),
        };
        Ok(table.map(|table| Self { table, first_output, states, nodes }))
    }

    #[inline(always)]
    pub fn state(&self, node: u32) -> State {
        self.states[node as usize]
    }

    #[inline(always)]
    pub fn node(&self, state: State) -> u32 {
        self.nodes[usize::from(state)].into()
    }

    #[inline(always)]
    pub fn step(&self, state: State, byte: u8) -> State {
        steps::take(1);
        match &self.table {
            Table::Columns(table) => table.next(state.into(), byte),
            Table::Nibbles(table) => table.next(state.into(), byte),
        }
    }

    #[inline(always)]
    pub fn has_output(&self, state: State) -> bool {
        state >= self.first_output
    }

    /// A bit for each of up to 64 states that `has_output`. A branch on each would be mispredicted.
    #[inline(always)]
    pub fn with_output(&self, states: &[State]) -> u64 {
        let mut flags = [0; 64];
        for (flag, &state) in flags.iter_mut().zip(states) {
            *flag = u8::from(self.has_output(state));
        }
        // The product gathers the low bits of a word's bytes in its top byte.
        let gather = |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks().0.iter().rev().fold(0, |later, word| later << 8 | gather(word))
    }

    /// How many lookups a byte takes.
    pub fn lookups(&self) -> usize {
        if let Table::Columns(_) = self.table { 1 } else { 2 }
    }

    pub fn memory(&self) -> usize {
        match &self.table {
            Table::Columns(table) => table.memory(),
            Table::Nibbles(table) => table.memory(),
        }
    }

    #[inline(never)]
    pub fn preload(&self) {
        steps::take(self.memory() / CACHE_LINE);
        match &self.table {
            Table::Columns(table) => table.preload(),
            Table::Nibbles(table) => table.preload(),
        }
    }

    /// Logs the state after each byte of a block, given the state before it.
    #[inline(never)]
    pub fn walk<const PART: usize>(&self, state: State, block: &[[u8; PART]; WALKS], log: &mut [[State; PART]; WALKS]) {
        match &self.table {
            Table::Columns(table) => guess(table, state, block, log),
            Table::Nibbles(table) => guess(table, state, block, log),
        }
        // A wrong guess is soon forgotten. Go on from the true state until it meets the log.
        for walk in 1..WALKS {
            let mut state = log[walk - 1][PART - 1];
            for (&byte, logged) in block[walk].iter().zip(&mut log[walk]) {
                state = self.step(state, byte);
                if core::mem::replace(logged, state) == state {
                    break;
                }
            }
        }
    }
}

/// Walks each part from `state`. Only the first is known to start there, but the others do where the text is periodic.
#[inline(always)]
fn guess<const PART: usize>(
    table: &impl Transitions,
    state: State,
    block: &[[u8; PART]; WALKS],
    log: &mut [[State; PART]; WALKS],
) {
    let mut states = [usize::from(state); WALKS];
    for at in 0..PART {
        for walk in 0..WALKS {
            steps::take(1);
            states[walk] = table.next(states[walk], block[walk][at]).into();
            log[walk][at] = states[walk] as State;
        }
    }
}
