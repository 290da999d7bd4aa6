//! Scanners and splitters without their set, so that C, Python and Rust can each keep that in their own way. Every call
//! must be given the set that the state was made for.

use alloc::vec::Vec;
use core::ops::ControlFlow::{self, Continue};

use super::chunks::{Chunks, Consumer};
use super::pieces::{Cutter, Piece, Progress, Waiting};
use super::searcher::Searcher;
use super::unfold::Unfolder;
use super::walk::Input;
use super::{Match, Set};
use crate::error::Error;
use crate::fallible;

impl<F: FnMut(&mut Searcher, &mut Unfolder) -> ControlFlow<()>> Consumer for F {
    #[inline(always)]
    fn run(&mut self, searcher: &mut Searcher, unfolder: &mut Unfolder) -> ControlFlow<()> {
        self(searcher, unfolder)
    }
}

#[inline(always)]
fn report(mut on_match: impl FnMut(Match) -> ControlFlow<()>) -> impl Consumer {
    move |searcher: &mut Searcher, unfolder: &mut Unfolder| {
        let set = searcher.set;
        searcher.for_each_batch(unfolder, |events, mut placer| {
            placer.for_each(events, |found| on_match(set.in_units(found)))
        })
    }
}

/// A scanner without its set.
#[derive(Clone)]
pub struct ScanState(Chunks);

impl ScanState {
    pub fn new(set: &Set) -> Result<Self, Error> {
        // Only a match in Unicode case needs its bytes, to work out where it starts.
        Chunks::new(set, set.options.unicode_case).map(Self)
    }

    #[inline(always)]
    pub fn feed(&mut self, set: &Set, chunk: &[u8], on_match: impl FnMut(Match) -> ControlFlow<()>) -> ControlFlow<()> {
        self.0.feed(set, chunk, &mut report(on_match))
    }

    pub fn finish(&mut self, set: &Set, on_match: impl FnMut(Match) -> ControlFlow<()>) -> ControlFlow<()> {
        self.0.finish(set, &mut report(on_match))
    }

    /// Makes a new stream part of a text. The characters next to it then count as neighbours of whole words.
    pub fn place_between(&mut self, set: &Set, before: &[u8], after: &[u8]) {
        self.0.place_between(set, before, after);
    }

    /// Feeds a chunk, or finishes, and returns how many matches that reports. It takes linear time, however many that is.
    pub fn count(&mut self, set: &Set, chunk: Option<&[u8]>) -> u64 {
        let mut total = 0;
        _ = self.0.feed_or_finish(set, chunk, &mut |searcher: &mut Searcher, unfolder: &mut Unfolder| {
            searcher.for_each_batch(unfolder, |events, mut placer| {
                total += placer.count(events);
                Continue(())
            })
        });
        total
    }

    /// Feeds a chunk, or finishes, in a search for the leftmost match. Returns that once it is certain. `best` must be
    /// `None` at first, and kept from call to call.
    pub fn find(&mut self, set: &Set, chunk: Option<&[u8]>, best: &mut Option<Match>) -> Option<Match> {
        let flow = self.0.feed_or_finish(set, chunk, &mut |searcher: &mut Searcher, unfolder: &mut Unfolder| {
            searcher.is_eager = true;
            searcher.leftmost(unfolder, best)
        });
        best.filter(|_| flow.is_break() || chunk.is_none()).map(|found| set.in_units(found))
    }

    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// Takes the place of another stream of the same set. It allocates nothing, and costs what is held back.
    pub fn copy_from(&mut self, other: &Self) {
        self.0.copy_from(&other.0);
    }
}

impl Consumer for Cutter<'_> {
    fn run(&mut self, searcher: &mut Searcher, unfolder: &mut Unfolder) -> ControlFlow<()> {
        Cutter::run(self, searcher, unfolder)
    }

    fn settle(&mut self, input: &Input, position: u64) -> ControlFlow<()> {
        Cutter::settle(self, input, position)
    }
}

/// A splitter without its set.
#[derive(Clone)]
pub struct SplitState {
    chunks: Chunks,
    progress: Progress,
    ring: Vec<Waiting>,
}

impl SplitState {
    pub fn new(set: &Set) -> Result<Self, Error> {
        let ring = fallible::filled(Waiting::default(), set.most_waiting)?;
        Ok(Self { chunks: Chunks::new(set, true)?, progress: Progress::default(), ring })
    }

    pub fn feed(
        &mut self,
        set: &Set,
        chunk: &[u8],
        on_piece: &mut dyn FnMut(Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Self { chunks, progress, ring } = self;
        chunks.feed(set, chunk, &mut Cutter { progress, ring, width: set.width, on_piece })
    }

    pub fn finish(&mut self, set: &Set, on_piece: &mut dyn FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        let Self { chunks, progress, ring } = self;
        let flow = chunks.finish(set, &mut Cutter { progress, ring, width: set.width, on_piece });
        self.progress = Progress::default();
        flow
    }

    pub fn reset(&mut self) {
        self.chunks.reset();
        self.progress = Progress::default();
    }

    /// As for `ScanState`.
    pub fn copy_from(&mut self, other: &Self) {
        self.chunks.copy_from(&other.chunks);
        self.progress = other.progress;
        other.progress.places(other.ring.len()).for_each(|place| self.ring[place] = other.ring[place]);
    }
}
