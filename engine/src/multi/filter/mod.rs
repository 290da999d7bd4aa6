//! Rules out starts. It may pass any start at all, since a walk confirms each.
//!
//! A few keys are found by a shuffle. Many are found by a table of their q-grams, before which a sieve may rule out whole
//! stretches of text; or if they are whole words, by a table of those. A few keys that do not suit a table have a shuffle
//! of their own.

#[allow(unsafe_code)]
pub mod grams;
#[allow(unsafe_code)]
pub mod shuffle;
pub mod sieve;
pub mod words;

use core::ops::ControlFlow::{self, Break, Continue};
use core::ops::Range;

use grams::Grams;
use shuffle::Shuffle;
use sieve::Sieve;
use words::Words;

use super::image::Fields;
use super::tuning::{LONGEST_WINDOW, MOST_WALKS};
use crate::arch::{Kernel, Vector, WORDS, align_frame, dispatch};
use crate::list::List;
use crate::text::Width;

/// A shuffle's probes all lie within this many symbols of a start.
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

    #[inline(always)]
    fn from(self, start: usize) -> Self {
        Self { bytes: &self.bytes[start..], ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Filter<'a> {
    sieve: Option<Sieve<'a>>,
    words: Option<Words<'a>>,
    /// These two find the same keys. The shuffle is used if there is one, and the CPU has shuffles. With neither, and no
    /// words, every start passes.
    grams: Option<Grams<'a>>,
    shuffle: Option<Shuffle<'a>>,
    /// The keys that the above leave out.
    others: Option<Shuffle<'a>>,
    /// Of 64 starts, those at which a unit begins.
    unit_starts: u64,
}

impl<'a> Filter<'a> {
    pub fn read(fields: &mut Fields<'a>, width: Width) -> Option<Self> {
        Some(Self {
            sieve: fields.optional(Sieve::read)?,
            words: fields.optional(Words::read)?,
            grams: fields.optional(Grams::read)?,
            shuffle: fields.optional(Shuffle::read)?,
            others: fields.optional(Shuffle::read)?,
            unit_starts: u64::MAX / ((1 << width.bytes()) - 1),
        })
    }

    /// Lists the starts in a range that pass, in order, and counted from its front, where a unit must begin. It stops
    /// once it has a window's worth, and returns how far it came.
    #[inline(always)]
    pub fn find_starts(&self, symbols: Symbols, range: Range<usize>, starts: &mut Starts) -> usize {
        debug_assert!(starts.is_empty() && range.end <= symbols.bytes.len());
        let symbols = symbols.from(range.start);
        let mut window = Window { symbols, end: range.len(), unit_starts: self.unit_starts, starts };
        match (&self.shuffle, &self.words) {
            (Some(_), _) => dispatch(self, &mut window, ByShuffle),
            (None, Some(words)) => dispatch(self, &mut window, ByWords(words)),
            (None, None) => dispatch(self, &mut window, ByGrams),
        }
        range.start + window.end
    }
}

/// Collects the starts that pass.
struct Window<'a> {
    symbols: Symbols<'a>,
    /// The starts before this are to be tested. It moves nearer as the window fills.
    end: usize,
    unit_starts: u64,
    starts: &'a mut Starts,
}

impl Window<'_> {
    /// Takes a bit for each of the 64 starts from `first` on, which is where a unit begins. Breaks once it has ended.
    #[inline(always)]
    fn push<V: Vector>(&mut self, first: usize, passed: u64) -> ControlFlow<()> {
        let Some(left @ 1..) = self.end.checked_sub(first) else { return Break(()) };
        let passed = passed & self.unit_starts & V::low_bits(left.min(64));
        if passed != 0 {
            if self.starts.is_empty() {
                self.end = self.end.min(first + LONGEST_WINDOW);
            }
            self.starts.push_bits(first as u32, passed);
            if self.starts.len() >= MOST_WALKS {
                self.end = self.end.min(first + 64);
                return Break(());
            }
        }
        Continue(())
    }
}

struct ByShuffle;

impl Kernel<&Filter<'_>, &mut Window<'_>> for ByShuffle {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, filter: &Filter, window: &mut Window) {
        match &filter.shuffle {
            Some(shuffle) if V::SHUFFLES => _ = shuffle.scan::<V>(filter.others.as_ref(), window),
            _ => V::call_apart(filter, window, ByGrams),
        }
    }
}

struct ByWords<'a>(&'a Words<'a>);

impl Kernel<&Filter<'_>, &mut Window<'_>> for ByWords<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, filter: &Filter, window: &mut Window) {
        align_frame::<V>();
        _ = self.0.scan::<V>(filter.others.as_ref(), window);
    }
}

struct ByGrams;

impl Kernel<&Filter<'_>, &mut Window<'_>> for ByGrams {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, filter: &Filter, window: &mut Window) {
        if let Some(grams) = filter.grams.as_ref().filter(|_| V::SHUFFLES || filter.others.is_none()) {
            _ = grams.scan::<V>(filter.sieve.as_ref(), filter.others.as_ref(), window);
            return;
        }
        let mut first = 0;
        while window.push::<V>(first, u64::MAX).is_continue() {
            first += 64;
        }
    }
}
