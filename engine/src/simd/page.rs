//! The glance for C strings. It does not measure the string first: like libc, it loads on past the NUL, within
//! the page, and tests each vector for the NUL and for the needle at once.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Forward, Lanes, Vector};
use crate::case::Case;
use crate::glance::{Glance, PATIENCE, PROBES, fixed_probes};
use crate::steps;

/// The smallest page of any CPU that has `LOADS_PAST_NUL`.
const PAGE: usize = 4096;

/// Cleared under valgrind, which knows nothing of pages and would report these loads. It treats libc the same way:
/// it swaps in versions that stop at the NUL.
pub(super) static ALLOWED: AtomicBool = AtomicBool::new(false);

/// How many bytes from `at` on are in its page.
#[inline(always)]
fn room(at: *const u8) -> usize {
    PAGE - at.addr() % PAGE
}

/// Looks for the first match, up to the end of the haystack's first page.
///
/// # Safety
/// Both must be C strings.
#[inline(always)]
pub unsafe fn glance_at_string<V: Vector>(haystack: *const u8, needle: *const u8, case: impl Case) -> Glance {
    if !V::LOADS_PAST_NUL || !ALLOWED.load(Relaxed) || room(needle) < V::LANES {
        return Glance::GaveUp(0);
    }
    // SAFETY: the vector is in the page of the needle's first byte.
    let whole_needle = unsafe { V::load_in_page(needle) };
    let len = Lanes::<Forward>::zero(whole_needle).first();
    if len == 0 || len >= V::LANES {
        return Glance::GaveUp(0);
    }
    let offsets = fixed_probes(len);
    let mut bytes = [V::splat(0); PROBES];
    for (byte, offset) in bytes.iter_mut().zip(offsets) {
        // SAFETY: the offset is less than the needle's length.
        *byte = V::splat(unsafe { needle.add(offset).read() });
    }

    let (mut at, mut patience) = (haystack, PATIENCE);
    // Each turn reads two vectors of starts, and then up to a vector from any of them.
    let last = (haystack.addr() | (PAGE - 1)) - 3 * V::LANES;
    while at.addr() <= last {
        steps::take(2 * PROBES);
        let mut stops = [Lanes::<Forward>::NONE; 2];
        for (index, stops) in stops.iter_mut().enumerate() {
            // SAFETY: all these bytes are in the haystack's first page.
            let text = unsafe { V::load_in_page(at.wrapping_add(index * V::LANES)) };
            let mut difference = case.difference(text, bytes[0]);
            for probe in 1..PROBES {
                // SAFETY: as above.
                let text = unsafe { V::load_in_page(at.wrapping_add(index * V::LANES + offsets[probe])) };
                difference = difference.or(case.difference(text, bytes[probe]));
            }
            *stops = Lanes::zero(difference) | Lanes::zero(text);
        }
        let Some(lane) = Lanes::first_of_two::<V>(stops[0], stops[1]) else {
            at = at.wrapping_add(2 * V::LANES);
            continue;
        };
        at = at.wrapping_add(lane);
        // SAFETY: no NUL comes before `at`, and the vector is in the same page.
        let (byte, text) = unsafe { (at.read(), V::load_in_page(at)) };
        if byte == 0 {
            return Glance::Absent;
        }
        // The needle has no NUL, so a match cannot reach the bytes past the haystack's.
        if (!Lanes::<Forward>::zero(case.difference(text, whole_needle))).first() >= len {
            return Glance::Found(at.addr() - haystack.addr());
        }
        (at, patience) = (at.wrapping_add(1), patience - 1);
        if patience == 0 {
            break;
        }
    }
    Glance::GaveUp(at.addr() - haystack.addr())
}
