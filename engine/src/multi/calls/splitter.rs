//! A scanner and a cutter, with room for the bytes that are held back.

use alloc::vec::Vec;
use core::ops::ControlFlow::{self, Continue};

use super::ScanState;
use super::cutter::{Cutter, Held, Piece, Progress, Waiting};
use crate::error::Error;
use crate::fallible;
use crate::multi::Set;
use crate::multi::filter::Symbols;
use crate::multi::read::LONGEST_SOURCE;
use crate::multi::search::Wanted;
use crate::text::utf8::MAX_CHAR;

/// A splitter without its set. Each call must be given the same one.
pub struct SplitState {
    scan: ScanState,
    progress: Progress,
    ring: Vec<Waiting>,
    held: Held,
}

impl SplitState {
    pub fn new(set: &Set) -> Result<Self, Error> {
        let layout = set.layout();
        // After a match's text, the reader may hold a run of spaces, a cluster and an unfinished character.
        let unread = layout.rules.map_or(0, |rules| if rules.is_one_to_one() { MAX_CHAR } else { 3 * LONGEST_SOURCE });
        Ok(Self {
            scan: ScanState::new(set)?,
            progress: Progress::default(),
            ring: fallible::filled(Waiting::default(), layout.ring_len())?,
            held: Held::new(layout.facts.longest_match.saturating_add(unread))?,
        })
    }

    pub fn reset(&mut self) {
        self.scan.reset();
        self.progress = Progress::default();
        self.held.clear();
    }

    /// It costs what is held back.
    pub fn copy_from(&mut self, other: &Self) {
        debug_assert!(self.ring.len() == other.ring.len() && self.held.most() == other.held.most());
        self.scan.copy_from(&other.scan);
        self.progress = other.progress;
        for place in other.progress.places(other.ring.len()) {
            self.ring[place] = other.ring[place];
        }
        self.held.clear();
        self.held.push(other.held.get());
    }

    /// Hands over the pieces that a chunk settles. If `is_last`, the chunk ends the input, and the splitter is then ready
    /// for a new stream.
    pub fn feed(
        &mut self,
        set: &Set,
        chunk: &[u8],
        is_last: bool,
        on_piece: &mut dyn FnMut(Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let flow = self.cut(set, Symbols { bytes: chunk, is_last }, on_piece);
        if is_last {
            self.reset();
        } else if flow.is_break() {
            self.scan.stop();
        }
        flow
    }

    fn cut(
        &mut self,
        set: &Set,
        chunk: Symbols,
        on_piece: &mut dyn FnMut(Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Self { scan, progress, ring, held } = self;
        let mut cutter = Cutter { progress, ring, held, chunk: chunk.bytes, width: set.width(), on_piece };
        scan.advance(set, chunk, Wanted::LONGEST, &mut |matches, settled| cutter.take(matches, settled))?;
        cutter.take(&[], if chunk.is_last { u64::MAX } else { scan.settled(set) })?;
        cutter.hold_rest()?;
        Continue(())
    }
}

impl Clone for SplitState {
    fn clone(&self) -> Self {
        let mut held = Held::new(self.held.most()).expect("out of memory");
        held.push(self.held.get());
        Self { scan: self.scan.clone(), progress: self.progress, ring: self.ring.clone(), held }
    }
}
