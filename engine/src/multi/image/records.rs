//! An array of records, whose fields each take as few bytes as their greatest value needs.
//!
//! | Field | Bytes |
//! |---|---|
//! | the number of records, at least 1 | 4 |
//! | the width of each of the `N` fields, from 0 to 4 | `N` |
//! | the records | the sum of the widths, each |
//! | padding, so that any field can be loaded as a `u32` | 4 |

use alloc::vec::Vec;

use super::Fields;
use crate::arch::prefetch;
use crate::error::Error;
use crate::fallible;

const PADDING: usize = 4;

pub struct Records<'a, const N: usize> {
    /// Holds `last + 1` records of `size` bytes, and the padding. No offset exceeds the size.
    bytes: &'a [u8],
    last: usize,
    size: usize,
    offsets: [usize; N],
    masks: [u32; N],
}

impl<'a, const N: usize> Records<'a, N> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        let (count, mut size, mut offsets, mut masks) = (fields.number()?, 0, [0; N], [0; N]);
        for (field, &width) in fields.array::<N>()?.iter().enumerate() {
            if width > 4 {
                return None;
            }
            (offsets[field], masks[field]) = (size, u32::MAX.unbounded_shr(32 - 8 * u32::from(width)));
            size += usize::from(width);
        }
        let bytes = fields.0.split_off(..count.checked_mul(size)?.checked_add(PADDING)?)?;
        Some(Self { bytes, last: count.checked_sub(1).filter(|_| size > 0)?, size, offsets, masks })
    }

    /// Four bytes from a field on. An index past the end means the last record.
    #[inline(always)]
    pub fn word(&self, index: u32, field: usize) -> u32 {
        let at = (index as usize).min(self.last) * self.size + if field == 0 { 0 } else { self.offsets[field] };
        // SAFETY: `at` lies within a record or at its end, and the padding follows the last.
        u32::from_le_bytes(unsafe { self.bytes.as_ptr().add(at).cast::<[u8; 4]>().read() })
    }

    #[inline(always)]
    pub fn get(&self, index: u32, field: usize) -> u32 {
        self.word(index, field) & self.masks[field]
    }

    pub fn is_all_zero(&self, field: usize) -> bool {
        (0..=self.last as u32).all(|index| self.get(index, field) == 0)
    }
}

/// Records that are being written at the end of an image. Their fields take four bytes each until `finish`.
pub struct Draft<'a, const N: usize> {
    image: &'a mut Vec<u8>,
    /// Where the first record is.
    start: usize,
}

impl<'a, const N: usize> Draft<'a, N> {
    pub fn new(image: &'a mut Vec<u8>) -> Result<Self, Error> {
        fallible::extend(image, &[0; 4])?;
        fallible::extend(image, &[0; N])?;
        Ok(Self { start: image.len(), image })
    }

    pub fn len(&self) -> usize {
        (self.image.len() - self.start) / (4 * N)
    }

    #[inline]
    pub fn push(&mut self, record: [u32; N]) -> Result<(), Error> {
        fallible::extend(self.image, record.map(u32::to_le_bytes).as_flattened())
    }

    #[inline(always)]
    pub fn get(&self, index: u32, field: usize) -> u32 {
        u32::from_le_bytes(self.image[self.start..].as_chunks().0[index as usize * N + field])
    }

    #[inline(always)]
    pub fn prefetch(&self, index: u32) {
        prefetch::line(self.image.as_ptr().wrapping_add(self.start + 4 * N * index as usize));
    }

    #[inline(always)]
    pub fn set(&mut self, index: u32, field: usize, value: u32) {
        self.image[self.start..].as_chunks_mut().0[index as usize * N + field] = value.to_le_bytes();
    }

    /// Narrows the fields. It works in place, because a copy would add half to the builder's peak memory.
    pub fn finish(self) -> Result<(), Error> {
        let (count, mut used_bits) = (self.len() as u32, [0; N]);
        // Every record takes some room, so that their number is bounded by the image.
        used_bits[0] = 1;
        for index in 0..count {
            (0..N).for_each(|field| used_bits[field] |= self.get(index, field));
        }
        let (widths, mut end) = (used_bits.map(|bits: u32| 4 - bits.leading_zeros() as u8 / 8), self.start);
        for index in 0..count {
            for (field, width) in widths.into_iter().enumerate() {
                let value = self.get(index, field);
                self.image[end..][..4].copy_from_slice(&value.to_le_bytes());
                end += usize::from(width);
            }
        }
        self.image[self.start - N - 4..][..4].copy_from_slice(&count.to_le_bytes());
        self.image[self.start - N..][..N].copy_from_slice(&widths);
        self.image.truncate(end);
        fallible::extend(self.image, &[0; PADDING])
    }
}
