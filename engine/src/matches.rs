//! What a search does with its matches: count them, write some down, and perhaps stop.

use core::mem::MaybeUninit;

/// Where the starts go. The caller's memory need not be initialised.
enum Slots<'a> {
    Offsets(&'a mut [MaybeUninit<usize>]),
    /// For streams: `base` is added to each offset.
    Positions {
        slots: &'a mut [MaybeUninit<u64>],
        base: u64,
    },
}

pub struct Matches<'a> {
    slots: Slots<'a>,
    /// The search stops at this many.
    limit: usize,
    found: usize,
    /// The start of the last match that was not merely tallied.
    last: usize,
}

impl<'a> Matches<'a> {
    /// Stops at the first match.
    pub(crate) fn first() -> Self {
        Self { limit: 1, ..Self::counted() }
    }

    pub fn counted() -> Self {
        Self::listed(&mut [])
    }

    /// Counts every match, and writes as many starts as fit.
    pub fn listed(slots: &'a mut [MaybeUninit<usize>]) -> Self {
        Self { slots: Slots::Offsets(slots), limit: usize::MAX, found: 0, last: 0 }
    }

    /// Writes each start plus `base`, and stops when `slots`, which must not be empty, is full.
    pub fn positioned(slots: &'a mut [MaybeUninit<u64>], base: u64) -> Self {
        Self { limit: slots.len(), slots: Slots::Positions { slots, base }, found: 0, last: 0 }
    }

    pub fn found(&self) -> usize {
        self.found
    }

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
        self.limit == usize::MAX && matches!(&self.slots, Slots::Offsets(slots) if self.found >= slots.len())
    }

    #[inline(always)]
    pub(crate) fn tally(&mut self, count: usize) {
        self.found += count;
    }

    /// Reports a match. In a stream, one that began in an earlier chunk has a negative start, wrapped.
    #[inline(always)]
    pub(crate) fn push(&mut self, start: usize) {
        match &mut self.slots {
            Slots::Offsets(slots) => _ = slots.get_mut(self.found).map(|slot| slot.write(start)),
            Slots::Positions { slots, base } => _ = slots[self.found].write(base.wrapping_add(start as isize as u64)),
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
