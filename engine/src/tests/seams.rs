//! Partial matches that come into a stream's chunk.

use super::words::{random, tiled};
use super::{Flags, brute_force, feed_all, on_each_backend, within};
use crate::single::tuning::SEAM_ROUND_STEPS;
use crate::{Stream, steps};

#[test]
fn a_match_is_found_wherever_it_is_cut() {
    let alphabets = [&b"ab"[..], b"aaab", b"abcdefghijklmnopqrstuvwxyz \0\xff"];
    let cases = (1..=24).flat_map(|len| (0..9).map(move |seed| random(alphabets[seed % 3], len, seed as u64)));
    let needles: Vec<_> = cases.collect();
    on_each_backend(|| {
        for (needle, flags) in needles.iter().flat_map(|needle| Flags::ALL.map(|flags| (needle, flags))) {
            let pattern = flags.compile(needle);
            // A false start makes the match go on from a border of the partial match.
            for false_start in 0..needle.len() {
                let text = [&needle[..false_start], needle, b"........"].concat();
                let starts: Vec<_> = (0..text.len()).filter(|&at| text[at..].starts_with(needle)).collect();
                let expected = brute_force::thinned(&starts, needle.len(), flags.overlapping);
                let haystack = if flags.ignore_case { text.to_ascii_uppercase() } else { text };
                for cut in 1..false_start + needle.len() {
                    assert_eq!(feed_all(&pattern, &haystack, &[cut, haystack.len()], Some(64)).1, expected);
                }
            }
        }
    });
}

#[test]
fn short_partial_matches_that_end_at_once_are_not_walked() {
    const CHUNKS: usize = 100;
    let pattern = Flags::ALL[0].compile(b"    return the answer;");
    let chunk = |seed: usize| [tiled(b" ", seed % 3), random(b"abcdefghijklmnopqrstuvwxyz", 12, seed as u64)].concat();
    let chunks: Vec<_> = (0..CHUNKS).map(chunk).collect();
    let feed = |matched| {
        for chunk in &chunks {
            let mut stream = Stream { position: matched, matched };
            assert_eq!((stream.count(&pattern, chunk), stream.matched), (Ok(0), 0));
        }
    };
    on_each_backend(|| {
        let before = steps::BUDGET.get();
        feed(0);
        // Hashes collide, so a few are walked.
        let budget = before - steps::BUDGET.get() + CHUNKS / 3 * SEAM_ROUND_STEPS;
        (1..=8).for_each(|matched| within(budget, || feed(matched)));
    });
}
