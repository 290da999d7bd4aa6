//! The searches that take raw pointers.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_void};

use super::*;
use crate::cstr::{self, wchar_t};
use crate::text::Case;

/// A C string in pages of its own, before one that faults.
struct Placed {
    string: *const c_char,
    mapping: (*mut c_void, usize),
}

impl Placed {
    /// `bait` follows the NUL, for a search that runs past it to find.
    fn new(text: &[u8], offset: usize, bait: &[u8]) -> Self {
        // SAFETY: the mapping is new, and the slice covers only its writable part.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let (offset, len) = (offset % page, (offset % page + text.len() + 1).next_multiple_of(page));
            let start = libc::mmap(std::ptr::null_mut(), len + page, 0, libc::MAP_PRIVATE | libc::MAP_ANON, -1, 0);
            assert_eq!(libc::mprotect(start, len, libc::PROT_READ | libc::PROT_WRITE), 0);
            let room = &mut std::slice::from_raw_parts_mut(start.cast::<u8>(), len)[offset..];
            let contents = [text, b"\0", bait].concat();
            let fitting = contents.len().min(room.len());
            room[..fitting].copy_from_slice(&contents[..fitting]);
            Self { string: room.as_ptr().cast(), mapping: (start, len + page) }
        }
    }

    fn wide(text: &[u32], offset: usize, bait: &[u32]) -> Self {
        // `new` adds the last byte of the NUL.
        Self::new(&[bytes_of(text), &[0; 3]].concat(), offset, bytes_of(bait))
    }
}

impl Drop for Placed {
    fn drop(&mut self) {
        // SAFETY: nothing else uses the mapping.
        unsafe { libc::munmap(self.mapping.0, self.mapping.1) };
    }
}

/// Checks the C-string searches. Neither text may hold a NUL. `shift` moves the strings within their pages.
pub fn check_strings(haystack: &[u8], needle: &[u8], ignore_case: bool, shift: usize, first: Option<usize>) {
    // An early match must not pay for the rest of the string, beyond one page.
    let seen = first.map_or(haystack.len(), |start| start + needle.len() + 4096).min(haystack.len());
    let budget = STEPS_PER_BYTE * (seen + needle.len()) + STEPS_PER_CALL + LEARNING;
    check_strings_within(haystack, needle, ignore_case, shift, first, budget);
    // The probes look at a unit's low byte. With nothing there, they pass every start.
    for value_shift in [0, 8].into_iter().filter(|_| !ignore_case && haystack.len() < 1 << 17) {
        let widen = |text: &[u8]| Vec::from_iter(text.iter().map(|&byte| u32::from(byte) << value_shift));
        let needle = [widen(needle), vec![0]].concat();
        let placed = Placed::wide(&widen(haystack), shift * 4, &needle);
        // SAFETY: both are wide C strings.
        let found =
            within(4 * budget, || unsafe { cstr::wcsstr(placed.string.cast(), needle.as_ptr().cast::<wchar_t>()) });
        assert_eq!((!found.is_null()).then(|| (found.addr() - placed.string.addr()) / 4), first, "wcsstr");
    }
}

pub fn check_strings_within(
    haystack: &[u8],
    needle: &[u8],
    ignore_case: bool,
    shift: usize,
    first: Option<usize>,
    budget: usize,
) {
    let (placed, placed_needle) = (Placed::new(haystack, shift, needle), Placed::new(needle, shift * 7, needle));
    let (string, needle_string) = (placed.string, placed_needle.string);
    let offset = |found: *const c_char| (!found.is_null()).then(|| found.addr() - string.addr());
    // SAFETY: both are C strings.
    unsafe {
        let strstr = if ignore_case { cstr::strstr::<true> } else { cstr::strstr::<false> };
        assert_eq!(offset(within(budget, || strstr(string, needle_string))), first, "strstr");
        let table = std::array::from_fn(|byte| Case::ascii_if(ignore_case).fold(byte as u8));
        let found = within(budget, || cstr::strnstr(string, needle_string, usize::MAX, Case::Locale(&table)));
        assert_eq!(offset(found), first, "strcasestr in a locale");
        if !ignore_case {
            let end = first.map_or(haystack.len(), |start| start + needle.len());
            for limit in [end.saturating_sub(1), end, usize::MAX] {
                let found = within(budget, || cstr::strnstr(string, needle_string, limit, Case::Exact));
                assert_eq!(offset(found), first.filter(|_| limit >= end), "strnstr within {limit}");
            }
            let found = cstr::memmem(string.cast(), haystack.len(), needle_string.cast(), needle.len());
            assert_eq!(offset(found.cast()), first, "memmem");
            let limit = if first.is_some() { usize::MAX } else { haystack.len() };
            let found = cstr::memmem_unbounded(string.cast(), limit, needle_string.cast(), needle.len());
            assert_eq!(offset(found.cast()), first, "memmem with no bound");
        }
    }
}

