//! The transitions of the automaton's first nodes, with their failure links already followed.
//!
//! It is a number, `rows`, and then a list of states: a column of `rows` states for each class, and zeros up to the next
//! power of two after the last column's start. Shallow nodes come first, so a column's busy part is short.

use super::Fields;
use crate::multi::automaton::State;
use crate::steps;

/// Up to this many rows, a state takes two bytes, and otherwise four. Only a table of every node has more.
pub const NARROW_ROWS: usize = 1 << 15;
const MAX_ROWS: usize = 1 << 21;

/// The bytes of a state in a table of so many rows.
pub const fn state_bytes(rows: usize) -> usize {
    if rows <= NARROW_ROWS { 2 } else { 4 }
}

pub struct Table<'a> {
    pub rows: u32,
    /// Each column is followed by a state for each row that the mask allows.
    states: &'a [u8],
    /// Leaves twice the row of a state. Any other number gives some row that is in bounds.
    mask: u32,
    /// By symbol, the offset of its class's column.
    columns: [u32; 256],
}

impl<'a> Table<'a> {
    pub fn read(fields: &mut Fields<'a>, classes: &[u8; 256]) -> Option<Self> {
        let (rows, states) = (fields.number().filter(|rows| (1..=MAX_ROWS).contains(rows))?, fields.list()?);
        let (size, reach) = (state_bytes(rows), rows.next_power_of_two());
        let columns = classes.map(|class| (size * rows) as u32 * u32::from(class));
        let fits = columns.iter().all(|&column| column as usize + size * reach <= states.len());
        fits.then_some(Self { rows: rows as u32, states, mask: 2 * reach as u32 - 2, columns })
    }

    #[inline(always)]
    pub fn is_wide(&self) -> bool {
        self.rows as usize > NARROW_ROWS
    }

    pub fn bytes(&self) -> usize {
        self.states.len()
    }

    /// The state after a symbol. It is right if the state's node has a row.
    #[inline(always)]
    pub fn next(&self, state: State, symbol: u8) -> State {
        if self.is_wide() { self.next_as::<4>(state, symbol) } else { self.next_as::<2>(state, symbol) }
    }

    /// `next`, where a state is known to take `SIZE` bytes. It panics if they take fewer.
    #[inline(always)]
    pub fn next_as<const SIZE: usize>(&self, state: State, symbol: u8) -> State {
        assert!(SIZE <= state_bytes(self.rows as usize));
        steps::take(1);
        let (column, row, mut next) =
            (self.columns[usize::from(symbol)] as usize, (state & self.mask) as usize, [0; 4]);
        // SAFETY: `read` checked that each column is followed by a state for each row that the mask allows.
        next[..SIZE]
            .copy_from_slice(unsafe { &*self.states.as_ptr().add(column).add(row * (SIZE / 2)).cast::<[u8; SIZE]>() });
        u32::from_le_bytes(next)
    }
}
