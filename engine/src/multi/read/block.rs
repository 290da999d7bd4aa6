//! A block of symbols with the place in the text of each, and the places of those before it.

use super::symbol;
use crate::steps;

/// A block's room. It is full once less than `SLACK` is left, which is more than one step of the reader adds.
const ROOM: usize = 1024 + SLACK;
pub const SLACK: usize = 136;

/// The bytes of the text that a symbol was read from.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: u64,
    pub end: u64,
}

pub struct Block {
    pub(super) len: usize,
    pub(super) symbols: [u8; ROOM],
    /// Where each starts, counted from `base`. A word's edge starts where the next symbol does.
    pub(super) starts: [u16; ROOM],
    /// Where each ends, or 0 if that is where the next starts. Those from `ends_len` on are all 0.
    ends: [u16; ROOM],
    ends_len: usize,
    pub(super) base: u64,
    /// Where the symbol before the first ends.
    end_before: u64,
}

impl Block {
    #[inline(always)]
    pub fn new() -> Self {
        Self { len: 0, symbols: [0; ROOM], starts: [0; ROOM], ends: [0; ROOM], ends_len: 0, base: 0, end_before: 0 }
    }

    /// No symbol that is pushed may start before `base`.
    pub(super) fn restart(&mut self, base: u64, end_before: u64) {
        self.ends[..self.ends_len].fill(0);
        self.ends_len = 0;
        self.len = 0;
        self.base = base;
        self.end_before = end_before;
    }

    /// Whether the reader, which has come to this offset, must stop.
    #[inline(always)]
    pub(super) fn is_full(&self, offset: u64) -> bool {
        self.len + SLACK > ROOM || offset - self.base > u64::from(u16::MAX / 2)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, symbol: u8, span: Span) {
        debug_assert!(self.base <= span.start && span.end - self.base <= u16::MAX.into());
        self.symbols[self.len] = symbol;
        // The quick path leaves its last symbol's end as the next start, and this one starts there or later.
        if self.len > self.ends_len {
            self.ends[self.len - 1] = self.starts[self.len];
        }
        self.starts[self.len] = (span.start - self.base) as u16;
        self.ends[self.len] = (span.end - self.base) as u16;
        self.ends_len = self.len + 1;
        self.len += 1;
    }

    #[inline(always)]
    pub fn symbols(&self) -> &[u8] {
        &self.symbols[..self.len]
    }

    /// Where a match starts if this is its first symbol.
    #[inline(always)]
    pub fn start_of(&self, index: usize) -> u64 {
        self.base + u64::from(self.starts[index])
    }

    /// Where a match ends if this is its last symbol.
    #[inline(always)]
    pub fn end_of(&self, index: usize) -> u64 {
        let last = index.checked_sub(usize::from(self.symbols[index] == symbol::WORD_END));
        let Some(last) = last else { return self.end_before };
        self.base + u64::from(if self.ends[last] == 0 { self.starts[last + 1] } else { self.ends[last] })
    }
}

/// A ring with the spans of the last symbols, by position. It needs room for the longest key. Each is its end, and in
/// the low byte its length.
pub struct History<'a>(pub &'a mut [u64]);

impl History<'_> {
    fn place(&self, position: u64) -> usize {
        (position % self.0.len() as u64) as usize
    }

    pub fn get(&self, position: u64) -> Span {
        let packed = self.0[self.place(position)];
        Span { start: (packed >> 8).saturating_sub(packed & 0xFF), end: packed >> 8 }
    }

    /// Keeps the last `count` symbols of a block whose first has this position.
    pub fn keep(&mut self, block: &Block, first: u64, count: usize) {
        for index in block.len.saturating_sub(count)..block.len {
            steps::take(1);
            let end = block.end_of(index);
            let len = end.saturating_sub(block.start_of(index)).min(0xFF);
            self.0[self.place(first + index as u64)] = end << 8 | len;
        }
    }

    /// Copies the `count` spans before a position from a ring of the same size.
    pub fn copy_from(&mut self, other: &[u64], position: u64, count: usize) {
        for back in 1..=count.min(other.len()) as u64 {
            steps::take(1);
            let place = self.place(position - back);
            self.0[place] = other[place];
        }
    }
}
