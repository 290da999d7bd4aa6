//! Every way in gives brute force's answer, on every backend.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::generator::Dice;
use super::*;

fn check_stream(
    haystack: &[u8],
    needle: &[u8],
    flags: Flags,
    all_starts: &[usize],
    chunk_lens: &[usize],
    capacity: usize,
) {
    let expected = brute_force::thinned(all_starts, needle.len(), flags.overlapping);
    let (text, word) =
        (brute_force::folded(haystack, flags.ignore_case), brute_force::folded(needle, flags.ignore_case));
    with_pattern(needle, flags, |pattern| {
        for capacity in [None, Some(capacity)] {
            let (count, starts, states) = feed_all(pattern, haystack, chunk_lens, capacity);
            assert_eq!(count, expected.len());
            assert!(capacity.is_none() || starts == expected);
            // Brute force is slow, and a wrong state soon spoils the later ones.
            for &(position, matched) in states.iter().rev().step_by(1 + states.len() / 40) {
                assert_eq!(matched, brute_force::matched_at(position, &text, &word, &expected, flags.overlapping));
            }
        }
    });
}

fn check_everything(tape: &[u8], scale: usize) {
    let mut dice = Dice(tape);
    let (flags, chunk_lens, capacity) = (dice.pick(&Flags::ALL), dice.chunk_lens(), dice.pick(&[1, 2, 7, 70, 1000]));
    let shift = if dice.pick(&[true, false]) { dice.below(4096) } else { 4096 - dice.below(300) };
    let (haystack, needle) = dice.search(scale);
    let starts = brute_force::starts(&haystack, &needle, flags.ignore_case);
    let without_nul = |text: &[u8]| text.iter().map(|&byte| byte.max(1)).collect::<Vec<_>>();
    let (string, needle_string) = (without_nul(&haystack), without_nul(&needle));
    let first = brute_force::starts(&string, &needle_string, flags.ignore_case).first().copied();
    on_each_backend(|| {
        check_buffer(&haystack, &needle, flags, &starts);
        check_strings(&string, &needle_string, flags.ignore_case, shift, first);
        if !needle.is_empty() {
            check_stream(&haystack, &needle, flags, &starts, &chunk_lens, capacity);
        }
    });
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(seeded(2500))]

    #[test]
    fn short_searches_agree_with_brute_force(tape in prop::collection::vec(any::<u8>(), 200)) {
        check_everything(&tape, 700);
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    /// Long enough for the filter to sample, learn and skip.
    #[test]
    fn long_searches_agree_with_brute_force(tape in prop::collection::vec(any::<u8>(), 200)) {
        check_everything(&tape, 60_000);
    }
}

#[test]
fn a_match_is_found_at_every_length_and_alignment_around_the_vector_widths() {
    let block = words::random(b"abcdefgh", 1024, 1);
    on_each_backend(|| {
        for needle_len in [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 129] {
            for len in needle_len..needle_len + 264 {
                let alignment = (len * 5 + needle_len) % 64;
                let haystack = &block[alignment..][..len];
                let needle = &haystack[if len % 3 == 0 { 0 } else { len - needle_len }..][..needle_len];
                let flags = Flags::ALL[len % 4];
                check_buffer(haystack, needle, flags, &brute_force::starts(haystack, needle, false));
            }
        }
    });
}

#[test]
fn a_lone_match_is_found_wherever_it_lies() {
    on_each_backend(|| {
        for needle in [words::random(b"abc", 5, 1), words::random(b"abc", 400, 2)] {
            let mut haystack = vec![b'-'; 40_000];
            // Around the end of the glance, and over more than one stride of the grams.
            for start in (4080..4110).chain(30_000..30_400).chain([40_000 - needle.len()]) {
                haystack[start..][..needle.len()].copy_from_slice(&needle);
                assert_eq!(buffer::find(&haystack, &needle, Exact), Some(start));
                // As the last start of all, in either direction.
                assert_eq!(buffer::find(&haystack[..start + needle.len()], &needle, Exact), Some(start));
                let end = haystack.len().min(start + needle.len() + start);
                assert_eq!(buffer::rfind(&haystack[start..end], &needle, Exact), Some(0));
                let end = haystack.len().min(start + needle.len() + start % 4200);
                assert_eq!(buffer::rfind(&haystack[..end], &needle, Exact), Some(start));
                assert_eq!(buffer::rfind(&haystack, &needle, Exact), Some(start));
                with_pattern(&needle, Flags::ALL[0], |pattern| assert_eq!(pattern.find(&haystack), Some(start)));
                haystack[start..][..needle.len()].fill(b'-');
            }
        }
    });
}

#[test]
fn case_folding_joins_only_ascii_letters() {
    let every_byte: Vec<u8> = (0..=u8::MAX).collect();
    on_each_backend(|| {
        for byte in 0..=u8::MAX {
            check_buffer(&every_byte, &[byte], Flags::ALL[2], &brute_force::starts(&every_byte, &[byte], true));
            for (bit, len) in [(0x20, 1), (0x20, 9), (0x20, 70), (0x80, 9), (0x01, 9)] {
                let (haystack, needle) = (vec![byte ^ bit; len], vec![byte; len]);
                let equal = bit == 0x20 && byte.is_ascii_alphabetic();
                assert_eq!(buffer::find(&haystack, &needle, crate::case::Ascii), equal.then_some(0));
            }
        }
    });
}

#[test]
fn a_stream_stops_at_its_last_slot_whatever_the_capacity() {
    let haystack = words::tiled(b"a", 150);
    on_each_backend(|| {
        for (needle, capacity) in (1..=5).flat_map(|len| (1..=70).map(move |capacity| (vec![b'a'; len], capacity))) {
            let starts = brute_force::starts(&haystack, &needle, false);
            for chunk_len in [9, 40, 150] {
                check_stream(&haystack, &needle, Flags::ALL[0], &starts, &[chunk_len], capacity);
            }
        }
    });
}

/// Only masked loads bring such a chunk this far, but the backend may change during a call.
#[test]
fn the_lead_takes_a_chunk_shorter_than_a_word() {
    let lead = stream::Lead::new(b"abab", false);
    on_each_backend(|| {
        for chunk in words::every(2, 7) {
            let agrees = |&start: &usize| chunk[start..].iter().zip(b"abab").all(|(seen, wanted)| seen == wanted);
            let expected = (0..=chunk.len()).find(agrees);
            assert_eq!(Some(lead.next_start(Exact, &chunk, 0, &mut Matches::counted())), expected);
        }
    });
}