#[test]
fn a_string_may_end_with_its_page() {
    on_each_backend(|| {
        for (len, needle_len) in (0..330).flat_map(|len| [3, 20, 64, 130].map(|needle_len| (len, needle_len))) {
            let mut haystack = words::random(b"abcd", len, 1);
            let needle = [&haystack[len.saturating_sub(needle_len)..], &b"e"[..len % 2]].concat();
            haystack.splice(..0, vec![b'-'; len % 3 * 2000]);
            let first = brute_force::starts(&haystack, &needle, false).first().copied();
            check_strings(&haystack, &needle, false, 8191 - haystack.len(), first);
        }
    });
}

/// Text that lacks the first byte of the needles below, but has their rarest bytes together after each `gap` bytes.
fn with_decoys(len: usize, gap: usize) -> Vec<u8> {
    let mut text = words::random(b"aiotn ", len, 1);
    text.chunks_exact_mut(gap).for_each(|chunk| chunk[gap - 9..].copy_from_slice(b"_quiz_jam"));
    text
}

/// The gaps leave a long string to two probes, to three, and to the search by pages.
const DECOY_GAPS: [usize; 3] = [4093, 641, 61];

#[test]
fn a_long_string_may_have_its_match_or_end_anywhere_near_a_page_boundary() {
    let needles = [&b"e quiz jam e"[..], b"e quiz jam e and more of it than the widest vector has lanes to hold"];
    on_each_backend(|| {
        for (gap, needle) in DECOY_GAPS.into_iter().flat_map(|gap| needles.map(|needle| (gap, needle))) {
            for at in (4 << 12) - needle.len() - 2..(4 << 12) + 2 {
                let mut haystack = with_decoys(at, gap);
                for (end, first) in [(&needle[..needle.len() - 1], None), (needle, Some(at))] {
                    haystack.splice(at.., end.iter().copied());
                    check_strings(&haystack, needle, false, 0, first);
                    check_strings(&haystack.to_ascii_uppercase(), needle, true, 0, first);
                }
            }
        }
    });
}

