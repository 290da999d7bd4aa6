//! Iterators over a pattern's matches. Each owns a searcher, which keeps what it has learned between matches.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::Compiled;
use crate::single::searcher::Searcher;
use crate::text::{Backward, Direction, Forward, Text};

struct Starts<'a, D> {
    pattern: &'a Compiled<'a>,
    haystack: Text<'a, D>,
    /// The empty needle has no searcher. It matches at each of these offsets.
    searcher: Result<Searcher<'a, D>, RangeInclusive<usize>>,
}

impl<'a, D: Direction> Starts<'a, D> {
    #[inline(always)]
    fn new(pattern: &'a Compiled<'a>, haystack: &'a [u8]) -> Self {
        let searcher = if pattern.units() == 0 {
            Err(0..=pattern.width().units(haystack.len()))
        } else {
            let (needle, hints) = pattern.directed();
            Ok(Searcher::new(needle, &hints, 0, pattern.overlapping, true))
        };
        Self { pattern, haystack: Text::new(haystack), searcher }
    }

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let width = self.pattern.width();
        let start = match &mut self.searcher {
            Ok(searcher) => searcher.next(self.haystack)?,
            Err(offsets) => offsets.next()? * width.bytes(),
        };
        Some(width.units(self.haystack.index(start, self.pattern.needle.len())))
    }
}

macro_rules! iterator {
    ($(#[$doc:meta])* $name:ident, $direction:ident) => {
        $(#[$doc])*
        pub struct $name<'a>(Starts<'a, $direction>);

        impl<'a> $name<'a> {
            #[inline(always)]
            pub(super) fn new(pattern: &'a Compiled<'a>, haystack: &'a [u8]) -> Self {
                Self(Starts::new(pattern, haystack))
            }
        }

        impl Iterator for $name<'_> {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.0.next()
            }
        }

        impl FusedIterator for $name<'_> {}

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

iterator!(
    /// What [`Pattern::find_iter`](crate::Pattern::find_iter) returns.
    FindIter, Forward
);
iterator!(
    /// What [`Pattern::rfind_iter`](crate::Pattern::rfind_iter) returns.
    RFindIter, Backward
);
