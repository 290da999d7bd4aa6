//! The one-shot calls and compiled patterns in every width, and the tables.

#![no_main]

use kmpx::internals::{Owned, Width};
use kmpx::{Pattern, TableKind, Unit};
use kmpx_fuzz::generator::Dice;
use kmpx_fuzz::{Search, brute_force};

/// The definitions of the tables take cubic time.
const LONGEST_TABLE: usize = 40;

libfuzzer_sys::fuzz_target!(|tape: &[u8]| {
    let mut dice = Dice(tape);
    let (width, state, byte) = (dice.below(4), dice.below(1 << 16), dice.byte());
    let search = Search::draw(&mut dice);
    // A letter stays as it is. Any other byte fills its unit, which makes matches that begin inside one.
    let spread = |byte: u8| u32::from(byte) * if byte.is_ascii_alphabetic() { 1 } else { 0x0101_0101 };
    match width {
        0 => check_searches(&search, |byte| spread(byte) as u16),
        1 => check_searches(&search, spread),
        _ => check_searches(&search, |byte| byte),
    }
    check_automaton(&search, state, byte);
    let front = &search.needle[..search.needle.len().min(LONGEST_TABLE)];
    let kinds = [TableKind::Prefix, TableKind::Next, TableKind::LastIndex, TableKind::Strong];
    assert_eq!(kinds.map(|kind| kmpx::table(front, kind).unwrap()), brute_force::tables(front));
});

fn check_searches<U: Unit>(search: &Search, widen: impl Fn(u8) -> U) {
    let all = brute_force::starts(&search.haystack, &search.needle, search.ignore_case);
    let starts = brute_force::thinned(&all, search.needle.len(), search.overlapping);
    let [haystack, needle] =
        [&search.haystack, &search.needle].map(|text| Box::from_iter(text.iter().copied().map(&widen)));
    let (expected, options) = ((all.first().copied(), all.last().copied(), starts.len()), search.options());
    assert_eq!(
        (options.find(&haystack, &needle), options.rfind(&haystack, &needle), options.count(&haystack, &needle)),
        expected
    );
    let pattern = Pattern::with_options(&needle, options).unwrap();
    assert_eq!((pattern.find(&haystack), pattern.rfind(&haystack), pattern.count(&haystack)), expected);
    assert!(pattern.find_iter(&haystack).eq(starts));
    assert!(!search.overlapping || pattern.rfind_iter(&haystack).eq(all.into_iter().rev()));
}

fn check_automaton(search: &Search, state: usize, byte: u8) {
    let ([_, needle], owned) = (search.folded(), Owned::new(&search.needle, Width::One, search.options()).unwrap());
    let matched = state % (needle.len() + 1);
    let kept = if matched == needle.len() && !search.overlapping { 0 } else { matched };
    let text = brute_force::folded(&[&needle[..kept], &[byte]].concat(), search.ignore_case);
    let next = if text.ends_with(&needle) { needle.len() } else { brute_force::overlap(&text, &needle) };
    assert_eq!(owned.get().period(), needle.len() - brute_force::overlap(&needle, &needle));
    assert!(needle.is_empty() || owned.get().step(matched, &[byte]) == next);
}
