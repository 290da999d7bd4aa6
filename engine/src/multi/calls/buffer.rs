//! The calls on a whole buffer.

use core::ops::ControlFlow::{self, Break, Continue};

use super::cutter::{Cutter, Held, Piece, Progress, Waiting};
use super::keep_leftmost;
use crate::error::Error;
use crate::fallible;
use crate::list::List;
use crate::multi::filter::Symbols;
use crate::multi::image::layout::Layout;
use crate::multi::read::{Block, History, Reader, Rules, TextSearch};
use crate::multi::search::{First, Search, Sink, Wanted};
use crate::multi::{Match, Set};

/// A search allocates only for a needle of more bytes than this, as read.
const SHORT_NEEDLE: usize = 256;
/// Its key has a symbol for each byte, and with whole words up to one more for each and one at its end.
const SHORT_KEY: usize = 2 * SHORT_NEEDLE + 1;

/// What a call needs of the search.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    pub wanted: Wanted,
    pub may_stop_early: bool,
}

const EVERY_END: Needs = Needs { wanted: Wanted::LONGEST, may_stop_early: false };
const FIRST_ENDS: Needs = Needs { wanted: Wanted::LONGEST, may_stop_early: true };

/// Lends `len` default items, from the stack if they are at most `N`.
#[inline(always)]
fn with_room<T: Copy + Default, R, const N: usize>(len: usize, work: impl FnOnce(&mut [T]) -> R) -> Result<R, Error> {
    let mut stack = List::<T, N>::new();
    let mut heap = fallible::filled(T::default(), if len > N { len } else { 0 })?;
    stack.fill_to(if len > N { 0 } else { len }, T::default());
    Ok(work(if len > N { &mut heap } else { &mut stack }))
}

impl Layout<'_> {
    /// Searches a haystack. Its matches count bytes.
    #[inline(always)]
    pub(super) fn search(&self, haystack: &[u8], needs: Needs, sink: &mut Sink) -> Result<ControlFlow<()>, Error> {
        match &self.rules {
            Some(rules) => self.search_with_history(rules, haystack, needs, sink),
            None => Ok(self.search_unplaced(haystack, needs, sink)),
        }
    }

    /// The same for a caller that has used much of the stack, where only one of the two paths' frames may lie.
    #[inline(always)]
    fn search_apart(&self, haystack: &[u8], needs: Needs, sink: &mut Sink) -> Result<ControlFlow<()>, Error> {
        #[inline(never)]
        fn unplaced(layout: &Layout, haystack: &[u8], needs: Needs, sink: &mut Sink) -> ControlFlow<()> {
            layout.search_unplaced(haystack, needs, sink)
        }
        match &self.rules {
            Some(rules) => self.search_with_history(rules, haystack, needs, sink),
            None => Ok(unplaced(self, haystack, needs, sink)),
        }
    }

    #[inline(never)]
    fn search_with_history(
        &self,
        rules: &Rules,
        haystack: &[u8],
        needs: Needs,
        sink: &mut Sink,
    ) -> Result<ControlFlow<()>, Error> {
        with_room::<_, _, { SHORT_KEY + 1 }>(self.facts.longest_key + 1, |history| {
            self.search_text(rules, haystack, History(history), needs, sink)
        })
    }

    /// Searches a haystack without allocating. If it is read as UTF-8, its matches count symbols.
    #[inline(always)]
    fn search_unplaced(&self, haystack: &[u8], needs: Needs, sink: &mut Sink) -> ControlFlow<()> {
        match &self.rules {
            Some(rules) => self.search_text(rules, haystack, History(&mut []), needs, sink),
            None => {
                self.feed_units(&mut Search::new(needs.may_stop_early), Symbols::last(haystack), needs.wanted, sink)
            }
        }
    }

    #[inline(never)]
    fn search_text(
        &self,
        rules: &Rules,
        haystack: &[u8],
        history: History,
        needs: Needs,
        sink: &mut Sink,
    ) -> ControlFlow<()> {
        let mut search = Search::new(needs.may_stop_early);
        let mut text = TextSearch::new(needs.may_stop_early);
        text.feed((self, rules), (&mut search, history), Symbols::last(haystack), needs.wanted, sink)
    }

    /// Counts matches without overlaps, where one may give way to another that shares its character. A second reader
    /// follows the search to tell, since a history might have to be allocated.
    #[inline(never)]
    fn count_apart(&self, rules: &Rules, haystack: &[u8]) -> u64 {
        let (mut reader, mut block) = (Reader::new(), Block::new());
        let mut rest = Symbols::last(haystack);
        let mut first = 0;
        let mut covered = 0;
        let mut count = 0;
        _ = self.search_unplaced(haystack, EVERY_END, &mut |matches, _| {
            for found in matches {
                let mut is_over = false;
                while found.end > first + block.symbols().len() as u64 && !is_over {
                    first += block.symbols().len() as u64;
                    is_over = reader.fill(rules, &mut rest, &mut block);
                }
                let last = found.end.checked_sub(first + 1).filter(|&last| last < block.symbols().len() as u64);
                let end = last.map_or(covered, |last| block.end_of(last as usize));
                count += u64::from(end > covered);
                covered = end;
            }
            Continue(())
        });
        count
    }
}

