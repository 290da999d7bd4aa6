//! Units of 16 and 32 bits, on texts in which a search of the bytes would go wrong.

use proptest::prelude::*;

use super::generator::Dice;
use super::*;
use crate::TableKind;

/// Each letter becomes a unit whose bytes are those of other units, and of letters.
const UNITS: [u32; 8] = [0x61, 0x41, 0x6100, 0x6161, 0x0161, 0x0141, 0x0061_0000, 0x6161_6161];

fn check<U: Unit + Into<u32>>(tape: &[u8], scale: usize, unit: fn(u32) -> U) {
    let mut dice = Dice(tape);
    let (flags, chunk_lens, capacity) = (dice.pick(&Flags::ALL), dice.chunk_lens(), dice.pick(&[1, 7, 1000]));
    let (turn, (haystack, needle)) = (dice.below(8), dice.search(scale));
    let widen =
        |text: Vec<u8>| Vec::from_iter(text.into_iter().map(|byte| unit(UNITS[(usize::from(byte) + turn) % 8])));
    let fold = |&value: &U| if flags.ignore_case && value.into() == 0x41 { unit(0x61) } else { value };
    let (haystack, needle) = (widen(haystack), widen(needle));
    let [text, word] = [&haystack, &needle].map(|units| Vec::from_iter(units.iter().map(fold)));
    let starts = brute_force::exact_starts(&text, &word);
    on_each_backend(|| {
        check_buffer(&haystack, &needle, flags, &starts);
        if !needle.is_empty() {
            check_stream([&haystack, &needle], [&text, &word], flags, &starts, &chunk_lens, capacity);
        }
    });
    assert_eq!(flags.compile(&needle).period(), word.len() - brute_force::overlap(&word, &word));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn wide_searches_agree_with_brute_force(tape in prop::collection::vec(any::<u8>(), 200)) {
        let scale = if tape[199] < 24 { 30_000 } else { 500 };
        check(&tape, scale, |value| value as u16);
        check(&tape, scale, |value| value);
    }
}

#[test]
fn a_byte_that_only_looks_like_a_letter_is_not_folded() {
    let options = Options::new().ignore_ascii_case(true);
    on_each_backend(|| {
        for (wanted, other) in [(0x6100_u16, 0x4100), (0x0161, 0x0141)] {
            for (at, start) in (0..8).flat_map(|at| [0, 1, 100].map(|start| (at, start))) {
                let (mut needle, mut haystack) = (b"quiz#jok".map(u16::from), vec![0; 400]);
                needle[at] = wanted;
                haystack[start..][..8].copy_from_slice(&needle);
                assert_eq!(options.find(&haystack, &needle), Some(start));
                haystack[start + at] = other;
                assert_eq!((options.find(&haystack, &needle), options.rfind(&haystack, &needle)), (None, None));
            }
        }
    });
}

/// `wanted` has only its low byte set, and `shifted` only its high one. So a run of those holds the needle's bytes.
fn check_straddling<U: Unit>(wanted: U, shifted: U) {
    for (len, needle_len) in (0..150).flat_map(|len| [1, 2, 5].map(|needle_len| (len, needle_len))) {
        for flags in Flags::ALL {
            check_buffer(&vec![shifted; len], &vec![wanted; needle_len], flags, &[]);
        }
    }
}

#[test]
fn bytes_that_straddle_units_are_no_match_at_any_length() {
    on_each_backend(|| {
        check_straddling(0x61_u16, 0x6100);
        check_straddling(0x61_u32, 0x6100_0000);
    });
}

#[test]
fn hard_inputs_stay_linear() {
    for (_, input) in hard_inputs::HARD_INPUTS {
        for needle_len in [16, 1024] {
            let (haystack, needle) = input(1 << 14, needle_len);
            let starts = linearity::textbook_starts(&haystack, &needle);
            let [haystack, needle] = [haystack, needle].map(|text| Vec::from_iter(text.into_iter().map(u32::from)));
            on_each_backend(|| {
                [0, 3].into_iter().for_each(|index| check_buffer(&haystack, &needle, Flags::ALL[index], &starts))
            });
        }
    }
}

#[test]
fn tables_count_units() {
    assert_eq!(crate::table(&[1000_u32, 7, 1000, 7, 1000], TableKind::Prefix), Ok(vec![0, 0, 1, 2, 3]));
    assert_eq!(crate::table(&[0x0101_u16, 0x0100], TableKind::Strong), Ok(vec![-1, 0]));
}
