//! Goes on from the fast path, across pages. It still tests each vector for the NUL and for the needle at once.
//!
//! It scans with fixed probes, then with the two rarest bytes, then with three, and last by pages. Each takes over
//! where the one before has stopped.

use core::ptr;

use super::prefix::Prefix;
use super::strings::{Strings, nuls, unit_lanes};
use crate::arch::page::PAGE;
use crate::arch::{Kernel, Vector, prefetch, rarely};
use crate::filter::{Passed, ProbeVectors};
use crate::search::hints::Hints;
use crate::search::tuning::{BYTES_PER_RETRY, BYTES_PER_RETRY_OF_TWO, FAST_PATH_RETRIES, FAST_PATH_STARTS};
use crate::steps;
use crate::text::{Case, Forward, Lanes, Needle, Text, Width};

/// The address of the first match, or NULL.
///
/// # Safety
/// `may_load` must allow a vector from the needle.
#[inline(always)]
pub unsafe fn find<V: Vector, const SIZE: usize, const FOLD: bool>(strings: Strings<SIZE>) -> *const u8 {
    V::call_apart(strings, (), AlignedEnds::<3, FOLD>(None))
}

/// Goes on in a string that has proved long enough to repay ranking the bytes of the needle's `Prefix`.
#[inline(never)]
fn find_by_rarest<V: Vector, const SIZE: usize, const FOLD: bool>(
    strings: Strings<SIZE>,
    prefix: Text<Forward>,
) -> *const u8 {
    match rarest(prefix, Case::ascii_if(FOLD), Strings::<SIZE>::WIDTH) {
        (offsets, true) => V::call(strings, (), AlignedEnds::<2, FOLD>(Some(offsets))),
        (offsets, false) => V::call(strings, (), AlignedEnds::<3, FOLD>(Some(offsets))),
    }
}

/// The offsets of the units that are likeliest to be rare, and whether the first two should suffice.
#[inline(never)]
fn rarest(text: Text<Forward>, case: Case, width: Width) -> ([u8; 3], bool) {
    let hints = Hints::guess(&Needle { text, case, width });
    ([0, 1, 2].map(|rank| width.round_down(hints.rarest[rank].offset()) as u8), hints.probes == 2)
}

/// Scans with the first `N` of some offsets in the needle's `Prefix`, or with its fixed ones. Each turn of starts has
/// its last probe in one aligned stretch, which also shows the NUL. So no page is touched while a match or the NUL may
/// lie before it.
struct AlignedEnds<const N: usize, const FOLD: bool>(Option<[u8; 3]>);

impl<const SIZE: usize, const N: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for AlignedEnds<N, FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let haystack = strings.haystack();
        // The first loads begin up to three vectors before the haystack. Later scans have passed that much.
        let has_room = self.0.is_some() || haystack.addr() % PAGE >= 3 * V::LANES;
        if !V::LOADS_PAST_NUL || !has_room || !haystack.addr().is_multiple_of(SIZE) {
            return strings.find_by_pages::<FOLD>();
        }
        // SAFETY: `find` has the promise.
        let Some(prefix) = (unsafe { Prefix::<V, SIZE, FOLD>::new(strings.needle()) }) else { return haystack };
        let (offsets, limit) = match self.0 {
            Some(rarest) => (greatest_last(rarest), usize::MAX),
            None => (core::array::from_fn(|i| prefix.fixed_offsets()[i]), haystack.addr() + FAST_PATH_STARTS),
        };
        let probes = ProbeVectors::<V, N, FOLD>::at(prefix.text(), offsets);
        // A turn is two vectors, if a mask can hold their lanes.
        let (reach, turn, mut misses) = (offsets[N - 1], (2 * V::LANES).min(64), 0);
        let bytes_per_retry = if N == 2 { BYTES_PER_RETRY_OF_TWO } else { BYTES_PER_RETRY };
        let mut at = haystack.wrapping_sub(haystack.addr() % turn + reach);
        // Folding is bound by arithmetic, and a NUL is already a zero.
        let all = if FOLD { Passed::Zeros(V::splat(0)) } else { Passed::all() };
        let test = {
            #[inline(always)]
            |at: *const u8| {
                let load = {
                    // SAFETY: the aligned turn begins before the NUL or holds it, and the other loads end within it.
                    #[inline(always)]
                    |offset| unsafe { V::load_in_page(at, offset) }
                };
                (if FOLD && N == 2 { probes.test_loosely(load) } else { probes.test(all, load) }, load(reach))
            }
        };
        loop {
            steps::take(N * turn / V::LANES);
            prefetch::line(at.wrapping_add(prefetch::distance::<V>()));
            let second = turn - V::LANES;
            let ((a, a_ends), (b, b_ends)) = (test(at), test(at.wrapping_add(second)));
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
                    // SAFETY: no NUL comes before the candidate, and the earlier ones have failed.
                    let rest = unsafe { strings.resumed_at(at.wrapping_add(candidates.first())) };
                    steps::take(4);
                    if prefix.begins(rest) {
                        return prefix.finish(rest);
                    } else if misses >= FAST_PATH_RETRIES + (rest.haystack().addr() - haystack.addr()) / bytes_per_retry
                    {
                        return match N {
                            2 => V::call_apart(rest, (), AlignedEnds::<3, FOLD>(self.0)),
                            _ => rest.find_by_pages::<FOLD>(),
                        };
                    }
                    (candidates, misses) = (candidates.without_first(), misses + 1);
                }
                if nul < turn {
                    return ptr::null();
                }
            }
            at = at.wrapping_add(turn);
            if N > 2 && at.addr() >= limit {
                // SAFETY: the turns so far held neither the NUL nor a match.
                return find_by_rarest::<V, SIZE, FOLD>(unsafe { strings.resumed_at(at) }, prefix.text());
            }
        }
    }
}

/// The first `N` offsets, with the greatest moved to the end.
#[inline(always)]
fn greatest_last<const N: usize>(offsets: [u8; 3]) -> [usize; N] {
    let mut offsets: [usize; N] = core::array::from_fn(|index| offsets[index].into());
    for index in 1..N {
        let (a, b) = (offsets[index - 1], offsets[index]);
        (offsets[index - 1], offsets[index]) = (a.min(b), a.max(b));
    }
    offsets
}
