//! Cuts a text into plain pieces and match pieces. The splitter and `replace` both follow this one rule.
//!
//! Without overlaps, each match is a piece. With them, each match that lies in no other gives a piece, of those of its
//! bytes that have not been delivered. Such a match must wait while a longer one may yet contain it.

use alloc::vec::Vec;
use core::fmt;
use core::ops::ControlFlow::{self, Continue};

use crate::error::Error;
use crate::multi::Match;
use crate::multi::image::layout::Layout;
use crate::text::{Unit, Width};
use crate::{fallible, steps};

/// Some units of the input. They are never empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Piece<'a, U: Unit = u8> {
    /// Valid during the callback.
    pub bytes: &'a [U],
    /// The needle that they match, or `None` for plain text.
    pub needle: Option<usize>,
}

/// It does not show the units, since those of a match may be a secret.
impl<U: Unit> fmt::Debug for Piece<'_, U> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Piece").field("len", &self.bytes.len()).field("needle", &self.needle).finish()
    }
}

/// A match that waits. Its offsets are cut to 32 bits, because all are near that of the last.
#[derive(Clone, Copy, Default)]
pub struct Waiting {
    start: u32,
    end: u32,
    needle: u32,
}

/// How far the cutting has come.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The offset up to which bytes have been delivered.
    delivered: u64,
    /// The waiting matches are `len` places of a ring, from `first` on. Their starts and ends both increase.
    first: usize,
    len: usize,
    /// Where the last of them ends.
    last_end: u64,
}

impl Progress {
    /// The places of the waiting matches in a ring of this size.
    pub fn places(&self, size: usize) -> impl Iterator<Item = usize> {
        (self.first..size).chain(0..self.first).take(self.len)
    }
}

impl Layout<'_> {
    /// How many matches may have to wait. If more have come, no later match can contain the first.
    pub fn ring_len(&self) -> usize {
        let shares_a_character = self.rules.is_some_and(|rules| rules.expands());
        if self.saved.options.overlaps() { self.facts.most_waiting.max(1) + usize::from(shares_a_character) } else { 0 }
    }
}

/// The bytes of earlier chunks that have not been delivered. It never grows.
#[derive(Default)]
pub struct Held {
    bytes: Vec<u8>,
    /// Those before this have been delivered.
    first: usize,
    /// The most that it holds. It has half as much room again, so that moving them down takes amortised constant time.
    most: usize,
}

impl Held {
    pub fn new(most: usize) -> Result<Self, Error> {
        Ok(Self { bytes: fallible::with_capacity(most.saturating_add(most / 2))?, first: 0, most })
    }

    pub fn get(&self) -> &[u8] {
        &self.bytes[self.first..]
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.first = 0;
    }

    pub fn push(&mut self, more: &[u8]) {
        debug_assert!(self.get().len() + more.len() <= self.most);
        if self.bytes.len() + more.len() > self.bytes.capacity() {
            steps::take(self.get().len() / 8);
            self.bytes.drain(..core::mem::take(&mut self.first));
        }
        self.bytes.extend_from_slice(more);
    }

    pub fn most(&self) -> usize {
        self.most
    }
}

pub struct Cutter<'a> {
    pub progress: &'a mut Progress,
    /// It is empty without overlaps.
    pub ring: &'a mut [Waiting],
    /// These two are the bytes that have not been delivered.
    pub held: &'a mut Held,
    pub chunk: &'a [u8],
    pub width: Width,
    pub on_piece: &'a mut dyn FnMut(Piece) -> ControlFlow<()>,
}

impl Cutter<'_> {
    /// Takes the longest match at each end, and delivers all before an offset at or after which later matches start.
    #[inline(never)]
    pub fn take(&mut self, matches: &[Match], settled: u64) -> ControlFlow<()> {
        for &found in matches {
            if self.ring.is_empty() { self.cut(found) } else { self.wait(found) }?;
        }
        while self.progress.len > 0 && self.waiting(0).start < settled {
            self.release_first()?;
        }
        self.deliver(settled, None)
    }

    /// Holds back the rest of the chunk.
    pub fn hold_rest(mut self) -> ControlFlow<()> {
        // Only an edited image can leave more than there is room for.
        let excess = (self.held.get().len() + self.chunk.len()).saturating_sub(self.held.most);
        self.deliver(self.progress.delivered + excess.next_multiple_of(self.width.bytes()) as u64, None)?;
        self.held.push(self.chunk);
        Continue(())
    }

    #[inline(always)]
    fn wait(&mut self, found: Match) -> ControlFlow<()> {
        while self.progress.len > 0 && self.waiting(self.progress.len - 1).start >= found.start {
            steps::take(1);
            self.progress.len -= 1;
        }
        if self.progress.len == self.ring.len() {
            self.release_first()?;
        }
        let waiting = Waiting { start: found.start as u32, end: found.end as u32, needle: found.needle as u32 };
        self.ring[self.place(self.progress.len)] = waiting;
        self.progress.len += 1;
        self.progress.last_end = found.end;
        Continue(())
    }

    #[inline(always)]
    fn place(&self, index: usize) -> usize {
        let place = self.progress.first + index;
        if place < self.ring.len() { place } else { place - self.ring.len() }
    }

    #[inline(always)]
    fn waiting(&self, index: usize) -> Match {
        let Waiting { start, end, needle } = self.ring[self.place(index)];
        let last_end = self.progress.last_end;
        let widen = |low: u32| last_end.saturating_sub((last_end as u32).wrapping_sub(low).into());
        Match { start: widen(start), end: widen(end), needle: needle as usize }
    }

    fn release_first(&mut self) -> ControlFlow<()> {
        let found = self.waiting(0);
        self.progress.first = self.place(1);
        self.progress.len -= 1;
        self.cut(found)
    }

    /// Delivers the text up to a match, and then the match.
    #[inline(always)]
    fn cut(&mut self, found: Match) -> ControlFlow<()> {
        self.deliver(found.start, None)?;
        self.deliver(found.end, Some(found.needle))
    }

    /// Delivers the bytes before `end` that have not been.
    #[inline(always)]
    fn deliver(&mut self, end: u64, needle: Option<usize>) -> ControlFlow<()> {
        let undelivered = self.held.get().len() + self.chunk.len();
        let mut len =
            self.width.round_down(end.saturating_sub(self.progress.delivered).min(undelivered as u64) as usize);
        self.progress.delivered += len as u64;
        if len > 0 && !self.held.get().is_empty() {
            len -= self.deliver_held(len, needle)?;
        }
        let (bytes, rest) = self.chunk.split_at(len);
        self.chunk = rest;
        if len > 0 { (self.on_piece)(Piece { bytes, needle }) } else { Continue(()) }
    }

    /// Delivers the front of the next `len` bytes, and returns how many. What fits is first made whole.
    #[inline(never)]
    fn deliver_held(&mut self, len: usize, needle: Option<usize>) -> ControlFlow<(), usize> {
        if len <= self.held.most {
            let (missing, rest) = self.chunk.split_at(len.saturating_sub(self.held.get().len()));
            self.held.push(missing);
            self.chunk = rest;
        }
        let first = self.held.first;
        let len = len.min(self.held.get().len());
        self.held.first += len;
        (self.on_piece)(Piece { bytes: &self.held.bytes[first..first + len], needle })?;
        Continue(len)
    }
}
