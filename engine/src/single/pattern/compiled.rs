//! A compiled needle of any width: what is worked out ahead, and the searches that use it. Offsets are in bytes.

use crate::arch::{Vector, Word};
use crate::kmp::textbook;
use crate::options::Options;
use crate::single::grams::LargeGrams;
use crate::single::head::Head;
use crate::single::hinted::{self, Found};
use crate::single::hints::Hints;
use crate::single::matches::Matches;
use crate::single::pattern::continuations::Continuations;
use crate::single::pattern::tail_probes::TailProbes;
use crate::single::probes::Ranked;
use crate::single::report;
use crate::text::{Backward, Case, Direction, Forward, Needle, Text, Width};

pub struct Compiled<'a> {
    /// In lower case, if case is ignored.
    pub(crate) needle: Needle<'a, Forward>,
    /// Knuth's table, in units.
    table: &'a [i32],
    /// The needle's longest border, in units.
    border: usize,
    pub(crate) overlapping: bool,
    pub(crate) hints: Hints<'a>,
    pub(crate) tail: TailProbes,
    pub(crate) continuations: Continuations,
}

/// Evaluates `$body` with `$size` as a constant: the number of bytes in a unit.
macro_rules! with_size {
    ($width:expr, $size:ident => $body:expr) => {
        match $width {
            Width::One => with_size!(@ 1, $size, $body),
            Width::Two => with_size!(@ 2, $size, $body),
            Width::Four => with_size!(@ 4, $size, $body),
        }
    };
    (@ $value:literal, $size:ident, $body:expr) => {{
        const $size: usize = $value;
        $body
    }};
}

impl<'a> Compiled<'a> {
    /// Keeps all three. `table` must be a zero for each unit, and `grams` empty. The length must fit an `i32`. It is
    /// `PLAIN` for bytes whose case counts, and then much quicker. The caller fills the `continuations`.
    #[inline(always)]
    pub(super) fn new<const PLAIN: bool>(
        bytes: &'a mut [u8],
        table: &'a mut [i32],
        grams: Option<&'a mut LargeGrams>,
        width: Width,
        options: Options,
    ) -> Self {
        let (case, width) =
            if PLAIN { (Case::Exact, Width::One) } else { (Case::ascii_if(options.ignore_case), width) };
        let border = with_size!(width, SIZE => {
            let (units, _) = bytes.as_chunks_mut::<SIZE>();
            if !case.is_exact() {
                units.iter_mut().for_each(|unit| *unit = fold(case, width, *unit));
            }
            textbook::fill_table(units, table, |rest, first| {
                if SIZE == 1 { others(rest.as_flattened(), first[0]) } else { 0 }
            })
        });
        let needle = Needle::new(bytes, case, width);
        let (mut hints, mut tail) = (Hints::default(), TailProbes::default());
        if needle.len() > 0 {
            hints = if PLAIN { Hints::guess_inline(&needle) } else { Hints::guess(&needle) };
            tail = TailProbes::new(&needle, hints.rarest.array());
        }
        if let Some(grams) = grams {
            grams.fill(&needle);
            hints = hints.with_grams(grams);
        }
        // Matches of a needle with no border cannot overlap, and overlapping search has the faster ways to count.
        let overlapping = !options.non_overlapping || border == 0;
        Self { needle, table, border, overlapping, hints, tail, continuations: Continuations::EMPTY }
    }

    #[inline(always)]
    pub fn width(&self) -> Width {
        self.needle.width
    }

    /// The needle's length, in units.
    #[inline(always)]
    pub fn units(&self) -> usize {
        self.table.len()
    }

    /// In units.
    pub fn period(&self) -> usize {
        self.units() - self.border
    }

    #[inline(always)]
    pub fn find(&self, haystack: &[u8]) -> Found {
        if self.units() == 0 {
            return Found::at(0);
        }
        hinted::find(Text::new(haystack), &self.needle, &self.hints)
    }

