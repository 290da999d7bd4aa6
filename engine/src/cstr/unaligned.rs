//! The first few hundred bytes of a C string. The haystack is not measured first: each vector is tested for the NUL and
//! for three fixed probes at once.

use core::ptr;

use super::aligned::AlignedTurns;
use super::first_vector::FirstVector;
use super::strings::{Strings, nuls, unit_lanes};
use crate::arch::page::{PAGE, may_load};
use crate::arch::{Kernel, Vector, dispatch, rarely};
use crate::single::passed::Passed;
use crate::single::probes::ProbeVectors;
use crate::single::tuning::{RETRIES, UNALIGNED_STARTS};
use crate::steps;
use crate::text::Lanes;

/// The address of the first match, or NULL. With `FOLD`, A-Z equal a-z.
#[inline(always)]
pub fn find<const SIZE: usize, const FOLD: bool>(strings: Strings<SIZE>) -> *const u8 {
    dispatch(strings, (), UnalignedTurns::<FOLD>)
}

/// Takes two vectors in a turn, from wherever the string begins. So a short string needs few branches.
struct UnalignedTurns<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for UnalignedTurns<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let (haystack, needle) = (strings.haystack(), strings.needle());
        if !may_load::<V>(needle) {
            // A narrower vector may still fit in the needle's page. One of 16 bytes does at any address from `malloc`.
            return if rarely(V::Narrower::LOADS_PAST_NUL) {
                V::Narrower::call_apart(strings, (), self)
            } else {
                strings.find_by_pages::<FOLD>()
            };
        }
        // SAFETY: just checked.
        let Some(prefix) = (unsafe { FirstVector::<V, SIZE, FOLD>::new(needle) }) else { return haystack };
        let probes = ProbeVectors::<V, 3, FOLD>::at(prefix.text(), prefix.fixed_offsets());
        let test = {
            #[inline(always)]
            |at: usize| {
                let load = {
                    // SAFETY: each caller has room in the page.
                    #[inline(always)]
                    |offset| unsafe { V::load_in_page(haystack.wrapping_add(offset), at) }
                };
                (unit_lanes::<V, SIZE>(probes.test(Passed::all(), load)), nuls::<V, SIZE>(load(0)))
            }
        };
        // SAFETY: each caller has passed neither the NUL nor a match.
        let from = |at| unsafe { strings.resumed_at(haystack.wrapping_add(at)) };

        // In a run, each match is at the first start. That branch is predicted, so the caller does not wait at all.
        // SAFETY: just checked.
        if SIZE > 1 && may_load::<V>(haystack) && prefix.begins_vector(unsafe { V::load_in_page(haystack, 0) }) {
            return prefix.finish(strings);
        }

        // Each turn reads two vectors of starts, and then up to a vector from any of them.
        let room = (PAGE - 3 * V::LANES) as isize - (haystack.addr() % PAGE) as isize;
        let (mut at, mut end) = (0, room.min(UNALIGNED_STARTS as isize));
        while (at as isize) < end {
            steps::take(6);
            let (candidates, nuls) = test(at);
            // Where matches are dense, the next call waits for this answer, so it should not wait for a second vector.
            let lane = if candidates.any() {
                (candidates | nuls).first()
            } else {
                let (candidates, later_nuls) = test(at + V::LANES);
                let Some(lane) = Lanes::first_of_two(nuls, candidates | later_nuls, V::LANES) else {
                    at += 2 * V::LANES;
                    continue;
                };
                lane
            };
            at += lane;
            // SAFETY: no NUL comes before `at`, and there is room for the vector.
            let (unit, text) = unsafe { (haystack.add(at).cast::<[u8; SIZE]>().read(), V::load_in_page(haystack, at)) };
            if unit == [0; SIZE] {
                return ptr::null();
            } else if prefix.begins_vector(text) {
                return prefix.finish(from(at));
            }
            // A false candidate brings the end nearer, so that at most `RETRIES` are compared here.
            (at, end) = (at + SIZE, rarely(end) - (UNALIGNED_STARTS / RETRIES) as isize);
        }
        V::call_apart(from(at), (), AlignedTurns::<3, FOLD>(None))
    }
}
