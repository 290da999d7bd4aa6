//! The work per byte stays under one constant, `STEPS_PER_BYTE`, as the needle grows from 16 bytes to 1 MiB.
//! A search that exceeds its budget of steps panics.

use super::hard_inputs::{HARD_INPUTS, Input};
use super::words::{flipped, tiled};
use super::*;

/// Textbook KMP, because brute force would be quadratic here. Its table is checked in `tables.rs`.
pub fn textbook_starts(haystack: &[u8], needle: &[u8]) -> Vec<usize> {
    let joined = [needle, b"\xfe", haystack].concat();
    let borders = crate::table(&joined, crate::TableKind::Prefix).unwrap();
    let ends = borders.iter().enumerate().filter(|&(_, &border)| border as usize == needle.len());
    ends.map(|(end, _)| end - 2 * needle.len()).collect()
}

fn assert_linear(input: Input, needle_len: usize) {
    let (mut haystack, mut needle) = input((3 * needle_len).max(1 << 16), needle_len);
    // Mirrored, an input is as hard backward as it was forward.
    for flags in [Flags::ALL[0], Flags::ALL[2], Flags::ALL[3]] {
        let starts = textbook_starts(&haystack, &needle);
        let expected = brute_force::thinned(&starts, needle.len(), flags.overlapping);
        let chunkings = [(200, None), (1460, None), (needle_len + 400, Some(64)), (usize::MAX / 2, Some(1))];
        on_each_backend(|| {
            check_buffer(&haystack, &needle, flags, &starts);
            check_strings(&haystack, &needle, flags.ignore_case, 0, starts.first().copied());
            let pattern = &flags.compile(&needle);
            for (chunk_len, capacity) in chunkings {
                let calls = if capacity == Some(1) { expected.len() } else { 0 };
                let budget = STEPS_PER_BYTE * haystack.len() + STEPS_PER_CALL * calls;
                let (count, ..) = within(budget, || feed_all(pattern, &haystack, &[chunk_len], capacity));
                assert_eq!(count, expected.len());
            }
        });
        haystack.reverse();
        needle.reverse();
    }
}

fn assert_all_linear(needle_lens: &[usize]) {
    for (name, input) in HARD_INPUTS {
        for &needle_len in needle_lens {
            println!("{name}, with a needle of {needle_len} bytes");
            assert_linear(input, needle_len);
        }
    }
}

#[test]
fn hard_inputs_with_short_needles() {
    assert_all_linear(&[16, 256]);
}

#[test]
fn hard_inputs_with_a_needle_of_4_kib() {
    assert_all_linear(&[4096]);
}

#[test]
fn hard_inputs_with_huge_needles() {
    assert_all_linear(&[1 << 16, 1 << 20]);
}

#[test]
fn a_needle_of_4_mib_with_the_most_runs() {
    let (haystack, needle) = (words::fibonacci(12 << 20), words::fibonacci(4 << 20));
    let expected = textbook_starts(&haystack, &needle).len();
    assert_eq!(within(STEPS_PER_BYTE * haystack.len(), || crate::count(&haystack, &needle)), expected);
}

#[test]
fn a_long_needle_fed_one_byte_at_a_time_is_not_paid_for_on_each_call() {
    let needle_len = 1 << 20;
    let haystack = [tiled(b"a", needle_len + 1000), tiled(b"b", 1), tiled(b"a", 1000), tiled(b"c", 1000)].concat();
    for (needle, expected) in [(tiled(b"a", needle_len), 1001), (flipped(tiled(b"a", needle_len), needle_len - 1), 1)] {
        let pattern = &Flags::ALL[0].compile(&needle);
        on_each_backend(|| {
            let (count, ..) = within(STEPS_PER_BYTE * haystack.len(), || feed_all(pattern, &haystack, &[1], Some(1)));
            assert_eq!(count, expected);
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
            assert_eq!(within(40_000, || crate::find(&haystack, &needle)), Some(first));
            check_strings(&haystack, &needle, false, 0, Some(first));
        });
    }
}
