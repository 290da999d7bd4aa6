//! The Rust API of a set's streams.

use core::borrow::Borrow;
use core::fmt;
use core::marker::PhantomData;
use core::ops::ControlFlow;

use super::Multi;
use crate::error::Error;
use crate::multi::{Match, Piece, ScanState, SplitState};
use crate::text::{Unit, bytes_of, units_of};

/// Finds what [`Multi::find_iter`] would in input that comes in chunks, each match as soon as it is certain.
///
/// ```
/// use core::ops::ControlFlow::Continue;
///
/// let multi = kmpx::Multi::new(["STOP", "END"])?;
/// let (mut scanner, mut starts) = (kmpx::Scanner::new(&multi)?, Vec::new());
/// for chunk in ["go ST", "OP"] {
///     let _ = scanner.feed(chunk, |found| Continue(starts.push(found.start)));
/// }
/// assert_eq!(starts, [3]);
/// # Ok::<(), kmpx::Error>(())
/// ```
///
/// It borrows its multi, or owns a share of it, so that a struct can hold it:
///
/// ```
/// use std::sync::Arc;
///
/// struct Connection {
///     scanner: kmpx::Scanner<'static, u8, Arc<kmpx::Multi>>,
/// }
///
/// let multi = Arc::new(kmpx::Multi::new(["STOP"])?);
/// let connection = Connection { scanner: kmpx::Scanner::owning(multi.clone())? };
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Scanner<'a, U: Unit = u8, M = &'a Multi<U>> {
    multi: M,
    state: ScanState,
    borrow: PhantomData<&'a U>,
}

/// Delivers every unit of a stream once, as plain text or as part of a match, and holds back only what may still match.
///
/// Where matches overlap, no unit of any is plain text: the longest match at each start gives one piece, of those of
/// its units that have not been delivered. Like a [`Scanner`], it may own its multi.
///
/// ```
/// use core::ops::ControlFlow::Continue;
///
/// let multi = kmpx::Multi::new(["secret"])?;
/// let (mut splitter, mut output) = (kmpx::Splitter::new(&multi)?, Vec::<u8>::new());
/// let mut redact = |piece: kmpx::Piece| Continue(output.extend(piece.needle.map_or(piece.bytes, |_| b"***")));
/// for chunk in ["a sec", "ret, a sec"] {
///     let _ = splitter.feed(chunk, &mut redact);
/// }
/// let _ = splitter.finish(&mut redact);
/// assert_eq!(output, b"a ***, a sec");
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Splitter<'a, U: Unit = u8, M = &'a Multi<U>> {
    multi: M,
    state: SplitState,
    borrow: PhantomData<&'a U>,
}

macro_rules! stream {
    ($name:ident, $state:ident) => {
        impl<'a, U: Unit> $name<'a, U> {
            /// Borrows a multi. Feeding it allocates nothing.
            ///
            /// # Errors
            /// [`Error::NoMemory`].
            pub fn new(multi: &'a Multi<U>) -> Result<Self, Error> {
                Ok(Self { state: $state::new(&multi.0)?, multi, borrow: PhantomData })
            }
        }

        impl<U: Unit, M: Borrow<Multi<U>>> $name<'_, U, M> {
            /// Owns a multi, or an `Arc` or `Rc` of one.
            ///
            /// # Errors
            /// [`Error::NoMemory`].
            pub fn owning(multi: M) -> Result<Self, Error> {
                Ok(Self { state: $state::new(&multi.borrow().0)?, multi, borrow: PhantomData })
            }

            /// Drops what is held back, and makes it ready for a new stream.
            pub fn reset(&mut self) {
                self.state.reset();
            }
        }

        /// The copy goes on independently from the same place. Between two streams of one multi, `clone_from` allocates
        /// nothing, and costs what is held back.
        impl<U: Unit, M: Borrow<Multi<U>> + Clone> Clone for $name<'_, U, M> {
            fn clone(&self) -> Self {
                Self { multi: self.multi.clone(), state: self.state.clone(), borrow: PhantomData }
            }

            fn clone_from(&mut self, source: &Self) {
                if core::ptr::eq(self.multi.borrow(), source.multi.borrow()) {
                    self.state.copy_from(&source.state);
                } else {
                    *self = source.clone();
                }
            }
        }

        impl<U: Unit, M> fmt::Debug for $name<'_, U, M> {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

