//! The starts that a scan let through, waiting to be compared.

use crate::list::List;
use crate::text::{BLOCK, Direction, Lanes};

/// How many masks with candidates it holds. Comparing them in a batch spares the scan from starting again for each.
const CAPACITY: usize = 4 * BLOCK;

pub struct Candidates<D> {
    next: usize,
    /// A start, and lanes counted from it. From `next` on, none is empty.
    masks: List<(usize, Lanes<D>), CAPACITY>,
}

impl<D: Direction> Candidates<D> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { next: 0, masks: List::new() }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.masks.truncate(0);
        self.next = 0;
    }

    #[inline(always)]
    pub(super) fn has_room_for_block(&self) -> bool {
        self.masks.room() >= BLOCK
    }

    /// Adds neighbouring masks of 64 lanes. A branch on which of them are empty would be mispredicted.
    #[inline(always)]
    pub(super) fn push(&mut self, start: usize, masks: &[Lanes<D>]) {
        self.masks.push_marked(masks.len(), |index| (masks[index].any(), (start + 64 * index, masks[index])));
    }

    /// Takes the next one, passing over those before `from`.
    #[inline(always)]
    pub fn take(&mut self, from: usize) -> Option<usize> {
        loop {
            let (start, lanes) = self.masks.get_mut(self.next)?;
            let candidate = *start + lanes.first();
            *lanes = if candidate >= from { lanes.without_first() } else { lanes.without_first_n(from - *start) };
            self.next += usize::from(!lanes.any());
            if candidate >= from {
                return Some(candidate);
            }
        }
    }

    /// Offers those from `from` on to `accept`, which says where the next may be, or stops. The rest stay.
    #[inline(always)]
    pub fn take_while(&mut self, mut from: usize, mut accept: impl FnMut(usize) -> Option<usize>) {
        while let Some(&(start, mut lanes)) = self.masks.get(self.next) {
            while lanes.any() {
                let candidate = start + lanes.first();
                lanes = lanes.without_first();
                if candidate >= from {
                    let Some(next) = accept(candidate) else { return };
                    from = next;
                }
            }
            self.next += 1;
        }
    }
}
