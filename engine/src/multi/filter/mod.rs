//! Rules out starts. It may pass any start at all, since a walk confirms each.
//!
//! A few keys are found by a shuffle, and many by a table of their q-grams. Keys that are too short for either have a
//! shuffle of their own. If every key holds one rare byte, only the text near that byte is filtered at all.

#[allow(unsafe_code)]
pub mod grams;
pub mod rare_byte;
pub mod shuffle;

use core::ops::Range;

use grams::Grams;
use rare_byte::RareByte;
use shuffle::Shuffle;

use super::image::Fields;
use super::tuning::{LONGEST_WINDOW, MOST_WALKS};
use crate::arch::{Kernel, Vector, WORDS, dispatch};
use crate::list::List;
use crate::steps;
use crate::text::Width;

/// The starts that are filtered at once. Each part of the filter gives a bit for each, 64 to a word.
const STRIP: usize = 256;
type Passed = [u64; STRIP / 64];
/// No test of a start reads this far beyond it.
pub const REACH: usize = 16;

/// The room for a window's starts: one more word of them than it wants, and some for the walks to work in.
pub const STARTS_ROOM: usize = MOST_WALKS + 64 + 2 * WORDS;
pub type Starts = List<u32, STARTS_ROOM>;

/// A chunk of symbols.
#[derive(Clone, Copy)]
pub struct Symbols<'a> {
    pub bytes: &'a [u8],
    /// If more may follow, a start passes wherever its key could go on in those.
    pub is_last: bool,
}

impl<'a> Symbols<'a> {
    pub fn last(bytes: &'a [u8]) -> Self {
        Self { bytes, is_last: true }
    }
}

/// Some starts to test.
#[derive(Clone, Copy)]
struct Strip<'a> {
    /// The symbols from the first start on. There are `REACH` more than `words` words' worth, padded if need be.
    bytes: &'a [u8],
    len: usize,
    words: usize,
    /// How many of the symbols are known. Any value may follow those.
    known: usize,
}

#[derive(Clone, Copy)]
pub struct Filter<'a> {
    rare_byte: Option<RareByte>,
    /// These two find the same keys. The shuffle is used if there is one, and the CPU has shuffles.
    grams: Option<Grams<'a>>,
    shuffle: Option<Shuffle<'a>>,
    short_keys: Option<Shuffle<'a>>,
    passes_all: bool,
    width: Width,
}

impl<'a> Filter<'a> {
    pub fn read(fields: &mut Fields<'a>, width: Width) -> Option<Self> {
        Some(Self {
            passes_all: fields.number()? != 0,
            rare_byte: fields.optional(RareByte::read)?,
            grams: fields.optional(Grams::read)?,
            shuffle: fields.optional(Shuffle::read)?,
            short_keys: fields.optional(Shuffle::read)?,
            width,
        })
    }

    /// Lists the starts in a range that pass, in order, and counted from its front, where a unit must begin. It stops
    /// once it has a window's worth, and returns how far it came.
    #[inline(always)]
    pub fn find_starts(&self, symbols: Symbols, range: Range<usize>, starts: &mut Starts) -> usize {
        self.scan(symbols, range, MOST_WALKS, starts)
    }

    /// The same, but it stops soon after the first.
    #[inline(always)]
    pub fn find_first_starts(&self, symbols: Symbols, range: Range<usize>, starts: &mut Starts) -> usize {
        self.scan(symbols, range, 1, starts)
    }

    #[inline(always)]
    fn scan(&self, symbols: Symbols, range: Range<usize>, enough: usize, starts: &mut Starts) -> usize {
        debug_assert!(starts.is_empty() && range.end <= symbols.bytes.len() && enough <= MOST_WALKS);
        let rest = Symbols { bytes: &symbols.bytes[range.start..], ..symbols };
        range.start + dispatch(self, starts, Scan { symbols: rest, end: range.len(), enough })
    }

    #[inline(always)]
    fn test<V: Vector>(&self, strip: Strip) -> Passed {
        let mut passed = Passed::default();
        let lacks_shuffles =
            !V::SHUFFLES && (self.short_keys.is_some() || self.shuffle.is_some() && self.grams.is_none());
        if self.passes_all || lacks_shuffles {
            return passed.map(|_| u64::MAX);
        }
        let shuffle = self.shuffle.as_ref().filter(|_| V::SHUFFLES);
        if let (None, Some(grams)) = (shuffle, &self.grams) {
            passed = grams.test::<V>(strip, self.width);
        }
        for shuffle in [shuffle, self.short_keys.as_ref()].into_iter().flatten() {
            shuffle.test::<V>(strip, &mut passed);
        }
        passed
    }
}

/// Filters the starts before `end`, until `enough` have passed.
struct Scan<'a> {
    symbols: Symbols<'a>,
    end: usize,
    enough: usize,
}

impl Kernel<&Filter<'_>, &mut Starts> for Scan<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, filter: &Filter, starts: &mut Starts) -> usize {
        let Self { symbols, mut end, enough } = self;
        let unit_starts = [u64::MAX, u64::MAX / 0b11, u64::MAX / 0b1111][filter.width.log2() as usize];
        let mut at = 0;
        while at < end {
            let mut len = STRIP.min(end - at);
            if let Some(rare_byte) = filter.rare_byte {
                let near = rare_byte.next_starts::<V>(symbols, at..end);
                at = filter.width.round_down(near.start);
                len = (near.end - at).next_multiple_of(64).min(STRIP).min(end - at);
            }

            let rest = &symbols.bytes[at..];
            let known = if symbols.is_last { usize::MAX } else { rest.len() };
            let mut strip = Strip { bytes: rest, len, words: len.div_ceil(64), known };
            let mut padded;
            if rest.len() < 64 * strip.words + REACH {
                padded = [0; STRIP + REACH];
                padded[..rest.len()].copy_from_slice(rest);
                strip.bytes = &padded;
            }
            steps::take(len.div_ceil(8));
            let passed = filter.test::<V>(strip);

            if passed == [0; _] {
                at += len;
                continue;
            }
            for &passed in &passed[..strip.words] {
                let count = 64.min(end - at);
                let passed = passed & unit_starts & V::low_bits(count);
                if starts.is_empty() && passed != 0 {
                    end = end.min(at + LONGEST_WINDOW);
                }
                starts.push_bits(at as u32, passed);
                at += count;
                if starts.len() >= enough || at == end {
                    return at;
                }
            }
        }
        end
    }
}
