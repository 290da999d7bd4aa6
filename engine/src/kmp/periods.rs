//! The failure function in O(log m) space, for searches that may not allocate (Galil and Seiferas; Crochemore and
//! Rytter).
//!
//! After `matched` bytes, KMP shifts by the smallest period of `needle[..matched]`. If that period is more than half
//! of `matched`, shifting by half and forgetting the match is safe, and pays for the bytes compared. So only the
//! prefixes that repeat at least twice need storing, and there are few.
//!
//! Every length here is in bytes, and a whole number of units.

use crate::list::AnyList;
use crate::steps;
use crate::text::{Direction, Needle, Width, common_prefix};

/// The most runs that a needle shorter than `2^bits` can have. Each period is at least the sum of the two before it
/// (the three squares lemma), and at most half the needle. So they grow like Fibonacci numbers: 1.44 terms a bit.
pub const fn most_runs(bits: u32) -> usize {
    bits as usize * 145 / 100
}

/// Every prefix from `2 * period` to `reach` bytes long has `period` as its smallest period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub period: usize,
    pub reach: usize,
}

/// How far a search may move after some bytes have matched and no more can.
#[derive(Debug, PartialEq)]
pub enum Shift {
    /// Move this far, and start from nothing.
    Forget(usize),
    /// Move by this period. The rest of the bytes still match.
    Keep(usize),
}

/// Each call must be given the same list of runs, empty at first, with room for the needle's `most_runs`.
#[derive(Default)]
pub struct Periods {
    /// The runs are found by searching the needle in itself, only as far as needed. That search has settled the starts
    /// up to `searched`, and has `matched` bytes at the next.
    searched: usize,
    matched: usize,
}

impl Periods {
    /// Whether the shift after `matched` bytes is there to be looked up.
    #[inline(always)]
    pub fn are_known(&self, matched: usize) -> bool {
        self.searched >= matched / 2
    }

    /// The shift after `matched` bytes: either the whole needle, or a prefix that a mismatch ended.
    #[inline(always)]
    pub fn shift<D: Direction>(&mut self, needle: &Needle<D>, runs: &mut AnyList<Run>, matched: usize) -> Shift {
        if !self.are_known(matched) {
            self.find_runs(needle, runs, matched / 2);
        }
        Self::known_shift(runs, needle.width, matched)
    }

    #[inline(always)]
    fn known_shift(runs: &[Run], width: Width, matched: usize) -> Shift {
        // The i-th period is at least i, so the shift pays for this loop.
        for &Run { period, reach } in runs {
            steps::take(1);
            if 2 * period > matched {
                break;
            } else if matched == reach {
                return Shift::Keep(period);
            } else if matched < reach {
                // The needle keeps its period here and the text did not, so no earlier start can get past that unit.
                return Shift::Forget(matched - period + width.bytes());
            }
        }
        Shift::Forget(width.round_down(matched / 2) + width.bytes())
    }

    #[inline(never)]
    fn find_runs<D: Direction>(&mut self, needle: &Needle<D>, runs: &mut AnyList<Run>, longest_period: usize) {
        let Needle { text, width, .. } = *needle;
        while self.searched < longest_period {
            let start = self.searched + width.bytes();
            let equal = common_prefix(needle, text.after(start + self.matched), text.after(self.matched));
            self.matched += width.round_down(equal);
            let reach = start + self.matched;
            if self.matched >= start && runs.last().is_none_or(|last| reach > last.reach) {
                runs.push(Run { period: start, reach });
            }
            match Self::known_shift(runs, width, self.matched) {
                Shift::Forget(shift) => (self.searched, self.matched) = (self.searched + shift, 0),
                Shift::Keep(period) => (self.searched, self.matched) = (self.searched + period, self.matched - period),
            }
        }
    }
}
