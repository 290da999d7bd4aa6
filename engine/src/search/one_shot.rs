//! Searches of a whole buffer for a needle that is not compiled. Offsets are in bytes.

use super::fast_path::locate;
use super::hinted;
use super::hints::Hints;
use super::matches::Matches;
use crate::text::{Backward, Case, Direction, Forward, Needle, Text, Width};

/// The start of the first match.
#[inline(always)]
pub fn find(haystack: &[u8], needle: &[u8], case: Case, width: Width) -> Option<usize> {
    first::<Forward>(haystack, needle, case, width)
}

/// The start of the last match.
#[inline(always)]
pub fn rfind(haystack: &[u8], needle: &[u8], case: Case, width: Width) -> Option<usize> {
    first::<Backward>(haystack, needle, case, width)
}

#[inline(always)]
pub(crate) fn first<D: Direction>(haystack: &[u8], needle: &[u8], case: Case, width: Width) -> Option<usize> {
    let found = match (case, width) {
        (Case::Exact, Width::One) => locate::<D, false>(haystack, needle),
        (Case::Ascii, Width::One) => locate::<D, true>(haystack, needle),
        _ => return first_of_any_kind(Text::<D>::new(haystack), &Needle::new(needle, case, width)),
    };
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}

#[inline(never)]
fn first_of_any_kind<D: Direction>(haystack: Text<D>, needle: &Needle<D>) -> Option<usize> {
    let start = if needle.len() == 0 { 0 } else { hinted::find(haystack, needle, &Hints::guess(needle)).start()? };
    Some(haystack.index(start, needle.len()))
}

/// How many matches there are.
pub fn count(haystack: &[u8], needle: &[u8], case: Case, width: Width, overlapping: bool) -> usize {
    if needle.is_empty() {
        return width.units(haystack.len()) + 1;
    }
    let (needle, mut matches) = (Needle::new(needle, case, width), Matches::counted());
    // If the first byte does not recur, matches cannot overlap. Overlapping search counts short needles faster.
    let first = case.fold(needle.text.byte(0));
    let overlapping = overlapping || needle.text.bytes()[1..].iter().all(|&byte| case.fold(byte) != first);
    hinted::find_all(Text::new(haystack), &needle, &Hints::guess(&needle), 0, overlapping, &mut matches);
    matches.found()
}
