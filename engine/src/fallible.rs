//! Vectors that give an error when allocation fails, where `Vec`'s own methods abort.

use alloc::vec::Vec;

use crate::error::Error;

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

pub fn filled<T: Clone>(item: T, len: usize) -> Result<Vec<T>, Error> {
    let mut items = with_capacity(len)?;
    items.resize(len, item);
    Ok(items)
}

/// Gives back the unused room.
pub fn shrunk<T: Copy>(items: Vec<T>) -> Result<Vec<T>, Error> {
    if items.len() == items.capacity() {
        return Ok(items);
    }
    let mut copy = with_capacity(items.len())?;
    copy.extend_from_slice(&items);
    Ok(copy)
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}
