//! The glance for C strings. It does not measure the haystack first: it tests each vector for the NUL and for the
//! needle at once. As in the glance for buffers, each stage ends by jumping to the next.

use core::ptr;

use super::page::may_load;
use super::{prefix, whole, windows};
use crate::case::Case;
use crate::glance::locate;
use crate::simd::backend::dispatch;
use crate::simd::{Fixed, Forward, Kernel, Lanes, Needle, PAGE, Vector, three_probes};
use crate::steps;

/// What a glance may spend on false candidates and on pages, before the string is measured and searched as a buffer.
const PATIENCE: usize = 3;
const MISS_COST: usize = 1;
/// It goes on into one more page, but not two.
const PAGE_COST: usize = 2;

/// # Safety
/// Both must be C strings.
#[inline(always)]
pub unsafe fn find(haystack: *const u8, needle: *const u8, case: impl Case) -> *const u8 {
    let page_last = haystack.map_addr(|address| address | (PAGE - 1));
    dispatch(haystack, (needle, page_last), Glance { case, patience: PATIENCE })
}

/// Private, and run only on two C strings. Every byte from the haystack to `page_last` is in a readable page.
#[derive(Clone, Copy)]
struct Glance<C> {
    case: C,
    /// Used up by false candidates and by pages.
    patience: usize,
}

impl<C: Case> Kernel<*const u8, (*const u8, *const u8)> for Glance<C> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, mut at: *const u8, (needle, page_last): (*const u8, *const u8)) -> *const u8 {
        if !may_load::<V>(needle, 1) {
            // SAFETY: both are C strings.
            return unsafe { windows::find(at, needle, usize::MAX, self.case) };
        }
        // SAFETY: the vector is in the page of the needle's first byte.
        let front = unsafe { V::load_in_page(needle, 0) };
        let len = Lanes::<Forward>::zero(front).first().min(V::LANES);
        if len == 0 {
            return at;
        }
        // SAFETY: the needle has at least `len` bytes before its NUL.
        let probed = Needle::<Forward, C>::new(unsafe { prefix(needle, len) }, self.case);
        let probes = Fixed::<V, C, 3>::new(probed, three_probes(len));

        // Each turn reads two vectors of starts, and then up to a vector from any of them.
        let lane = loop {
            if at > page_last.wrapping_sub(3 * V::LANES) {
                // SAFETY: no NUL comes before `at`.
                return unsafe { turn_page(at, needle, page_last, self) };
            }
            steps::take(6);
            // SAFETY: there is room.
            let (candidates, nuls) = unsafe { candidates_and_nuls(&probes, at) };
            // Where matches are dense, the next call waits for this answer, so it should not wait for a second vector.
            if candidates.any() {
                break (candidates | nuls).first();
            }
            // SAFETY: there is room.
            let (candidates, later_nuls) = unsafe { candidates_and_nuls(&probes, at.wrapping_add(V::LANES)) };
            match Lanes::first_of_two(nuls, candidates | later_nuls, V::LANES) {
                Some(lane) => break lane,
                None => at = at.wrapping_add(2 * V::LANES),
            }
        };
        let at = at.wrapping_add(lane);
        // SAFETY: no NUL comes before `at`, and there is room for the vector.
        let (byte, text) = unsafe { (at.read(), V::load_in_page(at, 0)) };
        if byte == 0 {
            return ptr::null();
        }
        // The needle has no NUL, so a match cannot reach the bytes past the haystack's.
        match (!Lanes::<Forward>::zero(self.case.difference(text, front))).first() {
            // SAFETY: the candidate's first byte is no NUL, so the rest is a C string too.
            equal if equal < len => unsafe { resume(at.add(1), needle, page_last, self, MISS_COST) },
            _ if len < V::LANES => at,
            _ => V::call_apart(at, needle, RestOfNeedle(self.case)),
        }
    }
}

/// # Safety
/// What `Glance` needs.
#[inline(never)]
unsafe fn resume<C: Case>(
    at: *const u8,
    needle: *const u8,
    page_last: *const u8,
    glance: Glance<C>,
    cost: usize,
) -> *const u8 {
    match glance.patience.checked_sub(cost) {
        Some(patience) => dispatch(at, (needle, page_last), Glance { patience, ..glance }),
        // SAFETY: both are C strings.
        None => unsafe { windows::find(at, needle, usize::MAX, glance.case) },
    }
}

/// For when too little of the page is left after `at`.
///
/// # Safety
/// What `Glance` needs.
#[inline(never)]
unsafe fn turn_page<C: Case>(at: *const u8, needle: *const u8, page_last: *const u8, glance: Glance<C>) -> *const u8 {
    let room = page_last.addr() - at.addr() + 1;
    // SAFETY: both are C strings. If the haystack has no NUL in this page, it goes on into the next.
    unsafe {
        match libc::strnlen(at.cast(), room) {
            len if len < room => locate::<Forward>(prefix(at, len), whole(needle), glance.case),
            _ => resume(at, needle, page_last.wrapping_add(PAGE), glance, PAGE_COST),
        }
    }
}

/// # Safety
/// A vector of starts from `at` on, with the probes of each, must lie in readable pages.
#[inline(always)]
unsafe fn candidates_and_nuls<V: Vector, C: Case>(
    probes: &Fixed<V, C, 3>,
    at: *const u8,
) -> (Lanes<Forward>, Lanes<Forward>) {
    let load = {
        // SAFETY: the caller's promise.
        #[inline(always)]
        |offset| unsafe { V::load_in_page(at, offset) }
    };
    (probes.test(load), Lanes::zero(load(0)))
}

/// Private, and run only on two C strings whose first vectors are equal and free of NULs.
struct RestOfNeedle<C>(C);

impl<C: Case> Kernel<*const u8, *const u8> for RestOfNeedle<C> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, at: *const u8, needle: *const u8) -> *const u8 {
        let mut offset = V::LANES;
        while may_load::<V>(at.wrapping_add(offset), 1) && may_load::<V>(needle.wrapping_add(offset), 1) {
            steps::take(2);
            // SAFETY: no NUL comes before `offset` in either, and each vector is in the page of its first byte.
            let (text, wanted) = unsafe { (V::load_in_page(at, offset), V::load_in_page(needle, offset)) };
            let equal = (!Lanes::<Forward>::zero(self.0.difference(text, wanted))).first();
            if Lanes::<Forward>::zero(wanted).first() <= equal.min(V::LANES - 1) {
                return at;
            } else if equal < V::LANES {
                break;
            }
            offset += V::LANES;
        }
        // SAFETY: both are C strings.
        unsafe { windows::find(at, needle, usize::MAX, self.0) }
    }
}
