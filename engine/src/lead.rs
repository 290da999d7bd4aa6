//! The filter for a stream's seams, where a match may run off the end of the chunk.

use core::ops::ControlFlow::{self, Break, Continue};

use crate::case::Case;
use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Lanes, Text, Vector, too_short};

/// How many of the needle's first bytes are tested.
const LEADING: usize = 3;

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
            match dispatch(NextStart { from }, Text::new(chunk), (self, case)) {
                Break(start) => return start,
                Continue(next) => from = next,
            }
        }
    }

    /// One load serves every byte, by shifting masks. What lies past it counts as agreeing.
    #[inline(always)]
    fn first_in_vector<V: Vector>(&self, case: impl Case, chunk: Text<Forward>, at: usize) -> usize {
        let window = Lanes::<Forward>::first_n::<V>(V::LANES.min(chunk.len() - at));
        let mut ruled_out = !chunk.equal::<V>(case, at, self.bytes[0]);
        for index in 1..self.bytes.len() {
            let unequal = window & !chunk.equal::<V>(case, at, self.bytes[index]);
            ruled_out = ruled_out | unequal.skip(self.offsets[index].into());
        }
        (!ruled_out).first()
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
            return V::Narrower::call(self, chunk, (lead, case));
        }
        let Self { from } = self;
        if from >= chunk.len() {
            return Break(from);
        }
        let first = lead.first_in_vector::<V>(case, chunk, from);
        if chunk.len() - from <= V::LANES {
            return Break(chunk.len().min(from + first));
        }
        // The vector's last starts are judged by the next one, which shows more of them.
        let judged = V::LANES - lead.proves();
        if first < judged { Break(from + first) } else { Continue(from + judged) }
    }
}
