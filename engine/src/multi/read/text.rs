//! Joins the reader to the search: reads a block, searches it, and gives each match its place in the text.

use core::ops::ControlFlow::{self, Continue};

use super::{Block, History, Reader, Rules};
use crate::arch::Backend;
use crate::multi::filter::{Filter, REACH, Starts, Symbols};
use crate::multi::image::layout::Layout;
use crate::multi::search::{Match, Report, Search, Sink, State, Trie, Wanted};
use crate::multi::tuning::{FIRST_STRIDE, LONGEST_STRIDE, WORTHWHILE_SKIP};
use crate::text::utf8::{MAX_CHAR, is_continuation};

#[derive(Clone, Copy)]
pub struct TextSearch {
    pub reader: Reader,
    /// Without overlaps, where the last match ends.
    covered: u64,
    /// How many bytes are read before the next chance to stop or to skip.
    stride: usize,
}

/// Finds where in the text a symbol came from.
struct Places<'a> {
    block: &'a Block,
    /// The position of the block's first symbol.
    first: u64,
    history: &'a History<'a>,
    /// Where the symbols after the block start.
    later: u64,
}

impl Places<'_> {
    #[inline(always)]
    fn start_of(&self, position: u64) -> u64 {
        match position.checked_sub(self.first) {
            Some(index) if index < self.block.symbols().len() as u64 => self.block.start_of(index as usize),
            Some(_) => self.later,
            None => self.history.get(position).start,
        }
    }

    /// Where the symbol before a position ends.
    #[inline(always)]
    fn end_before(&self, position: u64) -> u64 {
        let last = position.saturating_sub(1);
        match last.checked_sub(self.first) {
            Some(index) => self.block.end_of(index as usize),
            None => self.history.get(last).end,
        }
    }
}

/// Returns what is wanted of the next block.
#[inline(always)]
fn search_block(
    layout: &Layout,
    search: &mut Search,
    symbols: Symbols,
    wanted: Wanted,
    sink: &mut Sink,
) -> ControlFlow<(), Wanted> {
    let mut report = Report::new(wanted, sink);
    search.feed(layout, symbols, &mut report)?;
    Continue(report.wanted)
}

impl TextSearch {
    #[inline(always)]
    pub fn new(may_stop_early: bool) -> Self {
        Self { reader: Reader::new(), covered: 0, stride: if may_stop_early { FIRST_STRIDE } else { LONGEST_STRIDE } }
    }

    /// Searches the next chunk. With an empty history, matches keep the positions of their symbols.
    #[inline(never)]
    pub fn feed(
        &mut self,
        (layout, rules): (&Layout, &Rules),
        (search, mut history): (&mut Search, History),
        mut chunk: Symbols,
        mut wanted: Wanted,
        sink: &mut Sink,
    ) -> ControlFlow<()> {
        let mut block = Block::new();
        let text_filter =
            layout.text_filter.as_ref().filter(|_| rules.is_one_to_one() && Backend::current().has_shuffles());
        let whole = chunk.bytes;
        loop {
            let mut may_match = true;
            if let Some(filter) = text_filter
                && let Some(pending) = self.pending_bytes(search, &block)
                && let Some(from) = (whole.len() - chunk.bytes.len()).checked_sub(pending)
            {
                let (clear, is_all_clear) =
                    self.clear_front(filter, &layout.trie, rules, Symbols { bytes: &whole[from..], ..chunk });
                if let Some(len) = clear.checked_sub(pending) {
                    search.state = State::default();
                    self.skip(rules, len, &mut chunk);
                    may_match = !is_all_clear;
                }
            }

            // A part ends between characters, where skipping can go on.
            let mut len =
                if may_match { chunk.bytes.len().min(self.stride).min(layout.tuning.longest_stride) } else { 0 };
            len += chunk.bytes[len..].iter().take(MAX_CHAR - 1).take_while(|&&byte| is_continuation(byte)).count();
            let mut part = Symbols { bytes: &chunk.bytes[..len], is_last: chunk.is_last && len == chunk.bytes.len() };
            let is_drained = self.reader.fill(rules, &mut part, &mut block);
            chunk.bytes = &chunk.bytes[len - part.bytes.len()..];
            self.stride = LONGEST_STRIDE.min(2 * self.stride);

            let symbols = Symbols { bytes: block.symbols(), is_last: part.is_last && is_drained };
            let first = search.position;
            if history.0.is_empty() {
                wanted = search_block(layout, search, symbols, wanted, sink)?;
            } else {
                let places = Places { block: &block, first, history: &history, later: self.reader.settled(rules) };
                let mut place = |matches: &mut [Match], settled: u64| {
                    let count = self.place(matches, &places, layout.saved.options.overlaps());
                    sink(&mut matches[..count], if settled == 0 { 0 } else { places.start_of(settled) })
                };
                wanted = search_block(layout, search, symbols, wanted, &mut place)?;
                history.keep(&block, first, search.state.depth as usize);
            }
            if is_drained && chunk.bytes.is_empty() {
                return Continue(());
            }
        }
    }

