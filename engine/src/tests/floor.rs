//! No input takes much longer than the floor would alone. A search that exceeds its budget of steps panics.
//!
//! The steps include those of candidates, plans and samples, at their measured costs.

use super::generator::Dice;
use super::words::{broken, every, flipped, random, tiled};
use super::*;

const LEN: usize = 96 << 10;

/// One load for each vector and byte of the needle, up to 32; half as much again, and a few, for trying the filter. A
/// long needle also pays for a candidate in every 32 bytes.
fn budget(len: usize, needle_len: usize) -> usize {
    let loads = 3 * needle_len.min(32) / 2 + 12;
    len * loads / Backend::lanes() + if needle_len > FLOOR_LEN { 3 * len / 2 } else { 0 } + LEARNING
}

fn assert_floor(haystack: &[u8], needle: &[u8]) {
    let (starts, budget) = (linearity::textbook_starts(haystack, needle), budget(haystack.len(), needle.len()));
    let about = || format!("{} in {}", needle.escape_ascii(), haystack[..60].escape_ascii());
    let checked = std::panic::catch_unwind(|| {
        for flags in [Flags::ALL[0], Flags::ALL[3]] {
            let (options, pattern) = (flags.options(), flags.compile(needle));
            let expected = brute_force::thinned(&starts, needle.len(), flags.overlapping).len();
            // Matches that may not overlap are taken one by one.
            let budget = budget + if flags.overlapping { 0 } else { starts.len() };
            assert_eq!(within(budget, || options.find(haystack, needle)), starts.first().copied());
            assert_eq!(within(budget, || options.rfind(haystack, needle)), starts.last().copied());
            assert_eq!(within(budget, || options.count(haystack, needle)), expected);
            assert_eq!(within(budget, || pattern.count(haystack)), expected);
            // A stream learns again in each chunk, and its seams may take textbook steps.
            let per_chunk = LEARNING / 2 + 6 * needle.len();
            for chunk_len in [1460, 16384] {
                let budget = budget + haystack.len().div_ceil(chunk_len) * per_chunk;
                assert_eq!(within(budget, || feed_all(&pattern, haystack, &[chunk_len], None).0), expected);
            }
        }
        #[cfg(feature = "internals")]
        strings::check_strings_within(haystack, needle, true, 0, starts.first().copied(), budget + haystack.len() / 4);
    });
    assert!(checked.is_ok(), "{} on {:?}", about(), Backend::current());
}

#[test]
fn inputs_that_were_once_slow() {
    let runs: Vec<u8> = random(&Vec::from_iter(1..=22), LEN, 1)
        .into_iter()
        .flat_map(|len| [vec![b'a'; len.into()], vec![b'b']].concat())
        .take(LEN)
        .collect();
    let noisy = |unit: &[u8], gap: u8| {
        let (mut text, mut at) = (tiled(unit, LEN), 0);
        for step in random(&Vec::from_iter(gap / 2..gap / 2 + gap), LEN / usize::from(2 * gap) * 3 / 2, 1) {
            at = (at + usize::from(step)) % LEN;
            text[at] ^= b'a' ^ b'b';
        }
        text
    };
    let cases = [
        (tiled(b"bbabbbaab", LEN), b"bbaaab".to_vec()),
        (tiled(b"TTAGGG", LEN), b"GGTTTAG".to_vec()),
        (tiled(b"abbb", LEN), b"bbaabb".to_vec()),
        (runs, vec![b'a'; 23]),
        (random(&flipped(vec![b'a'; 20], 0), LEN, 1), vec![b'a'; 256]),
        (tiled(b"abbb", LEN), [&b"bbaa"[..], &b"bbba".repeat(25)].concat()),
        (noisy(b"ab", 56), tiled(b"ab", 64)),
        (noisy(b"a", 35), flipped(vec![b'a'; 60], 29)),
        (noisy(b"baab", 78), tiled(b"baab", 67)),
        // If one mask folds all the probes, `{` passes for `[`.
        (tiled(b"x{", LEN), b"x[x[x[x[x".to_vec()),
        (tiled(b"x{", LEN), b"x[x".to_vec()),
    ];
    on_each_backend(|| cases.iter().for_each(|(haystack, needle)| assert_floor(haystack, needle)));
}

#[test]
fn a_front_that_matches_at_most_starts_is_not_compared_at_each() {
    for (unit, len) in [(&b"a"[..], 57), (b"ab", 63), (b"aab", 40)] {
        let (haystack, needle) = (broken(unit, LEN, 130..=255), tiled(unit, len));
        let expected = brute_force::starts(&haystack, &needle, false).len();
        on_each_backend(|| {
            if Backend::current() != Backend::Portable {
                let budget = 30 * LEN / Backend::lanes() + LEARNING / 2;
                assert_eq!(within(budget, || crate::count(&haystack, &needle)), expected);
            }
        });
    }
}

#[test]
fn a_match_is_found_among_runs_that_are_too_short() {
    for (unit, len) in [(&b"a"[..], 100), (b"ab", 101), (b"aabab", 120), (b"a", 400)] {
        let (needle, tail) = (tiled(unit, len), [tiled(unit, len), b"c".to_vec(), tiled(unit, 70)].concat());
        for (needle, at) in [needle, tail].iter().flat_map(|needle| (3000..3130).map(move |at| (needle, at))) {
            let mut haystack = broken(unit, 6000, 70..=99);
            haystack[at..][..needle.len()].copy_from_slice(needle);
            on_each_backend(|| assert_floor(&haystack, needle));
        }
    }
}

#[test]
fn every_short_period_and_needle_of_two_letters() {
    // Swapping the letters changes nothing, so each period starts with `a`.
    let haystacks: Vec<_> =
        every(2, 6).filter(|unit| unit.first() == Some(&b'a')).map(|unit| tiled(&unit, 12 << 10)).collect();
    on_each_backend(|| {
        if Backend::current() == Backend::best() {
            for needle in every(2, 7).skip(1) {
                haystacks.iter().for_each(|haystack| assert_floor(haystack, &needle));
            }
        }
    });
}

#[test]
fn drawn_periods_that_are_longer_noisy_or_mostly_one_letter() {
    let draw = |seed: u64| {
        let tape = random(&Vec::from_iter(0..=u8::MAX), 40, seed);
        words::nearly_periodic(&mut Dice(&tape), LEN / 2)
    };
    let cases: Vec<_> = (0..150).map(draw).collect();
    on_each_backend(|| cases.iter().for_each(|(haystack, needle)| assert_floor(haystack, needle)));
}

#[test]
fn the_floor_hands_back_when_the_text_gets_easy() {
    let haystack = [tiled(b"a needle, ", 1000), random(b"ab", 20_000, 1), tiled(b"-", 1 << 23)].concat();
    on_each_backend(|| {
        for needle in [&b"a needle,"[..], b"abababbbabaabab", b"abbababbbabaabaabbbbabaabababbbabaab"] {
            let expected = brute_force::starts(&haystack, needle, false).len();
            let budget = budget(21_000, needle.len()) + 3 * haystack.len() / Backend::lanes();
            assert_eq!(within(budget, || crate::count(&haystack, needle)), expected);
        }
    });
}
