//! Searches of a whole buffer. None allocates.

use core::convert::Infallible;
use core::ops::ControlFlow::{self, Break, Continue};

use super::searcher::{Batch, Searcher};
use super::unfold::Unfolder;
use super::walk::{Input, Walk};
use super::{Match, Set};

/// How many bytes `find` walks at a time, while it looks for a match that starts sooner than the first to end.
/// It is the widest unit, so that each turn moves on.
const LOOKAHEAD: usize = size_of::<u32>();

impl Set {
    #[inline(always)]
    pub(super) fn searcher<'a>(&'a self, haystack: &'a [u8], is_eager: bool) -> Searcher<'a> {
        Searcher::new(self, Input::whole(haystack), Walk::default(), is_eager)
    }

    /// Whether there is a match.
    #[inline(never)]
    pub fn contains(&self, haystack: &[u8]) -> bool {
        let (mut searcher, mut events) = (self.searcher(haystack, true), Batch::new());
        if !searcher.is_ruled_out() {
            searcher.fill(&mut events);
        }
        // Without overlaps, the end of the text is an event whether or not anything has matched.
        events.iter().any(|event| self.automaton.has_matched(event.node))
    }

    /// The leftmost match, and of those the longest.
    #[inline(never)]
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        let mut best = None;
        _ = self.searcher(haystack, true).leftmost(&mut Unfolder::default(), &mut best);
        best.map(|found| self.in_units(found))
    }

    /// How many matches there are.
    pub fn count(&self, haystack: &[u8]) -> u64 {
        self.find_all(haystack, 0, |_, _| ())
    }

    /// Hands the first `limit` matches to `on_match`, each with its number, and returns how many there are in all.
    #[inline(always)]
    pub fn find_all(&self, haystack: &[u8], limit: usize, mut on_match: impl FnMut(usize, Match)) -> u64 {
        let (mut searcher, mut total, mut written) = (self.searcher(haystack, false), 0_u64, 0);
        if searcher.is_ruled_out() {
            return 0;
        }
        let Continue(()) = searcher.for_each_batch::<Infallible>(&mut Unfolder::default(), |events, mut placer| {
            let first = written;
            let flow = placer.for_each(
                if written < limit { events } else { &[] },
                #[inline(always)]
                |found| {
                    on_match(written, self.in_units(found));
                    written += 1;
                    if written < limit { Continue(()) } else { Break(()) }
                },
            );
            let is_all_written = flow.is_continue() && first < limit;
            total = total.saturating_add(if is_all_written { (written - first) as u64 } else { placer.count(events) });
            Continue(())
        });
        total
    }

    /// Hands the matches to `on_match`, until that breaks.
    #[inline(always)]
    pub fn scan<B>(&self, haystack: &[u8], mut on_match: impl FnMut(Match) -> ControlFlow<B>) -> ControlFlow<B> {
        self.searcher(haystack, false).for_each_batch(&mut Unfolder::default(), |events, mut placer| {
            placer.for_each(events, |found| on_match(self.in_units(found)))
        })
    }
}

impl Searcher<'_> {
    /// Makes `best` the leftmost match so far, and of those the longest. It breaks once no other can take its place.
    #[inline(never)]
    pub fn leftmost(&mut self, unfolder: &mut Unfolder, best: &mut Option<Match>) -> ControlFlow<()> {
        let (set, mut events) = (self.set, Batch::new());
        loop {
            let has_more = match *best {
                None => self.fill(&mut events),
                // With overlaps, the first match to end need not be the leftmost.
                Some(Match { start, .. }) => {
                    let Self { input, walk, .. } = self;
                    if walk.earliest_start(set, input).is_some_and(|from| input.base + from as u64 > start) {
                        return Break(());
                    }
                    events.truncate(0);
                    walk.has_more(input)
                        && walk.advance(set, input, set.width.round_down(walk.at + LOOKAHEAD), false, &mut events)
                }
            };
            let mut placer = self.placer(unfolder);
            for found in events.iter().filter_map(|&event| placer.first(event)) {
                *best = best.filter(|best| best.start < found.start).or(Some(found));
                if set.options.non_overlapping {
                    return Break(());
                }
            }
            if !has_more {
                return Continue(());
            }
        }
    }
}
