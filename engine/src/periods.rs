//! The failure function in O(log m) space, for searches that may not allocate (Galil and Seiferas; Crochemore and
//! Rytter).
//!
//! After `matched` bytes, KMP shifts by the smallest period of `needle[..matched]`. If that period is more than half
//! of `matched`, shifting by half and forgetting the match is safe, and pays for the bytes compared. So only the
//! prefixes that repeat at least twice need storing, and there are few.

use crate::case::Case;
use crate::list::AnyList;
use crate::simd::{Direction, Needle, common_prefix};
use crate::steps;

/// The most runs that a needle shorter than `2^bits` can have. Each period is at least the sum of the two before it
/// (the three squares lemma), and at most half the needle. So they grow like Fibonacci numbers: 1.44 terms a bit.
pub const fn most_runs(bits: u32) -> usize {
    bits as usize * 145 / 100
}

/// Every prefix from `2 * period` to `reach` bytes long has `period` as its smallest period.
#[derive(Clone, Copy)]
pub struct Run {
    period: usize,
    reach: usize,
}

/// How far a search may move after some bytes have matched and no more can.
#[derive(Debug, PartialEq)]
pub enum Shift {
    /// Move this far, and start from nothing.
    Forget(usize),
    /// Move by this period. The rest of the bytes still match.
    Keep(usize),
}

pub struct Periods<'a> {
    runs: &'a mut AnyList<Run>,
    /// The runs are found by searching the needle in itself, only as far as needed. That search has reached the
    /// start `searched + 1`, with `matched` bytes.
    searched: usize,
    matched: usize,
}

impl<'a> Periods<'a> {
    /// `runs` must be empty, with room for the needle's `most_runs`.
    #[inline(always)]
    pub fn new(runs: &'a mut AnyList<Run>) -> Self {
        Self { runs, searched: 0, matched: 0 }
    }

    /// Whether the shift after `matched` bytes is there to be looked up.
    #[inline(always)]
    pub fn are_known(&self, matched: usize) -> bool {
        self.searched >= matched / 2
    }

    /// The shift after `matched` bytes: either the whole needle, or a prefix that a mismatch ended.
    #[inline(always)]
    pub fn shift<D: Direction, C: Case>(&mut self, needle: Needle<D, C>, matched: usize) -> Shift {
        if !self.are_known(matched) {
            self.find_runs(needle, matched / 2);
        }
        self.known_shift(matched)
    }

    #[inline(always)]
    fn known_shift(&self, matched: usize) -> Shift {
        // The i-th period is at least i, so the shift pays for this walk.
        for &Run { period, reach } in self.runs.iter() {
            steps::take(1);
            if 2 * period > matched {
                break;
            } else if matched == reach {
                return Shift::Keep(period);
            } else if matched < reach {
                // The needle keeps its period here and the text did not, so no earlier start can get past that byte.
                return Shift::Forget(matched - period + 1);
            }
        }
        Shift::Forget(matched / 2 + 1)
    }

    #[inline(never)]
    fn find_runs<D: Direction, C: Case>(&mut self, needle: Needle<D, C>, longest_period: usize) {
        let Needle { text, case } = needle;
        while self.searched < longest_period {
            let start = self.searched + 1;
            self.matched += common_prefix(case, text.after(start + self.matched), text.after(self.matched));
            let reach = start + self.matched;
            if self.matched >= start && self.runs.last().is_none_or(|last| reach > last.reach) {
                self.runs.push(Run { period: start, reach });
            }
            match self.known_shift(self.matched) {
                Shift::Forget(shift) => (self.searched, self.matched) = (self.searched + shift, 0),
                Shift::Keep(period) => (self.searched, self.matched) = (self.searched + period, self.matched - period),
            }
        }
    }
}
