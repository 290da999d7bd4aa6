//! The probes of the long scan. The plan adds to them as candidates fail, and turns them into the floor.

use core::ops::Deref;

use super::floor::{FLOOR_LEN, FULLY_PROBED, Front};
use super::probes::{Probe, RANKED, WithinNeedle};
use crate::list::List;
use crate::text::{Case, Direction, Needle, Width};

/// Probes at distinct offsets, and for a long needle's floor its `Front`.
pub struct ProbeList {
    needle_len: usize,
    width: Width,
    folds: bool,
    may_fold_loosely: bool,
    /// A locale's probes also pass bytes that are not equal.
    is_locale: bool,
    front: Option<Front>,
    list: List<Probe, { FULLY_PROBED + RANKED }>,
}

impl ProbeList {
    /// None yet. A scan needs at least one.
    #[inline(always)]
    pub fn new<D: Direction>(needle: &Needle<D>) -> Self {
        let is_locale = matches!(needle.case, Case::Locale(_));
        let folds = !needle.case.is_exact();
        Self {
            needle_len: needle.len(),
            width: needle.width,
            folds,
            may_fold_loosely: true,
            is_locale,
            front: None,
            list: List::new(),
        }
    }

    /// Adds a probe, unless it is there already.
    #[inline(always)]
    pub fn add(&mut self, probe: Probe) {
        assert!(probe.offset() < self.needle_len);
        if self.iter().all(|other| other.offset() != probe.offset()) {
            self.list.push(probe);
        }
    }

    /// Keeps the first `RANKED` probes at most, and adds the floor. Returns how many it kept.
    pub fn add_floor<D: Direction>(&mut self, needle: &Needle<D>) -> usize {
        assert!(needle.len() == self.needle_len);
        self.truncate(RANKED);
        let (kept, present) =
            (self.len(), self.iter().fold(0, |bits, probe| bits | 1_u64.unbounded_shl(probe.offset() as u32)));
        self.front = Front::new(needle);
        let probed = if self.front.is_some() { 0 } else { needle.len() };
        for offset in (0..probed).filter(|offset| present >> offset & 1 == 0) {
            self.list.push(Probe::new(needle, offset));
        }
        kept
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.list.truncate(len);
        self.front = None;
    }

    #[inline(always)]
    pub(super) fn front(&self) -> Option<&Front> {
        self.front.as_ref()
    }

    #[inline(always)]
    pub(super) fn width(&self) -> Width {
        self.width
    }

    #[inline(always)]
    pub(super) fn folds(&self) -> bool {
        self.folds
    }

    /// Forbids `test_loosely`. Says whether it was allowed.
    #[inline(always)]
    pub fn fold_apart(&mut self) -> bool {
        core::mem::take(&mut self.may_fold_loosely)
    }

    /// Whether `test_loosely` is forbidden, or would weaken a probe on every byte, which is the floor.
    #[inline(always)]
    pub(super) fn must_fold_apart(&self) -> bool {
        !self.may_fold_loosely
            || self.len() == self.needle_len && self.iter().any(|probe| probe.ignored() != self[0].ignored())
    }

    /// How many bytes are known to match at a candidate by the `Front`.
    #[inline(always)]
    pub fn known_prefix(&self) -> usize {
        if self.front.is_some() && !self.is_locale { self.needle_len.min(FLOOR_LEN) } else { 0 }
    }

    /// Whether every candidate is a match.
    #[inline(always)]
    pub fn are_exact(&self) -> bool {
        !self.is_locale && self.needle_len <= self.len().max(self.known_prefix())
    }
}

// SAFETY: `add` and `add_floor` check the offsets.
unsafe impl WithinNeedle for ProbeList {
    #[inline(always)]
    fn needle_len(&self) -> usize {
        self.needle_len
    }
}

impl Deref for ProbeList {
    type Target = [Probe];

    #[inline(always)]
    fn deref(&self) -> &[Probe] {
        &self.list
    }
}