    /// No match that is yet to be reported starts before this offset.
    pub fn settled(&self, rules: &Rules, search: &Search, history: &History) -> u64 {
        if search.state.depth == 0 { self.reader.settled(rules) } else { history.get(search.settled()).start }
    }

    /// Turns positions into offsets. Returns how many matches are left, at the front.
    #[inline(always)]
    fn place(&mut self, matches: &mut [Match], places: &Places, overlaps: bool) -> usize {
        let mut count = 0;
        for index in 0..matches.len() {
            let Match { start, end, needle } = matches[index];
            let end = places.end_before(end);
            // Two matches can share a character that reads as several. Without overlaps, the later gives way.
            let start = places.start_of(start).max(self.covered);
            matches[count] = Match { start, end, needle };
            count += usize::from(start < end);
            if !overlaps {
                self.covered = self.covered.max(end);
            }
        }
        count
    }

    /// How many of the bytes that have been read may begin a match, if they are few enough to be filtered again.
    #[inline(always)]
    fn pending_bytes(&self, search: &Search, block: &Block) -> Option<usize> {
        let depth = search.state.depth as usize;
        if depth > REACH || !self.reader.is_between_characters() {
            return None;
        } else if depth == 0 {
            return Some(0);
        }
        let start = block.start_of(block.symbols().len().checked_sub(depth)?);
        Some((self.reader.consumed() - start) as usize)
    }

    /// Passes over some bytes in which no match starts.
    fn skip(&mut self, rules: &Rules, len: usize, chunk: &mut Symbols) {
        let (skipped, rest) = chunk.bytes.split_at(len);
        self.reader.skip(rules, skipped);
        chunk.bytes = rest;
        if len >= WORTHWHILE_SKIP / 4 {
            self.stride = REACH + FIRST_STRIDE + FIRST_STRIDE / 2;
        }
    }

    /// How many bytes come before the first start that neither the filter nor a few steps in the trie rule out. It looks
    /// only so far ahead, and also says whether that is why it stopped.
    #[inline(never)]
    fn clear_front(&self, filter: &Filter, trie: &Trie, rules: &Rules, chunk: Symbols) -> (usize, bool) {
        let mut starts = Starts::new();
        let len = chunk.bytes.len().min(WORTHWHILE_SKIP.max(self.reader.consumed() as usize)).min(LONGEST_STRIDE);
        let may_match = |&start: &usize| {
            let rest = &chunk.bytes[start..];
            !is_continuation(rest[0]) && rules.quick.is_none_or(|quick| quick.may_match(trie, rest))
        };
        let mut filtered = 0;
        let first = loop {
            starts.truncate(0);
            let from = filtered;
            filtered = filter.find_starts(chunk, from..len, &mut starts);
            match starts.iter().map(|&start| from + start as usize).find(may_match) {
                Some(start) => break start,
                None if filtered == len => break len,
                None => (),
            }
        };

        // A start may also be a rare spelling of a character, which stands up to `REACH` bytes into a match.
        let earliest = first.saturating_sub(REACH);
        let mut boundaries = (earliest.saturating_sub(MAX_CHAR - 1)..earliest + 1).rev();
        let is_boundary = |&at: &usize| chunk.bytes.get(at).is_some_and(|&byte| !is_continuation(byte));
        (boundaries.find(is_boundary).unwrap_or(earliest), first == len && len < chunk.bytes.len())
    }
}
