//! The trie and its failure links as one table, in which every byte takes one lookup.
//!
//! It numbers the nodes afresh, as states. The shallow ones come first, so that the busy part of the table stays in the
//! cache. Those with an output come last, so that one comparison finds them.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::trie::{Edge, ROOT, Trie};
use crate::error::Error;
use crate::{fallible, steps};

/// Each lookup waits for the last. So this many walks, over as many parts of a block, take turns.
pub const WALKS: usize = 8;

pub type State = u16;

pub struct Dense {
    /// Where each byte's column begins. Bytes that no needle tells apart share one.
    columns: [u32; 256],
    /// A column has the next state for each state.
    next: Vec<State>,
    /// From this state on, the node or one that it fails to has an output.
    first_output: State,
    states: Vec<State>,
    nodes: Vec<u16>,
}

impl Dense {
    /// `None` if it would take more than `max_bytes`. The trie must have its links, and `edges` be breadth first.
    pub fn new(trie: &Trie, edges: &[Edge], ignore_case: bool, max_bytes: usize) -> Result<Option<Self>, Error> {
        let len = trie.nodes.len();
        if len > State::MAX.into() {
            return Ok(None);
        }
        let mut used = [false; 256];
        edges.iter().for_each(|edge| used[usize::from(edge.label)] = true);
        // The bytes that no needle has share the last column.
        let used_count = used.iter().filter(|&&is_used| is_used).count();
        let column_count = (used_count + 1).min(256);
        if len * (column_count + 2) * size_of::<State>() > max_bytes {
            return Ok(None);
        }
        let mut columns = [(used_count * len) as u32; 256];
        for (column, byte) in (0..=u8::MAX).filter(|&byte| used[usize::from(byte)]).enumerate() {
            for byte in [byte, if ignore_case { byte.to_ascii_uppercase() } else { byte }] {
                columns[usize::from(byte)] = (column * len) as u32;
            }
        }

        let mut has_output = fallible::filled(false, len)?;
        for &Edge { child, .. } in edges {
            has_output[child as usize] = trie.node(child).count > 0 || has_output[trie.node(child).fail as usize];
        }
        let first_output = has_output.iter().filter(|&&has| !has).count() as State;
        let (mut states, mut nodes) = (fallible::filled(0, len)?, fallible::filled(ROOT as u16, len)?);
        let (mut next, mut fails) = (fallible::filled(0, len * column_count)?, fallible::with_capacity(len)?);
        let mut unused = [1, first_output];
        for &Edge { parent, child, label } in edges {
            let state = &mut unused[usize::from(has_output[child as usize])];
            (states[child as usize], nodes[usize::from(*state)]) = (*state, child as u16);
            next[columns[usize::from(label)] as usize + usize::from(states[parent as usize])] = *state;
            fails.push([*state, states[trie.node(child).fail as usize]]);
            *state += 1;
        }
        // Where a state has no edge, it goes where the state that it fails to does. No edge leads to the root, 0.
        for column in next.chunks_mut(len) {
            for [state, fail] in fails.iter().map(|pair| pair.map(usize::from)) {
                column[state] = select_unpredictable(column[state] == 0, column[fail], column[state]);
            }
        }
        Ok(Some(Self { columns, next, first_output, states, nodes }))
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
        self.next[self.columns[usize::from(byte)] as usize + usize::from(state)]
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

    pub fn memory(&self) -> usize {
        size_of_val(&*self.next)
    }

    /// Logs the state after each byte of a block, given the state before it.
    #[inline(never)]
    pub fn walk<const PART: usize>(&self, state: State, block: &[[u8; PART]; WALKS], log: &mut [[State; PART]; WALKS]) {
        // Only the first walk knows its start. The others guess the same, which is right where the text is periodic.
        let (mut states, next) = ([usize::from(state); WALKS], &self.next[..]);
        for at in 0..PART {
            for walk in 0..WALKS {
                steps::take(1);
                states[walk] = next[self.columns[usize::from(block[walk][at])] as usize + states[walk]].into();
                log[walk][at] = states[walk] as State;
            }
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
