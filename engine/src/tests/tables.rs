//! The failure function, full and compact, against its definition.

use super::{Flags, brute_force, on_each_backend, with_pattern, within, words};
use crate::case::Exact;
use crate::periods::{Periods, Shift};
use crate::simd::{Backward, Forward, Needle};
use crate::table::{self, Kind};

fn is_border(text: &[u8], len: usize) -> bool {
    text.ends_with(&text[..len])
}

fn border(text: &[u8]) -> usize {
    brute_force::overlap(text, text)
}

fn table_of(needle: &[u8], kind: Kind) -> Vec<i32> {
    let mut table = vec![0; needle.len()];
    table::fill(needle, kind, &mut table);
    table
}

#[test]
fn the_four_tables_match_their_definitions() {
    for needle in words::two_letter(10).chain((0..300).map(|seed| words::random(b"abc", 24, seed))) {
        let each = |entry: &dyn Fn(usize) -> i32| (0..needle.len()).map(entry).collect::<Vec<_>>();
        let strong = |i: usize| (0..i).rev().find(|&len| is_border(&needle[..i], len) && needle[len] != needle[i]);
        assert_eq!(table_of(&needle, Kind::Prefix), each(&|i| border(&needle[..=i]) as i32));
        assert_eq!(table_of(&needle, Kind::LastIndex), each(&|i| border(&needle[..=i]) as i32 - 1));
        assert_eq!(table_of(&needle, Kind::Next), each(&|i| if i == 0 { -1 } else { border(&needle[..i]) as i32 }));
        assert_eq!(table_of(&needle, Kind::Strong), each(&|i| strong(i).map_or(-1, |len| len as i32)));
    }
}

#[test]
fn step_and_period_match_their_definitions() {
    for needle in (0..400).map(|seed| words::random(b"aAb", 1 + seed % 9, seed as u64)) {
        for flags in Flags::ALL {
            let folded = brute_force::folded(&needle, flags.ignore_case);
            with_pattern(&needle, flags, |pattern| {
                assert_eq!(pattern.period(), needle.len() - border(&folded));
                for (matched, byte) in (0..=needle.len()).flat_map(|matched| b"aAbBc".map(|byte| (matched, byte))) {
                    let kept = if matched == needle.len() && !flags.overlapping { 0 } else { matched };
                    let text = brute_force::folded(&[&needle[..kept], &[byte]].concat(), flags.ignore_case);
                    let expected = (0..=needle.len()).rev().find(|&len| text.ends_with(&folded[..len]));
                    assert_eq!(Some(pattern.step(matched, byte)), expected);
                }
            });
        }
    }
}

#[test]
fn one_step_takes_logarithmic_time_from_any_state() {
    for needle in [words::tiled(b"a", 50_000), words::fibonacci(50_000)] {
        with_pattern(&needle, Flags::ALL[0], |pattern| {
            (0..=needle.len()).for_each(|matched| assert_eq!(within(24, || pattern.step(matched, b'c')), 0));
        });
    }
}

/// What the compact table must say, from the true smallest period of each prefix.
fn true_shifts(needle: &[u8]) -> Vec<Shift> {
    let borders = table_of(needle, Kind::Prefix);
    let shift = |matched: usize| match matched.checked_sub(1).map(|last| matched - borders[last] as usize) {
        Some(period) if 2 * period <= matched && needle.get(matched) == Some(&needle[matched - period]) => {
            Shift::Forget(matched - period + 1)
        }
        Some(period) if 2 * period <= matched => Shift::Keep(period),
        _ => Shift::Forget(matched / 2 + 1),
    };
    (0..=needle.len()).map(shift).collect()
}

#[test]
fn the_compact_table_knows_every_true_period() {
    let long = [words::fibonacci(50_000), words::thue_morse(50_000), words::tiled(b"a", 50_000)];
    let needles: Vec<_> = words::two_letter(14).chain(long).map(|needle| (true_shifts(&needle), needle)).collect();
    on_each_backend(|| {
        for (expected, needle) in &needles {
            let mirrored: Vec<u8> = needle.iter().rev().copied().collect();
            // One is built a little at a time, and the other all at once.
            let (mut forward, mut backward) = (Periods::new(), Periods::new());
            within(4 * needle.len() + 20, || {
                backward.shift(Needle::<Backward, _>::new(&mirrored, Exact), needle.len())
            });
            for (matched, expected) in expected.iter().enumerate() {
                assert_eq!(&forward.shift(Needle::<Forward, _>::new(needle, Exact), matched), expected);
                assert_eq!(&backward.shift(Needle::<Backward, _>::new(&mirrored, Exact), matched), expected);
            }
        }
    });
}
