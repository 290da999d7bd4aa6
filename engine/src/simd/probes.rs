//! The few bytes of the needle that a long scan tests.

use core::ops::Deref;

use super::{Direction, Needle};
use crate::list::List;

/// Enough to pick one start in 65,536 out of two-letter text.
pub const MAX_PROBES: usize = 16;

/// A start passes a probe if the haystack has `byte` at `offset` from it. Packing saves stack.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Probe {
    pub offset: usize,
    pub byte: u8,
}

/// Probes at distinct offsets. Every offset is less than `width`, which is what keeps a scan in bounds.
pub struct Probes {
    list: List<Probe, MAX_PROBES>,
    width: usize,
}

impl Probes {
    /// None yet. A scan needs at least one.
    #[inline(always)]
    pub fn new(needle_len: usize) -> Self {
        Self { list: List::new(), width: needle_len }
    }

    /// Adds a probe, unless it is there already or there is no room.
    #[inline(always)]
    pub fn add<D: Direction, C>(&mut self, needle: &Needle<D, C>, offset: usize) {
        assert!(offset < self.width);
        if self.len() < MAX_PROBES && self.iter().all(|probe| probe.offset != offset) {
            self.list.push(Probe { offset, byte: needle.text.byte(offset) });
        }
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.list.truncate(len);
    }

    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Whether every candidate is a match.
    #[inline(always)]
    pub fn cover_needle(&self) -> bool {
        self.len() == self.width
    }
}

impl Deref for Probes {
    type Target = [Probe];

    #[inline(always)]
    fn deref(&self) -> &[Probe] {
        &self.list
    }
}
