//! Searches one chunk of a stream. All that passes from chunk to chunk is KMP's own state: how many bytes match.
//!
//! The body of a chunk is an ordinary search. Its two seams are walked with the table: the head, while a match
//! that began in an earlier chunk is still possible, and the tail, where the needle no longer fits. A short chunk is
//! all seam.

use crate::case::Case;
use crate::matches::Matches;
use crate::pattern::Pattern;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Lanes, Needle, Text, Vector, common_prefix, too_short};
use crate::{buffer, table, with_case};

/// Up to this length, walking a chunk is quicker than starting a search in it.
const SHORT_CHUNK: usize = 128;
/// From a seam's second candidate on, the table walks at least this far. That pays for going back to vectors.
const WALK: usize = 16;

/// Reports the matches that end in `chunk`, until `matches` is full, and returns how many bytes it consumed and
/// how many are then matched. `matched` must be less than the needle's length.
#[inline(always)]
pub fn feed(pattern: &Pattern, matched: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    with_case!(pattern.ignore_case, |case| dispatch(Feed { matched, matches }, chunk, (pattern, case)))
}

struct Feed<'a, 'm> {
    matched: usize,
    matches: &'a mut Matches<'m>,
}

impl<C: Case> Kernel<&[u8], (&Pattern<'_>, C)> for Feed<'_, '_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], (pattern, case): (&Pattern, C)) -> (usize, usize) {
        if too_short::<V>(chunk.len()) {
            return V::Narrower::call(self, chunk, (pattern, case));
        }
        let Self { mut matched, matches } = self;
        let (text, needle) = (Text::new(chunk), Needle::<Forward, C>::new(pattern.needle, case));
        let mut body_ahead = chunk.len() > SHORT_CHUNK;
        let (mut at, mut walk_until, mut walk) = (0, 0, 0);
        loop {
            while matched > if body_ahead { at } else { 0 } || at < walk_until {
                let Some(&byte) = chunk.get(at) else { return (at, matched) };
                matched = table::step(pattern.needle, case, pattern.strong, matched, byte);
                at += 1;
                if matched == needle.len() {
                    matches.push(at.wrapping_sub(needle.len()));
                    matched = pattern.after_match();
                    if matches.room() == 0 {
                        return (at, matched);
                    }
                }
            }

            if core::mem::take(&mut body_ahead) {
                at = search_body(pattern, case, chunk, at - matched, matches);
                if matches.room() == 0 {
                    return (at, pattern.after_match());
                }
            }

            let Some(start) = next_possible_start::<V, C>(text, at, needle) else { return (chunk.len(), 0) };
            // The needle's last byte is left to the table, which reports the match.
            let len = (needle.len() - 1).min(chunk.len() - start);
            matched = common_prefix::<V, Forward>(case, needle.text.first(len), text.after(start));
            at = start + matched;
            (walk_until, walk) = (at + 1 + walk, WALK);
        }
    }
}

/// Reports the matches that start at `from` or later. Returns where the tail begins, or if `matches` fills, where the
/// last one ends.
#[inline(never)]
fn search_body(pattern: &Pattern, case: impl Case, chunk: &[u8], from: usize, matches: &mut Matches) -> usize {
    let (len, found_before) = (pattern.needle.len(), matches.found());
    if chunk.len() - from < len {
        return from;
    }
    buffer::find_all(pattern.search(from, matches), chunk, pattern.needle, case);
    let tail = chunk.len() - len + 1;
    match matches.last().filter(|_| matches.found() > found_before) {
        Some(last) if matches.room() == 0 => last + len,
        Some(last) if !pattern.overlapping => tail.max(last + len),
        _ => tail,
    }
}

/// The first start from `at` on that agrees with a few of the needle's bytes. Unlike a probe, a byte that falls past
/// the vector, or past the chunk, counts as agreeing.
#[inline(always)]
fn next_possible_start<V: Vector, C: Case>(chunk: Text<Forward>, mut at: usize, needle: Needle<Forward, C>) -> Option<usize> {
    let last = needle.len().min(V::LANES) - 1;
    while at < chunk.len() {
        let window = Lanes::<Forward>::first_n::<V>(V::LANES.min(chunk.len() - at));
        let mut starts = window;
        for offset in [0, 1.min(last), 2.min(last), last] {
            let equal = chunk.equal::<V>(needle.case, at, needle.text.byte(offset));
            starts = starts & !(window & !equal).skip(offset);
        }
        if starts.any() {
            return Some(at + starts.first());
        }
        at += V::LANES;
    }
    None
}
