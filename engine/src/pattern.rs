//! A compiled pattern: a needle, its flags, and the full table that streams and single steps need.

use crate::matches::Matches;
use crate::{buffer, table, with_case};

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub(crate) needle: &'a [u8],
    pub(crate) strong: &'a [i32],
    pub(crate) ignore_case: bool,
    pub(crate) overlapping: bool,
    border: usize,
}

impl<'a> Pattern<'a> {
    /// Fills and keeps `table`, which must be as long as `needle`. The length must fit an `i32`.
    #[inline]
    pub fn new(needle: &'a [u8], table: &'a mut [i32], ignore_case: bool, overlapping: bool) -> Self {
        let border = with_case!(ignore_case, |case| table::fill_strong(needle, case, table));
        // Matches of a needle with no border cannot overlap, and overlapping search has the faster ways to count.
        Self { needle, strong: table, ignore_case, overlapping: overlapping || border == 0, border }
    }

    pub fn needle(&self) -> &'a [u8] {
        self.needle
    }

    pub fn period(&self) -> usize {
        self.needle.len() - self.border
    }

    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        with_case!(self.ignore_case, |case| buffer::find(haystack, self.needle, case))
    }

    #[inline]
    pub fn rfind(&self, haystack: &[u8]) -> Option<usize> {
        with_case!(self.ignore_case, |case| buffer::rfind(haystack, self.needle, case))
    }

    #[inline]
    pub fn find_all(&self, haystack: &[u8], matches: &mut Matches) {
        with_case!(self.ignore_case, |case| buffer::find_all(haystack, self.needle, case, self.overlapping, matches));
    }

    /// How many bytes are matched after one more. The needle must not be empty, nor shorter than `matched`.
    pub fn step(&self, matched: usize, byte: u8) -> usize {
        let matched = if matched == self.needle.len() { self.after_match() } else { matched };
        with_case!(self.ignore_case, |case| table::step(self.needle, case, self.strong, matched, byte))
    }

    /// How many bytes of a match can begin the next.
    #[inline(always)]
    pub(crate) fn after_match(&self) -> usize {
        if self.overlapping { self.border } else { 0 }
    }
}
