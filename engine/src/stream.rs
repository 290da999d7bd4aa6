//! Searches one chunk of a stream. All that passes from chunk to chunk is KMP's own state: how many bytes match.
//!
//! The body of a chunk is an ordinary search. Its two seams are walked with the table: the head, while a match
//! that began in an earlier chunk is still possible, and the tail, where the needle no longer fits. A short chunk is
//! all seam.

use core::hint::select_unpredictable;

use crate::case::Case;
use crate::matches::Matches;
use crate::pattern::Pattern;
use crate::simd::{Forward, Text, common_prefix};
use crate::{buffer, table, with_case};

/// Up to this length, walking a chunk is quicker than starting a search in it.
const SHORT_CHUNK: usize = 128;
/// From a seam's second candidate on, the table walks at least this far. That pays for going back to vectors.
const WALK: usize = 16;
/// A candidate with at least this many bytes ahead of it is compared with vectors.
const LONG_COMPARISON: usize = 8;

/// Reports the matches that end in `chunk`, until `matches` is full, and returns how many bytes it consumed and
/// how many are then matched. `matched` must be less than the needle's length.
#[inline(always)]
pub fn feed(pattern: &Pattern, matched: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    with_case!(pattern.ignore_case, |case| feed_with(case, pattern, matched, chunk, matches))
}

#[inline(always)]
fn feed_with(
    case: impl Case,
    pattern: &Pattern,
    matched: usize,
    chunk: &[u8],
    matches: &mut Matches,
) -> (usize, usize) {
    let Some(&first) = chunk.first() else { return (0, matched) };
    // Most partial matches are a byte long by chance, and end at once. Take KMP's first shift without a branch.
    let border = pattern.strong[matched].max(0) as usize;
    let matched = select_unpredictable(case.equal(pattern.needle[matched], first), matched, border);
    if matched > 0 {
        return walk(case, pattern, (0, matched), chunk, matches);
    }
    let tail = if chunk.len() > SHORT_CHUNK { search_body(case, pattern, 0, chunk, matches) } else { 0 };
    if matches.room() == 0 {
        return (tail, pattern.after_match());
    }
    let start = pattern.lead.next_start(case, chunk, tail);
    if chunk.len() - start <= pattern.lead.proves() {
        return (chunk.len(), chunk.len() - start);
    }
    walk(case, pattern, (start, 0), chunk, matches)
}

/// Goes on from `at`: the chunk's first byte if some bytes are `matched`, and otherwise a candidate in its tail.
#[inline(never)]
fn walk(
    case: impl Case,
    pattern: &Pattern,
    (mut at, mut matched): (usize, usize),
    chunk: &[u8],
    matches: &mut Matches,
) -> (usize, usize) {
    let needle = pattern.needle;
    let mut body_ahead = matched > 0 && chunk.len() > SHORT_CHUNK;
    let mut least_steps = 1;
    loop {
        // The needle's last byte is left to the table, which reports the match.
        let len = (needle.len() - 1 - matched).min(chunk.len() - at);
        if len >= LONG_COMPARISON {
            let equal =
                common_prefix(case, Text::<Forward>::new(&needle[matched..][..len]), Text::new(&chunk[at..]));
            (at, matched) = (at + equal, matched + equal);
        }

        let until = at + core::mem::replace(&mut least_steps, WALK);
        while matched > if body_ahead { at } else { 0 } || at < until {
            let Some(&byte) = chunk.get(at) else { return (at, matched) };
            matched = table::step(needle, case, pattern.strong, matched, byte);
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
            (at, matched, least_steps) = (search_body(case, pattern, at - matched, chunk, matches), 0, 1);
            if matches.room() == 0 {
                return (at, pattern.after_match());
            }
        }
        at = pattern.lead.next_start(case, chunk, at);
        if chunk.len() - at <= pattern.lead.proves() {
            return (chunk.len(), chunk.len() - at);
        }
    }
}

/// Reports the matches that start at `from` or later. Returns where the tail begins, or if `matches` fills, where the
/// last one ends.
#[inline(never)]
fn search_body(case: impl Case, pattern: &Pattern, from: usize, chunk: &[u8], matches: &mut Matches) -> usize {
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
