//! Says which rows of a column hold a match. The rows are filtered as one text, and only a start needs its row.

use crate::error::Error;
use crate::multi::Set;
use crate::multi::search::Candidates;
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
