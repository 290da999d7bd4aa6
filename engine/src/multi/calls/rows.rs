//! The calls on the rows of a column. Where they can, they search the rows as one text.

use core::ops::ControlFlow::Continue;

use super::Tally;
use super::buffer::Needs;
use crate::error::Error;
use crate::multi::search::{Candidates, Wanted};
use crate::multi::tuning::FEW_ENDING;
use crate::multi::{Match, Set};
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
        if signs >= 0 && last.into() as u64 <= self.width().units(data.len()) as u64 {
            Ok(())
        } else {
            Err(Error::Argument)
        }
    }

    /// Calls `on_row` with the index of each row that holds a match. Row i lies between offsets i and i + 1. It panics
    /// if they do not pass `check_offsets`.
    #[inline(always)]
    pub fn matching_rows<O: Copy + Into<i64>>(&self, data: &[u8], offsets: &[O], mut on_row: impl FnMut(usize)) {
        let layout = self.layout();
        let offset = |row: usize| (offsets[row].into() as usize) << self.width().log2();
        let Some(rows @ 1..) = offsets.len().checked_sub(1) else { return };
        if !layout.is_plain() {
            return (0..rows).filter(|&row| self.contains(&data[offset(row)..offset(row + 1)])).for_each(on_row);
        }

        let mut candidates = Candidates::new(layout, &data[..offset(rows)]);
        let mut from = offset(0);
        let mut row = 0;
        let mut spent = 0;
        while let Some(start) = candidates.next(from) {
            let unit = self.width().units(start) as i64;
            let Some(passed) = offsets[row + 1..].iter().position(|&end| end.into() > unit) else { return };
            steps::take(passed + 1);
            row += passed;

            let rest = &data[start..offset(row + 1)];
            let has_match = if layout.can_afford(spent, start - offset(0)) {
                let (read, key) = layout.trie.longest_prefix(rest);
                spent += read;
                if key.is_none() {
                    continue;
                }
                true
            } else {
                self.contains(rest)
            };
            if has_match {
                on_row(row);
            }
            from = offset(row + 1);
        }
    }
}

impl Set {
    /// Hands over each row's index with each of its matches, whose offsets count from the row's start. The offsets must
    /// pass `check_offsets`, as for the two calls below.
    pub fn scan_rows(&self, data: &[u8], offsets: &[i64], on_match: &mut dyn FnMut(usize, Match)) -> Result<(), Error> {
        self.search_rows(data, offsets, Wanted::ALL, on_match)
    }

    /// Adds each row's matches to its count.
    pub fn count_rows(&self, data: &[u8], offsets: &[i64], counts: &mut [u64]) -> Result<(), Error> {
        let automaton = &self.layout().automaton;
        self.search_rows(data, offsets, Wanted::LONGEST, &mut |row, found| {
            counts[row] += automaton.matches_with(found.needle)
        })
    }

    pub fn tally_rows(&self, data: &[u8], offsets: &[i64], tally: &mut Tally) -> Result<(), Error> {
        self.search_rows(data, offsets, Wanted::LONGEST, &mut |_, found| tally.add(found.needle))
    }

    fn search_rows(
        &self,
        data: &[u8],
        offsets: &[i64],
        wanted: Wanted,
        on_match: &mut dyn FnMut(usize, Match),
    ) -> Result<(), Error> {
        let (layout, width) = (self.layout(), self.width());
        let offset = |row: usize| (offsets[row] as usize) << width.log2();
        let Some(rows @ 1..) = offsets.len().checked_sub(1) else { return Ok(()) };

        // Rows can be searched together only if no match changes another, and few can cross a row's start.
        if layout.rules.is_some() || !self.options().overlaps() || layout.facts.most_ending > FEW_ENDING {
            for row in 0..rows {
                let needs = Needs { wanted, may_stop_early: false };
                _ = layout.search(&data[offset(row)..offset(row + 1)], needs, &mut |matches, _| {
                    matches.iter().for_each(|found| on_match(row, found.in_units(width)));
                    Continue(())
                })?;
            }
            return Ok(());
        }

        let mut row = 0;
        let mut last_end = 0;
        let needs = Needs { wanted: Wanted::ALL, may_stop_early: false };
        _ = layout.search(&data[offset(0)..offset(rows)], needs, &mut |matches, _| {
            for found in matches {
                while row + 1 < rows && (offset(row + 1) - offset(0)) < found.end as usize {
                    row += 1;
                }
                let row_start = (offset(row) - offset(0)) as u64;
                if found.start >= row_start && (wanted == Wanted::ALL || found.end != last_end) {
                    last_end = found.end;
                    let in_row = Match { start: found.start - row_start, end: found.end - row_start, ..*found };
                    on_match(row, in_row.in_units(width));
                }
            }
            Continue(())
        })?;
        Ok(())
    }
}
