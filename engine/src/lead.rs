//! The filter for a stream's seams, where a match may run off the end of the chunk.

use core::ops::ControlFlow::{self, Break, Continue};

use crate::case::Case;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Lanes, Text, Vector, too_short};

/// How many of the needle's first bytes are tested.
const LEADING: usize = 3;

/// How many bytes are looked at together: two vectors, or as many as a mask has lanes.
#[inline(always)]
pub fn window<V: Vector>() -> usize {
    (2 * V::LANES).min(64)
}

/// The needle's first bytes, and its last or the furthest that a vector's mask can reach.
#[derive(Clone, Copy, Default)]
pub struct Lead {
    offsets: [u8; LEADING + 1],
    bytes: [u8; LEADING + 1],
}

impl Lead {
    #[inline]
    pub fn new(needle: &[u8]) -> Self {
        let Some(last) = needle.len().checked_sub(1) else { return Self::default() };
        let offsets = [0, 1, 2, 63].map(|offset| last.min(offset) as u8);
        Self { offsets, bytes: offsets.map(|offset| needle[usize::from(offset)]) }
    }

    /// If no more than this many bytes follow a start that `next_start` gave, they are a proper prefix of the needle.
    #[inline(always)]
    pub fn proves(&self) -> usize {
        usize::from(self.offsets[LEADING - 1])
    }

    /// Meaningless for a needle of one byte.
    #[inline(always)]
    pub fn second_byte(&self) -> u8 {
        self.bytes[1]
    }

    /// The first start from `from` on that agrees with these bytes, as far as the chunk goes; or the chunk's length.
    #[inline(always)]
    pub fn next_start(&self, case: impl Case, chunk: &[u8], mut from: usize) -> usize {
        loop {
            match dispatch(Text::new(chunk), (self, case), NextStart { from }) {
                Break(start) => return start,
                Continue(next) => from = next,
            }
        }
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

/// Looks at one vector. Most seams need no more, and a loop in here would slow them.
struct NextStart {
    from: usize,
}

impl<C: Case> Kernel<Text<'_, Forward>, (&Lead, C)> for NextStart {
    type Output = ControlFlow<usize, usize>;

    #[inline(always)]
    fn run<V: Vector>(self, chunk: Text<Forward>, (lead, case): (&Lead, C)) -> Self::Output {
        if V::LANES <= LEADING {
            let agrees = |start: usize| {
                let mut tests = lead.offsets.into_iter().map(|offset| start + usize::from(offset)).zip(lead.bytes);
                tests.all(|(at, byte)| at >= chunk.len() || case.equal(chunk.byte(at), byte))
            };
            return Break((self.from..chunk.len()).find(|&start| agrees(start)).unwrap_or(chunk.len()));
        } else if too_short::<V>(chunk.len()) {
            return V::Narrower::call(chunk, (lead, case), self);
        }
        let Self { from } = self;
        if from >= chunk.len() {
            return Break(from);
        }
        let end = chunk.len().min(from + window::<V>());
        // A window that is too short steps back over starts that are settled.
        let start = if V::MASKED_LOADS { from } else { from.min(end - V::LANES) };
        let first = from + (!lead.ruled_out::<V>(case, chunk.first(end).after(start)).skip(from - start)).first();
        // The window's last starts are judged by the next one, which shows more of them.
        let judged = end - lead.proves();
        if end == chunk.len() || first < judged { Break(first) } else { Continue(judged) }
    }
}
