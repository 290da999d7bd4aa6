//! Searches C strings. The NUL is found in growing windows, so an early match in a huge string returns at once.

use core::ffi::c_char;
use core::{ptr, slice};

use crate::buffer::First;
use crate::case::{Case, Exact, Locale};
use crate::glance::{self, Glance, glance};
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Needle, Text, Vector, Word, too_short};
use crate::steps;

/// Most needles are measured by one short look.
const SHORT_NEEDLE: usize = 64;
/// The first window. Most strings end in it.
const FIRST_WINDOW: usize = 128;
/// Each window is this many times what has been seen, which bounds the bytes measured past a match.
const GROWTH: usize = 4;
/// The largest window. It is still in the first-level cache when the search reads it again.
const MAX_WINDOW: usize = 16 << 10;

/// `strstr`.
///
/// # Safety
/// Each must be a C string or NULL.
#[inline(always)]
pub unsafe fn find(haystack: *const c_char, needle: *const c_char, case: impl Case) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    dispatch(FirstInString(case), haystack, needle)
}

/// `strnstr`.
///
/// # Safety
/// Unless NULL, `needle` must be a C string, and `haystack` readable up to its NUL or for `limit` bytes.
#[inline]
pub unsafe fn find_within(haystack: *const c_char, needle: *const c_char, limit: usize) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: the caller vouches for the needle.
    let needle = unsafe { prefix(needle, libc::strlen(needle)) };
    find_from(0, Revealed { start: haystack, len: 0, limit }, needle, Exact)
}

/// `strcasestr` in a locale that folds more, or less, than ASCII. Its table is applied lane by lane, so wide
/// vectors would gain nothing.
///
/// # Safety
/// Each must be a C string or NULL.
#[inline]
pub unsafe fn find_in_locale(haystack: *const c_char, needle: *const c_char, case: Locale) -> *const c_char {
    if haystack.is_null() || needle.is_null() {
        return ptr::null();
    }
    // SAFETY: the caller vouches for the needle.
    let needle = Needle::new(unsafe { prefix(needle, libc::strlen(needle)) }, case);
    if needle.len() == 0 {
        return haystack;
    }
    let mut string = Revealed { start: haystack, len: 0, limit: usize::MAX };
    let mut matches = Matches::first();
    let search = Search { from: 0, overlapping: true, matches: &mut matches, more: Some(&mut || string.more()) };
    Word::call(search, Text::new(&[]), needle);
    pointer(haystack, matches.last())
}

/// # Safety
/// `len` bytes at `string` must be readable, and stay so while the slice is used.
#[inline(always)]
unsafe fn prefix<'a>(string: *const c_char, len: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { slice::from_raw_parts(string.cast(), len) }
}

#[inline(always)]
fn pointer(haystack: *const c_char, start: Option<usize>) -> *const c_char {
    start.map_or(ptr::null(), |start| haystack.wrapping_add(start))
}

/// A string that is readable up to its NUL or for `limit` bytes, and has no NUL in its first `len`.
struct Revealed {
    start: *const c_char,
    len: usize,
    limit: usize,
}

impl Revealed {
    /// Measures one more window and returns all that has been seen, or `None` if the string had ended.
    #[inline(always)]
    fn more<'a>(&mut self) -> Option<Text<'a, Forward>> {
        self.more_bytes().map(Text::new)
    }

    #[inline(always)]
    fn more_bytes<'a>(&mut self) -> Option<&'a [u8]> {
        let window = self.len.saturating_mul(GROWTH).clamp(FIRST_WINDOW, MAX_WINDOW).min(self.limit - self.len);
        if window == 0 {
            return None;
        }
        // SAFETY: neither the NUL nor the limit comes before `len`, and the window ends within the limit.
        let measured = unsafe { libc::strnlen(self.start.add(self.len), window) };
        steps::take(measured.div_ceil(Word::LANES));
        self.len += measured;
        if measured < window {
            self.limit = self.len;
        }
        // SAFETY: `strnlen` has read these bytes.
        Some(unsafe { prefix(self.start, self.len) })
    }
}

/// Private, and run only by `find`, whose caller vouches for the two pointers.
struct FirstInString<C>(C);

impl<C: Case> Kernel<*const c_char, *const c_char> for FirstInString<C> {
    type Output = *const c_char;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: *const c_char, needle: *const c_char) -> *const c_char {
        let case = self.0;
        // SAFETY: both are C strings, and the slices end at or before their NULs.
        let (seen, needle) = unsafe {
            let mut needle_len = V::short_strnlen::<SHORT_NEEDLE>(needle);
            if needle_len == SHORT_NEEDLE {
                needle_len = libc::strlen(needle);
            }
            (prefix(haystack, V::short_strnlen::<FIRST_WINDOW>(haystack)), prefix(needle, needle_len))
        };
        let starts = (seen.len() + 1).saturating_sub(needle.len());
        let mut from = 0;
        if needle.is_empty() {
            return haystack;
        } else if starts > 0 && !too_short::<V>(starts) {
            match glance::<V, Forward, C>(Text::new(seen), Needle::new(needle, case)) {
                Glance::Found(start) => return haystack.wrapping_add(start),
                Glance::Absent if seen.len() < FIRST_WINDOW => return ptr::null(),
                Glance::Absent => from = starts,
                Glance::GaveUp(start) => from = start,
            }
        }
        let limit = if seen.len() < FIRST_WINDOW { seen.len() } else { usize::MAX };
        find_from(from, Revealed { start: haystack, len: seen.len(), limit }, needle, case)
    }
}

/// Goes on from the start `from`, which is at most the length seen.
#[inline(never)]
fn find_from<C: Case>(mut from: usize, mut string: Revealed, needle: &[u8], case: C) -> *const c_char {
    let (haystack, needle) = (string.start, Needle::new(needle, case));
    // The first few windows are searched one by one, with no set-up.
    loop {
        string.more_bytes();
        // SAFETY: these bytes have been measured.
        let seen = unsafe { prefix(haystack, string.len) };
        if string.len > glance::SPAN && string.len < string.limit && needle.len() > 0 {
            let mut matches = Matches::first();
            let search = Search { from, overlapping: true, matches: &mut matches, more: Some(&mut || string.more()) };
            dispatch(search, Text::new(seen), needle);
            return pointer(haystack, matches.last());
        }
        let found = dispatch(First, Text::new(&seen[from..]), needle);
        if found.is_some() || string.len == string.limit {
            return pointer(haystack, found.map(|start| from + start));
        }
        from = (seen.len() + 1).saturating_sub(needle.len());
    }
}
