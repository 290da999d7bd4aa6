//! Searches that stop and resume at any unit. All that passes from chunk to chunk is KMP's own state.

mod plain_chunk;
mod seams;

use crate::error::Error;
use crate::single::matches::Matches;
use crate::single::pattern::{Compiled, Pattern};
use crate::text::{Unit, bytes_of};

/// The whole state of a search through input that comes in chunks: 16 bytes, whatever the needle.
///
/// However the input is cut, the matches are those of one search over the whole. Save the two numbers to resume later,
/// with a pattern of the same needle and options.
///
/// ```
/// let pattern = kmpx::Pattern::new(b"needle")?;
/// let (mut stream, mut starts) = (kmpx::Stream::default(), Vec::new());
/// for chunk in [&b"a nee"[..], b"dle in a n"] {
///     stream.feed(&pattern, chunk, |start| starts.push(start))?;
/// }
/// assert_eq!((starts, stream.matched), (vec![2], 1));
/// # Ok::<(), kmpx::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Stream {
    /// How many units have been consumed. Set it before the first chunk to start at an offset.
    pub position: u64,
    /// How many of the last units could still begin a match.
    pub matched: u64,
}

impl Stream {
    /// Consumes the chunk, and calls `on_match` with the start of each match that ends in it.
    ///
    /// # Errors
    /// [`Error::Empty`] for the empty needle, and [`Error::State`] for a state that the pattern cannot have.
    pub fn feed<U: Unit>(
        &mut self,
        pattern: &Pattern<U>,
        chunk: &(impl AsRef<[U]> + ?Sized),
        mut on_match: impl FnMut(u64),
    ) -> Result<(), Error> {
        let (mut stream, mut rest, mut starts) = (*self, bytes_of(chunk.as_ref()), [0; 64]);
        loop {
            let mut matches = Matches::filling(&mut starts, U::WIDTH, stream.position);
            let consumed = advance(&mut stream, pattern.compiled(), rest, &mut matches)?;
            let found = matches.found();
            starts[..found].iter().copied().for_each(&mut on_match);
            rest = &rest[consumed..];
            if rest.is_empty() {
                *self = stream;
                return Ok(());
            }
        }
    }

    /// Consumes the chunk, and returns how many matches end in it.
    ///
    /// # Errors
    /// As for [`Stream::feed`].
    pub fn count<U: Unit>(&mut self, pattern: &Pattern<U>, chunk: &(impl AsRef<[U]> + ?Sized)) -> Result<usize, Error> {
        let mut matches = Matches::counted();
        advance(self, pattern.compiled(), bytes_of(chunk.as_ref()), &mut matches)?;
        Ok(matches.found())
    }
}

/// Searches a chunk of whole units until the matches are full. Returns how many bytes it consumed.
#[inline(always)]
pub fn advance(stream: &mut Stream, pattern: &Compiled, chunk: &[u8], matches: &mut Matches) -> Result<usize, Error> {
    let (Stream { position, matched }, units) = (*stream, pattern.width().units(chunk.len()));
    if matched >= pattern.units() as u64 || matched > position || position.checked_add(units as u64).is_none() {
        return Err(crate::arch::rarely(if pattern.units() == 0 { Error::Empty } else { Error::State }));
    }
    Ok(plain_chunk::advance(chunk, (pattern, stream), matches))
}
