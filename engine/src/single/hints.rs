//! Hints are what is worked out from a needle alone: its rarest bytes, its head and its q-grams.

use super::grams::LargeGrams;
use super::head::Head;
use super::probes::{Probe, RANKED, Ranked};
use super::rarity;
use super::tuning::{FULLY_PROBED_STARTS, GRAMS_FROM, SHORT_SCAN_STARTS, STARTS_BEFORE_GRAMS, TWO_PROBE_STARTS};
use crate::text::{Direction, Needle};

/// The probes come last. Otherwise the compiler loads each with the fields that follow it, and has to part them again.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Hints<'a> {
    /// For forward searches only.
    pub grams: Option<&'a LargeGrams>,
    /// How many starts the short scan looks at.
    pub limit: usize,
    /// How many of the rarest probes to start with.
    pub probes: usize,
    pub head: Head,
    pub rarest: Ranked,
}

impl<'a> Hints<'a> {
    /// The needle must not be empty.
    #[inline(never)]
    pub fn guess<D: Direction>(needle: &Needle<D>) -> Self {
        Self::guess_inline(needle)
    }

    /// For compiling, which is quicker when the needle's case and width are constants.
    #[inline(always)]
    pub fn guess_inline<D: Direction>(needle: &Needle<D>) -> Self {
        let (rarest, probes) = rarity::rarest(needle);
        let limit = match needle.len() {
            ..GRAMS_FROM if probes == 2 => TWO_PROBE_STARTS,
            ..=RANKED => FULLY_PROBED_STARTS,
            _ => SHORT_SCAN_STARTS,
        };
        Self { grams: None, limit, probes, head: Head::new(needle), rarest: Ranked::new(rarest, needle) }
    }

    /// Probes on the ends and the middle of a needle of bytes, for a haystack too short to repay ranking them.
    #[inline(never)]
    pub fn unranked<D: Direction>(needle: &Needle<D>) -> Self {
        let len = needle.len();
        let [first, last, middle] = [0, len - 1, len / 2].map(|offset| Probe::new(needle, offset));
        let rarest = Ranked::new([first, last, middle, middle], needle);
        Self { grams: None, limit: SHORT_SCAN_STARTS, probes: RANKED, head: Head::new(needle), rarest }
    }

    #[inline(always)]
    pub fn with_grams(self, grams: &'a LargeGrams) -> Self {
        Self { grams: Some(grams), limit: STARTS_BEFORE_GRAMS, ..self }
    }

    /// For a search whose candidates fail too often.
    #[inline(always)]
    pub fn use_all_probes(&mut self) {
        (self.probes, self.limit) = (RANKED, SHORT_SCAN_STARTS);
    }
}