    #[inline(always)]
    pub fn rfind(&self, haystack: &[u8]) -> Option<usize> {
        if self.units() == 0 {
            return Some(haystack.len());
        }
        let (haystack, (needle, hints)) = (Text::<Backward>::new(haystack), self.directed());
        hinted::find(haystack, &needle, &hints).start().map(|start| haystack.index(start, needle.len()))
    }

    /// The needle and its hints for a search in a direction. The needle must not be empty.
    #[inline(always)]
    pub(crate) fn directed<D: Direction>(&self) -> (Needle<'a, D>, Hints<'a>) {
        let needle = Needle::new(self.needle.text.bytes(), self.needle.case, self.width());
        if !D::BACKWARD {
            return (needle, self.hints);
        }
        let rarest = Ranked::new(self.hints.rarest.array().map(|probe| probe.mirrored(needle.len())), &needle);
        (needle, Hints { rarest, head: Head::new(&needle), grams: None, ..self.hints })
    }

    /// Reports every match.
    #[inline]
    pub fn find_all(&self, haystack: &[u8], matches: &mut Matches) {
        if self.units() == 0 {
            let count = matches.room().min(self.width().units(haystack.len()) + 1);
            return matches.push_series(0, self.width().bytes(), count);
        }
        report::find_all(Text::new(haystack), &self.needle, &self.hints, 0, self.overlapping, matches);
    }

    /// How many units of a match can begin the next.
    #[inline(always)]
    pub(crate) fn after_match(&self) -> usize {
        if self.overlapping { self.border } else { 0 }
    }

    /// How many bytes after a match's start the next may begin.
    #[inline(always)]
    pub(crate) fn spacing(&self) -> usize {
        if self.overlapping { 1 } else { self.needle.len() }
    }

    /// How many units are matched after one more, given as its bytes. `matched` must not exceed the needle's length.
    #[inline(always)]
    pub fn step(&self, matched: usize, unit: &[u8]) -> usize {
        let matched = if matched == self.units() { self.after_match() } else { matched };
        with_size!(self.width(), SIZE => self.step_sized::<SIZE>(matched, unit.as_chunks().0[0]))
    }

    #[inline(always)]
    fn step_sized<const SIZE: usize>(&self, matched: usize, unit: [u8; SIZE]) -> usize {
        let needle = &self.needle.text.bytes().as_chunks::<SIZE>().0[..self.units()];
        let unit = if self.needle.case.is_exact() { unit } else { fold(Case::Ascii, self.width(), unit) };
        textbook::step(needle, self.table, matched, unit)
    }

    /// Textbook KMP, from `at` to the end of `text` or until `matches` is full. Returns where it stopped, and how many
    /// units are then matched.
    #[inline(never)]
    pub(crate) fn steps(
        &self,
        text: &[u8],
        mut at: usize,
        mut matched: usize,
        matches: &mut Matches,
    ) -> (usize, usize) {
        with_size!(self.width(), SIZE => for &unit in text[at..].as_chunks::<SIZE>().0 {
            (at, matched) = (at + SIZE, self.step_sized(matched, unit));
            if matched == self.units() {
                matches.push(at.wrapping_sub(self.needle.len()));
                matched = self.after_match();
                if matches.room() == 0 {
                    break;
                }
            }
        });
        (at, matched)
    }
}

/// How many bytes at the front are not `byte`.
#[inline(always)]
fn others(text: &[u8], byte: u8) -> usize {
    let (words, rest) = text.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        if let Some(lane) = Word(u64::from_le_bytes(word)).xor(Word::splat(byte)).first_zero() {
            return index * Word::LANES + lane;
        }
    }
    words.len() * Word::LANES + rest.iter().take_while(|&&other| other != byte).count()
}

#[inline(always)]
fn fold<const SIZE: usize>(case: Case, width: Width, mut unit: [u8; SIZE]) -> [u8; SIZE] {
    let low = if SIZE == 1 { 0 } else { width.low_byte() };
    if SIZE == 1 || width.holds_value(&unit, low) {
        unit[low] = case.fold(unit[low]);
    }
    unit
}
