//! The path that most chunks of bytes never leave: no partial match comes in, and candidates are few. It needs no
//! set-up and no table. Whatever that does not settle goes to `chunk`.
//!
//! Each function moves the stream on, and returns how many bytes it consumed.

use core::hint::black_box;
use core::ops::ControlFlow::{self, Break, Continue};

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
    if pattern.width() != Width::One || !pattern.continuations.rules_out(matched, chunk) {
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
        } else {
            long_chunk::<V>(chunk, search, matches)
        }
    }
}

/// The body and the searcher take the stack in turn, because it cannot hold both.
#[inline(never)]
fn long_chunk<V: Vector>(chunk: &[u8], (pattern, stream): Search, matches: &mut Matches) -> usize {
    match V::call(chunk, (pattern, &mut *stream), Body(&mut *matches)) {
        Break(consumed) => consumed,
        Continue(from) => search_from(chunk, (pattern, stream), matches, from),
    }
}

/// Scans with the rarest probes, and then with all four if too many candidates fail. It breaks with the bytes consumed,
/// or says where the searcher must go on.
struct Body<'a, 'm>(&'a mut Matches<'m>);

impl Kernel<&[u8], Search<'_>> for Body<'_, '_> {
    type Output = ControlFlow<usize, usize>;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], search: Search) -> Self::Output {
        let (Self(matches), pattern) = (self, search.0);
        let (len, mut from) = (pattern.hints.rarest.needle_len(), 0);
        if len > window::<V>() || !(len + few_starts::<V>()..=TWO_PROBE_STARTS).contains(&chunk.len()) {
            return Continue(0);
        }
        let mut flow = match pattern.hints.probes {
            2 => scan::<V, 2>(chunk, pattern, matches, &mut from),
            3 => scan::<V, 3>(chunk, pattern, matches, &mut from),
            _ => Break(TooMany::Misses),
        };
        if flow == Break(TooMany::Misses) && from + len + few_starts::<V>() <= chunk.len() {
            flow = scan::<V, RANKED>(chunk, pattern, matches, &mut from);
        }
        if flow.is_break() {
            return Continue(from);
        }
        let lanes = pattern.prefix.test_end::<V>(chunk, (len - 1).min(chunk.len() - from));
        Break(Tail::<false>(matches, lanes).finish::<V>(chunk, search, chunk.len() - window::<V>()))
    }
}

/// Why a `scan` stops early.
#[derive(PartialEq)]
enum TooMany {
    Matches,
    Misses,
}

/// Reports the matches from `from` on, and moves that past each candidate that it settles. There must be `few_starts`.
/// It needs no shifts to be linear, because the needle is short.
#[inline(always)]
fn scan<V: Vector, const N: usize>(
    chunk: &[u8],
    pattern: &Compiled,
    matches: &mut Matches,
    from: &mut usize,
) -> ControlFlow<TooMany> {
    let (first, text) = (*from, Text::<Forward>::new(chunk).after(*from));
    let (allowed_misses, mut hits, mut misses) = (if N < RANKED { CHUNK_MISSES.0 } else { CHUNK_MISSES.1 }, 0, 0);
    let visit = {
        #[inline(always)]
        |passed: usize| {
            // Otherwise the compiler loads and spills what this needs before the scan, where most chunks end.
            let (pattern, matches) = black_box((pattern, &mut *matches));
            steps::take(CANDIDATE_COST);
            let start = first + passed;
            if start < *from {
                return Continue(());
            }
            *from = start;
            if !pattern.hints.head.begins::<V>(text.after(passed), pattern.needle.text) {
                if misses >= allowed_misses + passed / BYTES_PER_MISS {
                    return Break(TooMany::Misses);
                }
                (*from, misses) = (start + 1, misses + 1);
            } else if matches.room() > 1 && hits < CHUNK_MATCHES + passed / BYTES_PER_CHUNK_MATCH {
                matches.push(start);
                (*from, hits) = (start + pattern.spacing(), hits + 1);
            } else {
                return Break(TooMany::Matches);
            }
            Continue(())
        }
    };
    let probes = ProbeVectors::<V, N, false>::of(&pattern.hints.rarest, 0);
    probes.for_each_candidate(text, Width::One, 0..usize::MAX, true, visit)?;
    Continue(())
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
