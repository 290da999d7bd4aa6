//! The fast path for C strings. It does not measure the haystack first: it tests each vector for the NUL and for the
//! needle at once, for as long as its fixed probes pay.

use core::{ptr, slice};

use super::pages;
use crate::arch::page::{PAGE, may_load};
use crate::arch::{Kernel, Vector, dispatch, rarely};
use crate::filter::{Passed, ProbeVectors};
use crate::search::tuning::{BYTES_PER_RETRY, FAST_PATH_RETRIES, UNALIGNED_STARTS};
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
        dispatch(self, (), FirstTurns::<FOLD>)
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

/// The needle's first vector: its first `len` bytes, which come before its NUL, and probes on them.
struct Front<V, const SIZE: usize, const FOLD: bool> {
    vector: V,
    len: usize,
    probes: ProbeVectors<V, 3, FOLD>,
}

impl<V: Vector, const SIZE: usize, const FOLD: bool> Front<V, SIZE, FOLD> {
    /// `None` for the empty needle.
    ///
    /// # Safety
    /// It must be a C string, from which `may_load` allows a vector.
    #[inline(always)]
    unsafe fn new(needle: *const u8) -> Option<Self> {
        // SAFETY: the caller's promise.
        let vector = unsafe { V::load_in_page(needle, 0) };
        let len @ 1.. = nuls::<V, SIZE>(vector).first().min(V::LANES) else { return None };
        // SAFETY: the needle has at least `len` bytes before its NUL.
        let probed = Text::<Forward>::new(unsafe { slice::from_raw_parts(needle, len) });
        // Every backend that loads past a NUL is little-endian, so these are the units' low bytes.
        let probes = ProbeVectors::at(probed, [0, Strings::<SIZE>::WIDTH.round_down(len / 2), len - SIZE]);
        Some(Self { vector, len, probes })
    }

    /// Keeps the lanes that pass the probes.
    ///
    /// # Safety
    /// A vector of starts from `at` on, with the probes of each, must lie in readable pages.
    #[inline(always)]
    unsafe fn test(&self, passed: Passed<V>, at: *const u8) -> Passed<V> {
        self.probes.test(
            passed,
            // SAFETY: the caller's promise.
            #[inline(always)]
            |offset| unsafe { V::load_in_page(at, offset) },
        )
    }

    /// The needle has no NUL, so a match cannot reach the bytes past the haystack's.
    #[inline(always)]
    fn is_prefix_of(&self, text: V) -> bool {
        (!Lanes::<Forward>::zero(difference::<V, FOLD>(self.vector, text))).first() >= self.len
    }

    /// Finishes a search whose haystack begins with this front.
    #[inline(always)]
    fn finish(&self, strings: Strings<SIZE>) -> *const u8 {
        if self.len < V::LANES { strings.haystack } else { V::call_apart(strings, (), RestOfNeedle::<FOLD>) }
    }
}

/// Takes two vectors in a turn, from wherever the string begins. So a short string needs few branches.
struct FirstTurns<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for FirstTurns<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let Strings { haystack: mut at, needle } = strings;
        if !may_load::<V>(needle) {
            // A narrower vector may still fit in the needle's page. One of 16 bytes does at any address from `malloc`.
            return if rarely(V::Narrower::LOADS_PAST_NUL) {
                V::Narrower::call_apart(strings, (), self)
            } else {
                strings.find_by_pages::<FOLD>()
            };
        }
        // SAFETY: just checked.
        let Some(front) = (unsafe { Front::<V, SIZE, FOLD>::new(needle) }) else { return at };
        let test = {
            // SAFETY: each caller has room in the page.
            #[inline(always)]
            |at: *const u8| unsafe {
                (unit_lanes::<V, SIZE>(front.test(Passed::all(), at)), nuls::<V, SIZE>(V::load_in_page(at, 0)))
            }
        };

        // In a run, each match is at the first start. That branch is predicted, so the caller does not wait at all.
        // SAFETY: just checked.
        if SIZE > 1 && may_load::<V>(at) && front.is_prefix_of(unsafe { V::load_in_page(at, 0) }) {
            return front.finish(strings);
        }

        // Each turn reads two vectors of starts, and then up to a vector from any of them.
        let (last, mut misses) = (((at.addr() | (PAGE - 1)) - 3 * V::LANES).min(at.addr() + UNALIGNED_STARTS), 0);
        while at.addr() <= last {
            steps::take(6);
            let (candidates, nuls) = test(at);
            // Where matches are dense, the next call waits for this answer, so it should not wait for a second vector.
            let lane = if candidates.any() {
                (candidates | nuls).first()
            } else {
                let (candidates, later_nuls) = test(at.wrapping_add(V::LANES));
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
            } else if front.is_prefix_of(text) {
                return front.finish(Strings { haystack: at, needle });
            }
            (at, misses) = (at.wrapping_add(SIZE), rarely(misses) + 1);
            if misses > FAST_PATH_RETRIES {
                // No NUL comes before `at`, so it is a C string too.
                return Strings::<SIZE> { haystack: at, needle }.find_by_pages::<FOLD>();
            }
        }
        V::call_apart(Strings::<SIZE> { haystack: at, needle }, (), AlignedEnds::<FOLD>)
    }
}

