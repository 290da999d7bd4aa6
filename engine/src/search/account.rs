//! The account that says when a filter has stopped paying, and how long the floor then takes over.

use super::tuning::FLOOR_STRETCH;

/// The filter earns for the bytes that it passes, and pays for the work that it lets through.
pub struct Account {
    /// Negative while there are savings.
    debt: isize,
    /// The filter has earned for the bytes before this.
    earned_until: usize,
    /// The floor's last stretch: its end and its length.
    floor_end: usize,
    floor_len: usize,
}

impl Account {
    #[inline(always)]
    pub fn new(from: usize) -> Self {
        Self { debt: 0, earned_until: from, floor_end: 0, floor_len: 0 }
    }

    /// Earns `rate` for each byte up to `at`, pays `cost`, and returns the debt. Up to `savings` is kept for a burst.
    #[inline(always)]
    pub fn charge(&mut self, at: usize, rate: usize, cost: usize, savings: usize) -> usize {
        let earned = at.saturating_sub(self.earned_until).saturating_mul(rate);
        let earned = earned.min(isize::MAX as usize / 2) as isize;
        self.debt = (self.debt - earned).max(-(savings as isize)).saturating_add(cost as isize);
        self.earned_until = at;
        self.debt.max(0) as usize
    }

    /// Starts again from `at`, with no debt and no savings.
    #[inline(always)]
    pub fn reset(&mut self, at: usize) {
        (self.debt, self.earned_until) = (0, at);
    }

    /// Gives the floor a stretch from `at`: twice the last one, unless the filter has lasted as long as that did. If
    /// a byte of the floor costs `rate`, the stretch is also long enough to make the debt a small share.
    pub fn start_floor(&mut self, at: usize, rate: usize) {
        let (shortest, longest) = FLOOR_STRETCH;
        let failed_again = at.saturating_sub(self.floor_end) < self.floor_len;
        self.floor_len = if failed_again { 2 * self.floor_len } else { 0 }
            .max(8 * (self.debt.max(0) as usize / rate).min(longest))
            .clamp(shortest, longest);
        self.floor_end = at + self.floor_len;
        self.reset(self.floor_end);
    }

    /// Where the floor hands back to the filter.
    #[inline(always)]
    pub fn floor_end(&self) -> usize {
        self.floor_end
    }
}
