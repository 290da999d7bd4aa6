//! Fills the table of the automaton's first nodes.

use alloc::vec::Vec;

use super::symbols::Alphabet;
use super::trie::Trie;
use crate::error::Error;
use crate::fallible;
use crate::multi::automaton::{LEAF_BASE, node};
use crate::multi::image::Fields;
use crate::multi::image::records::Records;
use crate::multi::image::table::MAX_ROWS;
use crate::multi::tuning::{FULL_TABLE_BYTES, MANY_NODES, PART_TABLE_BYTES};
use crate::text::Width;

/// Returns the number of rows, and the states. `nodes` is the image from its nodes on.
pub fn build(
    nodes: &[u8],
    trie: &Trie,
    alphabet: &Alphabet,
    width: Width,
    overlapping: bool,
) -> Result<(usize, Vec<u16>), Error> {
    let nodes = Records::<{ node::FIELDS }>::read(&mut Fields(nodes)).ok_or(Error::Format)?;
    let get = |node: usize, field: usize| nodes.get(node as u32, field) as usize;
    let (row_bytes, roots) = (2 * alphabet.len, width.bytes());
    let rows = if trie.nodes <= MAX_ROWS && trie.nodes * row_bytes <= FULL_TABLE_BYTES {
        trie.nodes
    } else {
        let most = PART_TABLE_BYTES / if trie.nodes > MANY_NODES { 4 } else { 1 } / row_bytes;
        // Each state in a row must fit too.
        (0..most.min(MAX_ROWS).min(trie.nodes))
            .take_while(|&node| get(node, node::BASE) / 2 + alphabet.len <= MAX_ROWS)
            .count()
    };

    // The edges of the trie come first. A child's label and place give its parent's base.
    let mut states = fallible::filled(0, (alphabet.len - 1) * rows + rows.next_power_of_two())?;
    let (mut parents, mut links) =
        (fallible::filled(u16::MAX, trie.nodes.min(MAX_ROWS))?, fallible::with_capacity(rows)?);
    for node in 0..rows {
        let base = get(node, node::BASE);
        if base / 2 != LEAF_BASE as usize {
            parents[base / 2] = node as u16;
        }
        links.push((get(node, node::FAIL) as u16, u16::from(!overlapping && base % 2 == 1)));
    }
    for child in roots..parents.len() {
        let label = get(child, node::LABEL);
        if let Some(&parent) = parents.get(child.wrapping_sub(label)).filter(|&&parent| parent != u16::MAX) {
            states[label * rows + usize::from(parent)] =
                (2 * child + (get(child, node::BASE) & usize::from(overlapping))) as u16;
        }
    }

    // Any other step is that of the node's link, which is a lower node. The absent class leads to state 0 as it is.
    for column in states.chunks_exact_mut(rows).take(alphabet.len.min(alphabet.absent)) {
        for (root, state) in column[..roots].iter_mut().enumerate().filter(|(_, state)| **state == 0) {
            *state = (2 * ((root + 1) % roots)) as u16;
        }
        for (node, &(fail, reports)) in links.iter().enumerate().skip(roots) {
            column[node] =
                core::hint::select_unpredictable(column[node] == 0, column[usize::from(fail)] | reports, column[node]);
        }
    }
    if let Some(column) = states.get_mut(alphabet.absent * rows..).filter(|_| alphabet.absent < alphabet.len) {
        column.iter_mut().zip(&links).for_each(|(state, &(_, reports))| *state = reports);
    }
    Ok((rows, states))
}
