//! A writer that masks what passes through it.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::ops::ControlFlow::{Break, Continue};
use std::io::{self, Write};

use super::Multi;
use crate::error::Error;
use crate::multi::SplitState;

/// Writes what it is given to another writer, with a mask in the place of each match piece of a
/// [`Splitter`](crate::Splitter).
///
/// It holds back what may still match, which `flush` does not change. [`finish`](Self::finish) writes that as plain text,
/// and so does dropping it. After an error it writes nothing more.
///
/// ```
/// use std::io::Write;
///
/// let secrets = kmpx::Multi::new(["hunter2"])?;
/// let mut log = kmpx::MaskingWriter::new(&secrets, "***", Vec::new())?;
/// write!(log, "password={}{}", "hunter", 2)?;
/// assert_eq!(log.finish()?, b"password=***");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct MaskingWriter<W: Write, M: Borrow<Multi>> {
    multi: M,
    state: SplitState,
    mask: Vec<u8>,
    /// `None` once it has finished or failed.
    writer: Option<W>,
}

fn has_failed() -> io::Error {
    io::Error::other("an earlier write has failed")
}

impl<W: Write, M: Borrow<Multi>> MaskingWriter<W, M> {
    /// Borrows a multi, or owns it or an `Arc` of it.
    ///
    /// # Errors
    /// [`Error::NoMemory`].
    pub fn new(multi: M, mask: impl Into<Vec<u8>>, writer: W) -> Result<Self, Error> {
        Ok(Self { state: SplitState::new(&multi.borrow().0)?, multi, mask: mask.into(), writer: Some(writer) })
    }

    /// Writes what was held back, flushes, and gives the writer back.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.feed(&[], true)?;
        let mut writer = self.writer.take().ok_or_else(has_failed)?;
        writer.flush()?;
        Ok(writer)
    }

    fn feed(&mut self, chunk: &[u8], is_last: bool) -> io::Result<()> {
        let mut writer = self.writer.take().ok_or_else(has_failed)?;
        let mut result = Ok(());
        _ = self.state.feed(&self.multi.borrow().0, chunk, is_last, &mut |piece| {
            result = writer.write_all(if piece.needle.is_some() { &self.mask } else { piece.bytes });
            if result.is_ok() { Continue(()) } else { Break(()) }
        });
        result.map(|()| self.writer = Some(writer))
    }
}

impl<W: Write, M: Borrow<Multi>> Write for MaskingWriter<W, M> {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        self.feed(chunk, false).map(|()| chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.as_mut().ok_or_else(has_failed)?.flush()
    }
}

impl<W: Write, M: Borrow<Multi>> Drop for MaskingWriter<W, M> {
    fn drop(&mut self) {
        // A panic may have cut a secret short, and its front would then pass as plain text.
        if self.writer.is_some() && !std::thread::panicking() {
            _ = self.feed(&[], true);
        }
    }
}

impl<W: Write, M: Borrow<Multi>> fmt::Debug for MaskingWriter<W, M> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("MaskingWriter").finish_non_exhaustive()
    }
}
