//! The dense automaton's table: the next state for each state and byte, with the failure links already followed.

use alloc::vec::Vec;
use core::hint::{black_box, select_unpredictable};
use core::iter::once;

use super::trie::{Edge, ROOT, Trie};
use crate::arch::CACHE_LINE;
use crate::error::Error;
use crate::fallible;
use crate::text::Case;

/// The root's is 0.
pub type State = u16;

pub trait Transitions {
    fn next(&self, state: usize, byte: u8) -> State;

    /// Reads the table in order, which brings it into the cache much sooner than a walk's scattered reads.
    fn preload(&self);
}

fn read_each_line(entries: &[u16]) {
    black_box(entries.iter().step_by(CACHE_LINE / size_of::<u16>()).fold(0, |all, entry| all | entry));
}

/// One lookup for a byte. A state takes two bytes for each different byte of the needles.
pub struct Columns {
    /// Where each byte's column begins. Bytes that no needle tells apart share one.
    columns: [u32; 256],
    /// A column has the next state for each state.
    next: Vec<State>,
}

impl Columns {
    /// `None` if it would take more than `max_bytes`. `edges` must be breadth first, and `states` number the nodes.
    pub fn new(
        trie: &Trie,
        edges: &[Edge],
        states: &[State],
        ignore_case: bool,
        max_bytes: usize,
    ) -> Result<Option<Self>, Error> {
        let (mut used, len) = ([false; 256], states.len());
        edges.iter().for_each(|edge| used[usize::from(edge.label)] = true);
        // The bytes that no needle has share the last column.
        let used_count = used.iter().filter(|&&is_used| is_used).count();
        let column_count = (used_count + 1).min(256);
        if len * column_count * size_of::<State>() > max_bytes {
            return Ok(None);
        }
        let mut columns = [(used_count * len) as u32; 256];
        for (column, byte) in (0..=u8::MAX).filter(|&byte| used[usize::from(byte)]).enumerate() {
            for byte in [byte, if ignore_case { byte.to_ascii_uppercase() } else { byte }] {
                columns[usize::from(byte)] = (column * len) as u32;
            }
        }
        let (mut next, mut fails) = (fallible::filled(0, len * column_count)?, fallible::with_capacity(len)?);
        for &Edge { parent, child, label } in edges {
            let [parent, child, fail] = [parent, child, trie.node(child).fail].map(|node| states[node as usize]);
            next[columns[usize::from(label)] as usize + usize::from(parent)] = child;
            fails.push([child, fail]);
        }
        // Where a state has no edge, it goes where the state that it fails to does. No edge leads to the root.
        for column in next.chunks_mut(len) {
            for [state, fail] in fails.iter().map(|pair| pair.map(usize::from)) {
                column[state] = select_unpredictable(column[state] == 0, column[fail], column[state]);
            }
        }
        Ok(Some(Self { columns, next }))
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.next)
    }
}

impl Transitions for Columns {
    #[inline(always)]
    fn next(&self, state: usize, byte: u8) -> State {
        self.next[self.columns[usize::from(byte)] as usize + state]
    }

    fn preload(&self) {
        read_each_line(&self.next);
    }
}

/// Two lookups for a byte, one for each nibble. A state takes 64 bytes, because it shares the rows in which it has no
/// edge with the state that it fails to.
pub struct Nibbles {
    /// Each byte as the trie has it.
    labels: [u8; 256],
    /// For each state and high nibble, a row.
    high: Vec<[u16; 16]>,
    /// For each row and low nibble, the next state. Each edge adds at most one row.
    rows: Vec<[State; 16]>,
}

impl Nibbles {
    /// As for `Columns`.
    pub fn new(
        trie: &Trie,
        edges: &[Edge],
        states: &[State],
        ignore_case: bool,
        max_bytes: usize,
    ) -> Result<Option<Self>, Error> {
        if states.len() * 2 * size_of::<[State; 16]>() > max_bytes {
            return Ok(None);
        }
        let (mut high, mut rows) = (fallible::filled([0; 16], states.len())?, fallible::with_capacity(states.len())?);
        rows.push([0; 16]);
        for node in once(ROOT).chain(edges.iter().map(|edge| edge.child)) {
            let ([state, fail], shared) =
                ([node, trie.node(node).fail].map(|node| usize::from(states[node as usize])), rows.len());
            high[state] = high[fail];
            for Edge { child, label, .. } in trie.edges(node) {
                let row = &mut high[state][usize::from(label / 16)];
                if usize::from(*row) < shared {
                    rows.push(rows[usize::from(*row)]);
                    *row = (rows.len() - 1) as u16;
                }
                rows[usize::from(*row)][usize::from(label % 16)] = states[child as usize];
            }
        }
        let labels = core::array::from_fn(|byte| Case::ascii_if(ignore_case).fold(byte as u8));
        Ok(Some(Self { labels, high, rows }))
    }

    pub fn memory(&self) -> usize {
        2 * size_of_val(&*self.high)
    }
}

impl Transitions for Nibbles {
    #[inline(always)]
    fn next(&self, state: usize, byte: u8) -> State {
        let label = usize::from(self.labels[usize::from(byte)]);
        self.rows[usize::from(self.high[state][label / 16])][label % 16]
    }

    fn preload(&self) {
        read_each_line(self.high.as_flattened());
        read_each_line(self.rows.as_flattened());
    }
}
