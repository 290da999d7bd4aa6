//! The path that most chunks of bytes never leave: no partial match comes in, and candidates are few. It needs no
//! set-up and no table. Whatever that does not settle goes to `chunk`.
//!
//! Each function moves the stream on, and returns how many bytes it consumed. So each can jump to the next.

use core::hint::black_box;
use core::ops::ControlFlow::{Break, Continue};

use super::{Stream, chunk};
use crate::arch::{Kernel, Vector, Word, dispatch, rarely};
use crate::filter::prefix_probes::window;
use crate::filter::short_scan::{BYTES_PER_MISS, few_starts};
use crate::filter::{ProbeVectors, RANKED, WithinNeedle};
use crate::pattern::Compiled;
use crate::search::matches::Matches;
use crate::search::tuning::*;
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
            V::call_apart(chunk, search, Body::<2>(matches, 0))
        } else if pattern.hints.probes == 3 {
            V::call_apart(chunk, search, Body::<3>(matches, 0))
        } else {
            V::call_apart(chunk, search, Body::<RANKED>(matches, 0))
        }
    }
}

/// Scans from a start with the `N` rarest probes, and compares each candidate.
struct Body<'a, 'm, const N: usize>(&'a mut Matches<'m>, usize);

/// Why a `Body` stops early.
enum TooMany {
    Matches,
    Misses,
}

impl<const N: usize> Kernel<&[u8], Search<'_>> for Body<'_, '_, N> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], search: Search) -> usize {
        let (Self(matches, first), pattern) = (self, search.0);
        let (text, len) = (Text::<Forward>::new(chunk).after(first), pattern.hints.rarest.needle_len());
        if len > window::<V>() || !(len + few_starts::<V>()..=TWO_PROBE_STARTS).contains(&text.len()) {
            return search_from(chunk, search, matches, first);
        }
        let allowed_misses = if N < RANKED { CHUNK_MISSES.0 } else { CHUNK_MISSES.1 };
        let (mut from, mut hits, mut misses) = (0, 0, 0);
        // There are no shifts. It is linear because the needle is short.
        let visit = {
            #[inline(always)]
            |start: usize| {
                // Otherwise the compiler loads and spills what this needs before the scan, where most chunks end.
                let (pattern, matches) = black_box((pattern, &mut *matches));
                steps::take(CANDIDATE_COST);
                if start < from {
                    return Continue(());
                }
                from = start;
                if !pattern.hints.head.begins::<V>(text.after(start), pattern.needle.text) {
                    if misses >= allowed_misses + start / BYTES_PER_MISS {
                        return Break(TooMany::Misses);
                    }
                    (from, misses) = (start + 1, misses + 1);
                } else if matches.room() > 1 && hits < CHUNK_MATCHES + start / BYTES_PER_CHUNK_MATCH {
                    matches.push(first + start);
                    (from, hits) = (start + pattern.spacing(), hits + 1);
                } else {
                    return Break(TooMany::Matches);
                }
                Continue(())
            }
        };
        let probes = ProbeVectors::<V, N, false>::of(&pattern.hints.rarest, 0);
        match probes.for_each_candidate(text, Width::One, 0..usize::MAX, true, visit) {
            Continue(_) => {
                let lanes = pattern.prefix.test_end::<V>(chunk, (len - 1).min(text.len() - from));
                Tail::<false>(matches, lanes).finish::<V>(chunk, search, chunk.len() - window::<V>())
            }
            Break(TooMany::Misses) if N < RANKED => V::call_apart(chunk, search, Body::<RANKED>(matches, first + from)),
            Break(_) => search_from(chunk, search, matches, first + from),
        }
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
