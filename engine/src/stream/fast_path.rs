//! The path that most chunks of bytes never leave: no partial match comes in, and candidates are few. It needs no
//! set-up and no table. Whatever that does not settle goes to `chunk`.
//!
//! Each function moves the stream on, and returns how many bytes it consumed. So each can jump to the next.

use core::hint::black_box;

use super::{Stream, chunk};
use crate::arch::{Kernel, Vector, Word, dispatch, rarely};
use crate::filter::prefix_probes::window;
use crate::filter::short_scan::{Proposal, few_starts};
use crate::filter::{ProbeVectors, RANKED, WithinNeedle};
use crate::pattern::Compiled;
use crate::search::matches::Matches;
use crate::search::tuning::{CANDIDATE_COST, FAST_PATH_RETRIES, SEAM_ROUND_STEPS, TAIL_CANDIDATES, TWO_PROBE_STARTS};
use crate::steps;
use crate::text::{Forward, Lanes, Text, Width, compare};

/// Two arguments of a kernel, which takes only three.
type Search<'a> = (&'a Compiled<'a>, &'a mut Stream);

/// The stream's state must be one that the pattern can have.
#[inline(always)]
pub fn advance(chunk: &[u8], search: Search, matches: &mut Matches) -> usize {
    let (pattern, matched) = (search.0, search.1.matched);
    // Most partial matches are one byte long by chance, and end at once. Those must not cost a branch.
    if pattern.width() != Width::One
        || chunk.len() < Word::LANES
        || matched > u64::from(!pattern.prefix.second_passes(chunk[0]))
    {
        resume(chunk, search, rarely(matches))
    } else if pattern.needle.case.is_exact() {
        dispatch(chunk, search, OneWindow::<false>(matches))
    } else {
        dispatch(chunk, search, OneWindow::<true>(rarely(matches)))
    }
}

/// Takes a chunk of one window itself, so that it needs few registers saved, and hands the others on.
struct OneWindow<'a, 'm, const FOLD: bool>(&'a mut Matches<'m>);

impl<const FOLD: bool> Kernel<&[u8], Search<'_>> for OneWindow<'_, '_, FOLD> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], search: Search) -> usize {
        let (Self(matches), pattern) = (self, search.0);
        if chunk.len() <= window::<V>() {
            return Tail::<FOLD>(matches, pattern.prefix.test::<V, FOLD>(chunk)).finish::<V>(chunk, search, 0);
        }
        // A short chunk's time goes mostly on taken branches, so its path should have none.
        rarely(());
        if FOLD || V::LANES == Word::LANES {
            // These have no `Body`, to limit code size.
            search_from(chunk, search, matches, 0)
        } else if pattern.hints.probes == 2 {
            V::call_apart(chunk, search, Body::<2>(matches))
        } else if pattern.hints.probes == 3 {
            V::call_apart(chunk, search, Body::<3>(matches))
        } else {
            V::call_apart(chunk, search, Body::<RANKED>(matches))
        }
    }
}

/// Scans with the `N` rarest probes, and compares each candidate.
struct Body<'a, 'm, const N: usize>(&'a mut Matches<'m>);

