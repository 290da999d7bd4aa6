//! Allocation that gives an error when it fails, where the methods of `Vec` and `Box` abort.

use alloc::alloc::{Layout, alloc, realloc};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::ptr::NonNull;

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

/// Makes room for `count` more. A large vector grows by an eighth and not twofold, to keep the peak memory low.
#[inline(always)]
fn reserve<T>(items: &mut Vec<T>, count: usize) -> Result<(), Error> {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, count: usize) -> Result<(), Error> {
        let len = items.len();
        Ok(items.try_reserve_exact(count.max(16).max(len / 8).max(len.min((256 << 10) / size_of::<T>())))?)
    }
    if items.capacity() - items.len() < count { grow(items, count) } else { Ok(()) }
}

#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    reserve(items, 1).map(|()| items.push(item))
}

#[inline(always)]
pub fn extend<T: Copy>(items: &mut Vec<T>, more: &[T]) -> Result<(), Error> {
    reserve(items, more.len()).map(|()| items.extend_from_slice(more))
}

/// Gives back the unused room, without a second copy.
pub fn shrunk(bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    if bytes.is_empty() || bytes.len() == bytes.capacity() {
        return Ok(bytes);
    }
    let (len, mut bytes) = (bytes.len(), ManuallyDrop::new(bytes));
    // SAFETY: a vector of bytes has this layout, and its first `len` are initialised. Either the new block is returned
    // or the old one dropped.
    unsafe {
        match NonNull::new(realloc(bytes.as_mut_ptr(), Layout::from_size_align_unchecked(bytes.capacity(), 1), len)) {
            Some(block) => Ok(Vec::from_raw_parts(block.as_ptr(), len, len)),
            None => {
                ManuallyDrop::drop(&mut bytes);
                Err(Error::NoMemory)
            }
        }
    }
}

pub fn boxed<T>(value: T) -> Result<Box<T>, Error> {
    if size_of::<T>() == 0 {
        return Ok(Box::new(value));
    }
    // SAFETY: the size is not zero, and the block has the layout that a box of this type has.
    unsafe {
        let block = NonNull::new(alloc(Layout::new::<T>()).cast::<T>()).ok_or(Error::NoMemory)?;
        block.write(value);
        Ok(Box::from_raw(block.as_ptr()))
    }
}
