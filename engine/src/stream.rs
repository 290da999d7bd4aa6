//! Searches one chunk of a stream. All that passes from chunk to chunk is KMP's own state: how many bytes match.
//!
//! The body of a chunk is an ordinary search. Its two seams are walked with the table: the head, while a match
//! that began in an earlier chunk is still possible, and the tail, where the needle no longer fits. A short chunk is
//! all seam.

use crate::case::Case;
use crate::matches::Matches;
use crate::pattern::Pattern;
use crate::simd::backend::dispatch;
use crate::simd::{Fixed, Forward, Kernel, Needle, Text, Vector, common_prefix, too_short};
use crate::{glance, lead, table, with_case};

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
    with_case!(pattern.ignore_case, |case| dispatch(chunk, (matched, matches), Feed(case, pattern)))
}

/// Passes a short chunk that holds no match, as most do, and hands the others on.
struct Feed<'a, C>(C, &'a Pattern<'a>);

impl<C: Case> Kernel<&[u8], (usize, &mut Matches<'_>)> for Feed<'_, C> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<V: Vector>(self, chunk: &[u8], (matched, matches): (usize, &mut Matches)) -> (usize, usize) {
        let Self(case, pattern) = self;
        let Some(&first) = chunk.first() else { return (0, matched) };
        // Most partial matches are one byte long by chance, and end at once. Those must not cost a branch.
        if matched > usize::from(!case.equal(pattern.lead.second_byte(), first)) {
            return walk(case, pattern, (0, matched), chunk, matches);
        } else if chunk.len() > lead::window::<V>() || V::LANES == 1 {
            return pass_long(case, pattern, chunk, matches);
        } else if too_short::<V>(chunk.len()) {
            return V::Narrower::call(chunk, (0, matches), self);
        }
        let at = (!pattern.lead.ruled_out::<V>(case, Text::new(chunk))).first();
        finish(case, pattern, at, chunk, matches)
    }
}

/// Does as `Feed` for a longer chunk, with nothing matched before it.
#[inline(never)]
fn pass_long(case: impl Case, pattern: &Pattern, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    let mut at = 0;
    if chunk.len() > SHORT_CHUNK {
        if chunk.len() <= glance::SPAN {
            at = dispatch(Text::new(chunk), Needle::new(pattern.needle, case), Skim(pattern.prepared.guess));
        }
        if chunk.len() - at >= pattern.needle.len() {
            return walk(case, pattern, (at, 0), chunk, matches);
        }
    }
    finish(case, pattern, pattern.lead.next_start(case, chunk, at), chunk, matches)
}

/// `at` is the first start that the needle's lead allows.
#[inline(always)]
fn finish(case: impl Case, pattern: &Pattern, at: usize, chunk: &[u8], matches: &mut Matches) -> (usize, usize) {
    match chunk.len() - at {
        rest if rest <= pattern.lead.proves() => (chunk.len(), rest),
        _ => walk(case, pattern, (at, 0), chunk, matches),
    }
}

/// Finds an offset before which no match starts, with the needle's rarest bytes. A packet is too short to repay
/// setting up a search.
struct Skim([u8; 4]);

impl<C: Case> Kernel<Text<'_, Forward>, Needle<'_, Forward, C>> for Skim {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: Text<Forward>, needle: Needle<Forward, C>) -> usize {
        let starts = (chunk.len() + 1).saturating_sub(needle.len());
        if starts <= 2 * V::LANES {
            return 0;
        }
        let [first, second, third, fourth] = self.0.map(usize::from);
        let (probes, confirm) = (Fixed::<V, C, 2>::new(needle, [first, second]), Fixed::new(needle, [third, fourth]));
        probes.first_of_many(&confirm, chunk, starts).unwrap_or(starts)
    }
}

/// `resume` is the chunk's first byte with its matched bytes, or one further on with none.
#[inline(never)]
fn walk(
    case: impl Case,
    pattern: &Pattern,
    resume: (usize, usize),
    chunk: &[u8],
    matches: &mut Matches,
) -> (usize, usize) {
    let (needle, (mut at, mut matched)) = (pattern.needle, resume);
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
