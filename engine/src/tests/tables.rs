//! The failure function, full and compact, against its definition.

use super::{Flags, brute_force, on_each_backend, within, words};
use crate::TableKind as Kind;
use crate::kmp::periods::{Periods, Shift, most_runs};
use crate::list::List;
use crate::text::{Backward, Case, Forward, Needle, Width};

fn border(text: &[u8]) -> usize {
    brute_force::overlap(text, text)
}

fn table_of(needle: &[u8], kind: Kind) -> Vec<i32> {
    crate::table(needle, kind).unwrap()
}

#[test]
fn the_four_tables_match_their_definitions() {
    for needle in words::every(2, 10).chain((0..300).map(|seed| words::random(b"abc", 24, seed))) {
        let tables = [Kind::Prefix, Kind::Next, Kind::LastIndex, Kind::Strong].map(|kind| table_of(&needle, kind));
        assert_eq!(tables, brute_force::tables(&needle));
    }
}

#[test]
fn step_and_period_match_their_definitions() {
    for needle in (0..400).map(|seed| words::random(b"aAb", 1 + seed % 9, seed as u64)) {
        for flags in Flags::ALL {
            let folded = brute_force::folded(&needle, flags.ignore_case);
            let pattern = flags.compile(&needle);
            assert_eq!(pattern.period(), needle.len() - border(&folded));
            for (matched, byte) in (0..=needle.len()).flat_map(|matched| b"aAbBc".map(|byte| (matched, byte))) {
                let kept = if matched == needle.len() && !flags.overlapping { 0 } else { matched };
                let text = brute_force::folded(&[&needle[..kept], &[byte]].concat(), flags.ignore_case);
                let expected = (0..=needle.len()).rev().find(|&len| text.ends_with(&folded[..len]));
                assert_eq!(Some(pattern.compiled().step(matched, &[byte])), expected);
            }
        }
    }
}

#[test]
fn one_step_takes_logarithmic_time_from_any_state() {
    for needle in [words::tiled(b"a", 50_000), words::fibonacci(50_000)] {
        let pattern = Flags::ALL[0].compile(&needle);
        (0..=needle.len()).for_each(|matched| assert_eq!(within(24, || pattern.compiled().step(matched, b"c")), 0));
    }
}

/// What the compact table must say, from the true smallest period of each prefix.
fn true_shifts(needle: &[u8]) -> Vec<Shift> {
    let borders = table_of(needle, Kind::Prefix);
    let period_of = |len: usize| len.checked_sub(1).map(|last| len - borders[last] as usize);
    let shift = |matched: usize| match period_of(matched) {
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
    // With two letters, a byte that differs from one is known to be the other.
    let short = words::every(2, 14).chain(words::every(3, 9));
    let needles: Vec<_> = short.chain(long).map(|needle| (true_shifts(&needle), needle)).collect();
    on_each_backend(|| {
        for (expected, needle) in &needles {
            let mirrored: Vec<u8> = needle.iter().rev().copied().collect();
            // One is built a little at a time, and the other all at once.
            let (mut forward, mut backward) = (Periods::default(), Periods::default());
            let [mut forward_runs, mut backward_runs] = [(); 2].map(|()| List::<_, { most_runs(16) }>::new());
            let mirrored = Needle::<Backward>::new(&mirrored, Case::Exact, Width::One);
            within(4 * needle.len() + 20, || backward.shift(&mirrored, &mut backward_runs, needle.len()));
            for (matched, expected) in expected.iter().enumerate() {
                assert_eq!(
                    &forward.shift(
                        &Needle::<Forward>::new(needle, Case::Exact, Width::One),
                        &mut forward_runs,
                        matched
                    ),
                    expected
                );
                assert_eq!(&backward.shift(&mirrored, &mut backward_runs, matched), expected);
            }
        }
    });
}

#[test]
fn there_is_room_for_the_fastest_growing_list_of_runs() {
    for bits in 1..64 {
        let periods = std::iter::successors(Some((1_u128, 2)), |&(period, next)| Some((next, period + next)));
        assert!(periods.take_while(|(period, _)| 2 * period < 1 << bits).count() <= most_runs(bits));
    }
}
