//! Searches one chunk of a stream. All that passes from chunk to chunk is KMP's own state: how many bytes match.
//!
//! A chunk has three parts. The head finishes a match that began in an earlier chunk, by the table, because those
//! bytes are gone. The body is an ordinary search. The tail finds the longest suffix that could begin a match.

use crate::case::Case;
use crate::matches::Matches;
use crate::pattern::Pattern;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Lanes, Needle, Probes, Scanner, Text, Vector, common_prefix, too_short};
use crate::{buffer, table, with_case};

/// After a false start in the tail, the table walks at least this far. That pays for going back to vectors.
const WALK: usize = 16;
/// How many of the needle's first bytes the tail's filter tests.
const LEAD: usize = 3;

/// Reports the matches that end in `chunk`, until `matches` is full, and returns how many bytes it consumed and
/// how many are then matched. `matched` must be less than the needle's length.
#[inline(always)]
pub fn feed(pattern: &Pattern, matched: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    with_case!(pattern.ignore_case, |case| feed_with(case, pattern, matched, chunk, matches))
}

#[inline(always)]
fn feed_with(case: impl Case, pattern: &Pattern, mut matched: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    let needle = pattern.needle;
    let mut at = 0;
    while matched > at {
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

    let mut from = at - matched;
    if chunk.len() - from >= needle.len() {
        let found_in_head = matches.found();
        buffer::find_all_from(from, chunk, Needle::new(needle, case), pattern.overlapping, matches);
        from = chunk.len() - needle.len() + 1;
        if let Some(last) = matches.last().filter(|_| matches.found() > found_in_head) {
            if matches.room() == 0 {
                return (last + needle.len(), pattern.after_match());
            } else if !pattern.overlapping {
                from = from.max(last + needle.len());
            }
        }
    }

    (chunk.len(), dispatch(Tail { from, case }, Text::new(chunk), pattern))
}

/// Finds the longest suffix of `chunk[from..]`, which is shorter than the needle, that is a prefix of the needle.
struct Tail<C> {
    from: usize,
    case: C,
}

impl<C: Case> Kernel<Text<'_, Forward>, &Pattern<'_>> for Tail<C> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: Text<Forward>, pattern: &Pattern) -> usize {
        let Self { from: mut at, case } = self;
        if at == chunk.len() {
            return 0;
        } else if too_short::<V>(chunk.len()) {
            return V::Narrower::call(self, chunk, pattern);
        }
        let needle = Needle::new(pattern.needle, case);
        while at < chunk.len() {
            let width = V::LANES.min(chunk.len() - at);
            let starts = possible_starts::<V, C>(chunk, at, width, needle);
            if !starts.any() {
                at += width;
                continue;
            }
            at += starts.first();
            let mut matched = common_prefix::<V, Forward>(case, (chunk, at), (needle.text, 0), !0);
            at += matched;
            let walk_until = at + WALK;
            while at < chunk.len() && (matched > 0 || at < walk_until) {
                matched = table::step(pattern.needle, case, pattern.strong, matched, chunk.byte(at));
                at += 1;
            }
            if at == chunk.len() {
                return matched;
            }
        }
        0
    }
}

/// The starts in `at..at + width` that agree with the needle's first bytes, as far as that window shows.
#[inline(always)]
fn possible_starts<V: Vector, C: Case>(
    chunk: Text<Forward>,
    at: usize,
    width: usize,
    needle: Needle<Forward, C>,
) -> Lanes<Forward> {
    let window = Lanes::first_n(width);
    let mut starts = window;
    for offset in 0..LEAD {
        let byte = [needle.text.byte(offset.min(needle.len() - 1))];
        let probe = Probes::<1>::new(Needle::<Forward, C>::new(&byte, needle.case), [0]);
        let equal = Scanner::<V, Forward, C>::new(chunk, needle.case, &probe).edge(at);
        starts = starts & !(window & !equal).skip(offset);
    }
    starts
}
