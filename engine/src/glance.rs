//! Finds one match by the straight path that most calls never leave: fixed probes, no set-up, and one candidate.
//!
//! Each stage ends by jumping to the next, which keeps each one small. What they cannot settle quickly goes to the full
//! search.

use core::ptr;

use crate::case::Case;
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::backend::dispatch;
use crate::simd::{Direction, Fixed, Kernel, Needle, Text, Vector, common_prefix, compare, three_probes, too_short};

/// How many starts a glance covers. Beyond this, the filter's set-up costs less than it gains.
pub const SPAN: usize = 4096;
/// Two of the widest vectors.
const FEW: usize = 128;
/// After a miss, a needle up to this long gets a probe on every byte.
const COVERED: usize = 8;
/// How many false candidates it takes to suspect that the fixed probes do not suit the text.
/// Each is a level of recursion where calls do not compile to jumps, and there the stack cannot afford them.
const PATIENCE: usize = if cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) { 12 } else { 1 };
/// How much of a candidate it compares. A longer match is rare enough to leave to the search.
const COMPARED: usize = 64;

/// The address of the first match in a direction, or NULL. `memmem` returns just that, and so can jump here.
#[inline(always)]
pub fn locate<D: Direction>(haystack: &[u8], needle: &[u8], case: impl Case) -> *const u8 {
    glance(Text::<D>::new(haystack), Needle::new(needle, case), Misses::default())
}

#[inline(always)]
fn glance<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, misses: Misses) -> *const u8 {
    if haystack.len() < needle.len() + FEW {
        dispatch(haystack, needle, FewStarts(misses))
    } else {
        dispatch(haystack, needle, ManyStarts(misses))
    }
}

/// What earlier candidates have taught.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Misses {
    /// The last two offsets at which candidates failed, or 0, where none can.
    offsets: [u8; 2],
    count: u8,
}

impl Misses {
    #[inline(always)]
    fn and(self, offset: usize) -> Self {
        let [latest, _] = self.offsets;
        Self {
            offsets: if offset as u8 == latest { self.offsets } else { [offset as u8, latest] },
            count: self.count + 1,
        }
    }

    /// A fourth probe pays once there are more than a few starts. The two inner ones begin side by side, so that one
    /// says something in scripts whose letters take two bytes, and then move to where candidates failed.
    #[inline(always)]
    fn four_probes(self, needle_len: usize) -> [usize; 4] {
        let or = |offset: u8, default: usize| if offset == 0 { default } else { offset.into() };
        [0, or(self.offsets[0], (needle_len - 1) / 2), or(self.offsets[1], needle_len / 2), needle_len - 1]
    }
}

/// All that a short haystack needs: no loop, and no branch on its length.
struct FewStarts(Misses);

impl<D: Direction, C: Case> Kernel<Text<'_, D>, Needle<'_, D, C>> for FewStarts {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Needle<D, C>) -> *const u8 {
        if needle.len() == 0 {
            return haystack.address(0, 0);
        } else if needle.len() > haystack.len() {
            return ptr::null();
        }
        let starts = haystack.len() - needle.len() + 1;
        if too_short::<V>(starts) {
            return V::Narrower::call(haystack, needle, self);
        } else if V::LANES > 1 && starts > 2 * V::LANES {
            return V::call_apart(haystack, needle, ManyStarts(self.0));
        }
        match Fixed::<V, C, 3>::new(needle, three_probes(needle.len())).first_of_few(haystack) {
            None => ptr::null(),
            // The probes may have compared the whole needle already.
            Some(start) if needle.len() <= 3 => haystack.address(start, needle.len()),
            Some(start) => verify(haystack, needle, self.0, start),
        }
    }
}

/// Looks at the first `SPAN` starts of a haystack that has more than two vectors of them.
struct ManyStarts(Misses);

impl<D: Direction, C: Case> Kernel<Text<'_, D>, Needle<'_, D, C>> for ManyStarts {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Needle<D, C>) -> *const u8 {
        if V::LANES < 64 {
            return FourProbes(self.0).run::<V>(haystack, needle);
        } else if self.0.count > 0 || needle.len() < 2 || D::BACKWARD && C::LOOSE_BITS != 0 {
            return V::call_apart(haystack, needle, FourProbes(self.0));
        }
        // Loads this wide straddle cache lines, and set the pace. Two serve for the first two bytes and the last two.
        look(Fixed::<V, C, 2, 2>::new(needle, [0, needle.len() - 2]), haystack, needle, Misses::default())
    }
}

