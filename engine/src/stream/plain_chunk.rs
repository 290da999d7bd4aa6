//! A plain chunk is one of bytes, into which no partial match continues, and which has few candidates. Most are. It
//! needs no set-up and no table. Any other chunk, or the rest of one, goes to `seams.rs`.
//!
//! Each function moves the stream on, and returns how many bytes it consumed.

use core::ops::ControlFlow::{self, Break, Continue};

use super::{Stream, seams};
use crate::arch::{Kernel, Vector, Word, dispatch, rarely};
use crate::single::matches::Matches;
use crate::single::pattern::Compiled;
use crate::single::pattern::tail_probes::window;
use crate::single::report::Sparse;
use crate::single::short_scan::few_starts;
use crate::single::tuning::{SEAM_ROUND_STEPS, TAIL_CANDIDATES, TWO_PROBE_STARTS};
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
            return Tail::<FOLD>(matches, pattern.tail.test::<V, FOLD>(chunk)).finish::<V>(chunk, search, 0);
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

/// Runs the short scan over the starts at which the needle fits, and then takes the tail. It breaks with the bytes
/// consumed, or says where the searcher must go on.
struct Body<'a, 'm>(&'a mut Matches<'m>);

impl Kernel<&[u8], Search<'_>> for Body<'_, '_> {
    type Output = ControlFlow<usize, usize>;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], search: Search) -> Self::Output {
        let (Self(matches), pattern) = (self, search.0);
        let (needle, len) = (pattern.needle.text, pattern.needle.len());
        if len > window::<V>() || !(len + few_starts::<V>()..=TWO_PROBE_STARTS).contains(&chunk.len()) {
            return Continue(0);
        }
        let scan = Sparse { needle, hints: &pattern.hints, spacing: pattern.spacing(), from: 0, limit: usize::MAX };
        let from = V::call_apart(Text::new(chunk), &mut *matches, scan);
        if from + len <= chunk.len() {
            return Continue(from);
        }
        let lanes = pattern.tail.test_end::<V>(chunk, chunk.len() - from);
        Break(Tail::<false>(matches, lanes).finish::<V>(chunk, search, chunk.len() - window::<V>()))
    }
}

/// Compares the last candidates: these lanes of the chunk's last window. The chunk's end is one too.
struct Tail<'a, 'm, const FOLD: bool>(&'a mut Matches<'m>, Lanes<Forward>);

impl<const FOLD: bool> Tail<'_, '_, FOLD> {
    /// The window begins at `last`. The probes seldom leave anything to compare.
    #[inline(always)]
    fn finish<V: Vector>(self, chunk: &[u8], search: Search, last: usize) -> usize {
        match chunk.len() - last - self.1.first() {
            rest if rest <= search.0.tail.exact_len.into() => moved(search.1, Width::One, (chunk.len(), rest)),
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
            let is_equal = rest.len() <= pattern.tail.exact_len.into()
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
    moved(stream, pattern.width(), seams::search(pattern, stream.matched as usize, chunk, matches))
}

#[inline(never)]
fn search_from(chunk: &[u8], (pattern, stream): Search, matches: &mut Matches, start: usize) -> usize {
    moved(stream, Width::One, seams::search_from(pattern, chunk, start, start > 0, matches))
}

#[inline(never)]
fn walk_from(chunk: &[u8], (pattern, stream): Search, matches: &mut Matches, start: usize) -> usize {
    moved(stream, Width::One, seams::walk(pattern, chunk, start, 0, matches))
}

#[inline(always)]
fn moved(stream: &mut Stream, width: Width, (consumed, matched): (usize, usize)) -> usize {
    *stream = Stream { position: stream.position + width.units(consumed) as u64, matched: matched as u64 };
    consumed
}
