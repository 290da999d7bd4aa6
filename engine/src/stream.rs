//! Searches one chunk of a stream. All that passes from chunk to chunk is KMP's own state: how many bytes match.
//!
//! The body of a chunk is an ordinary search. Its two seams are walked with the table: the head, while a match
//! that began in an earlier chunk is still possible, and the tail, where the needle no longer fits. A short chunk is
//! all seam.

use crate::case::Case;
use crate::matches::Matches;
use crate::pattern::Pattern;
use crate::simd::{Forward, Needle, Text, common_prefix, glance};
use crate::{table, with_case};

/// Up to this length, walking a chunk is quicker than starting a search in it.
const SHORT_CHUNK: usize = 128;
/// From a seam's second candidate on, the table walks at least this far. That pays for going back to vectors.
const WALK: usize = 16;
/// A candidate with at least this many bytes ahead of it is compared with vectors.
const LONG_COMPARISON: usize = 8;

/// How many bytes are matched after `chunk`, if it is quick to see that no match ends in it. Most chunks are so.
/// `matched` must be less than the needle's length.
#[inline(always)]
pub fn pass(pattern: &Pattern, matched: usize, chunk: &[u8]) -> Result<usize, Resume> {
    with_case!(pattern.ignore_case, |case| pass_with(case, pattern, matched, chunk))
}

/// Where `pass` stopped: at the chunk's first byte, or further on with nothing matched.
#[derive(Clone, Copy)]
pub struct Resume {
    at: usize,
    matched: usize,
}

/// Reports the matches that end in `chunk`, until `matches` is full, and returns how many bytes it consumed and
/// how many are then matched.
#[inline(always)]
pub fn feed(pattern: &Pattern, resume: Resume, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    with_case!(pattern.ignore_case, |case| walk(case, pattern, resume, chunk, matches))
}

#[inline(always)]
fn pass_with(case: impl Case, pattern: &Pattern, matched: usize, chunk: &[u8]) -> Result<usize, Resume> {
    let Some(&first) = chunk.first() else { return Ok(matched) };
    // Most partial matches are one byte long by chance, and end at once. Those must not cost a branch.
    if matched > usize::from(!case.equal(pattern.lead.second_byte(), first)) {
        return Err(Resume { at: 0, matched });
    }
    let mut at = 0;
    if chunk.len() > SHORT_CHUNK {
        at = skim(case, pattern, chunk);
        if chunk.len() - at >= pattern.needle.len() {
            return Err(Resume { at, matched: 0 });
        }
    }
    at = pattern.lead.next_start(case, chunk, at);
    if chunk.len() - at <= pattern.lead.proves() { Ok(chunk.len() - at) } else { Err(Resume { at, matched: 0 }) }
}

/// An offset before which no match starts. A packet is too short to repay setting up a search.
#[inline(always)]
fn skim(case: impl Case, pattern: &Pattern, chunk: &[u8]) -> usize {
    if chunk.len() > glance::SPAN {
        return 0;
    }
    glance::skim(Text::new(chunk), Needle::new(pattern.needle, case), pattern.prepared.guess)
}

#[inline(never)]
fn walk(case: impl Case, pattern: &Pattern, resume: Resume, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    let (needle, Resume { mut at, mut matched }) = (pattern.needle, resume);
    let mut body_ahead = chunk.len() - at > SHORT_CHUNK;
    let mut least_steps = 1;
    loop {
        if matched > 0 || !body_ahead {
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
#[inline(always)]
fn search_body(case: impl Case, pattern: &Pattern, from: usize, chunk: &[u8], matches: &mut Matches) -> usize {
    let (len, found_before) = (pattern.needle.len(), matches.found());
    if chunk.len() - from < len {
        return from;
    }
    pattern.search(from, matches).run(Text::new(chunk), Needle::new(pattern.needle, case));
    let tail = chunk.len() - len + 1;
    match matches.last().filter(|_| matches.found() > found_before) {
        Some(last) if matches.room() == 0 => last + len,
        Some(last) if !pattern.overlapping => tail.max(last + len),
        _ => tail,
    }
}
