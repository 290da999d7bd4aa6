//! The first match of a needle that has `Hints`: a pattern's, or those that a one-shot call has guessed.
//!
//! The short scan proposes a start. If that fails, the scan runs again with other probes, a few times. Whatever is
//! left goes to the searcher.

use core::ops::ControlFlow::{self, Break, Continue};

use super::hints::Hints;
use super::probes::{Probe, ProbeVectors, RANKED, Ranked, WithinNeedle};
use super::searcher::Searcher;
use super::short_scan::Proposal::{self, Candidate, Match, NoneBefore};
use super::short_scan::{few_starts, is_tiny};
use super::tuning::{CANDIDATE_COST, FEW_STARTS, RECORD_STARTS, RETRIES, SHORT_SCAN_STARTS};
use crate::arch::{Kernel, Vector, Word, dispatch, rarely, too_short};
use crate::steps;
use crate::text::{Direction, Needle, Text, Width, common_prefix};

/// The start of a match, or -1. The C calls return the same, so they can end with a jump to these functions.
#[derive(Clone, Copy)]
pub struct Found(pub isize);

impl Found {
    pub const NONE: Self = Self(-1);

    #[inline(always)]
    pub fn at(start: usize) -> Self {
        Self(start as isize)
    }

    #[inline(always)]
    pub fn start(self) -> Option<usize> {
        usize::try_from(self.0).ok()
    }
}

/// The first match of a needle that is not empty.
#[inline(always)]
pub fn find<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints) -> Found {
    match propose(haystack, needle, hints) {
        Match(start) => Found::at(start),
        NoneBefore(start) if start + needle.len() > haystack.len() => Found::NONE,
        NoneBefore(start) => search(haystack, needle, hints, rarely(start)),
        Candidate(start) => match common_prefix(needle, needle.text, haystack.after(start)) {
            equal if equal == needle.len() => Found::at(start),
            equal => retry(haystack, needle, hints, start + needle.width.bytes(), equal),
        },
    }
}

/// Goes on from `from`, after a candidate that failed at the needle's byte `mismatch`. The retries return before the
/// searcher is called, because 4 KiB of stack cannot hold both.
#[inline(never)]
pub fn retry<D: Direction>(
    haystack: Text<D>,
    needle: &Needle<D>,
    hints: &Hints,
    from: usize,
    mismatch: usize,
) -> Found {
    let mut hints = *hints;
    match move_probes(haystack, needle, &mut hints, from, mismatch) {
        Break(found) => found,
        Continue(from) => search(haystack, needle, &hints, from),
    }
}

#[inline(never)]
fn search<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, from: usize) -> Found {
    Searcher::new(*needle, hints, from, true, false).next(haystack).map_or(Found::NONE, Found::at)
}

/// Scans with four probes, of which the last two move to the bytes at which candidates fail. Breaks with the answer, or
/// says where the searcher must go on. The searcher begins with the same probes.
#[inline(never)]
fn move_probes<D: Direction>(
    haystack: Text<D>,
    needle: &Needle<D>,
    hints: &mut Hints,
    mut from: usize,
    mut mismatch: usize,
) -> ControlFlow<Found, usize> {
    hints.use_all_probes();
    for _ in 0..RETRIES {
        steps::take(CANDIDATE_COST);
        let [first, second, third, _] = hints.rarest.array();
        hints.rarest = Ranked::new([first, second, Probe::new(needle, mismatch), third], needle);
        match propose(haystack.after(from), needle, hints) {
            Match(start) => return Break(Found::at(from + start)),
            NoneBefore(start) if from + start + needle.len() > haystack.len() => return Break(Found::NONE),
            NoneBefore(start) => return Continue(from + start),
            Candidate(start) => {
                mismatch = common_prefix(needle, needle.text, haystack.after(from + start));
                if mismatch == needle.len() {
                    return Break(Found::at(from + start));
                }
                from += start + needle.width.bytes();
            }
        }
    }
    Continue(from)
}

/// Runs the short scan with the rarest probes.
#[inline(always)]
pub fn propose<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints) -> Proposal {
    if needle.width != Width::One {
        choose_scan::<D, true, true>(haystack, needle, hints)
    } else if needle.case.is_exact() {
        choose_scan::<D, false, false>(haystack, needle, hints)
    } else {
        choose_scan::<D, true, false>(haystack, needle, rarely(hints))
    }
}

