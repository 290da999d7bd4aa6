//! The fast path for a needle whose rarest bytes have been guessed: a compiled one, or one of any case and width.

use core::ops::ControlFlow::{self, Break, Continue};

use super::fast_path::FEW_STARTS;
use super::hints::Hints;
use super::matches::Matches;
use super::searcher::Searcher;
use super::tuning::{BYTES_PER_MATCH, CANDIDATE_COST, FAST_PATH_RETRIES, RECORD_STARTS};
use crate::arch::{Kernel, Vector, Word, dispatch, rarely, too_short};
use crate::filter::short_scan::Proposal::{self, Candidate, Match, NoneBefore};
use crate::filter::short_scan::{few_starts, is_tiny};
use crate::filter::{Probe, ProbeVectors, RANKED, Ranked, WithinNeedle};
use crate::steps;
use crate::text::{Case, Direction, Forward, Needle, Text, Width, common_prefix, compare};

/// An `Option` of a start in one register, with -1 for none. The C calls return just that, and so can jump here.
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
    if needle.width == Width::One {
        return scan(haystack, needle, hints, First);
    }
    // This chain of calls is the deepest, and has no stack to spare for the kernels' frames.
    First::then::<Word, D>(haystack, needle, hints, scan(haystack, needle, hints, Return), 0)
}

/// What follows the scan. It runs inside the kernel, so that the caller keeps nothing in registers.
trait Then: Copy {
    type Output;

    /// The scan used the first `probed` of the rarest probes.
    fn then<V: Vector, D: Direction>(
        haystack: Text<D>,
        needle: &Needle<D>,
        hints: &Hints,
        proposal: Proposal,
        probed: usize,
    ) -> Self::Output;
}

#[derive(Clone, Copy)]
struct First;

impl Then for First {
    type Output = Found;

    #[inline(always)]
    fn then<V: Vector, D: Direction>(
        haystack: Text<D>,
        needle: &Needle<D>,
        hints: &Hints,
        proposal: Proposal,
        probed: usize,
    ) -> Found {
        match proposal {
            Match(start) => Found::at(start),
            NoneBefore(start) if start + hints.rarest.needle_len() > haystack.len() => Found::NONE,
            NoneBefore(start) => search(haystack, needle, hints, rarely(start)),
            Candidate(start) if needle.len() <= probed && !matches!(needle.case, Case::Locale(_)) => Found::at(start),
            Candidate(start) if V::LANES > Word::LANES && needle.case.is_exact() => {
                V::call_apart(needle, haystack, VerifyExact(hints, start))
            }
            Candidate(start) => verify(haystack, needle, hints, start),
        }
    }
}

#[derive(Clone, Copy)]
struct Return;

impl Then for Return {
    type Output = Proposal;

    #[inline(always)]
    fn then<V: Vector, D: Direction>(_: Text<D>, _: &Needle<D>, _: &Hints, proposal: Proposal, _: usize) -> Proposal {
        proposal
    }
}

#[inline(never)]
fn verify<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, start: usize) -> Found {
    match common_prefix(needle, needle.text, haystack.after(start)) {
        equal if equal == needle.len() => Found::at(start),
        equal => retry(haystack, needle, hints, start + needle.width.bytes(), equal),
    }
}

/// `verify` for the commonest case, with no second dispatch. The needle must be of bytes.
struct VerifyExact<'a>(&'a Hints<'a>, usize);

impl<D: Direction> Kernel<&Needle<'_, D>, Text<'_, D>> for VerifyExact<'_> {
    type Output = Found;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> Found {
        let Self(hints, start) = self;
        match compare::<V, D, false>(needle.text, haystack.after(start)) {
            equal if equal == needle.len() => Found::at(start),
            equal => retry(haystack, needle, hints, start + 1, equal),
        }
    }
}

/// Goes on after a candidate that failed at the offset `mismatch`. The fast path tries again, and then the searcher:
/// in turn, because the stack cannot hold both.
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
pub fn search<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, from: usize) -> Found {
    Searcher::new(*needle, hints, from, true, false).next(haystack).map_or(Found::NONE, Found::at)
}

