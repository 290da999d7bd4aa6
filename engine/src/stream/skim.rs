//! The filter for a packet, which is too short to repay setting up a search. It uses the pattern's guess at the
//! needle's rarest bytes.

use crate::case::Case;
use crate::pattern::Pattern;
use crate::simd::backend::dispatch;
use crate::simd::{Fixed, Forward, Kernel, Needle, Text, Vector};

/// It needs more than two of the widest vectors.
const FEWEST_STARTS: usize = 129;

/// The first start at which the whole needle fits and may match; or else how many starts are ruled out.
#[inline(always)]
pub fn skim(text: &[u8], pattern: &Pattern, case: impl Case) -> Result<usize, usize> {
    let starts = (text.len() + 1).saturating_sub(pattern.needle.len());
    if starts < FEWEST_STARTS {
        return Err(0);
    }
    dispatch(Text::new(text), Needle::new(pattern.needle, case), Skim(pattern.prepared.guess)).ok_or(starts)
}

struct Skim([u8; 4]);

impl<C: Case> Kernel<Text<'_, Forward>, Needle<'_, Forward, C>> for Skim {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<V: Vector>(self, text: Text<Forward>, needle: Needle<Forward, C>) -> Option<usize> {
        let [first, second, third, fourth] = self.0.map(usize::from);
        let (probes, confirm) = (Fixed::<V, C, 2>::new(needle, [first, second]), Fixed::new(needle, [third, fourth]));
        probes.first_of_many(&confirm, text, usize::MAX, true)
    }
}
