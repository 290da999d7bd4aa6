//! Searches of a whole buffer.

use core::ptr;

use crate::case::Case;
use crate::filter::MAX_PROBES;
use crate::glance::{self, Glance, glance};
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::backend::dispatch;
use crate::simd::{Backward, Direction, Forward, Kernel, Needle, Text, Vector, too_short};
use crate::table;

/// The start of the first match.
#[inline(always)]
pub fn find(haystack: &[u8], needle: &[u8], case: impl Case) -> Option<usize> {
    offset(haystack, locate::<Forward>(haystack, needle, case))
}

/// The start of the last match.
#[inline(always)]
pub fn rfind(haystack: &[u8], needle: &[u8], case: impl Case) -> Option<usize> {
    offset(haystack, locate::<Backward>(haystack, needle, case))
}

/// The address of the first match in a direction, or NULL. `memmem` returns just that, and so can jump here.
#[inline(always)]
pub(crate) fn locate<D: Direction>(haystack: &[u8], needle: &[u8], case: impl Case) -> *const u8 {
    dispatch(First, Text::<D>::new(haystack), Needle::new(needle, case))
}

#[inline(always)]
fn offset(haystack: &[u8], found: *const u8) -> Option<usize> {
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}

/// How many matches there are.
#[inline]
pub fn count(haystack: &[u8], needle: &[u8], case: impl Case, overlapping: bool) -> usize {
    // Matches of a needle with no border cannot overlap, and overlapping search counts short needles faster.
    let borderless = || needle.len() <= MAX_PROBES && table::fill_strong(needle, case, &mut [0; MAX_PROBES]) == 0;
    let mut matches = Matches::counted();
    find_all(haystack, needle, case, overlapping || haystack.len() > glance::SPAN && borderless(), &mut matches);
    matches.found()
}

/// Reports every match.
#[inline]
pub(crate) fn find_all(haystack: &[u8], needle: &[u8], case: impl Case, overlapping: bool, matches: &mut Matches) {
    if needle.is_empty() {
        return matches.push_series(0, 1, haystack.len() + 1);
    }
    find_all_from(0, haystack, Needle::new(needle, case), overlapping, matches);
}

/// Reports the matches that start at `from` or later, of a needle that is not empty.
#[inline(always)]
pub(crate) fn find_all_from<C: Case>(
    mut from: usize,
    haystack: &[u8],
    needle: Needle<Forward, C>,
    overlapping: bool,
    matches: &mut Matches,
) {
    // Most short haystacks hold no match, and a glance shows that with no set-up.
    if haystack.len() - from <= glance::SPAN {
        let Some(first) = offset(haystack, dispatch(First, Text::new(&haystack[from..]), needle)) else { return };
        from = first;
    }
    dispatch(Search { from, overlapping, matches, more: None }, Text::new(haystack), needle);
}

struct First;

impl<D: Direction, C: Case> Kernel<Text<'_, D>, Needle<'_, D, C>> for First {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, haystack: Text<D>, needle: Needle<D, C>) -> *const u8 {
        if needle.len() == 0 {
            return haystack.address(0, 0);
        } else if needle.len() > haystack.len() {
            return ptr::null();
        } else if too_short::<V>(haystack.len() - needle.len() + 1) {
            return V::Narrower::call(self, haystack, needle);
        }
        match glance::<V, D, C>(haystack, needle) {
            Glance::Found(start) => haystack.address(start, needle.len()),
            Glance::Absent => ptr::null(),
            Glance::GaveUp(from) => search_from(haystack, needle, from),
        }
    }
}

/// Apart from the glance, so that the glance needs no stack frame.
#[inline(never)]
fn search_from<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, from: usize) -> *const u8 {
    let mut matches = Matches::first();
    dispatch(Search { from, overlapping: true, matches: &mut matches, more: None }, haystack, needle);
    matches.last().map_or(ptr::null(), |start| haystack.address(start, needle.len()))
}
