//! Every way in gives brute force's answer, on every backend.

use proptest::prelude::*;

use super::generator::Dice;
use super::*;
use crate::single::head::HEAD_LEN;
use crate::single::tuning::{
    FULLY_PROBED_STARTS, RECORD_STARTS, SHORT_SCAN_STARTS, STARTS_BEFORE_GRAMS, TWO_PROBE_STARTS,
};

fn check_byte_stream(
    haystack: &[u8],
    needle: &[u8],
    flags: Flags,
    starts: &[usize],
    chunk_lens: &[usize],
    capacity: usize,
) {
    let [text, word] = [haystack, needle].map(|bytes| brute_force::folded(bytes, flags.ignore_case));
    check_stream([haystack, needle], [&text, &word], flags, starts, chunk_lens, capacity);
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
            check_byte_stream(&haystack, &needle, flags, &starts, &chunk_lens, capacity);
        }
    });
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
            // Around the end of the fast path, and over more than one stride of the grams.
            for start in (4080..4110).chain(30_000..30_400).chain([40_000 - needle.len()]) {
                haystack[start..][..needle.len()].copy_from_slice(&needle);
                assert_eq!(crate::find(&haystack, &needle), Some(start));
                // As the last start of all, in either direction.
                assert_eq!(crate::find(&haystack[..start + needle.len()], &needle), Some(start));
                let end = haystack.len().min(start + needle.len() + start);
                assert_eq!(crate::rfind(&haystack[start..end], &needle), Some(0));
                let end = haystack.len().min(start + needle.len() + start % 4200);
                assert_eq!(crate::rfind(&haystack[..end], &needle), Some(start));
                assert_eq!(crate::rfind(&haystack, &needle), Some(start));
                assert_eq!(Flags::ALL[0].compile(&needle).find(&haystack), Some(start));
                haystack[start..][..needle.len()].fill(b'-');
            }
        }
    });
}

#[test]
fn the_last_start_is_tested_where_a_fast_path_ends() {
    on_each_backend(|| {
        // They have four probes, three, two, one for each byte, and q-grams.
        for needle in [&b"eeeeeeeee"[..], b"stone", b"a quiz jokes", b"eeee", &words::random(b"abc", 200, 1)] {
            let (pattern, false_candidate) = (Pattern::new(needle).unwrap(), &needle[..needle.len() - 1]);
            let limits = [STARTS_BEFORE_GRAMS, RECORD_STARTS, SHORT_SCAN_STARTS, FULLY_PROBED_STARTS, TWO_PROBE_STARTS];
            for start in limits.into_iter().flat_map(|limit| limit - 2..limit + 4) {
                for front in [&b""[..], false_candidate] {
                    let haystack = [front, &vec![b'-'; start - front.len()], needle].concat();
                    assert_eq!((pattern.find(&haystack), crate::find(&haystack, needle)), (Some(start), Some(start)));
                }
            }
        }
    });
}

#[test]
fn a_copy_that_differs_in_any_one_byte_is_no_match() {
    let letters = b"Quick brown fox jumps";
    on_each_backend(|| {
        for (len, wrong) in (1..HEAD_LEN + 4).flat_map(|len| (0..len).map(move |wrong| (len, wrong))) {
            let (needle, near) = (&letters[..len], words::flipped(letters[..len].to_vec(), wrong));
            // The longest series has more false candidates than a scan goes on after.
            for (copies, gap) in [(1, 0), (1, 150), (3, 20), (20, 9)] {
                let copies = [&near[..], &vec![b'-'; gap]].concat().repeat(copies);
                for middle in [&b""[..], needle] {
                    let haystack = [&copies, middle, &[b'-'; 140], middle, &copies, &near].concat();
                    for flags in [Flags::ALL[0], Flags::ALL[2]] {
                        let starts = brute_force::starts(&haystack, needle, flags.ignore_case);
                        check_buffer(&haystack, needle, flags, &starts);
                    }
                }
            }
        }
    });
}

#[test]
fn a_count_does_not_overflow_where_every_vector_matches_in_the_same_lane() {
    let mut haystack = words::random(b"xy", 1 << 18, 1);
    haystack.chunks_mut(8).for_each(|chunk| chunk[..2].copy_from_slice(b"ab"));
    let wide = Vec::from_iter(haystack.iter().map(|&byte| u16::from(byte)));
    on_each_backend(|| {
        assert_eq!(crate::count(&haystack, b"ab"), haystack.len() / 8);
        assert_eq!(Options::new().count(&wide, &[u16::from(b'a')]), haystack.len() / 8);
    });
}

#[test]
fn only_the_empty_pattern_is_empty() {
    assert_eq!([&b""[..], b"a"].map(|needle| Pattern::new(needle).unwrap().is_empty()), [true, false]);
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
                assert_eq!(Flags::ALL[2].options().find(&haystack, &needle), equal.then_some(0));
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
                check_byte_stream(&haystack, &needle, Flags::ALL[0], &starts, &[chunk_len], capacity);
            }
        }
    });
}

#[test]
fn the_public_stream_checks_its_state_and_reports_every_match() {
    let (pattern, mut starts) = (Pattern::new(b"aa").unwrap(), Vec::new());
    let mut stream = Stream { position: 7, matched: 1 };
    assert_eq!(stream.feed(&pattern, &[b'a'; 200], |start| starts.push(start)), Ok(()));
    assert_eq!((starts, stream), (Vec::from_iter(6..206), Stream { position: 207, matched: 1 }));
    assert_eq!(stream.count(&pattern, b"ab"), Ok(1));
    assert_eq!(Stream { position: 9, matched: 2 }.count(&pattern, b""), Err(crate::Error::State));
    assert_eq!(Stream { position: u64::MAX, matched: 0 }.count(&pattern, b"a"), Err(crate::Error::State));
    assert_eq!(stream.count(&Pattern::new(b"").unwrap(), b"a"), Err(crate::Error::Empty));
}
