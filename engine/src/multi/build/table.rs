//! Writes the automaton of a small set as a table.

use alloc::vec::Vec;

use super::trie::Draft;
use crate::error::Error;
use crate::multi::image::{push_list, push_numbers};
use crate::multi::search::{HAS_OUTPUT, ROOT};
use crate::{fallible, steps};

impl Draft {
    fn columns(&self) -> usize {
        self.classes.iter().max().map_or(0, |&last| usize::from(last)) + 1
    }

    fn rows(&self) -> usize {
        self.slots.iter().rposition(|slot| slot.depth > 0).unwrap_or(0) + 1
    }

    pub fn table_bytes(&self) -> usize {
        self.rows().saturating_mul(4 * self.columns())
    }

    /// The trie must have its links. `order` is its nodes other than the root, the shallowest first.
    pub fn table(&self, order: &[u32], longest_key: usize) -> Result<Vec<u8>, Error> {
        let columns = self.columns();
        let mut entries = fallible::filled([0; 4], self.rows() * columns)?;
        for &node in [ROOT].iter().chain(order) {
            steps::take(1);
            // A node's row is that of the node that it fails to, but for its own children.
            let row = node as usize * columns;
            let fail_row = self.slots[node as usize].link as usize * columns;
            entries.copy_within(fail_row..fail_row + columns, row);
            for (class, entry) in entries[row..row + columns].iter_mut().enumerate() {
                if let Some(child) = self.child(node, class as u8) {
                    let output = if self.slots[child as usize].needle != 0 { HAS_OUTPUT } else { 0 };
                    *entry = (2 * child * columns as u32 + output).to_le_bytes();
                }
            }
        }
        let mut table = Vec::new();
        push_numbers(&mut table, &[columns, longest_key])?;
        push_list(&mut table, entries.as_flattened())?;
        Ok(table)
    }
}
