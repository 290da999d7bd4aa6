//! Fills the table of the automaton's first nodes.

use alloc::vec::Vec;

use super::symbols::Alphabet;
use super::trie::Trie;
use crate::error::Error;
use crate::fallible;
use crate::multi::automaton::{LEAF_BASE, node};
use crate::multi::image::records::Records;
use crate::multi::image::table::{NARROW_ROWS, state_bytes};
use crate::multi::image::{Fields, push_numbers};
use crate::multi::tuning::{FULL_TABLE_BYTES, MANY_NODES, PART_TABLE_BYTES};
use crate::text::Width;

/// Returns the number of rows, and the states. `nodes` is the image from its nodes on.
pub fn build(
    nodes: &[u8],
    trie: &Trie,
    alphabet: &Alphabet,
    width: Width,
    overlapping: bool,
) -> Result<(usize, Vec<u32>), Error> {
    let nodes = Records::<{ node::FIELDS }>::read(&mut Fields(nodes)).ok_or(Error::Format)?;
    let get = |node: usize, field: usize| nodes.get(node as u32, field) as usize;
    let (row_bytes, roots) = (2 * alphabet.len, width.bytes());
    let rows = if trie.nodes.saturating_mul(alphabet.len * state_bytes(trie.nodes)) <= FULL_TABLE_BYTES {
        trie.nodes
    } else {
        let most = PART_TABLE_BYTES / if trie.nodes > MANY_NODES { 4 } else { 1 } / row_bytes;
        // Each state in a row must fit too.
        (0..most.min(NARROW_ROWS).min(trie.nodes))
            .take_while(|&node| get(node, node::BASE) / 2 + alphabet.len <= NARROW_ROWS)
            .count()
    };

    // The edges of the trie come first. A child's label and place give its parent's base.
    let mut states = fallible::filled(0, (alphabet.len - 1) * rows + rows.next_power_of_two())?;
    let (mut parents, mut links) =
        (fallible::filled(u32::MAX, trie.nodes.min(rows.max(NARROW_ROWS)))?, fallible::with_capacity(rows)?);
    for node in 0..rows {
        let base = get(node, node::BASE);
        if base / 2 != LEAF_BASE as usize {
            parents[base / 2] = node as u32;
        }
        links.push((get(node, node::FAIL) as u32, u32::from(!overlapping && base % 2 == 1)));
    }
    for child in roots..parents.len() {
        let label = get(child, node::LABEL);
        if let Some(&parent) = parents.get(child.wrapping_sub(label)).filter(|&&parent| parent != u32::MAX) {
            states[label * rows + parent as usize] =
                (2 * child + (get(child, node::BASE) & usize::from(overlapping))) as u32;
        }
    }

    // Any other step is that of the node's link, which is a lower node. The absent class leads to state 0 as it is.
    for column in states.chunks_exact_mut(rows).take(alphabet.len.min(alphabet.absent)) {
        for (root, state) in column[..roots].iter_mut().enumerate().filter(|(_, state)| **state == 0) {
            *state = (2 * ((root + 1) % roots)) as u32;
        }
        for (node, &(fail, reports)) in links.iter().enumerate().skip(roots) {
            column[node] =
                core::hint::select_unpredictable(column[node] == 0, column[fail as usize] | reports, column[node]);
        }
    }
    if let Some(column) = states.get_mut(alphabet.absent * rows..).filter(|_| alphabet.absent < alphabet.len) {
        column.iter_mut().zip(&links).for_each(|(state, &(_, reports))| *state = reports);
    }
    Ok((rows, states))
}

/// Writes the states as a list, and returns its length.
pub fn write(states: Vec<u32>, rows: usize, image: &mut Vec<u8>) -> Result<usize, Error> {
    let len = state_bytes(rows) * states.len();
    push_numbers(image, &[len])?;
    image.try_reserve_exact(len)?;
    if rows <= NARROW_ROWS {
        image.extend(states.into_iter().flat_map(|state| (state as u16).to_le_bytes()));
    } else {
        image.extend(states.into_iter().flat_map(u32::to_le_bytes));
    }
    Ok(len)
}
