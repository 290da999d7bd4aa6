//! Searches a haystack whose end is found as the search goes, at most a page at a time.

use core::ffi::c_char;
use core::marker::PhantomData;
use core::{ptr, slice};

use libc::wchar_t;

use crate::arch::page::PAGE;
use crate::search::hints::Hints;
use crate::search::searcher::Searcher;
use crate::search::tuning::FIRST_WINDOW;
use crate::search::{hinted, one_shot};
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
/// `needle` must be such a string, and `haystack` readable up to its NUL or for `limit` bytes.
#[inline(never)]
pub unsafe fn find_string<const SIZE: usize>(
    haystack: *const u8,
    needle: *const u8,
    limit: usize,
    case: Case,
) -> *const u8 {
    // SAFETY: the caller's promise.
    unsafe {
        let (end, units) =
            if SIZE == 1 { (End::Nul, strlen(needle.cast())) } else { (End::WideNul, wcslen(needle.cast())) };
        Unmeasured::new(haystack, limit, end).find(slice::from_raw_parts(needle, units * SIZE), case)
    }
}

/// What ends a haystack before its limit.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    None,
    Nul,
    WideNul,
}

/// A haystack, of which the first `len` bytes are known to come before the end.
pub struct Unmeasured<'a> {
    start: *const u8,
    len: usize,
    limit: usize,
    end: End,
    borrow: PhantomData<&'a [u8]>,
}

impl<'a> Unmeasured<'a> {
    /// # Safety
    /// For `'a`, it must be readable up to its end, its limit, or the end of the page in which the first match ends.
    #[inline(always)]
    pub unsafe fn new(start: *const u8, limit: usize, end: End) -> Self {
        Self { start, len: 0, limit: limit.min(isize::MAX as usize), end, borrow: PhantomData }
    }

    /// Measures some more of one page, and returns all that has been seen. Windows grow, so that an early match does
    /// not pay for the rest of its page. It must not be called once a match has been seen.
    #[inline(always)]
    fn measure(&mut self) -> &'a [u8] {
        let next = self.start.wrapping_add(self.len);
        let window = (PAGE - next.addr() % PAGE).min(FIRST_WINDOW + 2 * self.len.min(PAGE)).min(self.limit - self.len);
        // SAFETY: the end does not come before `next`, and the window lies in its page and within the limit.
        let measured = unsafe {
            match self.end {
                End::None => window,
                End::Nul => strnlen(next.cast(), window),
                End::WideNul => wcsnlen(next.cast(), window.div_ceil(size_of::<wchar_t>())) * size_of::<wchar_t>(),
            }
        };
        steps::take(measured / crate::arch::Backend::lanes());
        self.len += measured;
        if measured < window {
            self.limit = self.len;
        }
        // SAFETY: these bytes come before the end.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }

    /// The address of the first match, or NULL.
    #[inline(always)]
    pub fn find(mut self, needle: &[u8], case: Case) -> *const u8 {
        if needle.is_empty() {
            return self.start;
        }
        let width = if self.end == End::WideNul { WCHAR_WIDTH } else { Width::One };
        let (mut from, mut hints, forward) = (0, None, Needle::<Forward>::new(needle, case, width));
        // The first window is searched with no set-up.
        while self.len < FIRST_WINDOW {
            let rest = &self.measure()[from..];
            let found = if rest.len() < needle.len() {
                None
            } else if width == Width::One && !matches!(case, Case::Locale(_)) {
                one_shot::find(rest, needle, case, width)
            } else {
                hinted::find(Text::new(rest), &forward, hints.get_or_insert_with(|| Hints::guess(&forward))).start()
            };
            if let Some(start) = found {
                return self.start.wrapping_add(from + start);
            } else if self.len >= self.limit {
                return ptr::null();
            }
            from = (self.len + width.bytes()).saturating_sub(needle.len());
        }
        self.search(&forward, from)
    }

    #[inline(never)]
    fn search(mut self, needle: &Needle<Forward>, from: usize) -> *const u8 {
        let mut searcher = Searcher::new(*needle, &Hints::guess(needle), from, true, false);
        while self.len < self.limit {
            if let Some(start) = searcher.next(Text::new(self.measure())) {
                return self.start.wrapping_add(start);
            }
        }
        ptr::null()
    }
}
