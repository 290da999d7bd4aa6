//! Says which rows of a column hold a match. The rows are filtered as one text, and only a candidate needs its row.

use super::Set;
use super::filter::candidates::{Candidates, Next};
use super::tuning::{CANDIDATE_COST, FIRST_BLOCK, LONG_ROW};
use super::walk::Input;
use crate::error::Error;
use crate::steps;

impl Set {
    /// Whether offsets in units never fall, and lie within the data.
    pub fn check_offsets<O: Copy + Into<i64>>(&self, data: &[u8], offsets: &[O]) -> Result<(), Error> {
        let (Some(&first), Some(&last)) = (offsets.first(), offsets.last()) else { return Ok(()) };
        // With no branch in it, the loop is vectorised. A negative offset or difference sets the sign bit.
        let signs = offsets
            .iter()
            .zip(&offsets[1..])
            .fold(first.into(), |signs, (&a, &b)| signs | b.into() | b.into().wrapping_sub(a.into()));
        if signs >= 0 && last.into() as u64 <= self.width.units(data.len()) as u64 {
            Ok(())
        } else {
            Err(Error::Argument)
        }
    }

    /// Calls `on_row` with the index of each row that holds a match. Row i lies between offsets i and i + 1. It panics
    /// if they do not pass `check_offsets`.
    #[inline(always)]
    pub fn matching_rows<O: Copy + Into<i64>>(&self, data: &[u8], offsets: &[O], mut on_row: impl FnMut(usize)) {
        let offset = |row: usize| (offsets[row].into() as usize) << self.width.log2();
        let Some(rows @ 1..) = offsets.len().checked_sub(1) else { return };
        let input = Input::whole(&data[..offset(rows)]);
        let (mut candidates, mut row) = (Candidates::new(self, &input, offset(0), FIRST_BLOCK), 0);
        while row < rows {
            let (start, is_floor) = match candidates.next(offset(row)) {
                Next::Candidate(start) => (start, false),
                Next::Floor(starts) if starts.start >= input.text.len() => return,
                Next::Floor(starts) => (starts.start, true),
                Next::Unfiltered(_) => {
                    candidates.filter(self, input.text, offset(row));
                    continue;
                }
            };
            let unit = self.width.units(start) as i64;
            let Some(passed) = offsets[row + 1..].iter().position(|&end| end.into() > unit) else { return };
            steps::take(passed + 1);
            row += passed;
            if self.row_contains(&data[offset(row)..offset(row + 1)], start - offset(row)) {
                on_row(row);
            } else if !is_floor {
                candidates.pay(self, start, CANDIDATE_COST + (offset(row + 1) - start).min(LONG_ROW) * self.floor_cost);
            }
            row += 1;
        }
    }

    /// `contains`, where no match starts before `from`.
    #[inline(always)]
    fn row_contains(&self, row: &[u8], from: usize) -> bool {
        if self.reader.is_some() || row.len() - from > LONG_ROW {
            return self.contains(row);
        }
        let (passed, _, state) = self.automaton.run(0, &row[from..]);
        passed < row.len() - from || self.automaton.has_matched(state / 2)
    }
}
