//! The filter of a set. It marks the starts at which some needle may match, and never passes over a match.
//!
//! It knows each needle by its key: its first `MAX_KEY` bytes. The shortest keys go into one shuffle. The others are
//! grouped by length, and each group has its `Windows`. So no short needle weakens the filter for the long ones.
//!
//! | In the image | Meaning |
//! |---|---|
//! | groups | a number: 0 if the set has no filter and nothing follows, and otherwise 1 more than there are groups |
//! | reach | a number: how many bytes from a start the filter must see to judge it |
//! | cost | a number: what a KiB takes, apart from any hits |
//! | longer variants | a list of pairs of bytes |
//! | short keys | a `Shuffle`, or none |
//! | each group | its `Windows` |

pub mod candidates;
pub mod marks;
#[allow(unsafe_code)]
pub mod sampler;
#[allow(unsafe_code)]
pub mod shuffle;
pub mod windows;

use marks::Marks;
use shuffle::Shuffle;
use windows::{HITS, Hits, MAX_KEY, Windows};

use super::image::Fields;
use crate::arch::{Kernel, Vector, dispatch};
use crate::single::one_shot;
use crate::text::{Case, Width};

pub const MAX_GROUPS: usize = 3;
/// No Unicode version has needed half as many pairs for its longer variants.
const MAX_PAIRS: usize = 32;

pub struct Filter<'a> {
    pub reach: usize,
    pub cost: usize,
    /// In Unicode case, a character may have a variant of more bytes, as the Kelvin sign is of `k`. It would move the
    /// rest of a key. These are the first two bytes of such variants. They are rare, so all starts near one are marked.
    longer_variants: &'a [[u8; 2]],
    short_keys: Option<Shuffle<'a>>,
    groups: [Option<Windows<'a>>; MAX_GROUPS],
}

impl<'a> Filter<'a> {
    /// `None` if the image is bad, and `Some(None)` if it has no filter.
    pub fn read(fields: &mut Fields<'a>) -> Option<Option<Self>> {
        let Some(count) = fields.number()?.checked_sub(1) else { return Some(None) };
        let (reach, cost) = (fields.number()?.clamp(8, 2 * MAX_KEY).next_multiple_of(4), fields.number()?.min(1 << 16));
        let longer_variants = fields.list().filter(|pairs| pairs.len() <= 2 * MAX_PAIRS)?.as_chunks().0;
        let mut filter =
            Self { reach, cost, longer_variants, short_keys: Shuffle::read(fields)?, groups: [const { None }; _] };
        for group in filter.groups.get_mut(..count)? {
            *group = Some(Windows::read(fields)?);
        }
        Some(Some(filter))
    }

    /// Marks the starts of a block that may match. Returns how many hits that took, or `None` if more than `limit`.
    #[inline(always)]
    pub fn mark(&self, text: &[u8], width: Width, marks: &mut Marks, limit: usize) -> Option<usize> {
        let mut left = dispatch(text, &mut *marks, Mark { filter: self, width, limit })?;
        for pair in self.longer_variants {
            left = mark_before(pair, text, marks, left)?;
        }
        Some(limit - left)
    }
}

/// Gives how many more hits the limit allows.
struct Mark<'a> {
    filter: &'a Filter<'a>,
    width: Width,
    limit: usize,
}

impl Kernel<&[u8], &mut Marks> for Mark<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<V: Vector>(self, text: &[u8], marks: &mut Marks) -> Option<usize> {
        let (Self { filter, width, limit: mut left }, mut hits) = (self, Hits::new());
        if let Some(shuffle) = &filter.short_keys {
            let mut at = Some(marks.starts().start).filter(|_| V::SHUFFLES)?;
            while at < marks.starts().end {
                let span = at..marks.starts().end.min(at + 32 * HITS);
                at = span.end;
                hits.truncate(0);
                shuffle.scan::<V>(text, span, &mut hits);
                for &(first, mut bits) in hits.iter() {
                    while bits != 0 {
                        let start = first + bits.trailing_zeros() as usize;
                        if width.round_down(start) == start {
                            marks.mark(start);
                        }
                        (bits, left) = (bits & (bits - 1), left.checked_sub(1)?);
                    }
                }
            }
        }
        for windows in filter.groups.iter().map_while(Option::as_ref) {
            left = windows.mark::<V>(text, width, &mut hits, marks, left)?;
        }
        Some(left)
    }
}

/// Marks every start whose key could hold the pair.
#[inline(never)]
fn mark_before(pair: &[u8; 2], text: &[u8], marks: &mut Marks, mut left: usize) -> Option<usize> {
    let (mut from, end) = (marks.starts().start, text.len().min(marks.starts().end + MAX_KEY));
    while let Some(passed) = one_shot::find(&text[from..end], pair, Case::Exact, Width::One) {
        (from + passed.saturating_sub(MAX_KEY)..=from + passed).for_each(|start| marks.mark(start));
        (from, left) = (from + passed + 1, left.checked_sub(4)?);
    }
    Some(left)
}
