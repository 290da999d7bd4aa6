//! The filters of a set of needles. Each marks, in one bitmap, the starts at which its share of the needles may match.

use alloc::vec::Vec;

use super::Folding;
use super::choice::{self, Frequencies};
use crate::error::Error;
use crate::fallible;
use crate::filter::windows::{MAX_WINDOW, Marks, Windows};
use crate::search::matches::Matches;
use crate::search::one_shot;
use crate::search::plan::Hints;
use crate::text::unicode::{self, MAX_CHAR};
use crate::text::{Case, Forward, Needle, Text, Width};

/// This many short needles may have a filter of their own, so that they do not set the stride for all the others.
const FEW_SHORT: usize = 8;
/// A lone needle is found by this much of its front, because each block pays for its length.
const MAX_LITERAL: usize = 256;
/// The most that an entry of a filter takes, with its share of the tables.
const BYTES_PER_ENTRY: usize = 40;
/// The most that the samplers' tables take.
const TABLE_BYTES: usize = 5 << 20;

/// Bytes that the search for one needle finds. A match may start up to `before` bytes earlier.
struct Literal {
    bytes: Vec<u8>,
    before: usize,
}

pub struct Filters {
    windows: [Option<Windows>; 2],
    literals: Vec<Literal>,
    ignore_case: bool,
    /// How many bytes from a start they look at.
    pub reach: usize,
}

impl Filters {
    /// The needles must be folded. It reorders them. `None` if the filters would take more than `max_bytes`.
    pub fn new(needles: &mut [&[u8]], folding: Folding, max_bytes: usize) -> Result<Option<Self>, Error> {
        let mut filters = Self { windows: [None, None], literals: Vec::new(), ignore_case: folding == Folding::Ascii, reach: 0 };
        match needles {
            [] => return Ok(Some(filters)),
            [needle] if folding != Folding::Unicode => {
                filters.reach = needle.len().min(MAX_LITERAL);
                filters.add_literal(&needle[..filters.reach], 0)?;
                return Ok(Some(filters));
            }
            _ => (),
        }

        let frequencies = Frequencies::new(needles)?;
        let short = move_short_to_front(needles);
        let max_entries = max_bytes.saturating_sub(TABLE_BYTES) / BYTES_PER_ENTRY;
        for (windows, group) in filters.windows.iter_mut().zip([&needles[short..], &needles[..short]]) {
            if !group.is_empty() {
                let Some(filter) = choice::windows(group, &frequencies, folding, max_entries)? else { return Ok(None) };
                filters.reach = filters.reach.max(filter.reach());
                *windows = Some(filter);
            }
        }
        if folding == Folding::Unicode {
            filters.add_longer_variants(needles)?;
        }
        Ok(Some(filters))
    }

    fn add_literal(&mut self, literal: &[u8], before: usize) -> Result<(), Error> {
        let mut bytes = fallible::with_capacity(literal.len())?;
        bytes.extend_from_slice(literal);
        fallible::push(&mut self.literals, Literal { bytes, before })
    }

    /// A variant of another length, as the Kelvin sign is of `k`, moves the bytes after it away from the windows. Such
    /// characters are rare, so every start just before one is marked.
    fn add_longer_variants(&mut self, needles: &[&[u8]]) -> Result<(), Error> {
        for needle in needles {
            let front = &needle[..needle.len().min(self.reach + MAX_CHAR)];
            for character in front.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
                for variant in unicode::variants(character).filter(|variant| variant.len_utf8() > character.len_utf8()) {
                    // Their first two bytes are few, and as rare.
                    let mut bytes = [0; MAX_CHAR];
                    variant.encode_utf8(&mut bytes);
                    if !self.literals.iter().any(|literal| literal.bytes == bytes[..2]) {
                        self.add_literal(&bytes[..2], self.reach)?;
                    }
                }
            }
        }
        self.reach += MAX_CHAR;
        Ok(())
    }

    pub fn memory(&self) -> usize {
        self.windows.iter().flatten().map(Windows::memory).sum()
    }

    /// Marks the starts that may match. Returns how many hits that took, or `None` if more than `limit`.
    #[inline(always)]
    pub fn mark(&self, text: &[u8], marks: &mut Marks, limit: usize) -> Option<usize> {
        let mut left = limit;
        for windows in self.windows.iter().flatten() {
            left -= windows.mark(text, marks, left)?;
        }
        for literal in &self.literals {
            left = left.checked_sub(self.mark_literal(literal, text, marks))?;
        }
        Some(limit - left)
    }

    #[inline(never)]
    fn mark_literal(&self, Literal { bytes, before }: &Literal, text: &[u8], marks: &mut Marks) -> usize {
        let needle = Needle::<Forward>::new(bytes, Case::ascii_if(self.ignore_case), Width::One);
        let text = Text::new(&text[..text.len().min(marks.starts.end + before + bytes.len() - 1)]);
        let (hints, mut from, mut hits) = (Hints::guess(&needle), marks.starts.start, 0);
        loop {
            let mut places = [0; 128];
            let mut matches = Matches::filling(&mut places, Width::One, 0);
            one_shot::find_all(text, &needle, &hints, from, true, &mut matches);
            let found = matches.found();
            for place in places[..found].iter().map(|&place| place as usize) {
                (from.max(place.saturating_sub(*before))..=place).for_each(|start| marks.mark(start));
                from = place + 1;
            }
            hits += found;
            if found < places.len() {
                return hits;
            }
        }
    }
}

/// Moves a few needles that are much shorter than the many others to the front, and returns how many.
fn move_short_to_front(needles: &mut [&[u8]]) -> usize {
    if needles.len() <= 8 * FEW_SHORT {
        return 0;
    }
    let (short, next, _) = needles.select_nth_unstable_by_key(FEW_SHORT, |needle| needle.len());
    let others = next.len().min(MAX_WINDOW);
    short.sort_unstable_by_key(|needle| needle.len());
    if short[0].len() + 2 <= others { short.partition_point(|needle| needle.len() < others) } else { 0 }
}
