//! The straight path that most calls never leave: fixed probes, no set-up, and one candidate.
//!
//! Two vectors share each branch, so that up to twice `LANES` starts take the same path whatever their number.

use super::backend::dispatch;
use super::compare::compare;
use super::{Direction, Forward, Kernel, Lanes, Needle, Text, Vector, too_short};
use crate::case::Case;

/// How many starts a glance covers. Beyond this, the filter's set-up costs less than it gains.
pub const SPAN: usize = 4096;
/// How many false candidates it takes to suspect that the fixed probes do not suit the text.
pub(super) const PATIENCE: usize = 12;
/// How much of a candidate it compares. A longer match is rare enough to leave to the search.
const COMPARED: usize = 64;

pub enum Glance {
    Found(usize),
    Absent,
    /// The first candidate failed at this offset of the needle.
    Missed {
        start: usize,
        offset: usize,
    },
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
pub fn three_probes(needle_len: usize) -> [usize; 3] {
    [0, needle_len / 2, needle_len - 1]
}

/// What earlier glances at this haystack have learnt.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub struct Misses {
    /// The last two offsets at which candidates failed, or 0, where none can.
    offsets: [u8; 2],
    count: u8,
}

impl Misses {
    #[inline(always)]
    pub fn and(self, offset: usize) -> Self {
        let [latest, _] = self.offsets;
        Self {
            offsets: if offset as u8 == latest { self.offsets } else { [offset as u8, latest] },
            count: self.count + 1,
        }
    }

    #[inline(always)]
    pub fn too_many(self) -> bool {
        usize::from(self.count) >= PATIENCE
    }

    /// A fourth probe pays once there are more than a few starts. The two inner ones begin side by side, so that one
    /// says something in scripts whose letters take two bytes, and then move to where candidates failed.
    #[inline(always)]
    fn four_probes(self, needle_len: usize) -> [usize; 4] {
        let or = |offset: u8, default: usize| if offset == 0 { default } else { offset.into() };
        [0, or(self.offsets[0], (needle_len - 1) / 2), or(self.offsets[1], needle_len / 2), needle_len - 1]
    }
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
        self.test(
            #[inline(always)]
            |offset| unsafe { haystack.load(at + offset) },
        )
    }

    /// The first candidate in `at..starts`. The starts before `at` must be known to fail: the last turn overlaps them.
    /// The probes of `confirm`, which must be for the same needle, are tried only where these let a start through.
    ///
    /// # Safety
    /// The needle must fit at every start below `starts`, and there must be two vectors of them.
    #[inline(always)]
    unsafe fn first_candidate<D: Direction, const MORE: usize>(
        &self,
        confirm: &Fixed<V, C, MORE>,
        haystack: Text<D>,
        mut at: usize,
        starts: usize,
    ) -> Option<usize> {
        let last = starts - 2 * V::LANES;
        loop {
            at = at.min(last);
            // SAFETY: `at` is at most `last`, so two vectors of starts remain.
            let (first, second) = unsafe { (self.whole(haystack, at), self.whole(haystack, at + V::LANES)) };
            if (first | second).any() {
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

    /// # Safety
    /// `V` must have masked loads. The needle must fit at each of `count` starts from `at` on, fewer than 256.
    #[inline(always)]
    unsafe fn masked<D: Direction>(&self, haystack: Text<D>, at: usize, count: usize) -> Lanes<D> {
        let lanes = Lanes::first_n::<V>(count);
        // SAFETY: a probe lies within the needle.
        self.test(
            #[inline(always)]
            |offset| unsafe { haystack.load_masked(at + offset, lanes) },
        ) & lanes
    }
}

/// The first start that these probes, the rarest first, do not rule out, or else the number of starts. Where there are fewer than
/// two vectors of starts, it rules out none.
#[inline(always)]
pub fn skim<C: Case>(haystack: Text<Forward>, needle: Needle<Forward, C>, offsets: [u8; 4]) -> usize {
    dispatch(Skim(offsets), haystack, needle)
}

struct Skim([u8; 4]);

impl<C: Case> Kernel<Text<'_, Forward>, Needle<'_, Forward, C>> for Skim {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<Forward>, needle: Needle<Forward, C>) -> usize {
        let starts = (haystack.len() + 1).saturating_sub(needle.len());
        if starts < 2 * V::LANES {
            return 0;
        }
        let [first, second, third, fourth] = self.0.map(usize::from);
        let (probes, confirm) = (Fixed::<V, C, 2>::new(needle, [first, second]), Fixed::new(needle, [third, fourth]));
        // SAFETY: the needle fits at those starts, and there are enough.
        unsafe { probes.first_candidate(&confirm, haystack, 0, starts) }.unwrap_or(starts)
    }
}

/// Looks for the first match. The needle must fit and not be empty, and the starts must not be `too_short` for `V`.
#[inline(always)]
pub fn glance<V: Vector, D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, misses: Misses) -> Glance {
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
        let probes = Fixed::<V, C, 4>::new(needle, misses.four_probes(needle.len()));
        // Where matches are dense, the next call waits for this answer. So the first vector is tested alone.
        // SAFETY: there are more than two vectors of starts.
        let first = unsafe { probes.whole(haystack, 0) };
        let start = if first.any() {
            first.first()
        } else {
            // SAFETY: there are more than two vectors of starts.
            match unsafe { probes.first_candidate(&Fixed::new(needle, []), haystack, V::LANES, starts.min(SPAN)) } {
                Some(start) => start,
                None if starts > SPAN => return Glance::GaveUp(SPAN),
                None => return Glance::Absent,
            }
        };
        (start, 4)
    };

    // The probes may have compared the whole needle already.
    if needle.len() <= probes {
        return Glance::Found(start);
    }
    let front = needle.text.first(needle.len().min(COMPARED));
    match compare::<V, D>(needle.case, front, haystack.after(start)) {
        offset if offset < front.len() => Glance::Missed { start, offset },
        all if all == needle.len() => Glance::Found(start),
        _ => Glance::GaveUp(start),
    }
}
