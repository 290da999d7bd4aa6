//! The glance for C strings. It does not measure the string first: like libc, it loads on past the NUL, within
//! the page, and tests each vector for the NUL and for the needle at once.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::backend::dispatch;
use super::glance::{Fixed, Glance, PATIENCE, SPAN, three_probes};
use super::{Forward, Kernel, Lanes, Needle, Vector};
use crate::case::Case;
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

/// # Safety
/// Four vectors at `at` must lie in a readable page.
#[inline(always)]
unsafe fn four_in_page<V: Vector>(at: *const u8) -> [V; 4] {
    let mut vectors = [V::splat(0); 4];
    for (index, vector) in vectors.iter_mut().enumerate() {
        // SAFETY: the caller's promise.
        *vector = unsafe { V::load_in_page(at.wrapping_add(index * V::LANES)) };
    }
    vectors
}

/// `strnlen`. libc's may not use the widest vectors, and a long `strstr` spends half its time here.
///
/// # Safety
/// `string` must be readable up to its NUL or for `limit` bytes.
#[inline(always)]
pub unsafe fn string_len(string: *const u8, limit: usize) -> usize {
    dispatch(StringLen, string, limit)
}

/// Private, and run only by `string_len`, whose caller vouches for the string.
struct StringLen;

impl Kernel<*const u8, usize> for StringLen {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, string: *const u8, limit: usize) -> usize {
        let (stride, mut len) = (4 * V::LANES, 0);
        if V::LOADS_PAST_NUL && ALLOWED.load(Relaxed) && room(string) >= stride {
            // All strides but the first are aligned, so none crosses a page. The first has room.
            while limit - len >= stride {
                // SAFETY: the stride lies in the page of its first byte, which no NUL or limit comes before.
                let vectors = unsafe { four_in_page::<V>(string.wrapping_add(len)) };
                if V::any_zero(vectors) {
                    let [a, b, c, d] = vectors;
                    let early = Lanes::<Forward>::first_of_two::<V>(Lanes::zero(a), Lanes::zero(b));
                    let late = Lanes::<Forward>::first_of_two::<V>(Lanes::zero(c), Lanes::zero(d));
                    return len + early.unwrap_or(2 * V::LANES + late.unwrap_or(0));
                }
                len = ((string.addr() + len) | (stride - 1)) + 1 - string.addr();
            }
        }
        // SAFETY: no NUL comes before `len`, and the limit is the caller's.
        if len == limit { len } else { len + unsafe { libc::strnlen(string.add(len).cast(), limit - len) } }
    }
}

/// Looks for the first match, in the haystack's first page or two.
///
/// # Safety
/// Both must be C strings.
#[inline(always)]
pub unsafe fn glance_at_string<V: Vector, C: Case>(haystack: *const u8, needle: *const u8, case: C) -> Glance {
    if !V::LOADS_PAST_NUL || !ALLOWED.load(Relaxed) || room(needle) < V::LANES {
        return Glance::GaveUp(0);
    }
    // SAFETY: the vector is in the page of the needle's first byte.
    let whole_needle = unsafe { V::load_in_page(needle) };
    let len = Lanes::<Forward>::zero(whole_needle).first();
    if len == 0 || len >= V::LANES {
        return Glance::GaveUp(0);
    }
    // SAFETY: the needle has `len` bytes before its NUL.
    let probes = Fixed::<V, C, 3>::new(
        Needle::<Forward, C>::new(unsafe { core::slice::from_raw_parts(needle, len) }, case),
        three_probes(len),
    );
    let candidates_and_nuls = {
        #[inline(always)]
        |at: *const u8| {
            // SAFETY: the loop below leaves room in the page for a vector and a needle.
            let load = {
                #[inline(always)]
                |offset| unsafe { V::load_in_page(at.wrapping_add(offset)) }
            };
            (probes.test::<Forward>(load), Lanes::zero(load(0)))
        }
    };

    let (mut at, mut patience) = (haystack, PATIENCE);
    // Each turn reads two vectors of starts, and then up to a vector from any of them.
    let mut last = (haystack.addr() | (PAGE - 1)) - 3 * V::LANES;
    loop {
        if at.addr() > last {
            let page_tail = at.with_addr(last + 1 - V::LANES);
            // SAFETY: these are the last four vectors of the page that `at` is in.
            if last - haystack.addr().min(last) >= SPAN || V::any_zero(unsafe { four_in_page::<V>(page_tail) }) {
                break;
            }
            // The string goes on into the next page.
            last += PAGE;
        }
        steps::take(6);
        let (candidates, nuls) = candidates_and_nuls(at);
        // Where matches are dense, the next call waits for this answer, so it should not wait for a second vector.
        let lane = if candidates.any() {
            (candidates | nuls).first()
        } else {
            let (later_candidates, later_nuls) = candidates_and_nuls(at.wrapping_add(V::LANES));
            let Some(lane) = Lanes::first_of_two::<V>(nuls, later_candidates | later_nuls) else {
                at = at.wrapping_add(2 * V::LANES);
                continue;
            };
            lane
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
