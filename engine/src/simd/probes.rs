//! The few bytes of the needle that a scan tests.

use super::{Direction, Needle};

/// A start passes a probe if the haystack has `byte` at `offset` from it.
#[derive(Clone, Copy, Default)]
pub struct Probe {
    pub offset: usize,
    pub byte: u8,
}

/// From 1 to `N` probes. Every offset is less than `width`, which is what keeps a scan in bounds.
pub struct Probes<const N: usize> {
    list: [Probe; N],
    /// How many were ever added. Past `N`, each new probe replaces the oldest.
    added: usize,
    width: usize,
}

impl<const N: usize> Probes<N> {
    #[inline(always)]
    pub fn new<D: Direction, C: Copy, const COUNT: usize>(needle: Needle<D, C>, offsets: [usize; COUNT]) -> Self {
        const { assert!(COUNT > 0) };
        let mut probes = Self { list: [Probe::default(); N], added: 0, width: needle.len() };
        for offset in offsets {
            probes.push(needle, offset);
        }
        probes
    }

    /// Drops the probes that a short needle has no distinct bytes for.
    #[inline(always)]
    pub fn drop_repeats(&mut self) {
        self.added = self.added.min(self.width);
    }

    /// Leaves only the probe at `offset`.
    #[inline(always)]
    pub fn reset<D: Direction, C: Copy>(&mut self, needle: Needle<D, C>, offset: usize) {
        self.added = 0;
        self.push(needle, offset);
    }

    /// Adds a probe unless it is there already, and says whether it did.
    #[inline(always)]
    pub fn add<D: Direction, C: Copy>(&mut self, needle: Needle<D, C>, offset: usize) -> bool {
        let is_new = self.as_slice().iter().all(|probe| probe.offset != offset);
        if is_new {
            self.push(needle, offset);
        }
        is_new
    }

    #[inline(always)]
    fn push<D: Direction, C: Copy>(&mut self, needle: Needle<D, C>, offset: usize) {
        assert!(offset < self.width);
        self.list[self.added % N] = Probe { offset, byte: needle.text.byte(offset) };
        self.added += 1;
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.added.min(N)
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Probe] {
        &self.list[..self.len()]
    }

    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Whether every candidate is a match. The offsets must be distinct, as `add` keeps them.
    #[inline(always)]
    pub fn cover_needle(&self) -> bool {
        self.len() == self.width
    }
}
