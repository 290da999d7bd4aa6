//! The fast path for C strings. It does not measure the haystack first: it tests each vector for the NUL and for the
//! needle at once, as far as the first page goes.

use core::{ptr, slice};

use super::pages;
use crate::arch::page::{PAGE, may_load};
use crate::arch::{Kernel, Vector, dispatch, rarely};
use crate::filter::ProbeVectors;
use crate::search::tuning::FAST_PATH_RETRIES;
use crate::steps;
use crate::text::{Case, Forward, Lanes, Text, Width, difference};

/// Two C strings, of units of `SIZE` bytes: `char` or `wchar_t`.
#[derive(Clone, Copy)]
pub struct Strings<const SIZE: usize> {
    haystack: *const u8,
    needle: *const u8,
}

impl<const SIZE: usize> Strings<SIZE> {
    const WIDTH: Width = if SIZE == 1 { Width::One } else { super::WCHAR_WIDTH };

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
        fn apart<const SIZE: usize, const FOLD: bool>(strings: Strings<SIZE>) -> *const u8 {
            // SAFETY: both are C strings.
            unsafe { pages::find_string::<SIZE>(strings.haystack, strings.needle, usize::MAX, Case::ascii_if(FOLD)) }
        }
        apart::<SIZE, FOLD>(self)
    }
}

struct FirstPage<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for FirstPage<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let Strings { haystack: mut at, needle } = strings;
        if !may_load::<V>(needle) {
            return strings.find_by_pages::<FOLD>();
        }
        // SAFETY: the vector is in the page of the needle's first byte.
        let front = unsafe { V::load_in_page(needle, 0) };
        let len = nuls::<V, SIZE>(front).first().min(V::LANES);
        if len == 0 {
            return at;
        }
        // SAFETY: the needle has at least `len` bytes before its NUL.
        let probed = Text::<Forward>::new(unsafe { slice::from_raw_parts(needle, len) });
        let (width, low) = (Strings::<SIZE>::WIDTH, Strings::<SIZE>::WIDTH.low_byte());
        let probes = ProbeVectors::<V, 3, FOLD>::at(probed, [low, width.round_down(len / 2) + low, len - SIZE + low]);

        // Each turn reads two vectors of starts, and then up to a vector from any of them.
        let (last, mut misses) = ((at.addr() | (PAGE - 1)) - 3 * V::LANES, 0);
        while at.addr() <= last && misses <= FAST_PATH_RETRIES {
            steps::take(6);
            // SAFETY: there is room.
            let (candidates, nuls) = unsafe { candidates_and_nuls::<V, SIZE, FOLD>(&probes, at) };
            // Where matches are dense, the next call waits for this answer, so it should not wait for a second vector.
            let lane = if candidates.any() {
                (candidates | nuls).first()
            } else {
                // SAFETY: there is room.
                let (candidates, later_nuls) =
                    unsafe { candidates_and_nuls::<V, SIZE, FOLD>(&probes, at.wrapping_add(V::LANES)) };
                let Some(lane) = Lanes::first_of_two(nuls, candidates | later_nuls, V::LANES) else {
                    at = at.wrapping_add(2 * V::LANES);
                    continue;
                };
                lane
            };
            at = at.wrapping_add(lane);
            // SAFETY: no NUL comes before `at`, and there is room for the vector.
            let (unit, text) = unsafe { (at.cast::<[u8; SIZE]>().read(), V::load_in_page(at, 0)) };
            if unit == [0; SIZE] {
                return ptr::null();
            }
            // The needle has no NUL, so a match cannot reach the bytes past the haystack's.
            if (!Lanes::<Forward>::zero(difference::<V, FOLD>(front, text))).first() >= len {
                let rest = Strings::<SIZE> { haystack: at, needle };
                return if len < V::LANES { at } else { V::call_apart(rest, (), RestOfNeedle::<FOLD>) };
            }
            (at, misses) = (at.wrapping_add(SIZE), rarely(misses) + 1);
        }
        // No NUL comes before `at`, so it is a C string too.
        Strings::<SIZE> { haystack: at, needle }.find_by_pages::<FOLD>()
    }
}

/// The first lane of each unit that is zero.
#[inline(always)]
fn nuls<V: Vector, const SIZE: usize>(vector: V) -> Lanes<Forward> {
    let zeros = Lanes::zero(vector);
    let pairs = if SIZE > 1 { zeros & zeros.skip(1) } else { zeros };
    (if SIZE > 2 { pairs & pairs.skip(2) } else { pairs }) & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0)
}

/// # Safety
/// A vector of starts from `at` on, with the probes of each, must lie in a readable page.
#[inline(always)]
unsafe fn candidates_and_nuls<V: Vector, const SIZE: usize, const FOLD: bool>(
    probes: &ProbeVectors<V, 3, FOLD>,
    at: *const u8,
) -> (Lanes<Forward>, Lanes<Forward>) {
    let load = {
        // SAFETY: the caller's promise.
        #[inline(always)]
        |offset| unsafe { V::load_in_page(at, offset) }
    };
    (Lanes::zero(probes.difference(load)) & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0), nuls::<V, SIZE>(load(0)))
}

/// Compares a needle of a vector or more with the start of the haystack.
struct RestOfNeedle<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for RestOfNeedle<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let (Strings { haystack, needle }, mut offset) = (strings, 0);
        while may_load::<V>(needle.wrapping_add(offset)) && may_load::<V>(haystack.wrapping_add(offset)) {
            steps::take(2);
            // SAFETY: no NUL comes before `offset`, and the vector is in the page of its first byte.
            let wanted = unsafe { V::load_in_page(needle, offset) };
            let len = nuls::<V, SIZE>(wanted).first();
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