impl Set {
    #[inline]
    pub fn contains(&self, haystack: &[u8]) -> bool {
        let layout = self.layout();
        let from = match layout.is_plain().then(|| layout.first(haystack)) {
            Some(First::Found(_)) => return true,
            Some(First::None) => return false,
            Some(First::Unknown(from)) => from,
            None => 0,
        };
        let stop = &mut |matches: &mut [Match], _| if matches.is_empty() { Continue(()) } else { Break(()) };
        layout.search_unplaced(&haystack[from..], FIRST_ENDS, stop).is_break()
    }

    /// The leftmost match, and of those the longest.
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Result<Option<Match>, Error> {
        let layout = self.layout();
        let from = match layout.is_plain().then(|| layout.first(haystack)) {
            Some(First::Found(found)) => return Ok(Some(found.in_units(self.width()))),
            Some(First::None) => return Ok(None),
            Some(First::Unknown(from)) => from,
            None => 0,
        };
        let mut best = None;
        let overlaps = self.options().overlaps();
        let keep = &mut |matches: &mut [Match], settled| keep_leftmost(&mut best, matches, settled, overlaps);
        _ = layout.search(&haystack[from..], FIRST_ENDS, keep)?;
        let moved = |found: Match| Match { start: found.start + from as u64, end: found.end + from as u64, ..found };
        Ok(best.map(|found| moved(found).in_units(self.width())))
    }

    pub fn count(&self, haystack: &[u8]) -> u64 {
        let layout = self.layout();
        if let Some(rules) = layout.rules.as_ref().filter(|rules| rules.expands() && !self.options().overlaps()) {
            return layout.count_apart(rules, haystack);
        }
        let mut count = 0_u64;
        _ = layout.search_unplaced(haystack, EVERY_END, &mut |matches, _| {
            count = count.saturating_add(layout.count_with_suffixes(matches));
            Continue(())
        });
        count
    }

    /// Hands over the first `limit` matches with their indexes, and returns how many there are in all.
    #[inline(always)]
    pub fn find_all(
        &self,
        haystack: &[u8],
        limit: usize,
        mut on_match: impl FnMut(usize, Match),
    ) -> Result<u64, Error> {
        if limit == 0 {
            return Ok(self.count(haystack));
        }
        let (layout, width) = (self.layout(), self.width());
        let needs = Needs { wanted: Wanted { all_until: limit as u64 }, may_stop_early: false };
        let mut count = 0_u64;
        _ = layout.search(haystack, needs, &mut |matches, _| {
            if count < limit as u64 {
                for (index, found) in (count as usize..limit).zip(&*matches) {
                    on_match(index, found.in_units(width));
                }
                count += matches.len() as u64;
            } else {
                count = count.saturating_add(layout.count_with_suffixes(matches));
            }
            Continue(())
        })?;
        Ok(count)
    }

    /// Hands over the matches, until `on_match` breaks.
    #[inline(always)]
    pub fn scan<B>(
        &self,
        haystack: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let width = self.width();
        let mut result = Continue(());
        _ = self.layout().search(
            haystack,
            Needs { wanted: Wanted::ALL, may_stop_early: true },
            &mut |matches, _| {
                result = matches.iter().try_for_each(|found| on_match(found.in_units(width)));
                if result.is_break() { Break(()) } else { Continue(()) }
            },
        )?;
        Ok(result)
    }

    /// Hands over a splitter's pieces, until `on_piece` breaks. An error comes before any piece.
    #[inline(never)]
    pub fn split(
        &self,
        haystack: &[u8],
        on_piece: &mut dyn FnMut(Piece) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let layout = self.layout();
        with_room::<Waiting, _, { SHORT_NEEDLE + 2 }>(layout.ring_len(), |ring| {
            let (progress, held) = (&mut Progress::default(), &mut Held::default());
            let mut cutter = Cutter { progress, ring, held, chunk: haystack, width: self.width(), on_piece };
            Ok(
                match layout
                    .search_apart(haystack, FIRST_ENDS, &mut |matches, settled| cutter.take(matches, settled))?
                {
                    Continue(()) => cutter.take(&[], u64::MAX),
                    stopped => stopped,
                },
            )
        })?
    }

    /// Whether `count` replacements are one for all needles, or one for each.
    pub fn takes_replacements(&self, count: usize) -> bool {
        count == 1 || count == self.len()
    }
}
