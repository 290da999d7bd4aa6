//! When a long search goes back on its choice of probes. Adding probes is the plan's part; these steps remove them.

use super::tuning::{DROP_AFTER, SAMPLE_AFTER};

pub struct Review {
    sample_at: usize,
    /// A probe is dropped this long after the last change. That grows while each has to be added again.
    changed_at: usize,
    drop_after: usize,
    has_dropped: bool,
}

impl Review {
    #[inline(always)]
    pub fn new(from: usize, probes: usize) -> Self {
        let sample_at = from + SAMPLE_AFTER.0 / probes.max(2);
        Self { sample_at, changed_at: from, drop_after: DROP_AFTER, has_dropped: false }
    }

    /// Where to rank the needle's bytes afresh by a sample. It has little to gain on two probes.
    #[inline(always)]
    pub fn sample_due(&self, probes: usize) -> usize {
        if probes > 2 { self.sample_at } else { usize::MAX }
    }

    /// Where to drop the last probe, because the text that called for it may be over. One probe is seldom enough, so
    /// the second waits longer.
    #[inline(always)]
    pub fn drop_due(&self, probes: usize) -> usize {
        match probes {
            1 => usize::MAX,
            2 => self.changed_at + 4 * self.drop_after,
            _ => self.changed_at + self.drop_after,
        }
    }

    #[inline(always)]
    pub fn note_sample(&mut self, at: usize) {
        self.sample_at = at + SAMPLE_AFTER.1;
    }

    #[inline(always)]
    pub fn note_drop(&mut self, at: usize) {
        if self.has_dropped {
            self.drop_after = DROP_AFTER;
        }
        (self.changed_at, self.has_dropped) = (at, true);
    }

    #[inline(always)]
    pub fn note_new_probe(&mut self, at: usize) {
        if self.has_dropped {
            self.drop_after = SAMPLE_AFTER.1.min(4 * self.drop_after);
        }
        (self.changed_at, self.has_dropped) = (at, false);
    }

    /// Bytes that the q-grams skip say nothing about the probes.
    #[inline(always)]
    pub fn postpone(&mut self, skipped: usize) {
        (self.sample_at, self.changed_at) = (self.sample_at + skipped, self.changed_at + skipped);
    }

    /// Puts off both steps, for a haystack that is so far too short to repay them.
    #[inline(always)]
    pub fn wait(&mut self, at: usize) {
        (self.sample_at, self.changed_at) = (self.sample_at.max(SAMPLE_AFTER.0), at);
    }
}
