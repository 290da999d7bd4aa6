//! The transitions of the automaton's first nodes, with their failure links already followed.
//!
//! It is a number, `rows`, and then a list of `u16` states: a column of `rows` states for each class, and zeros up to
//! the next power of two after the last column's start. Shallow nodes come first, so a column's busy part is short.

use super::Fields;
use crate::multi::automaton::State;
use crate::steps;

/// A state must fit a `u16`.
pub const MAX_ROWS: usize = 1 << 15;

pub struct Table<'a> {
    pub rows: u32,
    /// It has two bytes at each column plus the mask.
    states: &'a [u8],
    /// Turns a state into the offset of its row. Any other number gives some offset that is in bounds.
    mask: u32,
    /// By symbol, the offset of its class's column.
    columns: [u32; 256],
}

impl<'a> Table<'a> {
    pub fn read(fields: &mut Fields<'a>, classes: &[u8; 256]) -> Option<Self> {
        let (rows, states) = (fields.number().filter(|rows| (1..=MAX_ROWS).contains(rows))? as u32, fields.list()?);
        let (mask, columns) = (2 * rows.next_power_of_two() - 2, classes.map(|class| 2 * rows * u32::from(class)));
        let fits = columns.iter().all(|&column| (column + mask + 2) as usize <= states.len());
        fits.then_some(Self { rows, states, mask, columns })
    }

    /// The state after a symbol. It is right if the state's node has a row.
    #[inline(always)]
    pub fn next(&self, state: State, symbol: u8) -> State {
        steps::take(1);
        let column = self.columns[usize::from(symbol)] as usize;
        // SAFETY: `read` checked that each column is followed by the mask and two bytes more.
        let next =
            unsafe { self.states.as_ptr().add(column).add((state & self.mask) as usize).cast::<[u8; 2]>().read() };
        u16::from_le_bytes(next).into()
    }
}
