//! The straight path that most calls never leave: fixed probes, no set-up, and one candidate.
//!
//! Two vectors share each branch, so that up to twice `LANES` starts take the same path whatever their number.

use super::{Direction, Lanes, Needle, Text, Vector, common_prefix, too_short};
use crate::case::Case;

/// How many starts a glance covers. Beyond this, the filter's set-up costs less than it gains.
pub const SPAN: usize = 4096;
/// How many false candidates it takes to suspect that the fixed probes do not suit the text.
pub const PATIENCE: usize = 12;
/// How much of a candidate it compares. A longer match is rare enough to leave to the search.
const COMPARED: usize = 64;

pub enum Glance {
    Found(usize),
    Absent,
    /// The first candidate failed at this offset of the needle.
    Missed { start: usize, offset: usize },
    /// No match starts before this.
    GaveUp(usize),
}

/// `N` probes, held in registers.
pub(super) struct Fixed<V, C, const N: usize> {
    offsets: [usize; N],
    bytes: [V; N],
    case: C,
}

/// The first, middle and last bytes: far apart, so that they depend little on each other.
#[inline(always)]
pub(super) fn three_probes(needle_len: usize) -> [usize; 3] {
    [0, needle_len / 2, needle_len - 1]
}

/// A fourth probe pays once there are more than a few starts. Until a candidate has failed, it is the byte before
/// the middle: in scripts whose letters take two bytes, one of the two then says something.
#[inline(always)]
pub fn fourth_probe(needle_len: usize) -> usize {
    (needle_len / 2).saturating_sub(1)
}

impl<V: Vector, C: Case, const N: usize> Fixed<V, C, N> {
    /// Every offset must lie within the needle.
    #[inline(always)]
    pub fn new<D: Direction>(needle: Needle<D, C>, offsets: [usize; N]) -> Self {
        let mut bytes = [V::splat(0); N];
        for (byte, offset) in bytes.iter_mut().zip(offsets) {
            *byte = V::splat(needle.text.byte(offset));
        }
        Self { offsets, bytes, case: needle.case }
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

    /// # Safety
    /// The needle must fit at each of a vector of starts from `at` on.
    #[inline(always)]
    unsafe fn whole<D: Direction>(&self, haystack: Text<D>, at: usize) -> Lanes<D> {
        // SAFETY: a probe lies within the needle.
        self.test(#[inline(always)] |offset| unsafe { haystack.load(at + offset) })
    }

    /// # Safety
    /// `V` must have masked loads. The needle must fit at each of `count` starts from `at` on, fewer than 256.
    #[inline(always)]
    unsafe fn masked<D: Direction>(&self, haystack: Text<D>, at: usize, count: usize) -> Lanes<D> {
        let lanes = Lanes::first_n::<V>(count);
        // SAFETY: a probe lies within the needle.
        self.test(#[inline(always)] |offset| unsafe { haystack.load_masked(at + offset, lanes) }) & lanes
    }
}

/// Looks for the first match. The needle must fit and not be empty, and the starts must not be `too_short` for `V`.
/// `fourth` is `fourth_probe`, or the offset at which a candidate has `Missed`.
#[inline(always)]
pub fn glance<V: Vector, D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, fourth: usize) -> Glance {
    assert!(needle.len() > 0 && needle.len() <= haystack.len());
    let starts = haystack.len() - needle.len() + 1;
    assert!(!too_short::<V>(starts));

    let (start, probes) = if starts <= 2 * V::LANES {
        let probes = Fixed::<V, C, 3>::new(needle, three_probes(needle.len()));
        // SAFETY: the needle fits at every start. Masks cover just those, and whole vectors overlap to do the same.
        let (first, second) = unsafe {
            if V::MASKED_LOADS {
                (probes.masked(haystack, 0, starts), probes.masked(haystack, V::LANES, starts.saturating_sub(V::LANES)))
            } else {
                (probes.whole(haystack, 0), probes.whole(haystack, starts - V::LANES).skip(2 * V::LANES - starts))
            }
        };
        let Some(start) = Lanes::first_of_two::<V>(first, second) else { return Glance::Absent };
        (start, 3)
    } else {
    let [first, middle, last] = three_probes(needle.len());
    let probes = Fixed::<V, C, 4>::new(needle, [first, fourth, middle, last]);
    let (mut at, last) = (0, starts.min(SPAN) - 2 * V::LANES);
    loop {
        // SAFETY: `at` is at most `last`, so two vectors of starts remain.
        let (first, second) = unsafe { (probes.whole(haystack, at), probes.whole(haystack, at + V::LANES)) };
        if let Some(lane) = Lanes::first_of_two::<V>(first, second) {
            break (at + lane, 4);
        } else if at == last {
            return if starts > SPAN { Glance::GaveUp(SPAN) } else { Glance::Absent };
        }
        // The last turn overlaps starts that are known to fail.
        at = last.min(at + 2 * V::LANES);
    }};

    // The probes may have compared the whole needle already.
    if needle.len() <= probes {
        return Glance::Found(start);
    }
    let front = needle.text.first(needle.len().min(COMPARED));
    match common_prefix::<V, D>(needle.case, front, haystack.after(start)) {
        offset if offset < front.len() => Glance::Missed { start, offset },
        all if all == needle.len() => Glance::Found(start),
        _ => Glance::GaveUp(start),
    }
}
