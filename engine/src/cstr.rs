//! Searches C strings. The NUL is found in growing windows, so an early match in a huge string returns at once.

use core::ffi::c_char;
use core::{ptr, slice};

use crate::buffer::locate;
use crate::case::{Case, Exact, Locale};
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::backend::dispatch;
use crate::simd::glance::{self, Glance};
use crate::simd::{Forward, Kernel, Needle, Text, Vector, Word, glance_at_string, string_len};
use crate::steps;

/// Most strings end in the first window.
const FIRST_WINDOW: usize = 768;
const WINDOW_ALIGNMENT: usize = 256;
/// Each window is this many times what has been seen, which bounds the bytes measured past a match.
const GROWTH: usize = 4;
/// The largest window. It is still in the first-level cache when the search reads it again.
const MAX_WINDOW: usize = 16 << 10;

/// `memmem`, which is here because it too takes and returns raw pointers.
///
/// # Safety
/// Each buffer must be readable for its length, unless it is NULL or the length is above `isize::MAX`.
#[inline(always)]
pub unsafe fn memmem(haystack: *const u8, haystack_len: usize, needle: *const u8, needle_len: usize) -> *const u8 {
    if haystack.is_null() || (haystack_len | needle_len) > isize::MAX as usize {
        return ptr::null();
    } else if needle.is_null() {
        return if needle_len == 0 { haystack } else { ptr::null() };
    }
    // SAFETY: neither is NULL, the lengths are allowed, and the caller vouches for the rest.
    unsafe {
        locate::<Forward>(
            slice::from_raw_parts(haystack, haystack_len),
            slice::from_raw_parts(needle, needle_len),
            Exact,
        )
    }
}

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
    // SAFETY: the promise is the same.
    unsafe { find_by_windows(haystack, needle, limit, Exact) }
}

/// `strcasestr` in a locale that folds more, or less, than ASCII.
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
    let search = Search { more: Some(&mut || string.more()), ..Search::new(&mut matches) };
    search.run(Text::new(&[]), needle);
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
        let window = self.len.saturating_mul(GROWTH).clamp(FIRST_WINDOW, MAX_WINDOW);
        // Ending on an aligned address lets the next window be measured in whole, aligned vectors.
        let window = (window - (self.start.addr() + self.len + window) % WINDOW_ALIGNMENT).min(self.limit - self.len);
        if window == 0 {
            return None;
        }
        // SAFETY: neither the NUL nor the limit comes before `len`, and the window ends within the limit.
        let measured = unsafe { string_len(self.start.add(self.len).cast(), window) };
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
        // SAFETY: both are C strings.
        match unsafe { glance_at_string::<V, C>(haystack.cast(), needle.cast(), self.0) } {
            Glance::Found(start) => haystack.wrapping_add(start),
            Glance::Absent => ptr::null(),
            // SAFETY: the glance passed no NUL, so the rest is a C string too.
            Glance::GaveUp(from) | Glance::Missed { start: from, .. } => unsafe {
                find_by_windows(haystack.add(from), needle, usize::MAX, self.0)
            },
        }
    }
}

/// # Safety
/// `needle` must be a C string, and `haystack` readable up to its NUL or for `limit` bytes.
#[inline(never)]
unsafe fn find_by_windows(
    haystack: *const c_char,
    needle: *const c_char,
    limit: usize,
    case: impl Case,
) -> *const c_char {
    // SAFETY: the caller vouches for the needle.
    let needle = unsafe { prefix(needle, libc::strlen(needle)) };
    let (mut string, mut from) = (Revealed { start: haystack, len: 0, limit }, 0);
    // The first few windows are searched one by one, with no set-up.
    while string.len < glance::SPAN / GROWTH {
        let seen = string.more_bytes().unwrap_or(unsafe { prefix(haystack, 0) });
        let found = locate::<Forward>(&seen[from..], needle, case);
        if !found.is_null() || string.len == string.limit {
            return found.cast();
        }
        from = (seen.len() + 1).saturating_sub(needle.len());
    }
    let mut matches = Matches::first();
    let search = Search { from, more: Some(&mut || string.more()), ..Search::new(&mut matches) };
    search.run(Text::new(&[]), Needle::new(needle, case));
    pointer(haystack, matches.last())
}
