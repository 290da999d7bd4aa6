//! Searches a string whose NUL is found in growing windows, so that an early match in a huge one returns at once.

use core::ptr;

use super::page::string_len;
use super::{prefix, whole};
use crate::case::Case;
use crate::glance::{self, locate};
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::{Forward, Needle, Text, Vector, Word};
use crate::steps;

/// Most strings end in the first window.
const FIRST_WINDOW: usize = 768;
/// Ending on an aligned address lets the next window be measured in whole, aligned vectors.
const WINDOW_ALIGNMENT: usize = 256;
/// Each window is this many times what has been seen, which bounds the bytes measured past a match.
const GROWTH: usize = 4;
/// The largest window. It is still in the first-level cache when the search reads it again.
const MAX_WINDOW: usize = 16 << 10;

/// # Safety
/// `needle` must be a C string, and `haystack` readable up to its NUL or for `limit` bytes.
#[inline(never)]
pub unsafe fn find(haystack: *const u8, needle: *const u8, limit: usize, case: impl Case) -> *const u8 {
    // SAFETY: the caller vouches for the needle.
    let needle = unsafe { whole(needle) };
    let (mut string, mut from) = (Revealed { start: haystack, len: 0, limit }, 0);
    // The first few windows are searched one by one, with no set-up.
    while string.len < glance::SPAN / GROWTH {
        let found = locate::<Forward>(&string.reveal()[from..], needle, case);
        if !found.is_null() || string.has_ended() {
            return found;
        }
        from = (string.len + 1).saturating_sub(needle.len());
    }
    string.search(from, needle, case)
}

/// `find` with no glances, whose code a rare kind of `Case` does not earn.
///
/// # Safety
/// Both must be C strings.
#[inline(always)]
pub unsafe fn find_plainly(haystack: *const u8, needle: *const u8, case: impl Case) -> *const u8 {
    // SAFETY: the caller vouches for the needle.
    match unsafe { whole(needle) } {
        [] => haystack,
        needle => Revealed { start: haystack, len: 0, limit: usize::MAX }.search(0, needle, case),
    }
}

/// A string that is readable up to its NUL or for `limit` bytes, and has no NUL in its first `len`.
struct Revealed {
    start: *const u8,
    len: usize,
    limit: usize,
}

impl Revealed {
    #[inline(always)]
    fn has_ended(&self) -> bool {
        self.len == self.limit
    }

    /// Measures one more window, and returns all that has been seen.
    #[inline(always)]
    fn reveal<'a>(&mut self) -> &'a [u8] {
        let window = self.len.saturating_mul(GROWTH).clamp(FIRST_WINDOW, MAX_WINDOW);
        let overhang = self.start.wrapping_add(self.len + window).addr() % WINDOW_ALIGNMENT;
        let window = (window - overhang).min(self.limit - self.len);
        // SAFETY: neither the NUL nor the limit comes before `len`, and the window ends within the limit.
        let measured = unsafe { string_len(self.start.add(self.len), window) };
        steps::take(measured.div_ceil(Word::LANES));
        self.len += measured;
        if measured < window {
            self.limit = self.len;
        }
        // SAFETY: these bytes have just been measured.
        unsafe { prefix(self.start, self.len) }
    }

    #[inline(always)]
    fn search(mut self, from: usize, needle: &[u8], case: impl Case) -> *const u8 {
        let mut matches = Matches::first();
        let mut more = || (!self.has_ended()).then(|| Text::new(self.reveal()));
        let search = Search { from, more: Some(&mut more), ..Search::new(&mut matches) };
        search.run(Text::<Forward>::new(&[]), Needle::new(needle, case));
        matches.last().map_or(ptr::null(), |start| self.start.wrapping_add(start))
    }
}
