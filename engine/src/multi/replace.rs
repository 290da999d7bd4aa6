//! Cuts a whole buffer into a splitter's pieces, without allocating.

use core::ops::ControlFlow::{self, Continue};

use super::floor::Event;
use super::matches::Placer;
use super::pieces::{Cutter, Piece, Progress, Waiting};
use super::unfold::Unfolder;
use super::walk::{Input, LEAST_ROOM, Walk};
use super::{Match, Set};
use crate::list::List;

/// The stack has room for this many waiting matches.
const RING: usize = 128;
/// A set that needs more has its text cut into this many parts, and those again, down to this many bytes.
const PARTS: usize = 16;
const SHORTEST_PART: usize = 128;

impl Set {
    /// Hands the pieces of a haystack to `on_piece`, until that breaks.
    #[inline(never)]
    pub fn split(&self, haystack: &[u8], on_piece: &mut dyn FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        let (input, mut ring, unfolder) =
            (Input::whole(haystack), List::<Waiting, RING>::new(), &mut Unfolder::default());
        ring.push_marked(self.most_waiting.min(RING), |_| (true, Waiting::default()));
        let mut cutter = Cutter { progress: &mut Progress::default(), ring: &mut ring, width: self.width, on_piece };
        if self.most_waiting <= RING {
            cutter.run(&mut self.searcher(haystack, false), unfolder)?;
        } else {
            Lookahead { set: self, input, unfolder, cutter: &mut cutter }.cut_all()?;
        }
        cutter.settle(&input, haystack.len() as u64)
    }

    /// Whether `count` replacements are one for all needles, or one for each.
    pub fn takes_replacements(&self, count: usize) -> bool {
        count == 1 || count == self.len()
    }
}

/// Finds the pieces with no matches waiting. A match is a piece if every match that ends later also starts later. So
/// this first walks ahead to learn the earliest of those starts, part by part, and then walks each part again.
///
/// It looks ahead by the longest needle, so parts nest at most six deep, and each byte is walked at most eight times.
struct Lookahead<'a, 'b> {
    set: &'a Set,
    input: Input<'a>,
    unfolder: &'a mut Unfolder,
    cutter: &'a mut Cutter<'b>,
}

impl Lookahead<'_, '_> {
    fn cut_all(&mut self) -> ControlFlow<()> {
        let (mut walk, reach) = (Walk::default(), self.set.longest_bytes.next_multiple_of(4) + 4);
        while walk.at < self.input.text.len() {
            let (from, until) = (walk, self.input.text.len().min(walk.at + reach));
            self.earliest(&mut walk, until);
            let later = self.earliest(&mut { walk }, until + reach);
            self.cut(from, until, later)?;
        }
        Continue(())
    }

    /// Walks to `until`, and visits the longest match at each end.
    #[inline(never)]
    fn walk(&mut self, walk: &mut Walk, until: usize, visit: &mut dyn FnMut(Match)) {
        let mut events = List::<Event, { 4 * LEAST_ROOM }>::new();
        while walk.at < until.min(self.input.text.len()) {
            events.truncate(0);
            walk.advance(self.set, &self.input, until, false, &mut events);
            let mut placer =
                Placer { set: self.set, input: self.input, shrunk_until: walk.shrunk_until, unfolder: self.unfolder };
            events.iter().filter_map(|&event| placer.first(event)).for_each(&mut *visit);
        }
    }

    /// Walks to `until`, and returns the earliest start of a match on the way.
    fn earliest(&mut self, walk: &mut Walk, until: usize) -> u64 {
        let mut earliest = u64::MAX;
        self.walk(walk, until, &mut |found| earliest = earliest.min(found.start));
        earliest
    }

    /// Cuts at the matches that end up to `until`, given the earliest start of those that end `later`.
    fn cut(&mut self, mut walk: Walk, until: usize, later: u64) -> ControlFlow<()> {
        let (from, len) = (walk.at, until.saturating_sub(walk.at));
        if len <= SHORTEST_PART {
            return self.cut_short(walk, until, later);
        }
        let end = |part: usize| until.min(from + (part + 1) * len.div_ceil(PARTS).next_multiple_of(4));
        let parts: [_; PARTS] = core::array::from_fn(|part| (walk, self.earliest(&mut walk, end(part))));
        (0..PARTS).try_for_each(|part| {
            self.cut(parts[part].0, end(part), parts[part + 1..].iter().fold(later, |later, part| later.min(part.1)))
        })
    }

    #[inline(never)]
    fn cut_short(&mut self, mut walk: Walk, until: usize, later: u64) -> ControlFlow<()> {
        let mut kept = List::<Match, { SHORTEST_PART + 8 }>::new();
        self.walk(&mut walk, until, &mut |found| {
            let len = kept.iter().rposition(|other| other.start < found.start).map_or(0, |last| last + 1);
            kept.truncate(len);
            if found.start < later && kept.room() > 0 {
                kept.push(found);
            }
        });
        kept.iter().try_for_each(|&found| self.cutter.cut(&self.input, found))
    }
}
