//! Searches of a whole buffer.

use core::ptr;

use crate::case::Case;
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::backend::dispatch;
use crate::simd::glance::{self, Glance, Misses, glance};
use crate::simd::{Backward, Direction, Forward, Kernel, MAX_PROBES, Needle, Text, Vector, too_short};
use crate::table;

/// Up to this length a glance is quicker than a search, though a match makes it work wasted.
const SHORT_HAYSTACK: usize = 2048;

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
    dispatch(First(Misses::default()), Text::<D>::new(haystack), Needle::new(needle, case))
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
    let overlapping = overlapping || haystack.len() > glance::SPAN && borderless();
    find_all(Search { overlapping, ..Search::new(&mut matches) }, haystack, needle, case);
    matches.found()
}

/// Reports every match.
#[inline(always)]
pub(crate) fn find_all<'h>(
    mut search: Search<'_, 'h, '_, Forward>,
    haystack: &'h [u8],
    needle: &[u8],
    case: impl Case,
) {
    if needle.is_empty() {
        return search.matches.push_series(0, 1, haystack.len() + 1);
    }
    // Most short haystacks hold no match, and a glance shows that with no set-up.
    if haystack.len() - search.from <= SHORT_HAYSTACK {
        let Some(first) = find(&haystack[search.from..], needle, case) else { return };
        search.from += first;
    }
    search.run(Text::new(haystack), Needle::new(needle, case));
}

struct First(Misses);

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
        match glance::<V, D, C>(haystack, needle, self.0) {
            Glance::Found(start) => haystack.address(start, needle.len()),
            Glance::Absent => ptr::null(),
            Glance::Missed { start, offset } => glance_again(self.0.and(offset), haystack.after(start + 1), needle),
            Glance::GaveUp(from) => search_from(haystack, needle, from),
        }
    }
}

/// A loop in the glance itself would cost every call some registers. This compiles to jumps.
#[inline(never)]
fn glance_again<D: Direction, C: Case>(misses: Misses, rest: Text<D>, needle: Needle<D, C>) -> *const u8 {
    if misses.too_many() { search_from(rest, needle, 0) } else { dispatch(First(misses), rest, needle) }
}

/// Apart from the glance, so that the glance needs no stack frame.
#[inline(never)]
fn search_from<D: Direction, C: Case>(haystack: Text<D>, needle: Needle<D, C>, from: usize) -> *const u8 {
    let mut matches = Matches::first();
    Search { from, ..Search::new(&mut matches) }.run(haystack, needle);
    matches.last().map_or(ptr::null(), |start| haystack.address(start, needle.len()))
}
