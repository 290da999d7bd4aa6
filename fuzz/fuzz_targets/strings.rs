//! The C-string calls, at any place in a page, and the drop-in's search in a locale.

#![no_main]

use std::alloc::{self, Layout};
use std::ffi::c_char;

use kmpx::internals::{Case, strnstr, strstr, wchar_t, wcsstr};
use kmpx_fuzz::generator::Dice;
use kmpx_fuzz::{Search, brute_force, offset};

const PAGE: usize = 4096;

libfuzzer_sys::fuzz_target!(|tape: &[u8]| {
    let mut dice = Dice(tape);
    let mut shift = || if dice.pick(&[true, false]) { dice.below(PAGE) } else { PAGE - dice.below(256) };
    let (haystack_shift, needle_shift, limit) = (shift(), shift(), dice.len(&[70, 5000, 1 << 16]));
    let search = Search::draw(&mut dice);
    // Half of the haystacks keep their NULs, and so end early, with more text behind.
    let least = u8::from(search.overlapping);
    let haystack: Vec<u8> = search.haystack.iter().map(|&byte| byte.max(least)).chain([0]).collect();
    let needle: Vec<u8> = search.needle.iter().map(|&byte| byte.max(1)).chain([0]).collect();
    placed(&haystack, haystack_shift, |haystack| {
        placed(&needle, needle_shift, |needle| check(haystack, needle, limit))
    });
});

/// Lends a copy that starts at an offset from a page, and ends with its heap block.
fn placed(text: &[u8], shift: usize, check: impl FnOnce(&[u8])) {
    let layout = Layout::from_size_align(shift + text.len(), PAGE).unwrap();
    // SAFETY: the text has at least its NUL, the copy fits the block, and the block outlives it.
    unsafe {
        let block = alloc::alloc_zeroed(layout);
        assert!(!block.is_null());
        let copy = std::slice::from_raw_parts_mut(block.add(shift), text.len());
        copy.copy_from_slice(text);
        check(copy);
        alloc::dealloc(block, layout);
    }
}

/// Folds as a Turkish locale does: I and i part, and the accented letters of ISO 8859 join.
fn turkish(byte: u8) -> u8 {
    match byte {
        b'I' => 0xFD,
        0xDD => b'i',
        0xC0..=0xDE => byte + 0x20,
        _ => byte.to_ascii_lowercase(),
    }
}

fn check(haystack: &[u8], needle: &[u8], limit: usize) {
    let (h, n): (*const c_char, *const c_char) = (haystack.as_ptr().cast(), needle.as_ptr().cast());
    let [text, word] = [haystack, needle].map(|string| string.split(|&byte| byte == 0).next().unwrap());
    let first = |fold: fn(u8) -> u8| {
        let [text, word] = [text, word].map(|string| string.iter().copied().map(fold).collect::<Vec<u8>>());
        brute_force::starts(&text, &word, false).first().copied()
    };
    let (exact, table) = (first(|byte| byte), std::array::from_fn(|byte| turkish(byte as u8)));
    let [wide, wide_needle] =
        [haystack, needle].map(|string| Box::from_iter(string.iter().map(|&byte| wchar_t::from(byte) << 8)));
    // SAFETY: all four end with a NUL.
    unsafe {
        let found = wcsstr(wide.as_ptr(), wide_needle.as_ptr());
        assert_eq!((!found.is_null()).then(|| found.offset_from_unsigned(wide.as_ptr())), exact);
        assert_eq!(offset(haystack, strstr::<false>(h, n)), exact);
        assert_eq!(offset(haystack, strstr::<true>(h, n)), first(|byte| byte.to_ascii_lowercase()));
        assert_eq!(offset(haystack, strnstr(h, n, usize::MAX, Case::Locale(&table))), first(turkish));
        for limit in [limit, usize::MAX] {
            assert_eq!(
                offset(haystack, strnstr(h, n, limit, Case::Exact)),
                exact.filter(|start| start + word.len() <= limit)
            );
        }
    }
}