impl<const N: usize> Kernel<&[u8], Search<'_>> for Body<'_, '_, N> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], search: Search) -> usize {
        let (Self(matches), pattern, text) = (self, search.0, Text::<Forward>::new(chunk));
        let (rarest, turn) = (&pattern.hints.rarest, few_starts::<V>());
        let (probes, head) = (ProbeVectors::<V, N, false>::of(rarest, 0), Some(&pattern.hints.head));
        let (len, mut from, mut candidates) = (rarest.needle_len(), 0, 0);
        if len > window::<V>() || chunk.len() > TWO_PROBE_STARTS {
            return search_from(chunk, search, matches, 0);
        }
        // There are no shifts. It is linear because the needle is short, and each turn may have only one candidate.
        while from + len + turn <= chunk.len() && matches.room() > 1 && candidates <= FAST_PATH_RETRIES + from / turn {
            let proposal = probes.first_of_many(head, text.after(from), Width::One, 0..usize::MAX, N < RANKED);
            match proposal {
                Proposal::Match(passed) | Proposal::Candidate(passed) => {
                    steps::take(CANDIDATE_COST);
                    // Otherwise the compiler loads and spills what this needs before the scan, where most chunks end.
                    let (pattern, matches) = black_box((pattern, &mut *matches));
                    let start = from + passed;
                    (from, candidates) = (start + 1, candidates + 1);
                    if matches!(proposal, Proposal::Match(_))
                        || compare::<V, Forward, false>(pattern.needle.text, text.after(start)) == len
                    {
                        matches.push(start);
                        from = start + pattern.spacing();
                    } else {
                        break;
                    }
                }
                Proposal::NoneBefore(passed) => {
                    let last = chunk.len() - window::<V>();
                    let lanes = pattern.prefix.test::<V, false>(&chunk[last..]).without_first_n(from + passed - last);
                    return Tail::<false>(matches, lanes).finish::<V>(chunk, search, last);
                }
            }
        }
        search_from(chunk, search, matches, from)
    }
}

/// Compares the last candidates: these lanes of the chunk's last window. The chunk's end is one too.
struct Tail<'a, 'm, const FOLD: bool>(&'a mut Matches<'m>, Lanes<Forward>);

impl<const FOLD: bool> Tail<'_, '_, FOLD> {
    /// The window begins at `last`. The probes seldom leave anything to compare.
    #[inline(always)]
    fn finish<V: Vector>(self, chunk: &[u8], search: Search, last: usize) -> usize {
        match chunk.len() - last - self.1.first() {
            rest if rest <= search.0.prefix.exact_len.into() => moved(search.1, Width::One, (chunk.len(), rest)),
            _ => V::call_apart(chunk, search, rarely(self)),
        }
    }
}

impl<const FOLD: bool> Kernel<&[u8], Search<'_>> for Tail<'_, '_, FOLD> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], search: Search) -> usize {
        let (Self(matches, mut lanes), pattern) = (self, search.0);
        let (needle, last) = (pattern.needle.text, chunk.len().saturating_sub(window::<V>()));
        for _ in 0..TAIL_CANDIDATES {
            steps::take(SEAM_ROUND_STEPS);
            let rest = Text::<Forward>::new(&chunk[last + lanes.first()..]);
            let wanted = needle.first(needle.len().min(rest.len()));
            let is_equal = rest.len() <= pattern.prefix.exact_len.into()
                || compare::<V, Forward, FOLD>(wanted, rest) == wanted.len();
            if !is_equal {
                lanes = lanes.without_first();
            } else if rest.len() < needle.len() {
                return moved(search.1, Width::One, (chunk.len(), rest.len()));
            } else if matches.room() > 1 {
                matches.push(last + lanes.first());
                lanes = lanes.without_first_n(lanes.first() + pattern.spacing());
            } else {
                break;
            }
        }
        walk_from(chunk, search, matches, last + lanes.first())
    }
}

#[inline(never)]
fn resume(chunk: &[u8], (pattern, stream): Search, matches: &mut Matches) -> usize {
    moved(stream, pattern.width(), chunk::search(pattern, stream.matched as usize, chunk, matches))
}

#[inline(never)]
fn search_from(chunk: &[u8], (pattern, stream): Search, matches: &mut Matches, start: usize) -> usize {
    moved(stream, Width::One, chunk::search_from(pattern, chunk, start, matches))
}

#[inline(never)]
fn walk_from(chunk: &[u8], (pattern, stream): Search, matches: &mut Matches, start: usize) -> usize {
    moved(stream, Width::One, chunk::walk(pattern, chunk, start, 0, matches))
}

#[inline(always)]
fn moved(stream: &mut Stream, width: Width, (consumed, matched): (usize, usize)) -> usize {
    *stream = Stream { position: stream.position + width.units(consumed) as u64, matched: matched as u64 };
    consumed
}
