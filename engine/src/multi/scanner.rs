//! Reports the matches of many needles in a stream.

use core::fmt;
use core::ops::ControlFlow;

use super::automaton::Automaton;
use super::chunks::{Chunks, Consumer};
use super::events::Event;
use super::{Folding, Match, Multi};
use crate::error::Error;

/// Finds what [`Multi::find_iter`] would in input that comes in chunks, each match as soon as it is certain.
///
/// ```
/// use core::ops::ControlFlow::Continue;
///
/// let multi = kmpx::Multi::new(&["STOP", "END"])?;
/// let (mut scanner, mut starts) = (kmpx::Scanner::new(&multi)?, Vec::new());
/// for chunk in ["go ST", "OP"] {
///     let _ = scanner.feed(chunk.as_bytes(), |found| Continue(starts.push(found.start)));
/// }
/// assert_eq!(starts, [3]);
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Scanner<'a>(Chunks<'a>);

struct Report<'a, F>(&'a Automaton, F);

impl<F: FnMut(Match) -> ControlFlow<()>> Consumer for Report<'_, F> {
    #[inline(always)]
    fn events(&mut self, events: &[Event], text: &[u8], base: u64) -> ControlFlow<()> {
        self.0.each_event(events, text, base, |mut matches| matches.try_for_each(&mut self.1))
    }
}

impl<'a> Scanner<'a> {
    /// This is the only call that allocates.
    ///
    /// # Errors
    /// [`Error::NoMemory`].
    pub fn new(multi: &'a Multi) -> Result<Self, Error> {
        // Only a match in Unicode case needs its bytes, to work out where it starts.
        Chunks::new(&multi.0, multi.0.folding == Folding::Unicode).map(Self)
    }

    /// Searches the next chunk. If `on_match` breaks, so does this, and every call up to the next `finish`.
    #[inline]
    pub fn feed(&mut self, chunk: &[u8], on_match: impl FnMut(Match) -> ControlFlow<()>) -> ControlFlow<()> {
        self.0.feed(chunk, &mut Report(self.0.automaton, on_match))
    }

    /// Ends the input, reports what was held back, and makes the scanner ready for a new stream.
    pub fn finish(&mut self, on_match: impl FnMut(Match) -> ControlFlow<()>) -> ControlFlow<()> {
        self.0.finish(&mut Report(self.0.automaton, on_match))
    }
}

#[cfg(feature = "internals")]
impl super::CopyState for Scanner<'_> {
    fn copy_state(&mut self, other: &Self) {
        self.0.copy_state(&other.0);
    }
}

impl fmt::Debug for Scanner<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scanner").finish_non_exhaustive()
    }
}
