//! Finds one match of a needle of bytes by the path that most calls never leave: fixed probes, no set-up, and one
//! candidate. Whatever that does not settle goes to the searcher.

use core::ptr;

use super::hinted::{self, Found};
use super::hints::Hints;
use super::tuning::{FAST_PATH_STARTS, RECORD_STARTS};
use crate::arch::{CACHE_LINE, Kernel, Vector, dispatch, too_short};
use crate::filter::ProbeVectors;
use crate::filter::pair_scan::first_by_pairs;
use crate::filter::short_scan::{Proposal, few_starts, is_tiny};
use crate::text::{Case, Direction, Needle, Text, Width, compare};

/// No backend takes more starts without a loop.
pub const FEW_STARTS: usize = 128;

/// The address of the first match of bytes in a direction, or NULL. `memmem` returns just that, and so can jump here.
/// With `FOLD`, A-Z equal a-z.
#[inline(always)]
pub fn locate<D: Direction, const FOLD: bool>(haystack: &[u8], needle: &[u8]) -> *const u8 {
    let (haystack, needle) = (Text::<D>::new(haystack), Text::new(needle));
    if haystack.len() < needle.len() + FEW_STARTS {
        dispatch(haystack, needle, FewStarts::<FOLD>)
    } else {
        dispatch(haystack, needle, ManyStarts::<FOLD>)
    }
}

#[inline(always)]
fn byte_needle<D: Direction, const FOLD: bool>(needle: Text<'_, D>) -> Needle<'_, D> {
    Needle { text: needle, case: Case::ascii_if(FOLD), width: Width::One }
}

/// All that a short haystack needs: no loop, and no branch on its length.
struct FewStarts<const FOLD: bool>;

impl<D: Direction, const FOLD: bool> Kernel<Text<'_, D>, Text<'_, D>> for FewStarts<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Text<D>) -> *const u8 {
        let len = needle.len();
        if len > haystack.len() {
            return ptr::null();
        } else if len == 0 {
            return haystack.address(0, 0);
        }
        let starts = haystack.len() - len + 1;
        // The first, middle and last bytes are far apart, so they depend little on each other.
        let offsets = [0, len / 2, len - 1];
        let first = if is_tiny::<V>(haystack.len()) {
            ProbeVectors::<V::Small, 3, FOLD>::at(needle, offsets).first_in_tiny(haystack)
        } else if too_short::<V>(starts) {
            return V::Narrower::call(haystack, needle, self);
        } else if starts > few_starts::<V>() {
            return V::call_apart(haystack, needle, ManyStarts::<FOLD>);
        } else {
            ProbeVectors::<V, 3, FOLD>::at(needle, offsets).first_of_few(haystack, Width::One)
        };
        match first {
            None => ptr::null(),
            Some(start) if len <= 3 => haystack.address(start, len),
            Some(start) => V::call_apart(haystack, needle, Verify::<FOLD>(start)),
        }
    }
}

/// For a haystack with more than `few_starts`.
struct ManyStarts<const FOLD: bool>;

impl<D: Direction, const FOLD: bool> Kernel<Text<'_, D>, Text<'_, D>> for ManyStarts<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Text<D>) -> *const u8 {
        let len = needle.len();
        if len == 0 {
            return haystack.address(0, 0);
        }
        // The inner two lie side by side, so that one says something in scripts whose letters take two bytes.
        let (offsets, width) = ([0, (len - 1) / 2, len / 2, len - 1], Width::One);
        let (first, from) = if haystack.len() < len + RECORD_STARTS {
            (None, 0)
        } else {
            let probes = ProbeVectors::<V::Quick, 4, FOLD>::at(needle, offsets);
            (probes.first_in_vector(None, haystack, width), V::Quick::LANES)
        };
        let rest = from..FAST_PATH_STARTS;
        let proposal = match first {
            Some(proposal) => proposal,
            None if V::LANES == CACHE_LINE && !FOLD && len > 1 => first_by_pairs::<V, D>(haystack, needle, rest),
            // A fourth probe would repeat a load. Folding has no such loop, to limit code size.
            None if !FOLD && len <= 3 => ProbeVectors::<V, 3, FOLD>::at(needle, [0, len / 2, len - 1])
                .first_of_many(None, haystack, width, rest, false),
            None => ProbeVectors::<V, 4, FOLD>::at(needle, offsets).first_of_many(None, haystack, width, rest, false),
        };
        match proposal {
            Proposal::NoneBefore(start) if start + len > haystack.len() => ptr::null(),
            Proposal::NoneBefore(start) => search_from::<D, FOLD>(haystack, needle, start),
            Proposal::Candidate(start) if len <= 4 => haystack.address(start, len),
            Proposal::Candidate(start) | Proposal::Match(start) => {
                V::call_apart(haystack, needle, Verify::<FOLD>(start))
            }
        }
    }
}

/// Compares the candidate at a start. It is apart from the scans, so that they save no registers.
struct Verify<const FOLD: bool>(usize);

impl<D: Direction, const FOLD: bool> Kernel<Text<'_, D>, Text<'_, D>> for Verify<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Text<D>) -> *const u8 {
        match compare::<V, D, FOLD>(needle, haystack.after(self.0)) {
            equal if equal == needle.len() => haystack.address(self.0, equal),
            equal => retry::<D, FOLD>(haystack, needle, self.0 + 1, equal),
        }
    }
}

/// Goes on after a candidate that failed at the needle's byte `mismatch`.
#[inline(never)]
fn retry<D: Direction, const FOLD: bool>(
    haystack: Text<D>,
    needle: Text<D>,
    from: usize,
    mismatch: usize,
) -> *const u8 {
    let needle = byte_needle::<D, FOLD>(needle);
    let hints = if haystack.len() < RECORD_STARTS { Hints::unranked(&needle) } else { Hints::guess(&needle) };
    address(haystack, &needle, hinted::retry(haystack, &needle, &hints, from, mismatch))
}

#[inline(never)]
fn search_from<D: Direction, const FOLD: bool>(haystack: Text<D>, needle: Text<D>, from: usize) -> *const u8 {
    let needle = byte_needle::<D, FOLD>(needle);
    let rest = haystack.after(from);
    address(rest, &needle, hinted::find(rest, &needle, &Hints::guess(&needle)))
}

#[inline(always)]
fn address<D: Direction>(haystack: Text<D>, needle: &Needle<D>, found: Found) -> *const u8 {
    found.start().map_or(ptr::null(), |start| haystack.address(start, needle.len()))
}