/// Scans with four probes, of which the last two move to the bytes at which candidates fail. Breaks with the answer, or
/// says where the searcher must go on.
#[inline(never)]
fn move_probes<D: Direction>(
    haystack: Text<D>,
    needle: &Needle<D>,
    hints: &mut Hints,
    mut from: usize,
    mut mismatch: usize,
) -> ControlFlow<Found, usize> {
    hints.use_all_probes();
    for _ in 0..FAST_PATH_RETRIES {
        steps::take(CANDIDATE_COST);
        let [first, second, third, _] = hints.rarest.array();
        hints.rarest = Ranked::new([first, second, Probe::new(needle, mismatch), third], needle.len());
        from = needle.width.round_down(from);
        match scan(haystack.after(from), needle, hints, Return) {
            Match(start) => return Break(Found::at(from + start)),
            NoneBefore(start) if from + start + needle.len() > haystack.len() => {
                return Break(Found::NONE);
            }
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

/// Reports the matches from `from` on, until `matches` is full. Returns what `Searcher::progress` does. As in `retry`,
/// the fast path and the searcher take the stack in turn.
#[inline(never)]
pub fn find_all(
    haystack: Text<Forward>,
    needle: &Needle<Forward>,
    hints: &Hints,
    from: usize,
    overlapping: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    let (from, probes) = find_sparse(haystack, needle, hints, from, overlapping, matches);
    if from + needle.len() > haystack.len() {
        return (from, 0);
    }
    search_all(haystack, needle, &Hints { probes, ..*hints }, from, overlapping, matches)
}

/// Reports matches while they are far apart. Says where the searcher must go on, and with how many probes.
#[inline(never)]
fn find_sparse(
    haystack: Text<Forward>,
    needle: &Needle<Forward>,
    hints: &Hints,
    mut from: usize,
    overlapping: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    let (len, mut paid_from) = (needle.len(), from);
    loop {
        let proposal @ (Match(passed) | Candidate(passed) | NoneBefore(passed)) =
            scan(haystack.after(from), needle, hints, Return);
        from += passed;
        // There are no shifts here, so the gaps must pay for the comparing. With a probe on each byte, the searcher
        // does not compare at all.
        let is_sparse = paid_from <= from + FAST_PATH_RETRIES * BYTES_PER_MATCH && len > hints.probes;
        if matches!(proposal, NoneBefore(_)) || !is_sparse || matches.room() <= 1 {
            return (from, hints.probes);
        }
        steps::take(CANDIDATE_COST);
        if matches!(proposal, Candidate(_)) && common_prefix(needle, needle.text, haystack.after(from)) < len {
            return (from, RANKED);
        }
        matches.push(from);
        from += if overlapping { needle.width.bytes() } else { len };
        paid_from += BYTES_PER_MATCH + len;
    }
}

#[inline(never)]
pub fn search_all(
    haystack: Text<Forward>,
    needle: &Needle<Forward>,
    hints: &Hints,
    from: usize,
    overlapping: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    let mut searcher = Searcher::new(*needle, hints, from, overlapping, matches.room() > 1);
    searcher.run(haystack, matches);
    searcher.progress()
}

/// Scans the front of the haystack.
#[inline(always)]
fn scan<D: Direction, T: Then>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, then: T) -> T::Output {
    if needle.width != Width::One {
        scan_as::<D, T, true, true>(haystack, needle, hints, then)
    } else if needle.case.is_exact() {
        scan_as::<D, T, false, false>(haystack, needle, hints, then)
    } else {
        scan_as::<D, T, true, false>(haystack, needle, hints, rarely(then))
    }
}

#[inline(always)]
fn scan_as<D: Direction, T: Then, const FOLD: bool, const WIDE: bool>(
    haystack: Text<D>,
    needle: &Needle<D>,
    hints: &Hints,
    then: T,
) -> T::Output {
    if haystack.len() < hints.rarest.needle_len() + FEW_STARTS {
        dispatch(needle, haystack, FewStarts::<T, FOLD, WIDE>(hints, then))
    } else if hints.probes == 2 && (FOLD || haystack.len() >= RECORD_STARTS) {
        dispatch(needle, haystack, ManyStarts::<T, 2, FOLD, WIDE>(hints, then, 0))
    } else if !FOLD && haystack.len() < RECORD_STARTS && hints.probes < RANKED {
        // In a record, a third probe costs less than false candidates. Folding has no such loop, to limit code size.
        dispatch(needle, haystack, ManyStarts::<T, 3, FOLD, WIDE>(hints, then, 0))
    } else {
        dispatch(needle, haystack, FirstVector::<T, FOLD, WIDE>(hints, then))
    }
}

/// Takes few starts with no loop. Where those are too many for the vectors, it hands them on.
struct FewStarts<'a, T, const FOLD: bool, const WIDE: bool>(&'a Hints<'a>, T);

impl<D: Direction, T: Then, const FOLD: bool, const WIDE: bool> Kernel<&Needle<'_, D>, Text<'_, D>>
    for FewStarts<'_, T, FOLD, WIDE>
{
    type Output = T::Output;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> T::Output {
        let Self(hints, then) = self;
        let Some(last) = haystack.len().checked_sub(hints.rarest.needle_len()) else {
            return T::then::<V, D>(haystack, needle, hints, rarely(NoneBefore(0)), 0);
        };
        let first = if !WIDE && is_tiny::<V>(haystack.len()) {
            ProbeVectors::<V::Small, 3, FOLD>::of(&hints.rarest, 0).first_in_tiny(haystack)
        } else if last >= few_starts::<V>() {
            return V::call_apart(needle, haystack, FirstVector::<T, FOLD, WIDE>(hints, then));
        } else if too_short::<V>(last + 1) {
            return V::Narrower::call(needle, haystack, rarely(self));
        } else {
            ProbeVectors::<V, 3, FOLD>::of(&hints.rarest, 0).first_of_few(haystack, width::<D, WIDE>(needle))
        };
        T::then::<V, D>(haystack, needle, hints, first.map_or(NoneBefore(last + 1), Candidate), 3)
    }
}

/// A needle that needs more than two probes has common bytes, and its matches may be dense. This takes the first vector
/// apart from the loop, so that they need no registers saved.
struct FirstVector<'a, T, const FOLD: bool, const WIDE: bool>(&'a Hints<'a>, T);

impl<D: Direction, T: Then, const FOLD: bool, const WIDE: bool> Kernel<&Needle<'_, D>, Text<'_, D>>
    for FirstVector<'_, T, FOLD, WIDE>
{
    type Output = T::Output;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> T::Output {
        let (Self(hints, then), from) = (self, V::Quick::LANES);
        if const { V::LANES <= Word::LANES } {
            // Plain integers go straight to the searcher, to limit code size.
            return T::then::<V, D>(haystack, needle, hints, NoneBefore(0), 0);
        }
        let probes = ProbeVectors::<V::Quick, RANKED, FOLD>::of(&hints.rarest, 0);
        match probes.first_in_vector(Some(&hints.head), haystack, width::<D, WIDE>(needle)) {
            Some(proposal) => T::then::<V, D>(haystack, needle, hints, proposal, 0),
            None if !FOLD && hints.probes == 3 => {
                V::call_apart(needle, haystack, ManyStarts::<T, 3, FOLD, WIDE>(hints, then, from))
            }
            None => V::call_apart(needle, haystack, ManyStarts::<T, RANKED, FOLD, WIDE>(hints, then, from)),
        }
    }
}

/// Goes on from a start with the `N` rarest probes. With two, it takes the first vector itself.
struct ManyStarts<'a, T, const N: usize, const FOLD: bool, const WIDE: bool>(&'a Hints<'a>, T, usize);

impl<D: Direction, T: Then, const N: usize, const FOLD: bool, const WIDE: bool> Kernel<&Needle<'_, D>, Text<'_, D>>
    for ManyStarts<'_, T, N, FOLD, WIDE>
{
    type Output = T::Output;

    #[inline(always)]
    fn run<V: Vector>(self, needle: &Needle<D>, haystack: Text<D>) -> T::Output {
        let Self(hints, _, mut from) = self;
        let (head, width) = (Some(&hints.head), width::<D, WIDE>(needle));
        if const { V::LANES <= Word::LANES } {
            // As in `FirstVector`.
            return T::then::<V, D>(haystack, needle, hints, NoneBefore(0), 0);
        } else if N == 2 {
            let probes = ProbeVectors::<V::Quick, N, FOLD>::of(&hints.rarest, 0);
            if let Some(proposal) = probes.first_in_vector(head, haystack, width) {
                return T::then::<V, D>(haystack, needle, hints, proposal, 0);
            }
            from = V::Quick::LANES;
        }
        let probes = ProbeVectors::<V, N, FOLD>::of(&hints.rarest, 0);
        let proposal = probes.first_of_many(head, haystack, width, from..hints.limit, N == 2);
        T::then::<V, D>(haystack, needle, hints, proposal, 0)
    }
}

/// A constant, unless the kernel is `WIDE`.
#[inline(always)]
fn width<D: Direction, const WIDE: bool>(needle: &Needle<D>) -> Width {
    if WIDE { needle.width } else { Width::One }
}
