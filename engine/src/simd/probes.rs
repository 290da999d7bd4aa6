//! The few bytes of the needle that a long scan tests.

use super::{Direction, Needle};

/// Enough to pick one start in 65,536 out of two-letter text.
pub const MAX_PROBES: usize = 16;

/// A start passes a probe if the haystack has `byte` at `offset` from it.
#[derive(Clone, Copy, Default)]
pub struct Probe {
    pub offset: usize,
    pub byte: u8,
}

/// Probes at distinct offsets. Every offset is less than `width`, which is what keeps a scan in bounds.
pub struct Probes {
    list: [Probe; MAX_PROBES],
    len: usize,
    width: usize,
}

impl Probes {
    /// Takes `count` of `offsets`, or as many as the needle has bytes. Those must be distinct, and the needle not empty.
    #[inline(always)]
    pub fn new<D: Direction, C>(needle: &Needle<D, C>, offsets: [usize; 3], count: usize) -> Self {
        let mut list = [Probe::default(); MAX_PROBES];
        for (probe, offset) in list.iter_mut().zip(offsets) {
            *probe = Probe { offset, byte: needle.text.byte(offset) };
        }
        Self { list, len: needle.len().min(count).min(offsets.len()), width: needle.len() }
    }

    /// Adds a probe, unless it is there already or there is no room.
    pub fn add<D: Direction, C>(&mut self, needle: &Needle<D, C>, offset: usize) {
        assert!(offset < self.width);
        if self.len < MAX_PROBES && self.as_slice().iter().all(|probe| probe.offset != offset) {
            self.list[self.len] = Probe { offset, byte: needle.text.byte(offset) };
            self.len += 1;
        }
    }

    /// Keeps the first `len`. A scan needs at least one.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Probe] {
        &self.list[..self.len]
    }

    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Whether every candidate is a match.
    #[inline(always)]
    pub fn cover_needle(&self) -> bool {
        self.len == self.width
    }
}
