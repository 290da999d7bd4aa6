//! Searches one chunk of a stream. All that passes from chunk to chunk is KMP's own state: how many bytes match.
//!
//! The body of a chunk is an ordinary search. Its two seams are walked with the table: the head, while a match
//! that began in an earlier chunk is still possible, and the tail, where the needle no longer fits. A short chunk is
//! all seam.

mod lead;
mod skim;

use crate::case::Case;
use crate::matches::Matches;
use crate::pattern::Pattern;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Needle, Text, Vector, Word, common_prefix, too_short};
use crate::{glance, rarely, table, with_case};
pub(crate) use lead::Lead;

/// Up to this length, walking a chunk is quicker than setting up a search in it.
const SHORT_CHUNK: usize = 320;
/// A candidate with at least this many bytes ahead of it is compared with vectors.
const LONG_COMPARISON: usize = 8;
/// A skip costs about as much as this many steps of the table.
const SKIP_COST: usize = 32;
/// While skips do not pay, the table goes this many times further before each next try.
const BACK_OFF: usize = 12;
/// Trying this seldom costs next to nothing.
const MAX_STRIDE: usize = 1024;

/// How many bytes of the chunk are consumed, and how many are then matched.
type Progress = (usize, usize);

/// Reports the matches that end in `chunk`, until `matches` is full. `matched` must be less than the needle's length.
#[inline(always)]
pub fn feed(pattern: &Pattern, matched: usize, chunk: &[u8], matches: &mut Matches) -> Progress {
    with_case!(pattern.ignore_case, |case| dispatch(chunk, (matched, matches), Feed(case, pattern)))
}

/// Passes a short chunk that holds no match, as most do, and hands the others on.
struct Feed<'a, C>(C, &'a Pattern<'a>);

impl<C: Case> Kernel<&[u8], (usize, &mut Matches<'_>)> for Feed<'_, C> {
    type Output = Progress;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], (matched, matches): (usize, &mut Matches)) -> Progress {
        let Self(case, pattern) = self;
        let shortest_for_vectors = if V::MASKED_LOADS { 2 } else { Word::LANES };
        if chunk.len() < shortest_for_vectors {
            return follow_table(chunk, matched, matches, pattern, 0, case);
        }
        // Most partial matches are one byte long by chance, and end at once. Those must not cost a branch.
        if matched > usize::from(!case.equal(pattern.lead.second_byte(), chunk[0])) {
            return walk(chunk, matched, matches, pattern, 0, case);
        } else if chunk.len() > lead::window::<V>() {
            return skip_and_walk(chunk, matches, pattern, case);
        } else if V::LANES > Word::LANES && too_short::<V>(chunk.len()) {
            return V::Narrower::call(chunk, (0, matches), self);
        }
        let start = (!pattern.lead.ruled_out::<V>(case, Text::new(chunk))).first();
        match end_at(start, chunk, pattern) {
            Some(end) => end,
            None if pattern.lead.decides() => skip_and_walk(chunk, matches, pattern, case),
            None => walk(chunk, 0, matches, pattern, start, case),
        }
    }
}

/// Does as `Feed` for any chunk, with nothing matched before it.
#[inline(never)]
fn skip_and_walk(chunk: &[u8], matches: &mut Matches, pattern: &Pattern, case: impl Case) -> Progress {
    let start = skip(chunk, matches, pattern, 0, case);
    end_at(start, chunk, pattern).unwrap_or_else(|| walk(chunk, 0, matches, pattern, start, case))
}

/// The next start from `from` on that may match, in this chunk or with the next; or else the chunk's length. It
/// may report matches on the way, but never fills `matches`.
#[inline(always)]
fn skip(chunk: &[u8], matches: &mut Matches, pattern: &Pattern, from: usize, case: impl Case) -> usize {
    if chunk.len() - from > glance::SPAN.max(pattern.needle.len()) {
        // That is left to a search, which adapts.
        return from;
    }
    match skim::skim(&chunk[from..], pattern, case) {
        Ok(start) => from + start,
        Err(settled) => pattern.lead.next_start(case, chunk, from + settled, matches),
    }
}

