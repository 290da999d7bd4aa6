//! Probes that are chosen once and held in registers, for scans too short to repay any set-up.

use super::{Direction, Lanes, Needle, Text, Vector, too_short};
use crate::case::Case;
use crate::rarely;

/// The first, middle and last bytes: far apart, so that they depend little on each other.
#[inline(always)]
pub fn three_probes(needle_len: usize) -> [usize; 3] {
    [0, needle_len / 2, needle_len - 1]
}

/// `N` probes of `WIDTH` bytes: one, or two neighbours. One load then serves both, if the second's mask is shifted
/// by a lane. That leaves the vector's last start untested.
pub struct Fixed<V, C, const N: usize, const WIDTH: usize = 1> {
    /// Each byte of each lies within `needle_len`, which is what keeps a scan in bounds.
    offsets: [usize; N],
    needle_len: usize,
    bytes: [[V; WIDTH]; N],
    case: C,
}

impl<V: Vector, C: Case, const N: usize, const WIDTH: usize> Fixed<V, C, N, WIDTH> {
    /// How many starts a vector tests.
    const STEP: usize = V::LANES + 1 - WIDTH;

    /// Every probe must lie within the needle.
    #[inline(always)]
    pub fn new<D: Direction>(needle: Needle<D, C>, offsets: [usize; N]) -> Self {
        let mut bytes = [[V::splat(0); WIDTH]; N];
        for (bytes, offset) in bytes.iter_mut().zip(offsets) {
            for (index, byte) in bytes.iter_mut().enumerate() {
                *byte = V::splat(needle.text.byte(offset + index));
            }
        }
        Self { offsets, needle_len: needle.len(), bytes, case: needle.case }
    }

    /// The starts that pass every probe, given a way to load the text at an offset from them.
    #[inline(always)]
    pub fn test<D: Direction>(&self, load: impl Fn(usize) -> V) -> Lanes<D> {
        let mut differences = [V::splat(0); WIDTH];
        for probe in 0..N {
            let text = load(self.offsets[probe]);
            for (difference, byte) in differences.iter_mut().zip(self.bytes[probe]) {
                *difference = difference.or(self.case.difference(text, byte));
            }
        }
        Lanes::zero(differences[0]) & Lanes::zero(differences[WIDTH - 1]).skip(WIDTH - 1)
    }

    #[inline(always)]
    fn starts<D: Direction>(&self, haystack: Text<D>) -> usize {
        assert!(self.needle_len <= haystack.len());
        haystack.len() - self.needle_len + 1
    }

    /// # Safety
    /// The needle must fit at each of `STEP` starts from `at` on.
    #[inline(always)]
    unsafe fn whole<D: Direction>(&self, haystack: Text<D>, at: usize) -> Lanes<D> {
        self.test(
            // SAFETY: the last lane is the probe's last byte for the last of those starts.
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
        const { assert!(WIDTH == 1) };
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
        Lanes::first_of_two(first, second, V::LANES)
    }

    /// The first candidate among more than two vectors of starts, up to `limit`. The probes of `confirm`, which must be
    /// for the same needle, are tried only where these let a start through. Only a long scan repays `align`.
    #[inline(always)]
    pub fn first_of_many<D: Direction, const MORE: usize>(
        &self,
        confirm: &Fixed<V, C, MORE>,
        haystack: Text<D>,
        limit: usize,
        align: bool,
    ) -> Option<usize> {
        const { assert!(WIDTH == 1 || MORE == 0, "both must test as many starts") };
        let starts = self.starts(haystack).min(limit);
        assert!(starts > 2 * V::LANES && confirm.needle_len == self.needle_len);
        // Where matches are dense, the next call waits for this answer. So the first vector is tested alone.
        // SAFETY: there is a vector of starts.
        let first = unsafe { self.whole(haystack, 0) & confirm.whole(haystack, 0) };
        if first.any() {
            return Some(first.first());
        }
        // Turns step back over starts that have failed: to align the first probe's loads, and to fit at the end. There
        // are enough for the worst alignment, so that haystacks of one length take as many, and the last is predicted.
        let (back, most_back) =
            if align { (haystack.misalignment::<V>(self.offsets[0]), V::LANES - 1) } else { (0, 0) };
        let (mut next, last) = (Self::STEP, starts - 2 * Self::STEP);
        loop {
            let at = (next - back).min(last);
            // SAFETY: `at` is at most `last`, so two vectors of starts remain.
            let (first, second) = unsafe { (self.whole(haystack, at), self.whole(haystack, at + Self::STEP)) };
            if (first | second).any() {
                rarely(());
                // SAFETY: as above.
                let (first, second) =
                    unsafe { (first & confirm.whole(haystack, at), second & confirm.whole(haystack, at + Self::STEP)) };
                if let Some(lane) = Lanes::first_of_two(first, second, Self::STEP) {
                    return Some(at + lane);
                }
            }
            if next >= last + most_back {
                return None;
            }
            next += 2 * Self::STEP;
        }
    }
}
