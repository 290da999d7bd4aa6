//! The short scan for vectors as wide as a cache line. Nearly every load of theirs straddles two lines, so loads set the
//! pace. Here each serves two probes on neighbouring bytes, and so tests one start less than it has lanes.

use core::ops::Range;

use super::passed::Passed;
use super::probes::ProbeVectors;
use super::short_scan::Proposal;
use crate::arch::{Vector, rarely};
use crate::text::{Direction, Lanes, Text};

/// The first start from `at` up to `limit` that has the needle's first two bytes and its last two. The needle must have
/// two or more, and there must be two vectors of such starts.
#[inline(always)]
pub fn first_by_pairs<V: Vector, D: Direction>(
    haystack: Text<D>,
    needle: Text<D>,
    Range { start: mut at, end: limit }: Range<usize>,
) -> Proposal {
    assert!((2..=haystack.len()).contains(&needle.len()));
    let (starts, step, far) = ((haystack.len() - needle.len() + 1).min(limit), V::LANES - 1, needle.len() - 2);
    assert!(at <= starts && 2 * step <= starts - at);
    let probes = ProbeVectors::<V, 4, false>::at(needle, [0, 1, far, far + 1]);
    let test = {
        #[inline(always)]
        |at: usize| {
            // SAFETY: each caller has `step` starts from `at` on. The last lane loaded is the needle's last byte for
            // the last of them.
            let (head, tail): (V, V) = unsafe { (haystack.load(at), haystack.load(at + far)) };
            let firsts = probes.apply(2, probes.apply(0, Passed::all(), head), tail).lanes::<D>();
            firsts & probes.apply(3, probes.apply(1, Passed::all(), head), tail).lanes().skip(1)
        }
    };
    // The last turn steps back over starts that have failed, to fit.
    let last = starts - 2 * step;
    loop {
        let (first, second) = (test(at), test(at + step));
        if (first | second).any()
            && let Some(lane) = Lanes::first_of_two(rarely(first), second, step)
        {
            return Proposal::Candidate(at + lane);
        } else if at == last {
            return Proposal::NoneBefore(starts);
        }
        at = last.min(at + 2 * step);
    }
}
