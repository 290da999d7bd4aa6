//! The straight path that most calls never leave: fixed probes and no set-up.
//!
//! It gives up after a few false candidates or a few KB, so it adds only O(needle) to the search that follows.

use crate::case::Case;
use crate::simd::{Direction, Needle, Probes, Scanner, Text, Vector, common_prefix};

/// How many starts a glance covers. Beyond this, the filter's set-up costs less than it gains.
pub const SPAN: usize = 4096;
/// How many false candidates it takes to suspect that the fixed probes do not suit the text.
pub const PATIENCE: usize = 6;
pub const PROBES: usize = 3;

pub enum Glance {
    Found(usize),
    Absent,
    /// No match starts before this offset.
    GaveUp(usize),
}

/// The first, middle and last bytes: far apart, so they depend little on each other.
#[inline(always)]
pub fn fixed_probes(needle_len: usize) -> [usize; PROBES] {
    [0, needle_len / 2, needle_len - 1]
}

/// Looks for the first match. The needle must fit and not be empty, and the starts must not be `too_short` for `V`.
#[inline(always)]
pub fn glance<V: Vector, D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>) -> Glance {
    let seen = haystack.first(haystack.len().min(needle.len() + SPAN - 1));
    let probes = Probes::<PROBES>::new(needle, fixed_probes(needle.len()));
    let scanner = Scanner::<V, D, C>::new(seen, needle.case, &probes);
    let (mut from, mut patience) = (0, PATIENCE);
    while let Some(start) = scanner.first_candidate(from) {
        if needle.len() <= PROBES || common_prefix::<V, D>(needle.case, needle.text, seen.after(start)) == needle.len() {
            return Glance::Found(start);
        }
        (from, patience) = (start + 1, patience - 1);
        if patience == 0 {
            return Glance::GaveUp(from);
        }
    }
    if seen.len() == haystack.len() { Glance::Absent } else { Glance::GaveUp(SPAN) }
}
