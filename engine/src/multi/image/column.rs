//! An array of numbers, each in as few bytes as the largest needs.

use alloc::vec::Vec;

use super::{Fields, push_numbers};
use crate::error::Error;

#[derive(Clone, Copy)]
pub struct Column<'a> {
    /// The numbers, and then padding, so that each can be loaded as four bytes.
    bytes: &'a [u8],
    /// From 0 to 4.
    width: u8,
    mask: u32,
}

impl<'a> Column<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let width = fields.number().filter(|&width| width <= 4)?;
        let mask = !u32::MAX.unbounded_shl(8 * width as u32);
        Some(Self { bytes: fields.list()?, width: width as u8, mask })
    }

    pub fn write(image: &mut Vec<u8>, numbers: impl ExactSizeIterator<Item = u32> + Clone) -> Result<(), Error> {
        let bits = numbers.clone().fold(0, |bits, number| bits | number);
        let width = (u32::BITS - bits.leading_zeros()).div_ceil(8) as usize;
        let bytes = Self::push_room(image, numbers.len(), width)?;
        for (index, number) in numbers.enumerate() {
            bytes[index * width..][..4].copy_from_slice(&number.to_le_bytes());
        }
        Ok(())
    }

    #[inline(never)]
    fn push_room(image: &mut Vec<u8>, count: usize, width: usize) -> Result<&mut [u8], Error> {
        let len = count.checked_mul(width).ok_or(Error::TooLong)? + (4 - width);
        push_numbers(image, &[width, len])?;
        let start = image.len();
        image.try_reserve_exact(len)?;
        image.resize(start + len, 0);
        Ok(&mut image[start..])
    }

    /// 0 past the end.
    #[inline(always)]
    pub fn get(&self, index: u32) -> u32 {
        let at = (index as usize).wrapping_mul(self.width.into());
        let bytes = self.bytes.get(at..at.wrapping_add(4)).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_le_bytes(bytes) & self.mask)
    }

    /// For a column that stores an index plus 1, or 0 for none.
    #[inline(always)]
    pub fn link(&self, index: u32) -> Option<u32> {
        self.get(index).checked_sub(1)
    }

    #[inline(always)]
    pub fn is_all_zero(&self) -> bool {
        self.width == 0
    }
}
