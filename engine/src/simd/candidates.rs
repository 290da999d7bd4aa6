//! The starts that one stride of a scan let through, waiting to be compared.

use super::sweep::STRIDE;
use super::{Direction, Lanes};

pub struct Candidates<D> {
    /// A start, and lanes counted from it. The entries `next..len` are not empty.
    blocks: [(usize, Lanes<D>); STRIDE],
    next: usize,
    len: usize,
}

impl<D: Direction> Candidates<D> {
    pub const NONE: Self = Self { blocks: [(0, Lanes::NONE); STRIDE], next: 0, len: 0 };

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.next, self.len) = (0, 0);
    }

    /// Which vectors have candidates is a coin toss, so the empty ones are dropped without a branch.
    #[inline(always)]
    pub(super) fn push(&mut self, start: usize, lanes: Lanes<D>) {
        self.blocks[self.len % STRIDE] = (start, lanes);
        self.len += usize::from(lanes.any());
    }

    /// Takes the next one, passing over those before `from`.
    #[inline(always)]
    pub fn take(&mut self, from: usize) -> Option<usize> {
        while self.next < self.len {
            let (start, lanes) = &mut self.blocks[self.next % STRIDE];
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
