//! Searches one chunk.
//!
//! Its body is an ordinary search. That leaves two seams: the head, while a match that began in an earlier chunk is
//! still possible, and the tail, where the needle no longer fits. Those take the same three steps as the searcher, with
//! the full table for the shift and textbook KMP for the floor. A short chunk is all seam.

use crate::arch::{Kernel, Vector, Word, dispatch};
use crate::filter::prefix_probes::window;
use crate::pattern::Compiled;
use crate::search::fast_path::FEW_STARTS;
use crate::search::matches::Matches;
use crate::search::hinted;
use crate::search::tuning::{CREDIT_PER_PROBE, SEAM_ROUND_STEPS};
use crate::steps;
use crate::text::{Forward, Lanes, Text, Width, common_prefix, compare};

/// How many units are matched after a short chunk that plainly holds no match, as most do not.
#[inline(always)]
pub fn pass_quickly(pattern: &Compiled, matched: usize, chunk: &[u8]) -> Option<usize> {
    if !(Word::LANES..=64).contains(&chunk.len()) || pattern.width() != Width::One {
        return None;
    }
    // Most partial matches are one byte long by chance, and end at once. Those must not cost a branch.
    if matched > usize::from(!pattern.prefix.second_passes(chunk[0])) {
        return None;
    }
    let rest = dispatch(chunk, pattern, AfterFirstStart);
    (rest <= pattern.prefix.exact_len.into()).then_some(rest)
}

/// How many bytes there are from the first start that may match.
struct AfterFirstStart;

impl Kernel<&[u8], &Compiled<'_>> for AfterFirstStart {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], pattern: &Compiled) -> usize {
        if chunk.len() > window::<V>() { chunk.len() } else { chunk.len() - test::<V>(pattern, chunk).first() }
    }
}

/// Reports the matches that end in `chunk`, until `matches` is full. Returns how many bytes it consumed, and how many
/// units are then matched. `matched` must be less than the needle's length.
#[inline(always)]
pub fn search(pattern: &Compiled, matched: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    if chunk.len() < Word::LANES {
        return pattern.steps(chunk, 0, matched, matches);
    }
    dispatch(chunk, (matched, matches), Search(pattern))
}

struct Search<'a>(&'a Compiled<'a>);

impl Kernel<&[u8], (usize, &mut Matches<'_>)> for Search<'_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], (matched, matches): (usize, &mut Matches)) -> (usize, usize) {
        let Self(pattern) = self;
        let (needle, width, text) = (&pattern.needle, pattern.width(), Text::<Forward>::new(chunk));
        let (len, unit, to_bytes) = (needle.len(), width.bytes(), |units: usize| units << width.log2());
        // The `matched` bytes before `at` are the needle's first.
        let (mut at, mut matched) = (0, to_bytes(matched));
        if unit == 1 {
            matched = if matched > usize::from(!pattern.prefix.second_passes(chunk[0])) { matched } else { 0 };
        }
        let (mut debt, mut stretch) = (0_usize, 4 * SEAM_ROUND_STEPS);
        while matches.room() > 0 {
            if matched <= at && chunk.len() - (at - matched) >= len + FEW_STARTS {
                let (start, kept) =
                    hinted::find_all(text, needle, &pattern.hints, at - matched, pattern.overlapping, matches);
                if let (0, Some(last)) = (matches.room(), matches.last()) {
                    return (last + len, pattern.after_match());
                }
                (at, matched) = (width.round_down(start + unit - 1) + kept, kept);
            }
            let round_start = at;

            // Filter.
            if matched == 0 {
                at = next_start::<V>(pattern, chunk, at);
                if chunk.len() - at <= pattern.prefix.exact_len.into() {
                    return (chunk.len(), chunk.len() - at);
                }
            }

            // Compare.
            steps::take(SEAM_ROUND_STEPS);
            let wanted = needle.text.after(matched).first((len - matched).min(chunk.len() - at));
            let equal = width.round_down(if needle.case.is_exact() {
                compare::<V, Forward, false>(wanted, text.after(at))
            } else {
                common_prefix(needle, wanted, text.after(at))
            });
            (at, matched) = (at + equal, matched + equal);

            // Shift.
            if matched == len {
                matches.push(at.wrapping_sub(len));
                matched = to_bytes(pattern.after_match());
            } else if at == chunk.len() {
                break;
            } else {
                let kept = to_bytes(pattern.step(width.units(matched), &chunk[at..]));
                let shift = matched + unit - kept;
                (at, matched) = (at + unit, kept);
                if shift <= kept.min(at) {
                    // While the chunk repeats its last `shift` bytes, each repeat ends in this state again.
                    at += common_prefix(needle, text.after(at), text.after(at - shift)) / shift * shift;
                }
            }

            debt = (debt + SEAM_ROUND_STEPS).saturating_sub(width.units(at - round_start));
            if debt > CREDIT_PER_PROBE * SEAM_ROUND_STEPS && matches.room() > 0 {
                let end = at + to_bytes(stretch).min(chunk.len() - at);
                (at, matched) = pattern.steps(&chunk[..end], at, width.units(matched), matches);
                (matched, debt, stretch) = (to_bytes(matched), 0, (2 * stretch).min(chunk.len() / unit));
            }
        }
        (at, width.units(matched))
    }
}

#[inline(always)]
fn test<V: Vector>(pattern: &Compiled, window: &[u8]) -> Lanes<Forward> {
    if pattern.needle.case.is_exact() { pattern.prefix.test::<V, false>(window) } else { pattern.prefix.test::<V, true>(window) }
}

/// The first start from `from` on that may match, in this chunk or with the next; or else the chunk's length.
#[inline(always)]
fn next_start<V: Vector>(pattern: &Compiled, chunk: &[u8], mut from: usize) -> usize {
    while from < chunk.len() {
        // The last window steps back over starts that are settled, so that all have one length.
        let end = chunk.len().min(from + window::<V>());
        let start = end.saturating_sub(window::<V>());
        let passed = test::<V>(pattern, &chunk[start..end]).skip(from - start);
        let first = from + (passed & Lanes::unit_starts(pattern.width(), 0)).first();
        // A window's last starts are left to the next, which shows more of them.
        from = if end == chunk.len() { end } else { end - 2 * pattern.width().bytes() };
        if first < from {
            return first;
        }
    }
    chunk.len()
}
