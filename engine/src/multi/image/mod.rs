//! The image of a set: one block of bytes, with little-endian numbers and no pointers, at any alignment.
//!
//! It begins with what every release can read, which `saved.rs` describes. `layout.rs` describes the rest.
//!
//! A loaded image may have been edited. So each number in it is either checked when it is opened, or clamped where it is
//! used, so that no loop runs longer than in a true one.

pub mod column;
pub mod layout;
pub mod saved;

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

    /// A number, and unless that is 0 a part.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.number()? == 0 { Some(None) } else { read(self).map(Some) }
    }
}

/// Writes what `Fields::number` reads.
pub fn push_numbers(image: &mut Vec<u8>, numbers: &[usize]) -> Result<(), Error> {
    for &number in numbers {
        fallible::extend(image, &u32::try_from(number).map_err(|_| Error::TooLong)?.to_le_bytes())?;
    }
    Ok(())
}

/// Writes what `Fields::list` reads.
pub fn push_list(image: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    push_numbers(image, &[bytes.len()])?;
    fallible::extend(image, bytes)
}

/// Writes the start of what `Fields::optional` reads, and says whether the part must follow.
pub fn push_presence(image: &mut Vec<u8>, is_present: bool) -> Result<bool, Error> {
    push_numbers(image, &[is_present.into()])?;
    Ok(is_present)
}
