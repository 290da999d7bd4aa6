//! Probes that are chosen once and held in registers, for scans too short to repay any set-up.

use super::{Direction, Lanes, Needle, Text, Vector, too_short};
use crate::case::Case;
use crate::rarely;

/// The first, middle and last bytes: far apart, so that they depend little on each other.
#[inline(always)]
pub fn three_probes(needle_len: usize) -> [usize; 3] {
    [0, needle_len / 2, needle_len - 1]
}

pub struct Fixed<V, C, const N: usize> {
    /// Each is less than `needle_len`, which is what keeps a scan in bounds.
    offsets: [usize; N],
    needle_len: usize,
    bytes: [V; N],
    case: C,
}

impl<V: Vector, C: Case, const N: usize> Fixed<V, C, N> {
    /// Every offset must lie within the needle.
    #[inline(always)]
    pub fn new<D: Direction>(needle: Needle<D, C>, offsets: [usize; N]) -> Self {
        let mut bytes = [V::splat(0); N];
        for (byte, offset) in bytes.iter_mut().zip(offsets) {
            *byte = V::splat(needle.text.byte(offset));
        }
        Self { offsets, needle_len: needle.len(), bytes, case: needle.case }
    }

    /// The starts that pass every probe, given a way to load the text at an offset from them.
    #[inline(always)]
    pub fn test<D: Direction>(&self, load: impl Fn(usize) -> V) -> Lanes<D> {
        let mut difference = V::splat(0);
        for probe in 0..N {
            difference = difference.or(self.case.difference(load(self.offsets[probe]), self.bytes[probe]));
        }
        Lanes::zero(difference)
    }

    #[inline(always)]
    fn starts<D: Direction>(&self, haystack: Text<D>) -> usize {
        assert!(self.needle_len <= haystack.len());
        haystack.len() - self.needle_len + 1
    }

    /// # Safety
    /// The needle must fit at each of a vector of starts from `at` on.
    #[inline(always)]
    unsafe fn whole<D: Direction>(&self, haystack: Text<D>, at: usize) -> Lanes<D> {
        self.test(
            // SAFETY: a probe lies within the needle.
            #[inline(always)]
            |offset| unsafe { haystack.load(at + offset) },
        )
    }

    /// # Safety
    /// `V` must have masked loads. The needle must fit at each of `count` starts from `at` on, fewer than 256.
    #[inline(always)]
    unsafe fn masked<D: Direction>(&self, haystack: Text<D>, at: usize, count: usize) -> Lanes<D> {
        let lanes = Lanes::first_n::<V>(count);
        self.test(
            // SAFETY: a probe lies within the needle.
            #[inline(always)]
            |offset| unsafe { haystack.load_masked(at + offset, lanes) },
        ) & lanes
    }

    /// The first candidate among at most two vectors of starts, which must not be `too_short`. They take the same
    /// path whatever their number. Vectors of one lane may have any number.
    #[inline(always)]
    pub fn first_of_few<D: Direction>(&self, haystack: Text<D>) -> Option<usize> {
        let starts = self.starts(haystack);
        if V::LANES == 1 {
            // SAFETY: the needle fits at every start.
            return (0..starts).find(|&start| unsafe { self.whole(haystack, start) }.any());
        }
        assert!(!too_short::<V>(starts) && starts <= 2 * V::LANES);
        // SAFETY: the needle fits at every start. Masks cover just those, and whole vectors overlap to do the same.
        let (first, second) = unsafe {
            if V::MASKED_LOADS {
                (self.masked(haystack, 0, starts), self.masked(haystack, V::LANES, starts.saturating_sub(V::LANES)))
            } else {
                (self.whole(haystack, 0), self.whole(haystack, starts - V::LANES).skip(2 * V::LANES - starts))
            }
        };
        Lanes::first_of_two::<V>(first, second)
    }

    /// The first candidate among more than two vectors of starts, up to `limit`. The probes of `confirm`, which must be
    /// for the same needle, are tried only where these let a start through.
    #[inline(always)]
    pub fn first_of_many<D: Direction, const MORE: usize>(
        &self,
        confirm: &Fixed<V, C, MORE>,
        haystack: Text<D>,
        limit: usize,
    ) -> Option<usize> {
        let starts = self.starts(haystack).min(limit);
        assert!(starts > 2 * V::LANES && confirm.needle_len == self.needle_len);
        // Where matches are dense, the next call waits for this answer. So the first vector is tested alone.
        // SAFETY: there is a vector of starts.
        let first = unsafe { self.whole(haystack, 0) & confirm.whole(haystack, 0) };
        if first.any() {
            return Some(first.first());
        }
        // The last turn overlaps starts that have failed. Aligning the loads would cost more: the number of turns
        // would then vary between haystacks of one length.
        let (mut at, last) = (V::LANES, starts - 2 * V::LANES);
        loop {
            at = at.min(last);
            // SAFETY: `at` is at most `last`, so two vectors of starts remain.
            let (first, second) = unsafe { (self.whole(haystack, at), self.whole(haystack, at + V::LANES)) };
            if (first | second).any() {
                rarely(());
                // SAFETY: as above.
                let (first, second) =
                    unsafe { (first & confirm.whole(haystack, at), second & confirm.whole(haystack, at + V::LANES)) };
                if let Some(lane) = Lanes::first_of_two::<V>(first, second) {
                    return Some(at + lane);
                }
            }
            if at == last {
                return None;
            }
            at += 2 * V::LANES;
        }
    }
}
