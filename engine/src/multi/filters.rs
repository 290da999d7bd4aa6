//! The filters of a set of needles. Each marks, in one bitmap, the starts at which its share of the needles may match.

use alloc::vec::Vec;

use super::Folding;
use super::choice;
use super::frequencies::Frequencies;
use super::marks::Marks;
use super::shuffle::{FEW_OFFSETS, MAX_OFFSETS, Shuffle};
use super::tuning::*;
use super::unicode_probes::UnicodeProbes;
use super::windows::{MAX_WINDOW, Windows};
use crate::error::Error;
use crate::fallible;
use crate::single::hints::Hints;
use crate::single::matches::Matches;
use crate::single::probes::{Probe, Ranked};
use crate::text::unicode::{self, MAX_CHAR};
use crate::text::{Case, Forward, Needle, Text, Width};

/// So few needles are sure to suit the shuffle.
const FEW_SHORT: usize = 8;
/// A needle that is searched alone is found by this much of its front, because each block pays for its length.
const MAX_LITERAL: usize = 256;
/// Most texts of up to this many bytes hold no match.
const SHORT_TEXT: usize = 256;
/// The most that an entry of a filter takes, with its share of the tables.
const BYTES_PER_ENTRY: usize = 40;
/// The most that the samplers' tables take.
const TABLE_BYTES: usize = 5 << 20;

/// Bytes that the search for one needle finds. A match may start up to `before` bytes earlier.
struct Literal {
    bytes: Vec<u8>,
    before: usize,
}

impl Literal {
    fn new(literal: &[u8], before: usize) -> Result<Self, Error> {
        let mut bytes = fallible::with_capacity(literal.len().min(MAX_LITERAL))?;
        bytes.extend(literal.iter().take(MAX_LITERAL));
        Ok(Self { bytes, before })
    }
}

pub struct Filters {
    /// For the longer needles, the shorter ones, and those whose windows would hold padding.
    windows: [Option<Windows>; 3],
    literals: Vec<Literal>,
    /// Every needle, if they are few enough to search for one by one where their windows are common.
    alone: Vec<Literal>,
    /// Finds the first bytes of a few needles, at the end of a chunk, where their windows may not fit.
    pub prefixes: Option<Shuffle>,
    probes: Option<UnicodeProbes>,
    ignore_case: bool,
    /// How many bytes from a start they look at.
    pub reach: usize,
    /// What a KiB takes them, apart from any hits.
    pub cost: usize,
}

