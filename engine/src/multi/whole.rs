//! Searches of a whole buffer for many needles. None allocates.

use core::convert::Infallible;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::ControlFlow::{self, Continue};

use super::automaton::Automaton;
use super::events::{Event, EventMatches};
use super::searcher::Searcher;
use super::trie::ROOT;
use super::walk::Walk;
use super::{Folding, Match, Multi};
use crate::error::Error;
use crate::list::List;
use crate::single::one_shot;
use crate::text::{Case, Width};

#[inline(always)]
fn searcher<'a>(automaton: &'a Automaton, haystack: &'a [u8], exhaustive: bool) -> Searcher<'a> {
    Searcher::new(automaton, haystack, Walk::default(), true, exhaustive)
}

#[inline(always)]
fn is_ruled_out(automaton: &Automaton, haystack: &[u8]) -> bool {
    automaton.filters.as_ref().is_some_and(|filters| filters.rule_out(haystack))
}

fn case(automaton: &Automaton) -> Case<'static> {
    Case::ascii_if(automaton.folding == Folding::Ascii)
}

pub(super) fn find(automaton: &Automaton, haystack: &[u8]) -> Option<Match> {
    if let Some(needle) = automaton.only_needle() {
        let start = one_shot::find(haystack, needle, case(automaton), Width::One)? as u64;
        return Some(Match { start, end: start + needle.len() as u64, needle: 0 });
    } else if is_ruled_out(automaton, haystack) {
        return None;
    }
    let (mut searcher, mut events) = (searcher(automaton, haystack, false), List::<Event, 1>::new());
    searcher.fill(&mut events);
    let first = *events.first()?;
    let leftmost =
        if automaton.overlapping { leftmost_event(automaton, haystack, searcher.walk, first) } else { first };
    automaton.matches(leftmost, haystack, 0).next()
}

/// The first match to end need not be the leftmost. This walks on while one that starts no later is still possible.
fn leftmost_event(automaton: &Automaton, haystack: &[u8], mut walk: Walk, mut best: Event) -> Event {
    let (trie, mut events) = (&automaton.trie, List::<Event, 1>::new());
    let longest = |event: Event| automaton.lens[event.output() as usize];
    // How much of the walk's string comes before the best match, in folded bytes.
    let mut before = trie.node(walk.node).depth - longest(best);
    loop {
        events.truncate(0);
        let more = walk.descend(automaton, haystack, true, &mut events);
        let node = trie.node(walk.node);
        if let Some(&event) = events.first() {
            if node.depth - longest(event) <= before {
                (best, before) = (event, node.depth - longest(event));
            }
            continue;
        }
        match before.checked_sub(node.depth - trie.node(node.fail).depth) {
            Some(rest) if more && walk.node != ROOT => before = rest,
            _ => return best,
        }
        walk.shift(automaton, haystack, &mut events);
    }
}

pub(super) fn count(automaton: &Automaton, haystack: &[u8]) -> u64 {
    if let Some(needle) = automaton.only_needle() {
        return one_shot::count(haystack, needle, case(automaton), Width::One, automaton.overlapping) as u64;
    } else if is_ruled_out(automaton, haystack) {
        return 0;
    }
    let mut total = 0_u64;
    let Continue(()) = searcher(automaton, haystack, true).for_each_batch::<Infallible>(|events| {
        total = total.saturating_add(events.iter().map(|event| u64::from(event.count())).sum());
        Continue(())
    });
    total
}

/// Hands the first `limit` matches to `on_match`, each with its number, and returns how many there are in all.
#[inline(always)]
pub fn for_each_match(multi: &Multi, haystack: &[u8], limit: u64, on_match: impl FnMut(usize, Match)) -> u64 {
    if is_ruled_out(&multi.0, haystack) { 0 } else { report_all(&multi.0, haystack, limit, on_match) }
}

/// Apart from its caller, so that a text that is ruled out needs no large frame.
#[inline(never)]
fn report_all(automaton: &Automaton, haystack: &[u8], limit: u64, mut on_match: impl FnMut(usize, Match)) -> u64 {
    let mut total = 0_u64;
    let Continue(()) = searcher(automaton, haystack, true).for_each_batch::<Infallible>(|events| {
        automaton.each_event(
            events,
            haystack,
            0,
            #[inline(always)]
            |mut matches| {
                // Most events are one match, and that needs no loop.
                if matches.is_single() && total < limit {
                    matches.next().into_iter().for_each(|found| on_match(total as usize, found));
                    total += 1;
                    return Continue(());
                }
                let (mut index, wanted) = (total as usize, limit.saturating_sub(total));
                total = total.saturating_add(matches.len() as u64);
                for found in matches.limited(wanted) {
                    on_match(index, found);
                    index += 1;
                }
                Continue(())
            },
        )
    });
    total
}

/// Whether matches cannot overlap, and there is one replacement, or one for each needle.
pub fn can_replace(multi: &Multi, replacements: usize) -> bool {
    !multi.0.overlapping && [1, multi.0.lens.len()].contains(&replacements)
}

/// Hands the haystack to `write` in pieces, with each match replaced, until that breaks.
///
/// # Errors
/// [`Error::Argument`] unless it `can_replace`.
#[inline(always)]
pub fn for_each_piece(
    multi: &Multi,
    haystack: &[u8],
    replacements: &[impl AsRef<[u8]>],
    mut write: impl FnMut(&[u8]) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    let (automaton, mut written) = (&multi.0, 0);
    if !can_replace(multi, replacements.len()) {
        return Err(Error::Argument);
    }
    let flow = searcher(automaton, haystack, true).for_each_batch(|events| {
        for found in events.iter().flat_map(|&event| automaton.matches(event, haystack, 0)) {
            write(&haystack[written..found.start as usize])?;
            write(replacements[found.needle.min(replacements.len() - 1)].as_ref())?;
            written = found.end as usize;
        }
        Continue(())
    });
    Ok(if flow.is_break() { flow } else { write(&haystack[written..]) })
}

/// What [`Multi::find_iter`] returns.
pub struct MultiIter<'a> {
    automaton: &'a Automaton,
    haystack: &'a [u8],
    matches: EventMatches<'a>,
    /// How many of `events` have been taken.
    taken: usize,
    /// The first event is fetched alone, so that a caller who wants one match does not wait for many.
    has_begun: bool,
    searcher: Searcher<'a>,
    events: List<Event, 128>,
}

impl<'a> MultiIter<'a> {
    #[inline(always)]
    pub(super) fn new(automaton: &'a Automaton, haystack: &'a [u8]) -> Self {
        let (matches, searcher) =
            (automaton.matches(Event::default(), haystack, 0), searcher(automaton, haystack, false));
        Self { automaton, haystack, matches, taken: 0, has_begun: false, searcher, events: List::new() }
    }

    #[inline(never)]
    fn refill(&mut self) {
        if !self.has_begun {
            let mut first = List::<Event, 1>::new();
            self.searcher.fill(&mut first);
            first.iter().for_each(|&event| self.events.push(event));
        } else {
            self.searcher.fill(&mut self.events);
        }
        (self.taken, self.has_begun) = (0, true);
    }
}

impl Iterator for MultiIter<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        if self.matches.len() == 0 {
            if self.taken == self.events.len() {
                self.refill();
            }
            self.matches = self.automaton.matches(*self.events.get(self.taken)?, self.haystack, 0);
            self.taken += 1;
        }
        self.matches.next()
    }
}

impl FusedIterator for MultiIter<'_> {}

impl fmt::Debug for MultiIter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("MultiIter").finish_non_exhaustive()
    }
}