/// Chooses the form of the scan, and its number of probes. A backward search has only the general loop, with four.
#[inline(always)]
fn choose_scan<D: Direction, const FOLD: bool, const WIDE: bool>(
    haystack: Text<D>,
    needle: &Needle<D>,
    hints: &Hints,
) -> Proposal {
    let is_record = haystack.len() < RECORD_STARTS;
    if haystack.len() < hints.rarest.needle_len() + FEW_STARTS {
        dispatch(needle, haystack, RankedFew::<FOLD, WIDE>(hints))
    } else if !D::BACKWARD && hints.probes == 2 && (FOLD || !is_record) {
        dispatch(needle, haystack, RankedMany::<2, FOLD, WIDE>(hints, 0))
    } else if !D::BACKWARD && !FOLD && is_record && hints.probes < RANKED {
        // In a record, a third probe costs less than the false candidates that it rejects.
        dispatch(needle, haystack, RankedMany::<3, FOLD, WIDE>(hints, 0))
    } else {
        dispatch(needle, haystack, RankedFirst::<FOLD, WIDE>(hints))
    }
}

/// Scans few starts with three probes, and no loop.
struct RankedFew<'a, const FOLD: bool, const WIDE: bool>(&'a Hints<'a>);

impl<D: Direction, const FOLD: bool, const WIDE: bool> Kernel<&Needle<'_, D>, Text<'_, D>>
    for RankedFew<'_, FOLD, WIDE>
{
    type Output = Proposal;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> Proposal {
        let Self(hints) = self;
        let Some(last) = haystack.len().checked_sub(hints.rarest.needle_len()) else { return rarely(NoneBefore(0)) };
        let first = if !WIDE && is_tiny::<V>(haystack.len()) {
            ProbeVectors::<V::Small, 3, FOLD>::of(&hints.rarest).first_in_tiny(haystack)
        } else if last >= few_starts::<V>() {
            return V::call_apart(needle, haystack, RankedFirst::<FOLD, WIDE>(hints));
        } else if too_short::<V>(last + 1) {
            return V::Narrower::call(needle, haystack, rarely(self));
        } else {
            ProbeVectors::<V, 3, FOLD>::of(&hints.rarest).first_of_few(haystack, width::<D, WIDE>(needle))
        };
        match first {
            None => NoneBefore(last + 1),
            Some(start) if hints.rarest.three_suffice() => Match(start),
            Some(start) => Candidate(start),
        }
    }
}

/// Scans one vector of starts with four probes, and then calls the loop. A needle of common bytes may match again at
/// once, and such a call then saves no registers.
struct RankedFirst<'a, const FOLD: bool, const WIDE: bool>(&'a Hints<'a>);

impl<D: Direction, const FOLD: bool, const WIDE: bool> Kernel<&Needle<'_, D>, Text<'_, D>>
    for RankedFirst<'_, FOLD, WIDE>
{
    type Output = Proposal;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> Proposal {
        let (Self(hints), from) = (self, V::Quick::LANES);
        if const { V::LANES <= Word::LANES } {
            // The portable backend leaves many starts to the searcher, to limit code size.
            return NoneBefore(0);
        }
        let probes = ProbeVectors::<V::Quick, RANKED, FOLD>::of(&hints.rarest);
        match probes.first_in_vector(Some(&hints.head), haystack, width::<D, WIDE>(needle)) {
            Some(proposal) => proposal,
            None if const { V::TUNED && !FOLD && !D::BACKWARD } && hints.probes == 3 => {
                V::call_apart(needle, haystack, RankedMany::<3, FOLD, WIDE>(hints, from))
            }
            None => V::call_apart(needle, haystack, RankedMany::<RANKED, FOLD, WIDE>(hints, from)),
        }
    }
}

/// Scans from a start up to the hints' limit, with the `N` rarest probes.
struct RankedMany<'a, const N: usize, const FOLD: bool, const WIDE: bool>(&'a Hints<'a>, usize);

impl<D: Direction, const N: usize, const FOLD: bool, const WIDE: bool> Kernel<&Needle<'_, D>, Text<'_, D>>
    for RankedMany<'_, N, FOLD, WIDE>
{
    type Output = Proposal;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> Proposal {
        let Self(hints, mut from) = self;
        let (head, width) = (Some(&hints.head), width::<D, WIDE>(needle));
        if const { V::LANES <= Word::LANES || !V::TUNED && N < RANKED } {
            return V::call(needle, haystack, RankedFirst::<FOLD, WIDE>(hints));
        } else if N == 2 {
            // Two probes leave enough registers to take the first vector here.
            let probes = ProbeVectors::<V::Quick, N, FOLD>::of(&hints.rarest);
            if let Some(proposal) = probes.first_in_vector(head, haystack, width) {
                return proposal;
            }
            from = V::Quick::LANES;
        }
        // The searcher soon beats a scan that has more probes than the needle needs.
        let limit = if N == RANKED && hints.probes == 2 { hints.limit.min(SHORT_SCAN_STARTS) } else { hints.limit };
        ProbeVectors::<V, N, FOLD>::of(&hints.rarest).first_of_many(head, haystack, width, from..limit, N == 2)
    }
}

/// The needle's width. It is a constant in the kernels for bytes.
#[inline(always)]
fn width<D: Direction, const WIDE: bool>(needle: &Needle<D>) -> Width {
    if WIDE { needle.width } else { Width::One }
}
