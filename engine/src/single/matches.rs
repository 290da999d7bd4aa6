//! What a search does with its matches: count them, write some down, and perhaps stop.

use core::marker::PhantomData;
use core::ptr;

use crate::text::Width;

/// Starts come in as bytes, and are written as units.
// One vector store clears the first two fields. Were it to straddle two pages, a short chunk would take twice as long.
#[repr(C, align(16))]
pub struct Matches<'a> {
    found: usize,
    /// The start of the last match that was not merely tallied.
    last: usize,
    /// Writable for as many items as there will be matches, up to `capacity`. No slice can say that.
    slots: *mut u8,
    capacity: usize,
    /// Whether the slots are `usize`. Otherwise they are `u64`.
    offsets: bool,
    width: Width,
    /// Added to each start.
    base: u64,
    /// The search stops at this many.
    limit: usize,
    borrow: PhantomData<&'a mut [u64]>,
}

impl<'a> Matches<'a> {
    /// Stops at the first match.
    #[inline(always)]
    pub(crate) fn first() -> Self {
        Self { limit: 1, ..Self::counted() }
    }

    /// Counts every match.
    #[inline(always)]
    pub fn counted() -> Self {
        let (slots, width, limit) = (ptr::null_mut(), Width::One, usize::MAX);
        Self { slots, capacity: 0, offsets: false, width, base: 0, limit, found: 0, last: 0, borrow: PhantomData }
    }

    /// Counts every match, and writes the first `capacity` starts.
    ///
    /// # Safety
    /// For `'a`, `slots` must be aligned, and writable for `capacity` items or for as many as there are matches.
    #[inline(always)]
    pub unsafe fn listed(slots: *mut usize, capacity: usize, width: Width) -> Self {
        Self { slots: slots.cast(), capacity, offsets: true, width, ..Self::counted() }
    }

    /// Writes each start plus `base`, and stops after `capacity`, which should not be 0.
    ///
    /// # Safety
    /// As for `listed`.
    #[inline(always)]
    pub unsafe fn positioned(slots: *mut u64, capacity: usize, width: Width, base: u64) -> Self {
        Self { slots: slots.cast(), capacity, width, base, limit: capacity, ..Self::counted() }
    }

    /// `positioned`, into a slice.
    #[inline(always)]
    pub fn filling(slots: &'a mut [u64], width: Width, base: u64) -> Self {
        // SAFETY: the slice is borrowed for `'a`.
        unsafe { Self::positioned(slots.as_mut_ptr(), slots.len(), width, base) }
    }

    #[inline(always)]
    pub fn found(&self) -> usize {
        self.found
    }

    #[inline(always)]
    pub(crate) fn last(&self) -> Option<usize> {
        (self.found > 0).then_some(self.last)
    }

    /// How many more matches the search may report.
    #[inline(always)]
    pub(crate) fn room(&self) -> usize {
        self.limit - self.found
    }

    /// Whether only the number of further matches matters.
    #[inline(always)]
    pub(crate) fn only_counts(&self) -> bool {
        self.limit == usize::MAX && self.found >= self.capacity
    }

    #[inline(always)]
    pub(crate) fn tally(&mut self, count: usize) {
        self.found += count;
    }

    /// Reports a match. In a stream, one that began in an earlier chunk has a negative start, wrapped.
    #[inline(always)]
    pub(crate) fn push(&mut self, start: usize) {
        if self.found < self.capacity {
            let value = self.base.wrapping_add((start as isize >> self.width.log2()) as u64);
            // SAFETY: this match's slot is within the capacity, and has the type that `offsets` says.
            unsafe {
                if self.offsets {
                    self.slots.cast::<usize>().add(self.found).write(value as usize);
                } else {
                    self.slots.cast::<u64>().add(self.found).write(value);
                }
            }
        }
        self.found += 1;
        self.last = start;
    }

    /// Reports `count` matches, `spacing` apart.
    #[inline(never)]
    pub(crate) fn push_series(&mut self, first: usize, spacing: usize, count: usize) {
        for index in 0..count {
            if self.only_counts() {
                return self.tally(count - index);
            }
            self.push(first + index * spacing);
        }
    }
}