impl Filters {
    /// The needles must be folded. It reorders them. `None` if the filters would take more than `max_bytes`.
    pub fn new<'a>(needles: &mut [&'a [u8]], folding: Folding, max_bytes: usize) -> Result<Option<Self>, Error> {
        let mut filters = Self {
            windows: [None, None, None],
            literals: Vec::new(),
            alone: Vec::new(),
            prefixes: None,
            probes: None,
            ignore_case: folding == Folding::Ascii,
            reach: 0,
            cost: 0,
        };
        if needles.len() <= MAX_PREFIXES && folding != Folding::Unicode {
            let len = needles.iter().map(|needle| needle.len()).fold(FEW_OFFSETS, usize::min);
            let prefixes = filters.prefixes.insert(Shuffle::new(len, FEW_OFFSETS, 1));
            needles.iter().enumerate().for_each(|(index, needle)| prefixes.insert(index % 8, needle));
        }
        match needles {
            [] => return Ok(Some(filters)),
            [needle] if folding != Folding::Unicode => {
                filters.reach = needle.len().min(MAX_LITERAL);
                fallible::push(&mut filters.literals, Literal::new(needle, 0)?)?;
                return Ok(Some(filters));
            }
            [needle] => {
                let probes = filters.probes.insert(UnicodeProbes::new(needle));
                filters.reach = probes.reach();
                if probes.misses_longer_variants {
                    filters.add_longer_variants(needles)?;
                }
                return Ok(Some(filters));
            }
            _ => (),
        }

        let frequencies = Frequencies::new(needles)?;
        let short = move_short_to_front(needles, frequencies.collision_rate());
        let max_entries = max_bytes.saturating_sub(TABLE_BYTES) / BYTES_PER_ENTRY;
        let mut add = |slot: usize, group: &[&'a [u8]], max_len: usize, padded: Option<&mut Vec<&'a [u8]>>| {
            if !group.is_empty() {
                match choice::windows(group, &frequencies, folding, max_len, max_entries, padded)? {
                    None => return Ok(false),
                    Some((filter, _)) if filter.is_empty() => (),
                    Some((filter, cost)) => {
                        filters.reach = filters.reach.max(filter.reach());
                        filters.cost += (1024.0 * SCAN_SURCHARGE * cost) as usize;
                        filters.windows[slot] = Some(filter);
                    }
                }
            }
            Ok::<_, Error>(filters.memory() <= max_bytes)
        };
        // The padded needles take short windows, which hold less padding.
        let mut padded = Vec::new();
        if !(add(0, &needles[short..], MAX_WINDOW, Some(&mut padded))?
            && add(1, &needles[..short], MAX_WINDOW, Some(&mut padded))?
            && add(2, &padded, MAX_OFFSETS, None)?)
        {
            return Ok(None);
        }
        if folding == Folding::Unicode {
            filters.add_longer_variants(needles)?;
        } else if needles.len() <= MAX_ALONE && !frequencies.has_small_alphabet {
            needles.iter().try_for_each(|needle| fallible::push(&mut filters.alone, Literal::new(needle, 0)?))?;
        }
        Ok(Some(filters))
    }

    /// A variant of another length, as the Kelvin sign is of `k`, moves the bytes after it away from the windows. Such
    /// characters are rare, so every start just before one is marked.
    fn add_longer_variants(&mut self, needles: &[&[u8]]) -> Result<(), Error> {
        for needle in needles {
            let front = &needle[..needle.len().min(self.reach + MAX_CHAR)];
            for character in front.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
                for variant in unicode::variants(character).filter(|variant| variant.len_utf8() > character.len_utf8())
                {
                    // Their first two bytes are few, and as rare.
                    let mut bytes = [0; MAX_CHAR];
                    variant.encode_utf8(&mut bytes);
                    if !self.literals.iter().any(|literal| literal.bytes == bytes[..2]) {
                        fallible::push(&mut self.literals, Literal::new(&bytes[..2], self.reach)?)?;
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

    /// Whether they can tell at once that a short text holds no match, as most do not.
    #[inline(always)]
    pub fn rule_out(&self, text: &[u8]) -> bool {
        let rules_out = |windows: &Windows| windows.rules_out(text) || marks_nothing(windows, text);
        text.len() <= SHORT_TEXT
            && self.literals.is_empty()
            && self.probes.is_none()
            && self.windows.iter().flatten().all(rules_out)
    }

    /// Marks the starts that may match. Returns how many hits that took, or `None` if more than `limit`.
    #[inline(always)]
    pub fn mark(&self, text: &[u8], marks: &mut Marks, limit: usize, probe_count: &mut u8) -> Option<usize> {
        // Searching for each needle costs less than the floor does.
        let limit = if self.alone.is_empty() { limit } else { limit * 2 / 3 };
        let mut left = limit;
        for windows in self.windows.iter().flatten() {
            left -= windows.mark(text, marks, left)?;
        }
        if let Some(probes) = &self.probes {
            left = left.checked_sub(probes.mark(text, marks, probe_count))?;
        }
        for Literal { bytes, before } in &self.literals {
            left = left.checked_sub(self.mark_literal(bytes, *before, text, marks))?;
        }
        Some(limit - left)
    }

    /// Like `mark`, with a search for each needle. Those adapt to the text, as windows cannot. `None` also if there are
    /// too many needles for that.
    #[inline(always)]
    pub fn mark_alone(&self, text: &[u8], marks: &mut Marks, limit: usize) -> Option<usize> {
        if self.alone.is_empty() {
            return None;
        }
        // The windows may have marked some starts before they gave up.
        marks.reset(marks.starts(), false);
        // More of a needle than this may lie in the next chunk.
        let (mut left, visible) = (limit, self.reach.max(text.len() + 1 - marks.starts().end));
        for Literal { bytes, .. } in &self.alone {
            left = left.checked_sub(self.mark_literal(&bytes[..bytes.len().min(visible)], 0, text, marks))?;
        }
        Some(limit - left)
    }

    #[inline(never)]
    fn mark_literal(&self, bytes: &[u8], before: usize, text: &[u8], marks: &mut Marks) -> usize {
        let needle = Needle::<Forward>::new(bytes, Case::ascii_if(self.ignore_case), Width::One);
        let text = Text::new(&text[..text.len().min(marks.starts().end + before + bytes.len() - 1)]);
        let (mut hints, mut from, mut hits) = (Hints::guess(&needle), marks.starts().start, 0);
        if before > 0 {
            // Most text lacks even the first byte of a longer variant.
            (hints.rarest, hints.probes) =
                (Ranked::new([0, 1, 1, 1].map(|offset| Probe::new(&needle, offset)), &needle), 1);
        }
        loop {
            let mut places = [0; 128];
            let mut matches = Matches::filling(&mut places, Width::One, 0);
            crate::single::report::search_all(text, &needle, &hints, from, true, &mut matches);
            let found = matches.found();
            for place in places[..found].iter().map(|&place| place as usize) {
                (from.max(place.saturating_sub(before))..=place).for_each(|start| marks.mark(start));
                from = place + 1;
            }
            hits += found;
            if found < places.len() {
                return hits;
            }
        }
    }
}

/// Filters a short text without a searcher's set-up. It gives up at a hit for each byte.
#[inline(never)]
fn marks_nothing(windows: &Windows, text: &[u8]) -> bool {
    if text.len() < MULTI_SHORTEST_FILTERED {
        return false;
    }
    let mut marks = Marks::new();
    marks.reset(0..SHORT_TEXT, false);
    windows.mark(text, &mut marks, text.len()).is_some() && marks.is_empty()
}

/// Moves the shorter needles to the front, if two filters would be cheaper than one, and returns how many. Otherwise
/// the shortest needle sets the window and the stride for all.
fn move_short_to_front(needles: &mut [&[u8]], collision_rate: f32) -> usize {
    let mut counts = [0; MAX_WINDOW + 1];
    needles.iter().for_each(|needle| counts[needle.len().min(MAX_WINDOW)] += 1);
    let shortest = counts.iter().position(|&count| count > 0).unwrap_or(0);
    let cost = |count: usize, len: usize| choice::best_sampling(count, len, collision_rate).2;
    let (mut best, mut short) = ((0, 0, cost(needles.len(), shortest)), 0);
    for len in (shortest + 1..=MAX_WINDOW).filter(|_| needles.len() > choice::MAX_SHUFFLED) {
        short += counts[len - 1];
        let short_cost = if short <= FEW_SHORT { SHUFFLE_COST * (4 * shortest) as f32 } else { cost(short, shortest) };
        let both = short_cost + cost(needles.len() - short, len);
        best = if short < needles.len() && both < best.2 { (short, len, both) } else { best };
    }
    let mut short = 0;
    for index in 0..needles.len() {
        if needles[index].len() < best.1 {
            needles.swap(short, index);
            short += 1;
        }
    }
    best.0
}
