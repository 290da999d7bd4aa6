//! The filter for a stream's seams, where a match may run off the end of the chunk.

use core::ops::ControlFlow::{self, Break, Continue};

use crate::case::Case;
use crate::matches::Matches;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Lanes, Text, Vector, Word, too_short};

/// How many of the needle's first bytes are tested.
const LEADING: usize = 3;

/// How many bytes are looked at together: two vectors, or as many as a mask has lanes.
#[inline(always)]
pub fn window<V: Vector>() -> usize {
    (2 * V::LANES).min(64)
}

/// The needle's first bytes, and its last or the furthest that a mask can reach.
#[derive(Clone, Copy, Default)]
pub struct Lead {
    offsets: [u8; LEADING + 1],
    bytes: [u8; LEADING + 1],
    proves: u8,
    /// Whether it tests the whole needle, and each start that passes is to be reported.
    decides: bool,
}

impl Lead {
    #[inline]
    pub fn new(needle: &[u8], overlapping: bool) -> Self {
        let Some(last) = needle.len().checked_sub(1) else { return Self::default() };
        let offsets = [0, 1, 2, 63].map(|offset| last.min(offset) as u8);
        let bytes = offsets.map(|offset| needle[usize::from(offset)]);
        Self { offsets, bytes, proves: last.min(LEADING) as u8, decides: overlapping && last <= LEADING }
    }

    /// If no more than this many bytes follow a start that passes, they are a proper prefix of the needle.
    #[inline(always)]
    pub fn proves(&self) -> usize {
        self.proves.into()
    }

    #[inline(always)]
    pub fn decides(&self) -> bool {
        self.decides
    }

    /// Meaningless for a needle of one byte.
    #[inline(always)]
    pub fn second_byte(&self) -> u8 {
        self.bytes[1]
    }

    /// The first start from `from` on that agrees with these bytes, as far as the chunk goes; or the chunk's length.
    /// If it `decides`, it reports and passes the matches on the way, but leaves room for one more.
    #[inline(always)]
    pub fn next_start(&self, case: impl Case, chunk: &[u8], mut from: usize, matches: &mut Matches) -> usize {
        loop {
            match dispatch(Text::new(chunk), (from, &mut *matches), NextStart(self, case)) {
                Break(start) => return start,
                Continue(next) => from = next,
            }
        }
    }

    #[inline(always)]
    fn agrees(&self, case: impl Case, text: Text<Forward>) -> bool {
        let mut tests = self.offsets.into_iter().map(usize::from).zip(self.bytes);
        tests.all(|(offset, byte)| offset >= text.len() || case.equal(text.byte(offset), byte))
    }

    /// The starts in `window` that disagree with these bytes. What lies past it counts as agreeing.
    /// It must not be `too_short`, nor longer than `window::<V>()`.
    #[inline(always)]
    pub fn ruled_out<V: Vector>(&self, case: impl Case, window: Text<Forward>) -> Lanes<Forward> {
        // The same loads serve every byte, by shifting masks.
        let mut ruled_out = window.unequal::<V>(case, self.bytes[0]);
        for index in 1..self.bytes.len() {
            ruled_out = ruled_out | window.unequal::<V>(case, self.bytes[index]).skip(self.offsets[index].into());
        }
        ruled_out
    }
}

/// Looks at one window. Most seams need no more, and a loop in here would slow them.
struct NextStart<'a, C>(&'a Lead, C);

impl<C: Case> Kernel<Text<'_, Forward>, (usize, &mut Matches<'_>)> for NextStart<'_, C> {
    type Output = ControlFlow<usize, usize>;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: Text<Forward>, (from, matches): (usize, &mut Matches)) -> Self::Output {
        let Self(lead, case) = self;
        if V::LANES > Word::LANES && too_short::<V>(chunk.len()) {
            return V::Narrower::call(chunk, (from, matches), self);
        } else if from >= chunk.len() {
            return Break(from);
        } else if too_short::<V>(chunk.len()) {
            return Break(
                (from..chunk.len()).find(|&start| lead.agrees(case, chunk.after(start))).unwrap_or(chunk.len()),
            );
        }
        let end = chunk.len().min(from + window::<V>());
        // A window that is too short steps back over starts that are settled.
        let start = if V::MASKED_LOADS { from } else { from.min(end - V::LANES) };
        let passed = !lead.ruled_out::<V>(case, chunk.first(end).after(start)).skip(from - start);
        // The window's last starts are judged by the next one, which shows more of them.
        let judged = (end - from).saturating_sub(lead.proves());
        let mut first = passed.first();
        if first < judged && lead.decides && matches.room() > judged {
            report(passed & Lanes::first_n::<V>(judged), from, matches);
            first = passed.without_first_n(judged).first();
        }
        if end == chunk.len() || first < judged { Break(from + first) } else { Continue(from + judged) }
    }
}

#[inline(always)]
fn report(mut starts: Lanes<Forward>, from: usize, matches: &mut Matches) {
    while starts.any() {
        matches.push(from + starts.first());
        starts = starts.without_first();
    }
}
