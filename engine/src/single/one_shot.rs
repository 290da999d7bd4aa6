//! Searches of a whole buffer for a needle that is not compiled. Offsets are in bytes.
//!
//! Ranking the needle's bytes would cost more than most searches take. So the short scan first runs with probes at
//! fixed offsets. Only a false candidate, or a long haystack, leads on to `hinted.rs`.

use core::ptr;

use super::hinted::{self, Found};
use super::hints::Hints;
use super::matches::Matches;
use super::pair_scan::first_by_pairs;
use super::probes::ProbeVectors;
use super::report;
use super::short_scan::{Proposal, few_starts, is_tiny};
use super::tuning::{FEW_STARTS, RECORD_STARTS, SHORT_SCAN_STARTS};
use crate::arch::{CACHE_LINE, Kernel, Vector, dispatch, too_short};
use crate::text::{Backward, Case, Direction, Forward, Needle, Text, Width, common_prefix};

/// The start of the first match.
#[inline(always)]
pub fn find(haystack: &[u8], needle: &[u8], case: Case, width: Width) -> Option<usize> {
    first::<Forward>(haystack, needle, case, width)
}

/// The start of the last match.
#[inline(always)]
pub fn rfind(haystack: &[u8], needle: &[u8], case: Case, width: Width) -> Option<usize> {
    first::<Backward>(haystack, needle, case, width)
}

#[inline(always)]
pub(crate) fn first<D: Direction>(haystack: &[u8], needle: &[u8], case: Case, width: Width) -> Option<usize> {
    let found = match (case, width) {
        (Case::Exact, Width::One) => locate::<D, false>(haystack, needle),
        (Case::Ascii, Width::One) => locate::<D, true>(haystack, needle),
        _ => return first_of_any_kind(Text::<D>::new(haystack), &Needle::new(needle, case, width)),
    };
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}

#[inline(never)]
fn first_of_any_kind<D: Direction>(haystack: Text<D>, needle: &Needle<D>) -> Option<usize> {
    let start = if needle.len() == 0 { 0 } else { hinted::find(haystack, needle, &Hints::guess(needle)).start()? };
    Some(haystack.index(start, needle.len()))
}

/// How many matches there are.
pub fn count(haystack: &[u8], needle: &[u8], case: Case, width: Width, overlapping: bool) -> usize {
    if needle.is_empty() {
        return width.units(haystack.len()) + 1;
    }
    let (needle, mut matches) = (Needle::new(needle, case, width), Matches::counted());
    // If the first byte does not recur, matches cannot overlap. Overlapping search counts short needles faster.
    let first = case.fold(needle.text.byte(0));
    let overlapping = overlapping || needle.text.bytes()[1..].iter().all(|&byte| case.fold(byte) != first);
    report::find_all(Text::new(haystack), &needle, &Hints::guess(&needle), 0, overlapping, &mut matches);
    matches.found()
}

/// The address of the first match of bytes in a direction, or NULL. `memmem` returns just that, and so can jump here.
/// With `FOLD`, A-Z equal a-z.
#[inline(always)]
pub fn locate<D: Direction, const FOLD: bool>(haystack: &[u8], needle: &[u8]) -> *const u8 {
    let (haystack, needle) = (Text::<D>::new(haystack), Text::new(needle));
    if haystack.len() < needle.len() + FEW_STARTS {
        dispatch(haystack, needle, FixedFew::<FOLD>)
    } else {
        dispatch(haystack, needle, FixedMany::<FOLD>)
    }
}

#[inline(always)]
fn byte_needle<D: Direction, const FOLD: bool>(needle: Text<'_, D>) -> Needle<'_, D> {
    Needle { text: needle, case: Case::ascii_if(FOLD), width: Width::One }
}

/// The short scan with fixed probes, for few starts: no loop, and no branch on their number.
struct FixedFew<const FOLD: bool>;

impl<D: Direction, const FOLD: bool> Kernel<Text<'_, D>, Text<'_, D>> for FixedFew<FOLD> {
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
            return V::call_apart(haystack, needle, FixedMany::<FOLD>);
        } else {
            ProbeVectors::<V, 3, FOLD>::at(needle, offsets).first_of_few(haystack, Width::One)
        };
        match first {
            None => ptr::null(),
            Some(start) if len <= 3 => haystack.address(start, len),
            Some(start) => verify::<D, FOLD>(haystack, needle, start),
        }
    }
}

/// The short scan with fixed probes, for more than `few_starts`.
struct FixedMany<const FOLD: bool>;

impl<D: Direction, const FOLD: bool> Kernel<Text<'_, D>, Text<'_, D>> for FixedMany<FOLD> {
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
        let rest = from..SHORT_SCAN_STARTS;
        let proposal = match first {
            Some(proposal) => proposal,
            None if V::LANES == CACHE_LINE && !FOLD && len > 1 => first_by_pairs::<V, D>(haystack, needle, rest),
            // A fourth probe would repeat a load. Only the commonest kind of call gets this loop.
            None if const { V::TUNED && !FOLD && !D::BACKWARD } && len <= 3 => {
                ProbeVectors::<V, 3, FOLD>::at(needle, [0, len / 2, len - 1])
                    .first_of_many(None, haystack, width, rest, false)
            }
            None => ProbeVectors::<V, 4, FOLD>::at(needle, offsets).first_of_many(None, haystack, width, rest, false),
        };
        match proposal {
            Proposal::NoneBefore(start) if start + len > haystack.len() => ptr::null(),
            Proposal::NoneBefore(start) => search_from::<D, FOLD>(haystack, needle, start),
            Proposal::Candidate(start) if len <= 4 => haystack.address(start, len),
            Proposal::Candidate(start) | Proposal::Match(start) => verify::<D, FOLD>(haystack, needle, start),
        }
    }
}

/// Compares the candidate at `start`. It is apart from the scans, so that they save no registers.
#[inline(never)]
fn verify<D: Direction, const FOLD: bool>(haystack: Text<D>, needle: Text<D>, start: usize) -> *const u8 {
    match common_prefix(&byte_needle::<D, FOLD>(needle), needle, haystack.after(start)) {
        equal if equal == needle.len() => haystack.address(start, equal),
        equal => retry::<D, FOLD>(haystack, needle, start + 1, equal),
    }
}

/// Goes on from `from`, after a candidate that failed at the needle's byte `mismatch`.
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