stream!(Scanner, ScanState);
stream!(Splitter, SplitState);

impl<U: Unit, M: Borrow<Multi<U>>> Scanner<'_, U, M> {
    /// Searches the next chunk. If `on_match` breaks, so does this, and every call up to the next `finish` or `reset`.
    #[inline]
    pub fn feed(
        &mut self,
        chunk: &(impl AsRef<[U]> + ?Sized),
        on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.state.feed(&self.multi.borrow().0, bytes_of(chunk.as_ref()), false, on_match)
    }

    /// Ends the input, reports what was held back, and makes the scanner ready for a new stream.
    pub fn finish(&mut self, on_match: impl FnMut(Match) -> ControlFlow<()>) -> ControlFlow<()> {
        self.state.feed(&self.multi.borrow().0, &[], true, on_match)
    }
}

fn in_units<U: Unit>(piece: Piece<'_>) -> Piece<'_, U> {
    Piece { bytes: units_of(piece.bytes), needle: piece.needle }
}

impl<U: Unit, M: Borrow<Multi<U>>> Splitter<'_, U, M> {
    /// Takes the next chunk. If `on_piece` breaks, so does this, and every call up to the next `finish` or `reset`.
    pub fn feed(
        &mut self,
        chunk: &(impl AsRef<[U]> + ?Sized),
        mut on_piece: impl FnMut(Piece<U>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.state.feed(&self.multi.borrow().0, bytes_of(chunk.as_ref()), false, &mut |piece| on_piece(in_units(piece)))
    }

    /// Ends the input, delivers what was held back, and makes the splitter ready for a new stream.
    pub fn finish(&mut self, mut on_piece: impl FnMut(Piece<U>) -> ControlFlow<()>) -> ControlFlow<()> {
        self.state.feed(&self.multi.borrow().0, &[], true, &mut |piece| on_piece(in_units(piece)))
    }
}

#[cfg(feature = "std")]
impl<M: Borrow<Multi>> Splitter<'_, u8, M> {
    /// Copies a reader to a writer as the bytes come, with `on_match` writing what stands for each match piece. It
    /// flushes after each read, and leaves the splitter ready for a new stream.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let (multi, mut output) = (kmpx::Multi::new(["secret"])?, Vec::new());
    /// kmpx::Splitter::new(&multi)?.filter(&b"a secret"[..], &mut output, |writer, _| writer.write_all(b"***"))?;
    /// assert_eq!(output, b"a ***");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The first of the reader, the writer or `on_match`. What is held back may begin a match, so it is then dropped.
    pub fn filter<W: std::io::Write>(
        &mut self,
        mut reader: impl std::io::Read,
        mut writer: W,
        mut on_match: impl FnMut(&mut W, Piece) -> std::io::Result<()>,
    ) -> std::io::Result<()> {
        let (mut chunk, mut result, mut is_over) = (alloc::vec![0; 64 << 10], Ok(()), false);
        while result.is_ok() && !is_over {
            let mut write = |piece: Piece| {
                result =
                    if piece.needle.is_some() { on_match(&mut writer, piece) } else { writer.write_all(piece.bytes) };
                if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            match reader.read(&mut chunk) {
                Ok(0) => (_, is_over) = (self.finish(&mut write), true),
                Ok(len) => _ = self.feed(&chunk[..len], &mut write),
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => (),
                Err(error) => result = Err(error),
            }
            result = result.and_then(|()| writer.flush());
        }
        self.reset();
        result
    }
}
