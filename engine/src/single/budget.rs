//! Says when a filter has stopped paying. Every scan that can give up does so by a `Budget`.

/// How often something costly may happen: `burst` times at once, and then once in `bytes_each`.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub burst: usize,
    pub bytes_each: usize,
}

/// A filter earns for the bytes that it passes, and pays for the work that it lets through.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Negative while there are savings.
    debt: isize,
    /// The filter has earned for the bytes before this.
    earned_until: usize,
}

impl Budget {
    /// No debt and no savings, at the offset `from`.
    #[inline(always)]
    pub fn new(from: usize) -> Self {
        Self { debt: 0, earned_until: from }
    }

    #[inline(always)]
    pub fn debt(&self) -> usize {
        self.debt.max(0) as usize
    }

    /// Earns `rate` for each byte up to `at`, pays `cost`, and returns the debt. Up to `savings` is kept for a burst.
    #[inline(always)]
    pub fn charge(&mut self, at: usize, rate: usize, cost: usize, savings: usize) -> usize {
        let earned = at.saturating_sub(self.earned_until).saturating_mul(rate);
        let earned = earned.min(isize::MAX as usize / 2) as isize;
        self.debt = (self.debt - earned).max(-(savings as isize)).saturating_add(cost as isize);
        self.earned_until = at;
        self.debt()
    }

    /// Pays for one event at `at`, and says whether it is within the allowance.
    #[inline(always)]
    pub fn allows(&mut self, at: usize, Allowance { burst, bytes_each }: Allowance) -> bool {
        self.charge(at, 1, bytes_each, burst * bytes_each) <= burst * bytes_each
    }
}

/// The part of the haystack that the floor takes before the filter tries again.
#[derive(Clone, Copy, Default)]
pub struct Stretch {
    pub end: usize,
    len: usize,
}

impl Stretch {
    /// The next one, from `at`. It is twice as long, unless the filter has lasted as long as this one did. It is also
    /// long enough that the filter's `debt`, in bytes of the floor, is a small share of it.
    pub fn next(self, at: usize, debt: usize, (shortest, longest): (usize, usize)) -> Self {
        let failed_again = at.saturating_sub(self.end) < self.len;
        let len = if failed_again { 2 * self.len } else { 0 }.max(8 * debt.min(longest)).clamp(shortest, longest);
        Self { end: at + len, len }
    }
}
