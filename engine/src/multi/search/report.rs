//! Hands matches to the caller, a batch at a time.

use core::ops::ControlFlow::{self, Continue};
use core::ops::Range;

use crate::list::List;
use crate::steps;

/// A match of the units from `start` up to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// The offset of its first unit. It has 64 bits, because a stream may be longer than memory.
    pub start: u64,
    /// The offset just past its last unit.
    pub end: u64,
    /// The index of its needle, or of the first of several that are equal.
    pub needle: usize,
}

impl Match {
    /// Its place in a haystack that is in memory.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Which of the matches that end at one place are reported. The longest alone takes constant time, however many they are.
#[derive(Clone, Copy, PartialEq)]
pub struct Wanted {
    /// All are, until the batches that have been handed over hold this many. From then on only the longest is.
    pub all_until: u64,
}

impl Wanted {
    pub const ALL: Self = Self { all_until: u64::MAX };
    pub const LONGEST: Self = Self { all_until: 0 };
}

/// Takes matches in the order of their ends, and a position before which no later match starts.
pub type Sink<'a> = dyn FnMut(&mut [Match], u64) -> ControlFlow<()> + 'a;

pub struct Report<'a> {
    pub wanted: Wanted,
    batch: List<Match, 32>,
    sink: &'a mut Sink<'a>,
}

impl<'a> Report<'a> {
    #[inline(always)]
    pub fn new(wanted: Wanted, sink: &'a mut Sink<'a>) -> Self {
        Self { wanted, batch: List::new(), sink }
    }

    #[inline(always)]
    pub fn push(&mut self, end: u64, len: u32, needle: u32) -> ControlFlow<()> {
        debug_assert!(u64::from(len) <= end);
        steps::take(1);
        if self.batch.room() == 0 {
            self.flush(0)?;
        }
        self.batch.push(Match { start: end - u64::from(len), end, needle: needle as usize });
        Continue(())
    }

    #[inline(always)]
    pub fn flush(&mut self, settled: u64) -> ControlFlow<()> {
        self.wanted.all_until = self.wanted.all_until.saturating_sub(self.batch.len() as u64);
        let flow = (self.sink)(&mut self.batch, settled);
        self.batch.truncate(0);
        flow
    }
}
