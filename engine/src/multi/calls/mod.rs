//! The calls on a set. Each only consumes the search's matches.

mod buffer;
mod cutter;
mod prefix;
mod rows;
mod scanner;
mod splitter;
mod tally;

pub use cutter::Piece;
pub use scanner::ScanState;
pub use splitter::SplitState;
pub use tally::Tally;

use core::ops::ControlFlow::{self, Break, Continue};

use super::Match;
use super::filter::Symbols;
use super::image::layout::Layout;
use super::search::{Report, Search, Sink, Wanted};
use crate::text::Width;

impl Layout<'_> {
    /// Searches a chunk for a set that does not read UTF-8.
    #[inline(always)]
    fn feed_units(&self, search: &mut Search, chunk: Symbols, wanted: Wanted, sink: &mut Sink) -> ControlFlow<()> {
        debug_assert!(self.rules.is_none());
        let report = &mut Report::new(wanted, sink);
        if self.reads_units() { self.search_units(search, chunk, report) } else { search.feed(self, chunk, report) }
    }

    /// How many matches end where these do, which are of `Wanted::LONGEST`.
    #[inline(always)]
    fn count_with_suffixes(&self, matches: &[Match]) -> u64 {
        matches.iter().map(|found| self.automaton.matches_with(found.needle)).sum()
    }
}

impl Match {
    #[inline(always)]
    fn in_units(self, width: Width) -> Self {
        Self { start: self.start >> width.log2(), end: self.end >> width.log2(), ..self }
    }
}

/// Keeps the leftmost of some matches, and of those the longest. It breaks once no later match can be better.
#[inline(always)]
fn keep_leftmost(best: &mut Option<Match>, matches: &[Match], settled: u64, overlaps: bool) -> ControlFlow<()> {
    for &found in matches {
        if best.is_none_or(|best| found.start <= best.start) {
            *best = Some(found);
        }
    }
    if best.is_some_and(|best| best.start < settled || !overlaps) { Break(()) } else { Continue(()) }
}
