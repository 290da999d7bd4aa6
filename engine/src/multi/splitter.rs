//! Cuts a stream into plain text and matches.

use alloc::collections::VecDeque;
use core::fmt;
use core::ops::ControlFlow::{self, Continue};

use super::automaton::Automaton;
use super::chunks::{Chunks, Consumer};
use super::events::Event;
use super::{Match, Multi};
use crate::error::Error;

/// Some bytes of the input. They are never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece<'a> {
    /// Valid during the callback.
    pub bytes: &'a [u8],
    /// The needle that they match, or `None` for plain text.
    pub needle: Option<usize>,
}

/// Delivers every byte of a stream once, as plain text or as part of a match, and holds back only what may still match.
///
/// Where matches overlap, no byte of any is plain text: the longest match at each start gives one piece, of those of
/// its bytes that have not been delivered.
///
/// ```
/// use core::ops::ControlFlow::Continue;
///
/// let multi = kmpx::Multi::new(&["secret"])?;
/// let (mut splitter, mut output) = (kmpx::Splitter::new(&multi)?, Vec::<u8>::new());
/// let mut redact = |piece: kmpx::Piece| Continue(output.extend(piece.needle.map_or(piece.bytes, |_| b"***")));
/// for chunk in ["a sec", "ret, a sec"] {
///     let _ = splitter.feed(chunk.as_bytes(), &mut redact);
/// }
/// let _ = splitter.finish(&mut redact);
/// assert_eq!(output, b"a ***, a sec");
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Splitter<'a> {
    chunks: Chunks<'a>,
    output: Output,
}

struct Output {
    /// How many bytes have been delivered.
    delivered: u64,
    /// Overlapping matches that a longer one may yet contain. Their starts and ends both increase.
    waiting: VecDeque<Match>,
}

struct Deliver<'a, F>(&'a Automaton, &'a mut Output, F);

impl<F: FnMut(Piece) -> ControlFlow<()>> Deliver<'_, F> {
    /// Delivers the bytes before `end` that have not been.
    #[inline(always)]
    fn piece(&mut self, end: u64, needle: Option<usize>, text: &[u8], base: u64) -> ControlFlow<()> {
        let Self(_, Output { delivered, .. }, on_piece) = self;
        if end <= *delivered {
            return Continue(());
        }
        let bytes = &text[(core::mem::replace(delivered, end) - base) as usize..(end - base) as usize];
        on_piece(Piece { bytes, needle })
    }

    #[inline(always)]
    fn through(&mut self, found: Match, text: &[u8], base: u64) -> ControlFlow<()> {
        self.piece(found.start, None, text, base)?;
        self.piece(found.end, Some(found.needle), text, base)
    }

    fn release_before(&mut self, position: u64, text: &[u8], base: u64) -> ControlFlow<()> {
        while let Some(&found) = self.1.waiting.front().filter(|found| found.start < position) {
            self.1.waiting.pop_front();
            self.through(found, text, base)?;
        }
        Continue(())
    }
}

impl<F: FnMut(Piece) -> ControlFlow<()>> Consumer for Deliver<'_, F> {
    fn events(&mut self, events: &[Event], text: &[u8], base: u64) -> ControlFlow<()> {
        let automaton = self.0;
        for &event in events {
            let mut matches = automaton.matches(event, text, base);
            if !automaton.overlapping {
                matches.try_for_each(|found| self.through(found, text, base))?;
            } else if let Some(longest) = matches.next() {
                self.release_before(longest.end.saturating_sub(automaton.longest as u64), text, base)?;
                while self.1.waiting.back().is_some_and(|found| found.start >= longest.start) {
                    self.1.waiting.pop_back();
                }
                self.1.waiting.push_back(longest);
            }
        }
        Continue(())
    }

    fn settle(&mut self, position: u64, text: &[u8], base: u64) -> ControlFlow<()> {
        self.release_before(position, text, base)?;
        self.piece(position, None, text, base)
    }
}

impl<'a> Splitter<'a> {
    /// This is the only call that allocates.
    ///
    /// # Errors
    /// [`Error::NoMemory`].
    pub fn new(multi: &'a Multi) -> Result<Self, Error> {
        // The waiting matches start at different places within the longest needle's length.
        let mut waiting = VecDeque::new();
        waiting.try_reserve_exact(if multi.0.overlapping { multi.0.longest } else { 0 })?;
        Ok(Self { chunks: Chunks::new(&multi.0, true)?, output: Output { delivered: 0, waiting } })
    }

    /// Takes the next chunk. If `on_piece` breaks, so does this, and every call up to the next `finish`.
    pub fn feed(&mut self, chunk: &[u8], on_piece: impl FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        self.chunks.feed(chunk, &mut Deliver(self.chunks.automaton, &mut self.output, on_piece))
    }

    /// Ends the input, delivers what was held back, and makes the splitter ready for a new stream.
    pub fn finish(&mut self, on_piece: impl FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        let flow = self.chunks.finish(&mut Deliver(self.chunks.automaton, &mut self.output, on_piece));
        self.output.delivered = 0;
        self.output.waiting.clear();
        flow
    }
}

#[cfg(feature = "internals")]
impl super::CopyState for Splitter<'_> {
    fn copy_state(&mut self, other: &Self) {
        self.chunks.copy_state(&other.chunks);
        self.output.delivered = other.output.delivered;
        self.output.waiting.clone_from(&other.output.waiting);
    }
}

impl fmt::Debug for Splitter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Splitter").finish_non_exhaustive()
    }
}
