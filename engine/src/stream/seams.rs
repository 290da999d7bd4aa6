//! Searches any chunk.
//!
//! Its body is an ordinary search. That leaves two seams: the head, while a match that began in an earlier chunk is
//! still possible, and the tail, where the needle no longer fits. Those take the same three steps as the searcher, with
//! the full table for the shift and textbook KMP for the floor. A short chunk is all seam.

use crate::arch::{Kernel, Vector, Word, dispatch};
use crate::single::budget::Budget;
use crate::single::matches::Matches;
use crate::single::pattern::Compiled;
use crate::single::pattern::tail_probes::window;
use crate::single::report;
use crate::single::tuning::{FEW_STARTS, SEAM_ROUND_STEPS, SEAM_ROUNDS};
use crate::steps;
use crate::text::{Forward, Lanes, Text, common_prefix};

/// Reports the matches that end in `chunk`, until `matches` is full. Returns how many bytes it consumed, and how many
/// units are then matched. `matched` must be less than the needle's length.
#[inline(always)]
pub fn search(pattern: &Compiled, matched: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    if chunk.len() < Word::LANES {
        return pattern.steps(chunk, 0, matched, matches);
    }
    walk(pattern, chunk, 0, matched << pattern.width().log2(), matches)
}

/// `search`, where no match starts before `start`. Most chunks need no `walk`. If the chunk `is_dense`, the short
/// scan has already given up on it.
#[inline(never)]
pub fn search_from(
    pattern: &Compiled,
    chunk: &[u8],
    mut start: usize,
    is_dense: bool,
    matches: &mut Matches,
) -> (usize, usize) {
    let mut matched = 0;
    if has_body(pattern, chunk, start) {
        let find_all = if is_dense { report::search_all } else { report::find_all };
        (start, matched) =
            find_all(Text::new(chunk), &pattern.needle, &pattern.hints, start, pattern.overlapping, matches);
        if let (0, Some(last)) = (matches.room(), matches.last()) {
            return (last + pattern.needle.len(), pattern.after_match());
        }
        start = pattern.width().round_down(start + pattern.width().bytes() - 1);
    }
    if matched == 0 {
        start = dispatch(chunk, pattern, NextStart(start));
        if chunk.len() - start <= pattern.tail.exact_len.into() {
            return (chunk.len(), chunk.len() - start);
        }
    }
    // The body is behind it now, so `walk` will not call this again.
    walk(pattern, chunk, start + matched, matched, matches)
}

#[inline(always)]
fn has_body(pattern: &Compiled, chunk: &[u8], start: usize) -> bool {
    chunk.len() - start >= pattern.needle.len() + FEW_STARTS
}

/// `search`, where the `matched` bytes before `at` are the needle's first.
#[inline(never)]
pub fn walk(
    pattern: &Compiled,
    chunk: &[u8],
    mut at: usize,
    mut matched: usize,
    matches: &mut Matches,
) -> (usize, usize) {
    let (needle, width, text) = (&pattern.needle, pattern.width(), Text::<Forward>::new(chunk));
    let (len, unit, to_bytes) = (needle.len(), width.bytes(), |units: usize| units << width.log2());
    let (mut budget, mut stretch) = (Budget::new(width.units(at)), 4 * SEAM_ROUND_STEPS);
    loop {
        // Compare.
        steps::take(SEAM_ROUND_STEPS);
        let wanted = needle.text.after(matched).first((len - matched).min(chunk.len() - at));
        let equal = width.round_down(common_prefix(needle, wanted, text.after(at)));
        (at, matched) = (at + equal, matched + equal);

        // Shift.
        if matched == len {
            matches.push(at.wrapping_sub(len));
            matched = to_bytes(pattern.after_match());
        } else if at < chunk.len() {
            let kept = to_bytes(pattern.step(width.units(matched), &chunk[at..]));
            let shift = matched + unit - kept;
            (at, matched) = (at + unit, kept);
            if shift <= kept.min(at) {
                // While the chunk repeats its last `shift` bytes, each repeat ends in this state again.
                at += common_prefix(needle, text.after(at), text.after(at - shift)) / shift * shift;
            }
        }

        // The floor.
        if !budget.allows(width.units(at), SEAM_ROUNDS) && matches.room() > 0 {
            let end = at + to_bytes(stretch).min(chunk.len() - at);
            (at, matched) = pattern.steps(&chunk[..end], at, width.units(matched), matches);
            (matched, stretch) = (to_bytes(matched), (2 * stretch).min(width.units(chunk.len())));
            budget = Budget::new(width.units(at));
        }

        // Filter.
        if at == chunk.len() || matches.room() == 0 {
            return (at, width.units(matched));
        } else if matched <= at && has_body(pattern, chunk, at - matched) {
            return search_from(pattern, chunk, at - matched, false, matches);
        } else if matched == 0 {
            at = dispatch(chunk, pattern, NextStart(at));
            if chunk.len() - at <= pattern.tail.exact_len.into() {
                return (chunk.len(), chunk.len() - at);
            }
        }
    }
}

#[inline(always)]
fn test<V: Vector>(pattern: &Compiled, window: &[u8]) -> Lanes<Forward> {
    if pattern.needle.case.is_exact() {
        pattern.tail.test::<V, false>(window)
    } else {
        pattern.tail.test::<V, true>(window)
    }
}

/// The first start from this one on that may match, in this chunk or with the next; or else the chunk's length.
struct NextStart(usize);

impl Kernel<&[u8], &Compiled<'_>> for NextStart {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], pattern: &Compiled) -> usize {
        let first_in = {
            #[inline(always)]
            |from: usize, end: usize| {
                // The last window steps back over starts that are settled, so that all have one length.
                let start = end.saturating_sub(window::<V>());
                let passed = test::<V>(pattern, &chunk[start..end]).skip(from - start);
                from + (passed & Lanes::unit_starts(pattern.width(), 0)).first()
            }
        };
        let Self(mut from) = self;
        while from + window::<V>() < chunk.len() {
            let first = first_in(from, from + window::<V>());
            // A window's last starts are left to the next, which shows more of them.
            from += window::<V>() - 2 * pattern.width().bytes();
            if first < from {
                return first;
            }
        }
        if from < chunk.len() { first_in(from, chunk.len()).min(chunk.len()) } else { from }
    }
}