#[test]
fn a_long_string_is_not_read_beyond_the_page_of_its_match() {
    const LEN: usize = 1 << 16;
    on_each_backend(|| {
        for (gap, slack) in DECOY_GAPS.into_iter().flat_map(|gap| (0..70).map(move |slack| (gap, slack))) {
            let (mut text, needle) = (with_decoys(LEN, gap), c"e quiz jam eaeaeaeaeaea");
            let at = LEN - slack - needle.count_bytes();
            text[at..LEN - slack].copy_from_slice(needle.to_bytes());
            let placed = Placed::new(&text, 0, &[]);
            // SAFETY: this takes away only the page of the NUL, which comes after the match.
            unsafe {
                assert_eq!(libc::mprotect(placed.mapping.0.add(LEN), 1, libc::PROT_NONE), 0);
                assert_eq!(cstr::strstr::<false>(placed.string, needle.as_ptr()), placed.string.add(at));
                assert_eq!(cstr::strstr::<true>(placed.string, needle.as_ptr()), placed.string.add(at));
            }
        }
    });
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_long_string_takes_two_loads_a_vector() {
    // Some of the decoys lie at the very end of a page.
    let (text, needle) = (with_decoys(1 << 21, DECOY_GAPS[0]), Placed::new(b"e quiz jam e", 0, &[]));
    let placed = Placed::new(&text, 0, &[]);
    on_each_backend(|| {
        if !matches!(Backend::current(), Backend::Portable | Backend::Sse2) {
            let budget = 9 * text.len() / 4 / Backend::lanes();
            // SAFETY: both are C strings.
            assert!(within(budget, || unsafe { cstr::strstr::<false>(placed.string, needle.string) }).is_null());
        }
    });
}

/// Searches `text` for its units in `range`, as `char`s and as `wchar_t`s. The needle begins `room` bytes before the
/// end of a page. Returns the steps of each search.
fn steps_with_needle_at(text: &[u8], range: std::ops::Range<usize>, room: usize) -> [usize; 3] {
    let first = brute_force::starts(text, &text[range.clone()], false)[0];
    let wide = Vec::from_iter(text.iter().map(|&byte| u32::from(byte)));
    let offset = (1 << 16) - room;
    let (haystack, needle) = (Placed::new(text, 0, &[]), Placed::new(&text[range.clone()], offset, &[]));
    let (wide_haystack, wide_needle) = (Placed::wide(&wide, 0, &[]), Placed::wide(&wide[range], offset / 4 * 4, &[]));
    let steps_of = |search: &dyn Fn() -> usize, wanted| {
        within(usize::MAX, || {
            assert_eq!(search(), wanted, "{room} bytes of room");
            usize::MAX - steps::BUDGET.get()
        })
    };
    let (start, wide_start) = (haystack.string.addr() + first, wide_haystack.string.addr() + 4 * first);
    // SAFETY: all are C strings of their units.
    unsafe {
        [
            steps_of(&|| cstr::strstr::<false>(haystack.string, needle.string).addr(), start),
            steps_of(&|| cstr::strstr::<true>(haystack.string, needle.string).addr(), start),
            steps_of(&|| cstr::wcsstr(wide_haystack.string.cast(), wide_needle.string.cast()).addr(), wide_start),
        ]
    }
}

#[test]
fn a_needle_may_lie_anywhere_at_the_end_of_its_page() {
    let text = words::random(b"abcdefgh", 2000, 1);
    on_each_backend(|| {
        for (room, len) in (1..140).flat_map(|room| [1, 3, 15, 16, 31, 63, 70].map(|len| (room, len))) {
            steps_with_needle_at(&text, 600..600 + len, room);
        }
    });
}

#[test]
fn an_aligned_needle_at_the_end_of_its_page_takes_no_more_steps() {
    let text = [&b"-abc"[..], &[b'-'; 2000]].concat();
    on_each_backend(|| {
        for room in [16, 32, 48] {
            assert_eq!(steps_with_needle_at(&text, 1..4, room), steps_with_needle_at(&text, 1..4, 4096));
        }
    });
}

#[test]
fn a_string_that_differs_in_one_byte_is_no_match() {
    on_each_backend(|| {
        for len in [15, 16, 17, 31, 32, 33, 63, 64, 65, 97, 129, 200] {
            let needle = words::random(b"ab", len, 1);
            for at in 0..len {
                let haystack = [&b"-"[..], &words::flipped(needle.clone(), at), &[b'-'; 100]].concat();
                check_strings(&haystack, &needle, false, 0, None);
            }
        }
    });
}

#[test]
fn a_locale_joins_only_the_bytes_of_its_table() {
    // `a` and `b` differ in two bits, so a probe for either also passes `c`.
    let table = std::array::from_fn(|byte| if byte as u8 == b'b' { b'a' } else { byte as u8 });
    on_each_backend(|| {
        for (len, gap) in [(2, 50), (4, 500), (20, 20_000), (40, 20_000), (70, 20_000)] {
            let unit = [&words::tiled(b"a", len - 1)[..], b"c"].concat();
            let haystack = [words::tiled(&unit, gap * len), b"-".to_vec(), vec![b'b'; len]].concat();
            let (placed, needle) = (Placed::new(&haystack, 0, &[]), Placed::new(&vec![b'a'; len], 0, &[]));
            // SAFETY: both are C strings.
            let found = unsafe { cstr::strnstr(placed.string, needle.string, usize::MAX, Case::Locale(&table)) };
            assert_eq!(found, placed.string.wrapping_add(gap * len + 1));
        }
    });
}

#[test]
fn raw_pointers_may_be_null() {
    let (text, null) = (c"text".as_ptr(), std::ptr::null());
    // SAFETY: every pointer is NULL or a C string, and a length too long for any buffer is refused unread.
    unsafe {
        for (haystack, needle) in [(text, null), (null, text), (null, null)] {
            assert!(cstr::strstr::<false>(haystack, needle).is_null());
            assert!(cstr::strnstr(haystack, needle, 4, Case::Exact).is_null());
            assert!(cstr::wcsstr(haystack.cast(), needle.cast()).is_null());
            assert!(cstr::memmem(haystack.cast(), 4, needle.cast(), 4).is_null());
            assert!(cstr::memmem_unbounded(haystack.cast(), 4, needle.cast(), 4).is_null());
        }
        assert_eq!(cstr::memmem(text.cast(), 4, null.cast(), 0), text.cast());
        for (haystack_len, needle_len) in [(usize::MAX, 1), (isize::MAX as usize + 1, 1), (usize::MAX, usize::MAX)] {
            assert!(cstr::memmem(text.cast(), haystack_len, text.cast(), needle_len).is_null());
        }
    }
}