/// Ends the chunk, if `start` is a skip's answer and so near the end that the skip has compared all the rest.
#[inline(always)]
fn end_at(start: usize, chunk: &[u8], pattern: &Pattern) -> Option<Progress> {
    (chunk.len() - start <= pattern.lead.proves()).then_some((chunk.len(), chunk.len() - start))
}

/// Takes the rest of the chunk from `at`: by a search where it can, and otherwise by turns of the table and of skips.
#[inline(never)]
fn walk(
    chunk: &[u8],
    mut matched: usize,
    matches: &mut Matches,
    pattern: &Pattern,
    mut at: usize,
    case: impl Case,
) -> Progress {
    let needle = pattern.needle;
    let mut stride = 1_usize;
    loop {
        let rest = chunk.len() - at;
        let has_body = matched <= at && rest + matched >= needle.len();
        if has_body && rest > SHORT_CHUNK {
            (at, matched, stride) = (search_body(chunk, matches, pattern, at - matched, case), 0, 1);
            if matches.room() == 0 {
                return (at, pattern.after_match());
            }
        } else {
            // The needle's last byte is left to the table, which reports the match.
            let len = (needle.len() - 1 - matched).min(rest);
            if len >= LONG_COMPARISON {
                let equal =
                    common_prefix(case, Text::<Forward>::new(&needle[matched..][..len]), Text::new(&chunk[at..]));
                (at, matched) = (at + equal, matched + equal);
            } else {
                stride = stride.max(len + 1);
            }
            let end = at + stride.min(chunk.len() - at);
            (at, matched) = follow_table(&chunk[..end], matched, matches, pattern, at, case);
            if at == chunk.len() || matches.room() == 0 {
                return (at, matched);
            }
            stride = (stride * BACK_OFF).min(MAX_STRIDE);
        }

        // A partial match that is short and lies in this chunk is cheap to find again.
        if matched <= at.min(pattern.lead.proves()) {
            let start = skip(chunk, matches, pattern, at - matched, case);
            if let Some(end) = end_at(start, chunk, pattern) {
                return end;
            } else if start >= at {
                stride = if start - at >= SKIP_COST { 1 } else { stride };
                (at, matched) = (start, 0);
            }
        }
    }
}

/// Plain KMP, from `at` to the end of `text` or until `matches` is full.
#[inline(never)]
fn follow_table(
    text: &[u8],
    mut matched: usize,
    matches: &mut Matches,
    pattern: &Pattern,
    mut at: usize,
    case: impl Case,
) -> Progress {
    let needle = pattern.needle;
    let (strong, after_match) = (&pattern.strong[..needle.len()], pattern.after_match());
    for &byte in &text[at..] {
        (at, matched) = (at + 1, table::step(needle, case, strong, matched, byte));
        if matched == needle.len() {
            matches.push(at.wrapping_sub(needle.len()));
            matched = rarely(after_match);
            if matches.room() == 0 {
                break;
            }
        }
    }
    (at, matched)
}

/// Reports the matches that start at `from`, where the needle must fit, or later. Returns where the tail begins, or
/// if `matches` fills, where the last one ends.
#[inline(always)]
fn search_body(chunk: &[u8], matches: &mut Matches, pattern: &Pattern, from: usize, case: impl Case) -> usize {
    let (len, found_before) = (pattern.needle.len(), matches.found());
    pattern.search(from, matches).run(Text::new(chunk), Needle::new(pattern.needle, case));
    let tail = chunk.len() - len + 1;
    match matches.last().filter(|_| matches.found() > found_before) {
        Some(last) if matches.room() == 0 => last + len,
        Some(last) if !pattern.overlapping => tail.max(last + len),
        _ => tail,
    }
}