/// Goes on from `FirstTurns`, across pages. Each turn of starts has its last probe in one aligned stretch, which also
/// shows the NUL. So no page is touched while a match or the NUL may lie before it.
///
/// The first loads begin up to three vectors before the haystack. `FirstTurns` has passed that much, or stopped at the
/// end of a page.
struct AlignedEnds<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for AlignedEnds<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let Strings { haystack, needle } = strings;
        if !V::LOADS_PAST_NUL || haystack.addr() % SIZE > 0 {
            return strings.find_by_pages::<FOLD>();
        }
        // SAFETY: `FirstTurns` has checked it.
        let Some(front) = (unsafe { Front::<V, SIZE, FOLD>::new(needle) }) else { return haystack };
        // A turn is two vectors, if a mask can hold their lanes.
        let (reach, turn, mut misses) = (front.len - SIZE, (2 * V::LANES).min(64), 0);
        let mut at = haystack.wrapping_sub(haystack.addr() % turn + reach);
        // Folding is bound by arithmetic, and a NUL is already a zero.
        let all = if FOLD { Passed::Zeros(V::splat(0)) } else { Passed::all() };
        let load = {
            // SAFETY: the aligned turn begins before the NUL or holds it, and the other loads end within it.
            #[inline(always)]
            |at: *const u8| unsafe { (front.test(all, at), V::load_in_page(at, reach)) }
        };
        loop {
            steps::take(6);
            let second = turn - V::LANES;
            let ((a, a_ends), (b, b_ends)) = (load(at), load(at.wrapping_add(second)));
            let is_clear = match SIZE {
                1 => !Passed::any([a, all.and_equal(a_ends, V::splat(0)), b, all.and_equal(b_ends, V::splat(0))]),
                _ => {
                    let ends = Lanes::zero_units::<V, SIZE>(a_ends) | Lanes::zero_units::<V, SIZE>(b_ends);
                    !((a.lanes() | b.lanes() | ends) & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0)).any()
                }
            };
            if !is_clear {
                let mut candidates = unit_lanes::<V, SIZE>(a) | unit_lanes::<V, SIZE>(b).delay(second);
                let nuls = nuls::<V, SIZE>(a_ends) | nuls::<V, SIZE>(b_ends).delay(second);
                let before = haystack.addr().saturating_sub(rarely(at).addr());
                let nul = nuls.without_first_n(before.saturating_sub(reach)).first();
                candidates = candidates.without_first_n(before);
                while candidates.first() < nul {
                    let rest = Strings::<SIZE> { haystack: at.wrapping_add(candidates.first()), needle };
                    let passed = rest.haystack.addr() - haystack.addr();
                    if !may_load::<V>(rest.haystack) || misses > FAST_PATH_RETRIES + passed / BYTES_PER_RETRY {
                        return rest.find_by_pages::<FOLD>();
                    }
                    steps::take(4);
                    // SAFETY: no NUL comes before the candidate, and its page has room for the vector.
                    if front.is_prefix_of(unsafe { V::load_in_page(rest.haystack, 0) }) {
                        return front.finish(rest);
                    }
                    (candidates, misses) = (candidates.without_first(), misses + 1);
                }
                if nul < turn {
                    return ptr::null();
                }
            }
            at = at.wrapping_add(turn);
        }
    }
}

/// The lanes that have passed, and begin a unit.
#[inline(always)]
fn unit_lanes<V: Vector, const SIZE: usize>(passed: Passed<V>) -> Lanes<Forward> {
    passed.lanes() & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0)
}

/// The first lane of each unit that is zero.
#[inline(always)]
fn nuls<V: Vector, const SIZE: usize>(vector: V) -> Lanes<Forward> {
    Lanes::zero_units::<V, SIZE>(vector) & Lanes::unit_starts(Strings::<SIZE>::WIDTH, 0)
}

/// Compares the rest of a needle whose first vector matches at the start of the haystack.
struct RestOfNeedle<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for RestOfNeedle<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let (Strings { haystack, needle }, mut offset) = (strings, V::LANES);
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