/// `ManyStarts` with a load for each probe: for narrow vectors, for probes that have moved, and for rare searches.
struct FourProbes(Misses);

impl<D: Direction, C: Case> Kernel<Text<'_, D>, Needle<'_, D, C>> for FourProbes {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Needle<D, C>) -> *const u8 {
        if needle.len() == 0 {
            return haystack.address(0, 0);
        }
        look(Fixed::<V, C, 4>::new(needle, self.0.four_probes(needle.len())), haystack, needle, self.0)
    }
}

/// Finds the first candidate and judges it. The probes must test every byte of a needle that has no more than they.
#[inline(always)]
fn look<V: Vector, D: Direction, C: Case, const N: usize, const WIDTH: usize>(
    probes: Fixed<V, C, N, WIDTH>,
    haystack: Text<D>,
    needle: Needle<D, C>,
    misses: Misses,
) -> *const u8 {
    match probes.first_of_many(&Fixed::new(needle, []), haystack, SPAN, false) {
        None => past_span(haystack, needle),
        Some(start) if needle.len() <= N * WIDTH => haystack.address(start, needle.len()),
        // With masks, comparing takes only a few instructions. Only the usual path earns them.
        Some(start) if V::MASKED_LOADS && WIDTH == 2 => {
            let rest = haystack.after(start);
            judge(rest, needle, misses, compare::<V, D>(needle.case, front(needle), rest))
        }
        Some(start) => verify(haystack, needle, misses, start),
    }
}

/// `ManyStarts` with nothing left to compare, and so no misses. Only exact search with wide vectors earns the code.
struct Covering(Misses);

impl<D: Direction, C: Case> Kernel<Text<'_, D>, Needle<'_, D, C>> for Covering {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Needle<D, C>) -> *const u8 {
        if V::LANES < 32 {
            return V::call_apart(haystack, needle, ManyStarts(self.0));
        }
        let len = needle.len();
        assert!((4..=COVERED).contains(&len));
        look(Fixed::<V, C, 4, 2>::new(needle, [0, 2, len - 4, len - 2]), haystack, needle, self.0)
    }
}

#[inline(always)]
fn past_span<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>) -> *const u8 {
    if haystack.len() - needle.len() < SPAN { ptr::null() } else { search_from(haystack, needle, SPAN) }
}

#[inline(always)]
fn front<'a, D: Direction, C>(needle: Needle<'a, D, C>) -> Text<'a, D> {
    needle.text.first(needle.len().min(COMPARED))
}

#[inline(never)]
fn verify<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, misses: Misses, start: usize) -> *const u8 {
    let rest = haystack.after(start);
    judge(rest, needle, misses, common_prefix(needle.case, front(needle), rest))
}

/// The haystack begins with a candidate, and `equal` bytes of the needle's front match there.
#[inline(always)]
fn judge<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, misses: Misses, equal: usize) -> *const u8 {
    if equal == needle.len() {
        haystack.address(0, equal)
    } else if equal < COMPARED {
        glance_again(haystack, needle, misses, equal)
    } else {
        search_from(haystack, needle, 0)
    }
}

#[inline(never)]
fn glance_again<D: Direction, C: Case>(
    haystack: Text<D>,
    needle: Needle<D, C>,
    misses: Misses,
    failed_at: usize,
) -> *const u8 {
    let mut misses = misses.and(failed_at);
    if usize::from(misses.count) >= PATIENCE {
        return search_from(haystack, needle, 1);
    } else if C::LOOSE_BITS == 0 && needle.len() <= COVERED && haystack.len() > needle.len() + FEW {
        return dispatch(haystack.after(1), needle, Covering(misses));
    } else if misses.count == 2 && needle.text.byte(0) == needle.text.byte(needle.len() - 1) {
        misses = learn_odd_byte(misses, needle);
    }
    glance(haystack.after(1), needle, misses)
}

/// A needle that begins and ends alike is often padding, spaces or zeros, around a few bytes that say much more.
#[inline(always)]
fn learn_odd_byte<D: Direction, C: Case>(misses: Misses, needle: Needle<D, C>) -> Misses {
    let mut offsets = 1..front(needle).len();
    offsets.find(|&offset| needle.text.byte(offset) != needle.text.byte(0)).map_or(misses, |odd| misses.and(odd))
}

#[inline(never)]
fn search_from<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, from: usize) -> *const u8 {
    let mut matches = Matches::first();
    Search { from, ..Search::new(&mut matches) }.run(haystack, needle);
    matches.last().map_or(ptr::null(), |start| haystack.address(start, needle.len()))
}
