//! Searches a haystack whose end is found as the search goes, at most a page at a time.

use core::ffi::c_char;
use core::{ptr, slice};

use libc::wchar_t;

use crate::arch::page::PAGE;
use crate::single::hints::Hints;
use crate::single::one_shot;
use crate::single::searcher::Searcher;
use crate::single::tuning::FIRST_WINDOW;
use crate::steps;
use crate::text::{Case, Forward, Needle, Text, Width};

pub const WCHAR_WIDTH: Width = if size_of::<wchar_t>() == 2 { Width::Two } else { Width::Four };

unsafe extern "C" {
    fn strlen(string: *const c_char) -> usize;
    fn strnlen(string: *const c_char, limit: usize) -> usize;
    fn wcslen(string: *const wchar_t) -> usize;
    fn wcsnlen(string: *const wchar_t, limit: usize) -> usize;
}

/// For strings of units of `SIZE` bytes: `char` or `wchar_t`.
///
/// # Safety
/// `needle` must be such a string, and `haystack` as for `find`.
#[inline(never)]
pub unsafe fn find_string<const SIZE: usize>(
    haystack: *const u8,
    needle: *const u8,
    limit: usize,
    case: Case,
) -> *const u8 {
    // SAFETY: the caller's promise.
    unsafe {
        let (end, width, units) = match SIZE {
            1 => (End::Nul, Width::One, strlen(needle.cast())),
            _ => (End::WideNul, WCHAR_WIDTH, wcslen(needle.cast())),
        };
        find(haystack, limit, end, &Needle::new(slice::from_raw_parts(needle, units * SIZE), case, width))
    }
}

/// What ends a haystack before its limit.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// The first match of a needle of bytes, whose case counts.
    Match,
    Nul,
    WideNul,
}

/// The address of the first match, or NULL.
///
/// # Safety
/// The haystack must be readable up to its end or its limit. One that ends at a NUL may instead be readable to the end
/// of the page in which the first match ends.
#[inline(always)]
pub unsafe fn find(start: *const u8, limit: usize, end: End, needle: &Needle<Forward>) -> *const u8 {
    if needle.len() == 0 {
        return start;
    }
    let (mut haystack, mut from) = (Unmeasured { start, len: 0, limit: limit.min(isize::MAX as usize), end }, 0);
    // The first window is searched with no set-up.
    while haystack.len < FIRST_WINDOW && end != End::Match {
        // SAFETY: the caller's promise, and no match has been seen.
        let rest = unsafe { &haystack.measure(needle)[from..] };
        if rest.len() >= needle.len()
            && let Some(found) = one_shot::find(rest, needle.text.bytes(), needle.case, needle.width)
        {
            return start.wrapping_add(from + found);
        } else if haystack.len >= haystack.limit {
            return ptr::null();
        }
        from = (haystack.len + needle.width.bytes()).saturating_sub(needle.len());
    }
    // SAFETY: as above.
    unsafe { haystack.search(needle, from) }
}

/// A haystack, of which the first `len` bytes are known to come before the end.
struct Unmeasured {
    start: *const u8,
    len: usize,
    limit: usize,
    end: End,
}

impl Unmeasured {
    /// Measures some more of one page, and returns all that has been seen. Windows grow, so that an early match does
    /// not pay for the rest of its page.
    ///
    /// # Safety
    /// As for `find`, and the bytes seen so far must hold no match.
    #[inline(always)]
    unsafe fn measure(&mut self, needle: &Needle<Forward>) -> &[u8] {
        let next = self.start.wrapping_add(self.len);
        let window = (PAGE - next.addr() % PAGE).min(FIRST_WINDOW + 2 * self.len.min(PAGE)).min(self.limit - self.len);
        // SAFETY: the end does not come before `next`, and the window lies in its page and within the limit.
        let measured = unsafe {
            match self.end {
                End::Match => self.to_next_candidate(needle.text.bytes(), window),
                End::Nul => strnlen(next.cast(), window),
                End::WideNul => wcsnlen(next.cast(), window.div_ceil(size_of::<wchar_t>())) * size_of::<wchar_t>(),
            }
        };
        steps::take(measured / crate::arch::Backend::lanes());
        self.len += measured;
        if measured < window && self.end != End::Match {
            self.limit = self.len;
        }
        // SAFETY: these bytes come before the end.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }

    /// How many more bytes, up to `window`, reach the next place that has the needle's first and last bytes. Any byte
    /// after that may lie outside the buffer, so it reads one at a time.
    ///
    /// # Safety
    /// As for `measure`.
    unsafe fn to_next_candidate(&self, needle: &[u8], window: usize) -> usize {
        let last = needle.len() - 1;
        // SAFETY: no match ends before `at`, because the earlier places were ruled out.
        let is_candidate = |at: usize| unsafe {
            (self.start.add(at).read() == needle[last]) & (self.start.add(at - last).read() == needle[0])
        };
        (self.len.max(last)..self.len + window).find(|&at| is_candidate(at)).map_or(window, |at| at + 1 - self.len)
    }

    /// # Safety
    /// As for `measure`.
    #[inline(never)]
    unsafe fn search(&mut self, needle: &Needle<Forward>, from: usize) -> *const u8 {
        let mut searcher = Searcher::new(*needle, &Hints::guess(needle), from, true, false);
        while self.len < self.limit {
            // SAFETY: the caller's promise, and the searcher has found no match.
            if let Some(start) = searcher.next(Text::new(unsafe { self.measure(needle) })) {
                return self.start.wrapping_add(start);
            }
        }
        ptr::null()
    }
}
