//! The straight path that most calls never leave: fixed probes and no set-up.
//!
//! It gives up after a few false candidates or a few KB, so it adds only O(needle) to the search that follows.

use core::hint::select_unpredictable;

use crate::case::Case;
use crate::simd::{Direction, Needle, Probes, Scanner, Text, Vector, common_prefix};

/// How far a glance goes. Beyond this, the filter's set-up costs less than it gains.
pub const SPAN: usize = 2048;
/// How many false candidates it takes to suspect that the fixed probes do not suit the text.
const PATIENCE: usize = 6;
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

/// Looks for the first match. The needle must not be empty, and the starts not `too_short` for `V`.
#[inline(always)]
pub fn glance<V: Vector, D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>) -> Glance {
    let probes = Probes::<PROBES>::new(needle, fixed_probes(needle.len()));
    let scanner = Scanner::<V, D, C>::new(haystack, needle.case, &probes);
    let starts = haystack.len() - needle.len() + 1;
    let (mut at, mut patience) = (0, PATIENCE);
    loop {
        let [first, second] = scanner.pair(at);
        if (first | second).any() {
            at += select_unpredictable(first.any(), first.first(), V::LANES + second.first());
            if needle.len() <= PROBES
                || common_prefix::<V, D>(needle.case, (haystack, at), (needle.text, 0), !0) == needle.len()
            {
                return Glance::Found(at);
            }
            patience -= 1;
            if patience == 0 {
                return Glance::GaveUp(at);
            }
            at += 1;
        } else {
            at += 2 * V::LANES;
        }
        if at >= starts {
            return Glance::Absent;
        } else if at >= SPAN {
            return Glance::GaveUp(at);
        }
    }
}
