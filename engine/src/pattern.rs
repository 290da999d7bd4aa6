//! A compiled pattern: a needle, its flags, and the full table that streams and single steps need.

pub use crate::filter::LargeGrams;
use crate::filter::Prepared;
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::Forward;
use crate::stream::Lead;
use crate::{buffer, glance, table, with_case};

/// A needle this long is worth compiling with grams. A shorter one gets them only in a search that repays them.
pub const GRAMS_FROM_LEN: usize = 128;

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub(crate) needle: &'a [u8],
    pub(crate) strong: &'a [i32],
    pub(crate) ignore_case: bool,
    pub(crate) overlapping: bool,
    pub(crate) lead: Lead,
    border: usize,
    pub(crate) prepared: Prepared<'a>,
}

impl<'a> Pattern<'a> {
    /// Fills and keeps `table`, which must be all zeros and as long as `needle`, and `grams`, which must be empty.
    /// The length must fit an `i32`.
    #[inline]
    pub fn new(
        needle: &'a [u8],
        table: &'a mut [i32],
        grams: Option<&'a mut LargeGrams>,
        ignore_case: bool,
        overlapping: bool,
    ) -> Self {
        let (border, prepared) = with_case!(ignore_case, |case| (
            table::fill_strong(needle, case, table),
            Prepared::new(needle, case, grams)
        ));
        // Matches of a needle with no border cannot overlap, and overlapping search has the faster ways to count.
        let overlapping = overlapping || border == 0;
        Self { needle, strong: table, ignore_case, overlapping, lead: Lead::new(needle, overlapping), border, prepared }
    }

    pub fn needle(&self) -> &'a [u8] {
        self.needle
    }

    pub fn period(&self) -> usize {
        self.needle.len() - self.border
    }

    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        if self.prepared.grams.is_some() && haystack.len() > glance::SPAN {
            let mut matches = Matches::first();
            self.find_all(haystack, &mut matches);
            return matches.last();
        }
        with_case!(self.ignore_case, |case| buffer::find(haystack, self.needle, case))
    }

    #[inline]
    pub fn rfind(&self, haystack: &[u8]) -> Option<usize> {
        with_case!(self.ignore_case, |case| buffer::rfind(haystack, self.needle, case))
    }

    #[inline]
    pub fn find_all(&self, haystack: &[u8], matches: &mut Matches) {
        with_case!(self.ignore_case, |case| buffer::find_all(self.search(0, matches), haystack, self.needle, case));
    }

    #[inline(always)]
    pub(crate) fn search<'s, 'h, 'm>(
        &'s self,
        from: usize,
        matches: &'s mut Matches<'m>,
    ) -> Search<'s, 'h, 'm, Forward> {
        Search { from, overlapping: self.overlapping, prepared: Some(&self.prepared), ..Search::new(matches) }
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
