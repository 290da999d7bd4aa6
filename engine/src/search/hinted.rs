//! The fast path for a needle whose rarest bytes have been guessed: a compiled one, or one of any case and width.

use super::matches::Matches;
use super::plan::Hints;
use super::searcher::Searcher;
use super::tuning::{FAST_PATH_RETRIES, FAST_PATH_STARTS};
use crate::arch::{Kernel, Vector, dispatch, too_short};
use crate::filter::short_scan::Proposal::{self, Candidate, NoneBefore};
use crate::filter::{Probe, ProbeVectors, RANKED};
use crate::steps;
use crate::text::{Case, Direction, Forward, Needle, Text, Width, common_prefix};

/// The first match of a needle that is not empty.
#[inline(always)]
pub fn find<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints) -> Option<usize> {
    match propose(haystack, needle, hints) {
        NoneBefore(start) if start + needle.len() > haystack.len() => None,
        Candidate(start) if is_all_probed(needle) => Some(start),
        proposal => settle(haystack, needle, hints, proposal),
    }
}

#[inline(always)]
fn is_all_probed<D: Direction>(needle: &Needle<D>) -> bool {
    needle.len() <= RANKED && needle.width == Width::One && !matches!(needle.case, Case::Locale(_))
}

#[inline(never)]
fn settle<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, proposal: Proposal) -> Option<usize> {
    match proposal {
        NoneBefore(start) if is_weak(start) => retry(haystack, needle, hints, start, hints.rarest[3].offset()),
        NoneBefore(start) => search(haystack, needle, hints, start),
        Candidate(start) => match common_prefix(needle, needle.text, haystack.after(start)) {
            equal if equal == needle.len() => Some(start),
            equal => retry(haystack, needle, hints, start + needle.width.bytes(), equal),
        },
    }
}

/// Whether a scan that ended here, before the haystack did, gave up on its first two probes.
#[inline(always)]
fn is_weak(end: usize) -> bool {
    (1..FAST_PATH_STARTS).contains(&end)
}

/// Goes on with four probes, of which the last two move to the bytes at which candidates fail.
#[inline(never)]
pub fn retry<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, mut from: usize, mut mismatch: usize) -> Option<usize> {
    let mut hints = Hints { probes: RANKED, ..*hints };
    for _ in 0..FAST_PATH_RETRIES {
        steps::take(super::tuning::CANDIDATE_COST);
        let [first, second, third, _] = hints.rarest;
        hints.rarest = [first, second, Probe::new(needle, mismatch), third];
        from = needle.width.round_down(from);
        match propose(haystack.after(from), needle, &hints) {
            NoneBefore(start) if from + start + needle.len() > haystack.len() => return None,
            NoneBefore(start) => return search(haystack, needle, &hints, from + start),
            Candidate(start) => {
                mismatch = common_prefix(needle, needle.text, haystack.after(from + start));
                if mismatch == needle.len() {
                    return Some(from + start);
                }
                from += start + needle.width.bytes();
            }
        }
    }
    search(haystack, needle, &hints, from)
}

#[inline(never)]
pub fn search<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints, from: usize) -> Option<usize> {
    Searcher::new(*needle, hints, from, true, false).next(haystack)
}

/// Reports the matches from `from` on, until `matches` is full. Returns what `Searcher::progress` does.
#[inline(always)]
pub fn find_all(
    haystack: Text<Forward>,
    needle: &Needle<Forward>,
    hints: &Hints,
    from: usize,
    overlapping: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    // Most short haystacks hold no match, and the fast path shows that with no set-up.
    let (from, probes) = match propose(haystack.after(from), needle, hints) {
        NoneBefore(start) if from + start + needle.len() > haystack.len() => return (from + start, 0),
        NoneBefore(start) if is_weak(start) => (from + start, RANKED),
        NoneBefore(start) | Candidate(start) => (from + start, hints.probes),
    };
    search_all(haystack, needle, &Hints { probes, ..*hints }, from, overlapping, matches)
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
fn propose<D: Direction>(haystack: Text<D>, needle: &Needle<D>, hints: &Hints) -> Proposal {
    if needle.width != Width::One {
        dispatch(haystack, (needle, hints), Propose::<true, true>)
    } else if needle.case.is_exact() {
        dispatch(haystack, (needle, hints), Propose::<false, false>)
    } else {
        dispatch(haystack, (needle, hints), Propose::<true, false>)
    }
}

/// Takes few starts itself, so that they need no registers saved, and hands the others on.
struct Propose<const FOLD: bool, const WIDE: bool>;

impl<D: Direction, const FOLD: bool, const WIDE: bool> Kernel<Text<'_, D>, (&Needle<'_, D>, &Hints<'_>)> for Propose<FOLD, WIDE> {
    type Output = Proposal;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, inputs @ (needle, hints): (&Needle<D>, &Hints)) -> Proposal {
        let Some(starts) = haystack.len().checked_sub(needle.len()).map(|last| last + 1) else { return NoneBefore(0) };
        if too_short::<V>(starts) {
            V::Narrower::call(haystack, inputs, self)
        } else if V::LANES == 1 || starts <= 2 * V::LANES {
            let probes = ProbeVectors::<V, RANKED, FOLD>::new(hints.rarest, needle.len());
            probes.first_of_few(haystack, if WIDE { needle.width } else { Width::One }).map_or(NoneBefore(starts), Candidate)
        } else if hints.grams.is_some() && starts > FAST_PATH_STARTS {
            // The q-grams are quicker than any scan.
            NoneBefore(0)
        } else if hints.probes == 2 {
            V::call_apart(haystack, inputs, ProposeMany::<2, 2, FOLD, WIDE>)
        } else {
            V::call_apart(haystack, inputs, ProposeMany::<RANKED, 0, FOLD, WIDE>)
        }
    }
}

/// Scans with the `FIRST` rarest probes, and tries the `REST` where those pass.
struct ProposeMany<const FIRST: usize, const REST: usize, const FOLD: bool, const WIDE: bool>;

impl<D: Direction, const FIRST: usize, const REST: usize, const FOLD: bool, const WIDE: bool>
    Kernel<Text<'_, D>, (&Needle<'_, D>, &Hints<'_>)> for ProposeMany<FIRST, REST, FOLD, WIDE>
{
    type Output = Proposal;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, (needle, hints): (&Needle<D>, &Hints)) -> Proposal {
        let first = ProbeVectors::<V, FIRST, FOLD>::new(core::array::from_fn(|index| hints.rarest[index]), needle.len());
        let rest = ProbeVectors::<V, REST, FOLD>::new(core::array::from_fn(|index| hints.rarest[FIRST + index]), needle.len());
        first.first_of_many(&rest, haystack, if WIDE { needle.width } else { Width::One }, FAST_PATH_STARTS)
    }
}
