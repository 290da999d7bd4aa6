//! The fast path for C strings. It does not measure the haystack first: it tests each vector for the NUL and for the
//! needle at once, as far as the first page goes.

use core::{ptr, slice};

use super::pages;
use crate::arch::page::{PAGE, may_load};
use crate::arch::{Kernel, Vector, dispatch};
use crate::filter::ProbeVectors;
use crate::search::fast_path::probes_at;
use crate::steps;
use crate::text::{Case, Forward, Lanes, Text, difference};

/// Two C strings.
#[derive(Clone, Copy)]
pub struct Strings {
    haystack: *const u8,
    needle: *const u8,
}

impl Strings {
    /// # Safety
    /// Both must be C strings, for as long as this is used. The haystack may instead have a match in readable pages.
    #[inline(always)]
    pub unsafe fn new(haystack: *const u8, needle: *const u8) -> Self {
        Self { haystack, needle }
    }

    /// The address of the first match, or NULL. With `FOLD`, A-Z equal a-z.
    #[inline(always)]
    pub fn find<const FOLD: bool>(self) -> *const u8 {
        dispatch(self, (), FirstPage::<FOLD>)
    }

    #[inline(always)]
    fn find_by_pages<const FOLD: bool>(self) -> *const u8 {
        #[inline(never)]
        fn apart<const FOLD: bool>(strings: Strings) -> *const u8 {
            // SAFETY: both are C strings.
            unsafe { pages::find_string(strings.haystack, strings.needle, usize::MAX, Case::ascii_if(FOLD)) }
        }
        apart::<FOLD>(self)
    }
}

struct FirstPage<const FOLD: bool>;

impl<const FOLD: bool> Kernel<Strings, ()> for FirstPage<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings, (): ()) -> *const u8 {
        let Strings { haystack: mut at, needle } = strings;
        if !may_load::<V>(needle) {
            return strings.find_by_pages::<FOLD>();
        }
        // SAFETY: the vector is in the page of the needle's first byte.
        let front = unsafe { V::load_in_page(needle, 0) };
        let len = Lanes::<Forward>::zero(front).first().min(V::LANES);
        if len == 0 {
            return at;
        }
        // SAFETY: the needle has at least `len` bytes before its NUL.
        let probed = Text::<Forward>::new(unsafe { slice::from_raw_parts(needle, len) });
        let probes = probes_at::<V, _, 3, FOLD>(probed, [0, len / 2, len - 1]);

        // Each turn reads two vectors of starts, and then up to a vector from any of them.
        let last = (at.addr() | (PAGE - 1)) - 3 * V::LANES;
        let lane = loop {
            if at.addr() > last {
                // No NUL comes before `at`, so it is a C string too.
                return Strings { haystack: at, needle }.find_by_pages::<FOLD>();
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
        match (!Lanes::<Forward>::zero(difference::<V, FOLD>(front, text))).first() {
            equal if equal < len => Strings { haystack: at.wrapping_add(1), needle }.find_by_pages::<FOLD>(),
            _ if len < V::LANES => at,
            _ => V::call_apart(Strings { haystack: at, needle }, (), RestOfNeedle::<FOLD>),
        }
    }
}

/// # Safety
/// A vector of starts from `at` on, with the probes of each, must lie in a readable page.
#[inline(always)]
unsafe fn candidates_and_nuls<V: Vector, const FOLD: bool>(
    probes: &ProbeVectors<V, 3, FOLD>,
    at: *const u8,
) -> (Lanes<Forward>, Lanes<Forward>) {
    let load = {
        // SAFETY: the caller's promise.
        #[inline(always)]
        |offset| unsafe { V::load_in_page(at, offset) }
    };
    (Lanes::zero(probes.difference(load)), Lanes::zero(load(0)))
}

/// Compares a needle of a vector or more with the start of the haystack.
struct RestOfNeedle<const FOLD: bool>;

impl<const FOLD: bool> Kernel<Strings, ()> for RestOfNeedle<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings, (): ()) -> *const u8 {
        let (Strings { haystack, needle }, mut offset) = (strings, 0);
        while may_load::<V>(needle.wrapping_add(offset)) && may_load::<V>(haystack.wrapping_add(offset)) {
            steps::take(2);
            // SAFETY: no NUL comes before `offset`, and the vector is in the page of its first byte.
            let wanted = unsafe { V::load_in_page(needle, offset) };
            let len = Lanes::<Forward>::zero(wanted).first();
            if len == 0 {
                return haystack;
            }
            // SAFETY: likewise, and no match ends before this vector's first byte.
            let text = unsafe { V::load_in_page(haystack, offset) };
            let equal = (!Lanes::<Forward>::zero(difference::<V, FOLD>(wanted, text))).first();
            if len <= equal.min(V::LANES - 1) {
                return haystack;
            } else if equal < V::LANES {
                break;
            }
            offset += V::LANES;
        }
        strings.find_by_pages::<FOLD>()
    }
}
