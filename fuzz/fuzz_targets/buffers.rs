//! The one-shot calls, compiled patterns and the tables.

#![no_main]

use kmpx_ffi::*;
use kmpx_fuzz::generator::Dice;
use kmpx_fuzz::{Search, brute_force, offset};

/// The definitions of the tables take cubic time.
const LONGEST_TABLE: usize = 40;

libfuzzer_sys::fuzz_target!(|tape: &[u8]| {
    let mut dice = Dice(tape);
    let (capacity, state, byte) = (dice.len(&[1, 4, 3000]), dice.below(1 << 16), dice.byte());
    let search = Search::draw(&mut dice);
    check_searches(&search, capacity);
    check_automaton(&search, state, byte);
    check_tables(&search.needle[..search.needle.len().min(LONGEST_TABLE)]);
});

fn check_searches(search: &Search, capacity: usize) {
    let Search { haystack, needle, flags } = search;
    let all = brute_force::starts(haystack, needle, search.ignores_case());
    let starts = brute_force::thinned(&all, needle.len(), search.overlaps());
    let code = |start: Option<&usize>| start.map_or(-1, |&start| start as isize);
    let expected = [code(all.first()), code(all.last()), starts.len() as isize];
    let (h, h_len, n, n_len) = (haystack.as_ptr().cast(), haystack.len(), needle.as_ptr().cast(), needle.len());
    // SAFETY: every pointer and length is a slice's.
    unsafe {
        assert_eq!([kmpx_find, kmpx_rfind, kmpx_count].map(|call| call(h, h_len, n, n_len, *flags)), expected);
        assert_eq!(kmpx_contains(h, h_len, n, n_len, *flags), !all.is_empty());
        if !search.ignores_case() {
            assert_eq!(offset(haystack, kmpx_memmem(h, h_len, n, n_len)), all.first().copied());
        }
        search.with_pattern(|pattern| {
            let calls = [kmpx_pattern_find, kmpx_pattern_rfind, kmpx_pattern_count];
            assert_eq!(calls.map(|call| call(pattern, h, h_len)), expected);
            let mut slots = vec![usize::MAX; capacity];
            assert_eq!(kmpx_pattern_find_all(pattern, h, h_len, slots.as_mut_ptr(), capacity), starts.len() as isize);
            assert!(slots.into_iter().eq(starts.into_iter().chain(std::iter::repeat(usize::MAX)).take(capacity)));
        });
    }
}

fn check_automaton(search: &Search, state: usize, byte: u8) {
    let needle = brute_force::folded(&search.needle, search.ignores_case());
    let matched = state % (needle.len() + 1);
    let kept = if matched == needle.len() && !search.overlaps() { 0 } else { matched };
    let text = brute_force::folded(&[&needle[..kept], &[byte]].concat(), search.ignores_case());
    let next = if text.ends_with(&needle) { needle.len() } else { brute_force::overlap(&text, &needle) };
    // SAFETY: the pattern is live.
    search.with_pattern(|pattern| unsafe {
        assert_eq!(kmpx_pattern_len(pattern) as usize, needle.len());
        assert_eq!(kmpx_pattern_period(pattern) as usize, needle.len() - brute_force::overlap(&needle, &needle));
        let expected = if needle.is_empty() { KMPX_ERROR_EMPTY as isize } else { next as isize };
        assert_eq!(kmpx_pattern_step(pattern, matched, byte), expected);
    });
}

fn check_tables(needle: &[u8]) {
    let kinds = [KMPX_TABLE_PREFIX, KMPX_TABLE_NEXT, KMPX_TABLE_LAST_INDEX, KMPX_TABLE_STRONG];
    for (kind, expected) in kinds.into_iter().zip(brute_force::tables(needle)) {
        let mut table = vec![i32::MIN; needle.len()];
        // SAFETY: both are slices.
        let code = unsafe { kmpx_table(needle.as_ptr().cast(), needle.len(), kind, table.as_mut_ptr(), table.len()) };
        assert_eq!((code, table), (KMPX_OK, expected));
    }
}
