//! Many needles take a bounded number of steps a byte, to build and to search, with every flag and chunking.

use std::ops::ControlFlow::Continue;

use super::generator::Dice;
use super::multi_oracle::Set;
use super::text_oracle::*;
use super::words::{fibonacci, flipped, random, tiled};
use super::*;

/// A round of compare and shift takes about ten steps, and a byte at most two rounds.
const STEPS_PER_BYTE: usize = 20;

/// A set that reads UTF-8 first reads each of 2,048 characters alone.
const QUICK_TABLE: usize = 2 * 2048;

/// Returns the counts with and without overlaps.
fn assert_linear(needles: &[Vec<u8>], haystack: &[u8], chunk_lens: &[usize]) -> [u64; 2] {
    let (bytes, mut counts) = (needles.iter().map(Vec::len).sum::<usize>(), [0; 2]);
    for folding in [0, ASCII_CASE, UNICODE_CASE] {
        for overlapping in [true, false] {
            let set = Set::new(needles.to_vec(), folding | if overlapping { 0 } else { NON_OVERLAPPING });
            let multi = within(STEPS_PER_BYTE * bytes + QUICK_TABLE, || set.compile());
            let budget = STEPS_PER_BYTE * haystack.len() + LEARNING;
            on_each_backend(|| {
                // The filters differ by backend only in whether it has a shuffle.
                if ![Backend::Portable, Backend::best()].contains(&Backend::current()) {
                    return;
                }
                let count = within(budget, || multi.count(haystack));
                counts[usize::from(!overlapping)] = count;
                assert_eq!(within(budget, || multi.find(haystack)).is_some(), count > 0);
                for &chunk_len in chunk_lens {
                    let (mut scanner, mut splitter) = (Scanner::new(&multi).unwrap(), Splitter::new(&multi).unwrap());
                    let (mut reported, mut delivered) = (0, 0);
                    let mut on_piece = |piece: Piece| {
                        delivered += piece.bytes.len();
                        Continue(())
                    };
                    let _ = within(budget + haystack.len(), || {
                        haystack.chunks(chunk_len).try_for_each(|chunk| splitter.feed(chunk, &mut on_piece))?;
                        splitter.finish(&mut on_piece)
                    });
                    assert_eq!(delivered, haystack.len());
                    if count <= 4 * haystack.len() as u64 {
                        let _ = within(budget + count as usize, || {
                            haystack.chunks(chunk_len).try_for_each(|chunk| {
                                scanner.feed(chunk, |_| {
                                    reported += 1;
                                    Continue(())
                                })
                            })?;
                            scanner.finish(|_| {
                                reported += 1;
                                Continue(())
                            })
                        });
                        assert_eq!(reported, count);
                    }
                }
            });
        }
    }
    counts
}

#[test]
fn leftmost_longest_does_not_read_again() {
    let needles = [b"a".to_vec(), flipped(tiled(b"a", 100_001), 100_000)];
    assert_eq!(assert_linear(&needles, &tiled(b"a", 400_000), &[1460]), [400_000; 2]);
}

#[test]
fn counting_does_not_visit_each_match() {
    let needles = Vec::from_iter((1..=2000).map(|len| tiled(b"a", len)));
    assert_eq!(assert_linear(&needles, &tiled(b"a", 100_000), &[1460]), [2000 * 100_000 - 1999 * 1000, 50]);
}

#[test]
fn a_needle_of_1_mib_fed_one_byte_at_a_time() {
    let needles = [flipped(tiled(b"a", 1 << 20), (1 << 20) - 1), b"c".to_vec()];
    let haystack = [tiled(b"a", 5 << 18), b"bc".to_vec(), tiled(b"a", 1000)].concat();
    assert_eq!(assert_linear(&needles, &haystack, &[1]), [2; 2]);
}

#[test]
fn variants_of_another_length_cost_find_and_count_no_more() {
    let (needles, haystack) =
        (vec![tiled(b"k", 1000), flipped(tiled(b"k", 30_000), 29_999)], "\u{212A}".repeat(100_000));
    for overlapping in [true, false] {
        let multi = Set::new(&needles, UNICODE_CASE | if overlapping { 0 } else { NON_OVERLAPPING }).compile();
        let budget = STEPS_PER_BYTE * haystack.len();
        assert_eq!(within(budget, || multi.count(haystack.as_bytes())), if overlapping { 99_001 } else { 100 });
        assert_eq!(within(budget, || multi.find(haystack.as_bytes())), Some(Match { start: 0, end: 3000, needle: 0 }));
    }
}

#[test]
fn hard_inputs_for_one_needle_with_its_pieces_beside_it() {
    for (_, input) in hard_inputs::HARD_INPUTS {
        let (haystack, needle) = input(1 << 15, 300);
        let pieces = [&needle[..], &needle[1..], &needle[..150], &needle[280..], &needle[..2]].map(<[u8]>::to_vec);
        (1..=pieces.len()).for_each(|count| _ = assert_linear(&pieces[..count], &haystack, &[7, 1460]));
    }
    let word = fibonacci(1 << 15);
    assert_linear(&Vec::from_iter((0..300).map(|at| flipped(word[at..][..40 + at].to_vec(), 39 + at))), &word, &[1460]);
}

#[test]
fn drawn_sets_that_nearly_fit_a_periodic_text() {
    for seed in 0..60 {
        let tape = random(&Vec::from_iter(0..=u8::MAX), 40, seed);
        let (haystack, needle) = words::nearly_periodic(&mut Dice(&tape), 1 << 14);
        let near = |index: usize| flipped(haystack[index * 3..][..needle.len()].to_vec(), index * 7 % needle.len());
        assert_linear(&Vec::from_iter((0..1 << (seed % 9)).map(near)), &haystack, &[1460]);
    }
}

#[test]
fn the_filters_leave_ordinary_text_to_the_automaton_only_where_it_matches() {
    let letters = b"abcdefghijklmnopqrstuvwxyz";
    let haystack = random(letters, 1 << 18, 1);
    for (count, folding) in [(3, 0), (40, ASCII_CASE), (2000, 0), (3, UNICODE_CASE), (200, UNICODE_CASE)] {
        let needles = Vec::from_iter((0..count).map(|seed| random(letters, 12 + seed % 9, 2 + seed as u64)));
        let multi = Set::new(needles, folding).compile();
        // The automaton alone takes at least a step a byte.
        on_each_backend(|| assert_eq!(within(haystack.len() * 4 / 5, || multi.count(&haystack)), 0));
    }
}
