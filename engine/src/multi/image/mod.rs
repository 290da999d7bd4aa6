//! The image of a set: one block of bytes, with little-endian numbers and no pointers, at any alignment.
//!
//! | Part | Holds | Described in |
//! |---|---|---|
//! | header, needles | what every release can read | `saved.rs` |
//! | nodes, outputs | the automaton as a double array | `automaton.rs` |
//! | classes, table | the automaton's shallow nodes as a table | `automaton.rs`, `table.rs` |
//! | equals, limits | duplicates, and what a stream must hold back | `set.rs` |
//! | filter | | `filter/mod.rs` |
//!
//! All after the needles is the layout. A change to its meaning needs a new `saved::LAYOUT`.

#[allow(unsafe_code)]
pub mod records;
pub mod saved;
#[allow(unsafe_code)]
pub mod table;

use alloc::vec::Vec;

use crate::error::Error;
use crate::fallible;

/// Takes the fields of an image from its front. Each method gives `None` if the image ends too soon.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn array<const N: usize>(&mut self) -> Option<&'a [u8; N]> {
        self.0.split_off(..N)?.first_chunk()
    }

    /// A `u32`.
    pub fn number(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(*self.array()?) as usize)
    }

    /// A number, and then that many bytes.
    pub fn list(&mut self) -> Option<&'a [u8]> {
        let len = self.number()?;
        self.0.split_off(..len)
    }
}

/// Writes what `Fields::number` reads.
pub fn push_numbers(image: &mut Vec<u8>, numbers: &[usize]) -> Result<(), Error> {
    numbers.iter().try_for_each(|&number| fallible::extend(image, &(number as u32).to_le_bytes()))
}

/// Writes what `Fields::list` reads.
pub fn push_list(image: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    push_numbers(image, &[bytes.len()])?;
    fallible::extend(image, bytes)
}
