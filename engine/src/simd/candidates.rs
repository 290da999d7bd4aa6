//! The starts that a scan let through, waiting to be compared.

use super::sweep::STRIDE;
use super::{Direction, Lanes, Vector};
use crate::list::List;
use crate::matches::Matches;

/// How many vectors with candidates it holds. Comparing them in a batch spares the scan from starting again for each.
const CAPACITY: usize = 4 * STRIDE;

pub struct Candidates<D> {
    /// A start, and lanes counted from it. From `next` on, none is empty.
    blocks: List<(usize, Lanes<D>), CAPACITY>,
    next: usize,
}

impl<D: Direction> Candidates<D> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { blocks: List::new(), next: 0 }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.blocks.truncate(0);
        self.next = 0;
    }

    #[inline(always)]
    pub(super) fn has_room_for_stride(&self) -> bool {
        self.blocks.len() + STRIDE <= CAPACITY
    }

    /// Adds neighbouring vectors. Which have candidates is a coin toss, so the empty ones are dropped without a branch.
    #[inline(always)]
    pub(super) fn push<V: Vector, const COUNT: usize>(&mut self, start: usize, lanes: [Lanes<D>; COUNT]) {
        let mut blocks = [(false, (0, Lanes::NONE)); COUNT];
        for (index, lanes) in lanes.into_iter().enumerate() {
            blocks[index] = (lanes.any(), (start + index * V::LANES, lanes));
        }
        self.blocks.push_those(blocks);
    }

    /// Takes the next one, passing over those before `from`.
    #[inline(always)]
    pub fn take(&mut self, from: usize) -> Option<usize> {
        loop {
            let (start, lanes) = self.blocks.get_mut(self.next)?;
            let candidate = *start + lanes.first();
            *lanes = if candidate >= from { lanes.without_first() } else { lanes.without_first_n(from - *start) };
            self.next += usize::from(!lanes.any());
            if candidate >= from {
                return Some(candidate);
            }
        }
    }

    /// Reports them all as matches, from `from` on and at least `spacing` apart, until `matches` is full. Returns
    /// where the next may start.
    #[inline(never)]
    pub fn report(&mut self, mut from: usize, spacing: usize, matches: &mut Matches) -> usize {
        self.next = self.blocks.len();
        for &(start, mut lanes) in self.blocks.iter() {
            while lanes.any() {
                let candidate = start + lanes.first();
                lanes = lanes.without_first();
                if candidate >= from {
                    matches.push(candidate);
                    from = candidate + spacing;
                    if matches.room() == 0 {
                        return from;
                    }
                }
            }
        }
        from
    }
}
