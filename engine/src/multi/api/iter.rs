//! The iterator over a set's matches. It feeds a scanner a piece of the haystack at a time.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::ControlFlow::Continue;

use crate::multi::tuning::{FIRST_PIECE, LONGEST_PIECE};
use crate::multi::{Match, ScanState, Set};

/// What [`Multi::find_iter`](crate::Multi::find_iter) returns.
pub struct MultiIter<'a> {
    set: &'a Set,
    /// A haystack of one piece needs none.
    scanner: Option<ScanState>,
    /// `None` once all has been searched.
    rest: Option<&'a [u8]>,
    piece: usize,
    /// The last piece's matches, and how many of them have been taken.
    found: Vec<Match>,
    taken: usize,
}

impl<'a> MultiIter<'a> {
    #[inline]
    pub(super) fn new(set: &'a Set, haystack: &'a [u8]) -> Self {
        Self { set, scanner: None, rest: Some(haystack), piece: FIRST_PIECE, found: Vec::new(), taken: 0 }
    }

    #[inline]
    fn search_piece(&mut self, rest: &'a [u8]) {
        // Where many matches can end at one place, a piece is shorter, so that they take little memory.
        let most_ending = self.set.layout().facts.most_ending;
        let mut len = rest.len().min(self.piece);
        if len.saturating_mul(most_ending) > LONGEST_PIECE {
            len = len.min((LONGEST_PIECE / most_ending).max(1).next_multiple_of(4));
        }
        let (piece, later) = rest.split_at(len);
        self.rest = Some(later).filter(|later| !later.is_empty());
        self.piece = LONGEST_PIECE.min(4 * self.piece);
        self.found.clear();
        self.taken = 0;
        if self.scanner.is_none() && later.is_empty() {
            self.set.find_all(piece, usize::MAX, |_, found| self.found.push(found)).expect("out of memory");
        } else {
            self.feed(piece, later.is_empty());
        }
    }

    fn feed(&mut self, piece: &[u8], is_last: bool) {
        let scanner = self.scanner.get_or_insert_with(|| ScanState::new(self.set).expect("out of memory"));
        _ = scanner.feed(self.set, piece, is_last, |found| {
            self.found.push(found);
            Continue(())
        });
    }
}

impl Iterator for MultiIter<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        while self.taken == self.found.len() {
            self.search_piece(self.rest?);
        }
        self.taken += 1;
        Some(self.found[self.taken - 1])
    }
}

impl FusedIterator for MultiIter<'_> {}

impl fmt::Debug for MultiIter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("MultiIter").finish_non_exhaustive()
    }
}
