//! The starts that a scan let through, waiting to be compared.

use super::sweep::STRIDE;
use super::{Direction, Lanes};

/// How many vectors with candidates it holds. Comparing them in a batch spares the scan from starting again for each.
const CAPACITY: usize = 4 * STRIDE;

pub struct Candidates<D> {
    /// A start, and lanes counted from it. The entries `next..len` are not empty.
    blocks: [(usize, Lanes<D>); CAPACITY],
    next: usize,
    len: usize,
}

impl<D: Direction> Candidates<D> {
    pub const NONE: Self = Self { blocks: [(0, Lanes::NONE); CAPACITY], next: 0, len: 0 };

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.next, self.len) = (0, 0);
    }

    #[inline(always)]
    pub(super) fn has_room_for_stride(&self) -> bool {
        self.len + STRIDE <= CAPACITY
    }

    /// Which vectors have candidates is a coin toss, so the empty ones are dropped without a branch.
    #[inline(always)]
    pub(super) fn push(&mut self, start: usize, lanes: Lanes<D>) {
        self.blocks[self.len % CAPACITY] = (start, lanes);
        self.len += usize::from(lanes.any());
    }

    /// Takes the next one, passing over those before `from`.
    #[inline(always)]
    pub fn take(&mut self, from: usize) -> Option<usize> {
        while self.next < self.len {
            let (start, lanes) = &mut self.blocks[self.next % CAPACITY];
            let candidate = *start + lanes.first();
            *lanes = if candidate >= from { lanes.without_first() } else { lanes.without_first_n(from - *start) };
            self.next += usize::from(!lanes.any());
            if candidate >= from {
                return Some(candidate);
            }
        }
        None
    }
}
