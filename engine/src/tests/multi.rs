//! Many needles give the answers of brute force and of the aho-corasick crate, on every backend.

use std::ops::ControlFlow::{Break, Continue};

use aho_corasick::{AhoCorasick, MatchKind};
use proptest::prelude::*;

use super::generator::Dice;
use super::multi_oracle::Set;
use super::text_oracle::*;
use super::*;
use crate::Error;

pub fn check(set: &Set, haystack: &[u8], chunk_lens: &[usize]) {
    let answers = set.answers(haystack);
    answers.check(chunk_lens, |check| on_each_backend(check));
    check_find_all(set, haystack, &answers.matches);
}

/// Only C has this call, which lists some matches and counts the rest.
fn check_find_all(set: &Set, haystack: &[u8], expected: &[Match]) {
    let compiled = crate::multi::Set::load(set.compile().save().to_vec()).unwrap();
    for limit in [0, 1, expected.len() / 2, expected.len(), usize::MAX] {
        let mut listed = Vec::new();
        let count = compiled.find_all(haystack, limit, |index, found| listed.push((index, found))).unwrap();
        assert_eq!(count, expected.len() as u64, "the count with a limit of {limit}");
        assert!(listed.into_iter().eq(expected.iter().copied().take(limit).enumerate()), "a limit of {limit}");
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn drawn_sets_agree_with_brute_force(tape in prop::collection::vec(any::<u8>(), 200)) {
        let mut dice = Dice(&tape);
        let (chunk_lens, scale) = (dice.chunk_lens(), if tape[199] < 12 { 20_000 } else { 400 });
        let (set, haystack) = Set::draw(&mut dice, scale, false);
        check(&set, &haystack, &chunk_lens);
    }
}

#[test]
fn every_pair_of_short_needles_of_two_letters() {
    let haystack = words::every(2, 5).collect::<Vec<_>>().concat();
    for (a, b) in words::every(2, 4).skip(1).flat_map(|a| words::every(2, 4).skip(1).map(move |b| (a.clone(), b))) {
        for overlapping in [true, false] {
            check(
                &Set::new(vec![a.clone(), b.clone()], if overlapping { 0 } else { NON_OVERLAPPING }),
                &haystack,
                &[1, 50],
            );
        }
    }
}

/// Each strategy in turn, with everything else as usual.
fn each_strategy() -> [Tuning; 7] {
    let usual = Tuning::default();
    let unfiltered = Tuning { filter: FilterKind::None, ..usual };
    // A table would take over from the walks, with so many starts.
    let walked = Tuning { most_table_bytes: 0, ..unfiltered };
    [
        Tuning { steps_per_symbol: 0, ..walked },
        Tuning { filter: FilterKind::Shuffle, ..usual },
        Tuning { filter: FilterKind::Grams, ..usual },
        Tuning { few_walks: 1, ..walked },
        Tuning { few_walks: 1000, ..walked },
        Tuning { longest_stride: 8, ..walked },
        Tuning { steps_per_symbol: 0, ..unfiltered },
    ]
}

#[test]
fn every_strategy_takes_its_own_path_to_the_same_answers() {
    let haystack = words::random(b"abcdefgh", 5000, 1);
    let needles = Vec::from_iter((0..40).map(|index| haystack[index * 97..][..4 + index % 9].to_vec()));
    let mut steps = Vec::new();
    for tuning in each_strategy() {
        for flags in [0, NON_OVERLAPPING] {
            check(&Set { tuning, ..Set::new(&needles, flags) }, &haystack, &[1, 700]);
        }
        let multi = Set { tuning, ..Set::new(&needles, 0) }.compile();
        on_each_backend(|| {
            if Backend::current() == Backend::best() {
                steps.push(steps_of(|| multi.count(&haystack)));
            }
        });
    }
    assert!((0..steps.len()).all(|index| !steps[index + 1..].contains(&steps[index])), "{steps:?}");
}

#[test]
fn a_trie_whose_bases_outgrow_their_words_is_searched_all_the_same() {
    let haystack = words::random(b"abcdefgh", 5000, 1);
    let set = Set::new((0..400).map(|index| &haystack[index * 11..][..2 + index % 9]), 0);
    let narrow = Set { tuning: Tuning { base_bits: 2, ..set.tuning }, ..Set::new(&set.needles, 0) };
    assert!(narrow.compile().save().len() > set.compile().save().len() + 1000);
    check(&narrow, &haystack, &[1, 700]);
}

#[test]
fn a_lone_match_of_a_set_is_found_wherever_it_lies_in_a_block_or_a_chunk() {
    for needles in [&["ab", "xyz"][..], &["a needle that is rarest at its end: #1", "#2 is rarest at the start of it"]]
    {
        let multi = Multi::new(needles).unwrap();
        on_each_backend(|| {
            for (needle, start) in needles.iter().flat_map(|n| (0..600).chain(16_100..16_400).map(move |at| (n, at))) {
                let haystack = [".".repeat(start), needle.to_string(), ".".repeat(start % 300)].concat();
                let (mut scanner, mut starts) = (Scanner::new(&multi).unwrap(), Vec::new());
                let mut on_match = |found: Match| {
                    starts.push(found.start as usize);
                    Continue(())
                };
                let _ = haystack.as_bytes().chunks(150).try_for_each(|chunk| scanner.feed(chunk, &mut on_match));
                let _ = scanner.finish(&mut on_match);
                assert_eq!((starts, multi.count(haystack.as_bytes())), (vec![start], 1));
            }
        });
    }
}

#[test]
fn a_longer_spelling_is_found_wherever_it_lies_in_the_needle() {
    let multi = Multi::with_options(&["kayak kiosk"], MultiOptions::new().ignore_unicode_case(true)).unwrap();
    on_each_backend(|| {
        for (at, _) in "kayak kiosk".match_indices('k') {
            let spelt = [&"kayak kiosk"[..at], "\u{212A}", &"kayak kiosk"[at + 1..]].concat();
            for before in (0..300).chain(16_360..16_400) {
                let haystack = [".".repeat(before), spelt.clone(), ".".repeat(100)].concat();
                assert_eq!(multi.count(haystack.as_bytes()), 1, "{spelt} after {before} bytes");
            }
        }
    });
}

/// Some have every byte.
#[test]
fn large_sets_agree_with_the_aho_corasick_crate() {
    let licence = include_bytes!("../../LICENSE-APACHE").repeat(6);
    let noise = words::random(&Vec::from_iter(0..=u8::MAX), 100_000, 1);
    let sets = [(&licence, 70, 9), (&licence, 3000, 2), (&noise, 900, 1), (&noise, 5000, 2), (&noise, 20_000, 4)];
    for (haystack, count, shortest) in sets {
        let cut = |index: usize| {
            // A few short needles among long ones get a filter of their own.
            let len = if index < 3 { 3 } else { shortest + index % 11 };
            haystack[index * 7919 % (haystack.len() - 20)..][..len].to_ascii_lowercase()
        };
        let mut needles: Vec<_> = (0..count).map(cut).collect();
        needles.sort();
        needles.dedup();
        for Flags { ignore_case, overlapping } in Flags::ALL {
            let kind = if overlapping { MatchKind::Standard } else { MatchKind::LeftmostLongest };
            let peer =
                AhoCorasick::builder().match_kind(kind).ascii_case_insensitive(ignore_case).build(&needles).unwrap();
            let found: Vec<_> = if overlapping {
                peer.find_overlapping_iter(haystack).collect()
            } else {
                peer.find_iter(haystack).collect()
            };
            let mut expected: Vec<_> =
                found.iter().map(|m| (m.end() as u64, m.start() as u64, m.pattern().as_usize())).collect();
            expected.sort();
            expected.dedup();
            let folding = if ignore_case { ASCII_CASE } else { 0 };
            let multi = Set::new(&needles, folding | if overlapping { 0 } else { NON_OVERLAPPING }).compile();
            on_each_backend(|| {
                assert!(multi.find_iter(haystack).map(|m| (m.end, m.start, m.needle)).eq(expected.iter().copied()))
            });
        }
    }
}

#[test]
fn a_lone_match_is_found_wherever_it_lies() {
    // Each needle has a rare byte, which lies at times in the stride after the start's.
    let needle = |index: usize| [vec![b'e'; 150], format!("@{index:x}needle").into_bytes()].concat();
    for count in [1, 3, 200] {
        let multi = Multi::new((0..count).map(needle)).unwrap();
        if count == 200 {
            let text = vec![b'e'; 1 << 16];
            assert!(steps_of(|| multi.count(&text)) < text.len(), "only the rare byte rules this text out");
        }
        on_each_backend(|| {
            for start in (0..300).chain(16_100..16_500) {
                let haystack = [vec![b'.'; start], needle(0), vec![b'.'; start % 3 * 40]].concat();
                assert_eq!(multi.find(&haystack).map(|found| found.start), Some(start as u64));
                assert_eq!((multi.count(&haystack), multi.find_iter(&haystack).count()), (1, 1));
            }
        });
    }
}

#[test]
fn a_lone_match_is_found_anywhere_in_a_short_haystack() {
    let unicode = MultiOptions::new().ignore_unicode_case(true);
    for multi in [Multi::new(&["quiz", "jokes"]).unwrap(), Multi::with_options(&["quiz"], unicode).unwrap()] {
        on_each_backend(|| {
            for (before, after) in (0..270).flat_map(|before| (0..270 - before).map(move |after| (before, after))) {
                let haystack = [&[b'.'; 270][..before], b"quiz", &[b'.'; 270][..after]].concat();
                assert_eq!(multi.count(&haystack), 1, "{before} bytes before, and {after} after");
            }
        });
    }
}

#[test]
fn needles_whose_fronts_fill_the_text_are_found_across_any_seam() {
    let (needles, mut haystack) = words::common_windows(60_000);
    for (index, chunk) in haystack.chunks_exact_mut(701).enumerate() {
        let needle = &needles[index % 2];
        chunk[..needle.len()].copy_from_slice(needle);
    }
    for (folding, overlapping) in [(0, true), (ASCII_CASE, false)] {
        let set = Set::new(&needles, folding | if overlapping { 0 } else { NON_OVERLAPPING });
        // Each seam falls further into a needle than the last.
        for chunk_len in [2 * 701 + 1, 2 * 701 + 3, 12 * 701 + 7, 20 * 701 + 11] {
            check(&set, &haystack, &[chunk_len]);
        }
    }
}

#[test]
fn a_leftmost_search_may_fail_at_any_node() {
    for seed in 0..400 {
        // Each `a` and `b` in a word is a match that is held back while the word may yet come.
        let word = |index: u64| words::random(b"abc", 3 + index as usize, 8 * seed + index);
        let needles = Vec::from_iter((0..2 + seed % 5).map(word).chain([b"a".to_vec(), b"b".to_vec()]));
        let prefixes = needles.iter().flat_map(|needle| (1..=needle.len()).map(|len| &needle[..len]));
        let haystack = Vec::from_iter(prefixes).join(&b'-');
        check(&Set::new(needles, NON_OVERLAPPING), &haystack, &[50]);
    }
}

#[test]
fn the_leftmost_match_may_end_after_a_failure_link() {
    let needles = [&b"abcdx"[..], b"bcde", b"c"].map(<[u8]>::to_vec).to_vec();
    check(&Set::new(needles, 0), b"abcde", &[1]);
}

#[test]
fn bad_arguments_are_errors() {
    assert_eq!(Multi::new(&["a", ""]).err(), Some(Error::Empty));
    assert_eq!(Multi::new(&vec![&vec![0; 1 << 20][..]; 257]).err(), Some(Error::TooLong));
    assert_eq!(
        Multi::with_options(&[b"\xff"], MultiOptions::new().ignore_unicode_case(true)).err(),
        Some(Error::Encoding)
    );
    let leftmost = Multi::with_options(&["a", "b", "c"], MultiOptions::new().overlapping(false)).unwrap();
    assert_eq!(leftmost.replace(b"abc", &["x", "y"]), Err(Error::Argument));
    assert_eq!(leftmost.replace(b"a-c", &["x"]), Ok(b"x-x".to_vec()));
}

#[test]
fn a_stopped_stream_stays_stopped_until_it_is_finished() {
    let multi = Multi::new(&["ab"]).unwrap();
    let mut splitter = Splitter::new(&multi).unwrap();
    assert!(splitter.feed(b"xaba", |_| Break(())).is_break());
    assert!(splitter.feed(b"b", |_| panic!("it has stopped")).is_break());
    assert!(splitter.finish(|_| panic!("it has stopped")).is_break());
    let mut pieces = Vec::new();
    assert!(
        splitter
            .feed(b"bab", |piece| {
                pieces.push((piece.bytes.to_vec(), piece.needle));
                Continue(())
            })
            .is_continue()
    );
    assert_eq!(pieces, [(b"b".to_vec(), None), (b"ab".to_vec(), Some(0))]);
}
