//! The work per byte stays under one constant, `STEPS_PER_BYTE`, as the needle grows from 16 bytes to 1 MiB.
//! A search that exceeds its budget of steps panics.

use super::words::{fibonacci, flipped, random, thue_morse, tiled};
use super::*;

const NEEDLE_LENS: [usize; 5] = [16, 256, 4096, 1 << 16, 1 << 20];

/// Textbook KMP, because brute force would be quadratic here. Its table is checked in `tables.rs`.
fn textbook_starts(haystack: &[u8], needle: &[u8]) -> Vec<usize> {
    let joined = [needle, b"\xfe", haystack].concat();
    let mut borders = vec![0; joined.len()];
    crate::table::fill(&joined, crate::table::Kind::Prefix, &mut borders);
    let ends = borders.iter().enumerate().filter(|&(_, &border)| border as usize == needle.len());
    ends.map(|(end, _)| end - 2 * needle.len()).collect()
}

/// `input` makes a haystack and a needle of lower-case letters, given their lengths.
fn assert_linear(input: impl Fn(usize, usize) -> (Vec<u8>, Vec<u8>)) {
    for needle_len in NEEDLE_LENS {
        let (mut haystack, mut needle) = input((3 * needle_len).max(1 << 16), needle_len);
        // Mirrored, an input is as hard backward as it was forward.
        for flags in [Flags::ALL[0], Flags::ALL[2], Flags::ALL[3]] {
            let starts = textbook_starts(&haystack, &needle);
            let expected = brute_force::thinned(&starts, needle.len(), flags.overlapping);
            on_each_backend(|| {
                check_buffer(&haystack, &needle, flags, &starts);
                check_strings(&haystack, &needle, flags.ignore_case, 0, starts.first().copied());
                with_pattern(&needle, flags, |pattern| {
                    for (chunk_len, capacity) in [(1460, None), (needle_len + 200, Some(64)), (usize::MAX / 2, Some(1))]
                    {
                        let budget = STEPS_PER_BYTE * haystack.len();
                        let (count, ..) = within(budget, || feed_all(pattern, &haystack, &[chunk_len], capacity));
                        assert_eq!(count, expected.len());
                    }
                });
            });
            haystack.reverse();
            needle.reverse();
        }
    }
}

#[test]
fn a_run_with_an_odd_byte_in_the_needle() {
    assert_linear(|n, m| (tiled(b"a", n), flipped(tiled(b"a", m), m - 1)));
    assert_linear(|n, m| (tiled(b"a", n), flipped(tiled(b"a", m), m / 3)));
}

#[test]
fn runs_that_are_one_byte_too_short() {
    assert_linear(|n, m| (tiled(&flipped(tiled(b"a", m), m - 1), n), tiled(b"a", m)));
}

#[test]
fn a_match_at_every_period() {
    assert_linear(|n, m| (tiled(b"a", n), tiled(b"a", m)));
    assert_linear(|n, m| (tiled(b"abaab", n), tiled(b"abaab", m)));
}

#[test]
fn periodic_text() {
    assert_linear(|n, m| (tiled(b"ab", n), flipped(tiled(b"ab", m), 2 * m / 3)));
    let unit = |m: usize| random(b"ab", m.isqrt(), 1);
    assert_linear(|n, m| (tiled(&unit(m), n), flipped(tiled(&unit(m), m), m - 2)));
}

#[test]
fn fibonacci_and_thue_morse_words() {
    assert_linear(|n, m| (fibonacci(n), flipped(fibonacci(m), m - 3)));
    assert_linear(|n, m| (fibonacci(n), fibonacci(m)));
    assert_linear(|n, m| (thue_morse(n), flipped(thue_morse(m), m / 2 + 1)));
}

/// Each copy fails at another byte, so the filter learns without end.
#[test]
fn near_copies_of_the_needle() {
    assert_linear(|n, m| {
        let needle = random(b"abefijmn", m, 1);
        ((0..n / m).flat_map(|copy| flipped(needle.clone(), (copy * 7919 + m / 3) % m)).collect(), needle)
    });
}

/// The sample shows only `z`, so that `a` looks rare, and then the text is all `a`; and so on at each review.
#[test]
fn text_that_misleads_the_sample() {
    assert_linear(|n, m| {
        let text = (0..n).map(|at| if at % (24 << 10) > (22 << 10) || at % (24 << 10) < 5000 { b'z' } else { b'a' });
        (text.collect(), [tiled(b"a", m / 2), tiled(b"z", 1), tiled(b"a", m / 2 - 1)].concat())
    });
}

#[test]
fn text_that_changes_character_halfway() {
    assert_linear(|n, m| ([random(b"cdefgh", n / 2, 1), random(b"ab", n / 2, 2)].concat(), random(b"ab", m, 3)));
}

/// Runs of every length up to the needle's: almost every start is a candidate, whatever the probes.
#[test]
fn runs_of_changing_length() {
    assert_linear(|n, m| {
        let runs = (0..).flat_map(|run| flipped(tiled(b"a", m - run * 37 % (m / 2)), 0));
        (runs.take(n).collect(), tiled(b"a", m))
    });
}

#[test]
fn a_long_needle_fed_one_byte_at_a_time_is_not_paid_for_on_each_call() {
    let needle_len = 1 << 20;
    let haystack = [tiled(b"a", needle_len + 1000), tiled(b"b", 1), tiled(b"a", 1000), tiled(b"c", 1000)].concat();
    for (needle, expected) in [(tiled(b"a", needle_len), 1001), (flipped(tiled(b"a", needle_len), needle_len - 1), 1)] {
        with_pattern(&needle, Flags::ALL[0], |pattern| {
            on_each_backend(|| {
                let (count, ..) =
                    within(STEPS_PER_BYTE * haystack.len(), || feed_all(pattern, &haystack, &[1], Some(1)));
                assert_eq!(count, expected);
            });
        });
    }
}

/// The caller finds the next match by calling again, so no call may pay for the rest of the haystack.
#[test]
fn a_search_stops_at_its_match() {
    let mut haystack = tiled(b"a", 1 << 22);
    for needle in [tiled(b"a", 100), flipped(tiled(b"a", 100), 50)] {
        haystack[30_000..][..100].copy_from_slice(&needle);
        let first = brute_force::starts(&haystack[..40_000], &needle, false)[0];
        on_each_backend(|| {
            assert_eq!(within(40_000, || buffer::find(&haystack, &needle, Exact)), Some(first));
            check_strings(&haystack, &needle, false, 0, Some(first));
        });
    }
}
