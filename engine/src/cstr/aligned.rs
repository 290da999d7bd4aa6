//! Goes on from `unaligned.rs`, across pages. It still tests each vector for the NUL and for the probes at once. If
//! candidates fail too often, `pages.rs` takes over.

use core::ptr;

use super::first_vector::FirstVector;
use super::strings::{Strings, nuls, unit_lanes};
use crate::arch::page::{PAGE, may_load};
use crate::arch::{Kernel, Vector, prefetch, rarely};
use crate::single::budget::Budget;
use crate::single::hints::Hints;
use crate::single::passed::Passed;
use crate::single::probes::ProbeVectors;
use crate::single::tuning::{MISSES_IN_C_STRING, SHORT_SCAN_STARTS};
use crate::steps;
use crate::text::{Case, Forward, Lanes, Needle};

/// Gives the address of the first match, or NULL. Each turn of starts has its last probe in one aligned stretch, which
/// also shows the NUL. So no page is touched while a match or the NUL may lie before it.
///
/// It scans with `N` probes: three fixed ones, or two at the offsets that it is given. Any offsets give the same answer.
pub struct AlignedTurns<const N: usize, const FOLD: bool>(pub Option<[u8; 2]>);

impl<const SIZE: usize, const N: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for AlignedTurns<N, FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let haystack = strings.haystack();
        // The first loads begin up to three vectors before the haystack.
        let has_room = haystack.addr() % PAGE >= 3 * V::LANES;
        if !may_load::<V>(strings.needle()) || !has_room || !haystack.addr().is_multiple_of(SIZE) {
            return strings.find_by_pages::<FOLD>();
        }
        // SAFETY: just checked.
        let Some(prefix) = (unsafe { FirstVector::<V, SIZE, FOLD>::new(strings.needle()) }) else { return haystack };
        let (fixed, last) = (prefix.fixed_offsets(), prefix.text().len() - SIZE);
        let offsets = core::array::from_fn(|index| match self.0 {
            Some([a, b]) => {
                Strings::<SIZE>::WIDTH.round_down(last.min(if index == 0 { a.min(b) } else { a.max(b) }.into()))
            }
            None => fixed[index],
        });
        let probes = ProbeVectors::<V, N, FOLD>::at(prefix.text(), offsets);
        // A turn is two vectors, if a mask can hold their lanes.
        let (reach, turn, mut budget) = (offsets[N - 1], (2 * V::LANES).min(64), Budget::new(haystack.addr()));
        // The scan with two probes must begin well inside a page.
        let mut rank_at = (haystack.addr() + SHORT_SCAN_STARTS).next_multiple_of(PAGE) + 4 * V::LANES;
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
                    } else if !budget.allows(rest.haystack().addr(), MISSES_IN_C_STRING) {
                        return rest.find_by_pages::<FOLD>();
                    }
                    candidates = candidates.without_first();
                }
                if nul < turn {
                    return ptr::null();
                }
            }
            at = at.wrapping_add(turn);
            if const { N == 3 && V::TUNED } && at.addr() >= rank_at {
                rank_at = usize::MAX;
                if let Some(pair) =
                    rare_pair(&Needle::new(prefix.text().bytes(), Case::ascii_if(FOLD), Strings::<SIZE>::WIDTH))
                {
                    // SAFETY: the turns so far held neither the NUL nor a match.
                    return V::call_apart(unsafe { strings.resumed_at(at) }, (), AlignedTurns::<2, FOLD>(Some(pair)));
                }
            }
        }
    }
}

/// The offsets of the needle's two rarest units, if the searcher would begin with just those.
#[inline(never)]
fn rare_pair(needle: &Needle<Forward>) -> Option<[u8; 2]> {
    let hints = Hints::guess(needle);
    (hints.probes == 2).then(|| [0, 1].map(|rank| hints.rarest[rank].offset() as u8))
}
