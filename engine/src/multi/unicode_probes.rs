//! The filter for a lone needle in Unicode case: probes that pass every spelling of the same length.

use core::ops::{Range, RangeInclusive};

use super::choice::for_each_variant;
use super::marks::Marks;
use super::tuning::{BYTES_PER_UNICODE_MISS, CREDIT};
use crate::single::floor::FLOOR_LEN;
use crate::single::hints::Hints;
use crate::single::long_scan::LongScan;
use crate::single::probe_list::ProbeList;
use crate::single::probes::{RANKED, WithinNeedle};
use crate::single::rarity::COMMONNESS;
use crate::steps;
use crate::text::{Case, Forward, Needle, Text, Width, unicode};

pub const FEWEST_PROBES: usize = 2;
/// A shorter piece of the needle may have no rare bytes.
const SHORTEST_PIECE: usize = 8;

pub struct UnicodeProbes {
    /// From `FEWEST_PROBES` up to `RANKED`, on the rarest bytes of one piece of the needle.
    probes: [ProbeList; RANKED + 1 - FEWEST_PROBES],
    /// How far before that piece a match may start.
    before: RangeInclusive<usize>,
    /// Whether the piece has characters with longer variants, whose matches the probes then miss.
    pub misses_longer_variants: bool,
}

impl UnicodeProbes {
    pub fn new(needle: &[u8]) -> Self {
        let front = needle.len().min(FLOOR_LEN);
        let (piece, growth) = fixed_length_piece(&needle[..front]);
        if piece.len() >= front.min(SHORTEST_PIECE) {
            let before = piece.start..=piece.start + growth;
            Self { probes: ranked(&needle[piece]), before, misses_longer_variants: false }
        } else {
            Self { probes: ranked(needle), before: 0..=0, misses_longer_variants: true }
        }
    }

    /// How many bytes from a start they look at.
    pub fn reach(&self) -> usize {
        self.before.end() + self.probes[0].needle_len()
    }

    /// Marks the starts that pass every probe, and returns how many hits there were. It scans with `count` probes, and
    /// raises that if too many candidates fail the others.
    #[inline(never)]
    pub fn mark(&self, text: &[u8], marks: &mut Marks, count: &mut u8) -> usize {
        let ([.., all], starts) = (&self.probes, marks.starts());
        let end = (starts.end + self.before.end()).min((text.len() + 1).saturating_sub(all.needle_len()));
        let (mut scan, mut from, mut hits) = (LongScan::<Forward>::new(true), starts.start + self.before.start(), 0);
        while from < end {
            let mut misses = 0;
            scan.advance(Text::new(text), &self.probes[usize::from(*count) - FEWEST_PROBES], from, end, false);
            scan.candidates.take_while(from, |at| {
                steps::take(RANKED);
                if all.iter().all(|probe| probe.passes(text[at + probe.offset()])) {
                    (at.saturating_sub(*self.before.end())..=at - self.before.start()).for_each(|at| marks.mark(at));
                    hits += 1;
                } else {
                    misses += 1;
                }
                Some(at)
            });
            if usize::from(*count) < RANKED && misses > CREDIT + (scan.tested() - from) / BYTES_PER_UNICODE_MISS {
                *count += 1;
            }
            from = scan.tested();
        }
        hits
    }
}

/// The longest piece in which no character has a longer variant, and how much the characters before it can grow.
fn fixed_length_piece(needle: &[u8]) -> (Range<usize>, usize) {
    let (mut best, mut piece, mut growth) = ((0..0, 0), 0..0, 0);
    for character in needle.utf8_chunks().take(1).flat_map(|chunk| chunk.valid().chars()) {
        let longest = unicode::variants(character).map(char::len_utf8).fold(0, usize::max);
        piece.end += character.len_utf8();
        if longest > character.len_utf8() {
            (piece.start, growth) = (piece.end, growth + longest - character.len_utf8());
        } else if piece.len() > best.0.len() {
            best = (piece.clone(), growth);
        }
    }
    best
}

fn ranked(needle: &[u8]) -> [ProbeList; RANKED + 1 - FEWEST_PROBES] {
    let len = needle.len().min(FLOOR_LEN);
    let (mut commonest, mut ignored) = ([0; FLOOR_LEN], [0; FLOOR_LEN]);
    commonest[..len].copy_from_slice(&needle[..len]);
    for_each_variant(needle, 0, len, &mut |at, variant| {
        for (at, &byte) in (at..len).zip(variant) {
            ignored[at] |= byte ^ needle[at];
            commonest[at] = core::cmp::max_by_key(commonest[at], byte, |&byte| COMMONNESS[usize::from(byte)]);
        }
    });
    let front = Needle::<Forward>::new(&commonest[..len], Case::Ascii, Width::One);
    let rarest = Hints::guess(&front).rarest;
    core::array::from_fn(|more| {
        let mut probes = ProbeList::new(&front);
        rarest[..FEWEST_PROBES + more].iter().for_each(|probe| probes.add(probe.ignoring(ignored[probe.offset()])));
        probes
    })
}
