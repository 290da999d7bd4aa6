//! Searches of a whole buffer.

use crate::case::Case;
use crate::glance::{self, locate};
use crate::matches::Matches;
use crate::search::Search;
use crate::simd::{Backward, Forward, MAX_PROBES, Needle, Text};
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
