//! The large parts of a searcher. A call may use 4 KiB of stack, which cannot hold both at their largest.

use super::grams::SmallGrams;
use crate::kmp::periods::{Run, most_runs};
use crate::list::{AnyList, List};

/// Nearly every needle is shorter than 2 to this power.
const USUAL_BITS: u32 = 21;

#[allow(clippy::large_enum_variant, reason = "it may not allocate")]
pub enum Room {
    Usual(List<Run, { most_runs(USUAL_BITS) }>, Option<SmallGrams>),
    Huge(List<Run, { most_runs(isize::BITS - 1) }>),
}

impl Room {
    #[inline(always)]
    pub fn new() -> Self {
        Self::Usual(List::new(), None)
    }

    /// Apart from `new`, so that making one copies nothing.
    #[inline(always)]
    pub fn fit(&mut self, needle_len: usize) {
        if needle_len >= 1 << USUAL_BITS {
            *self = Self::Huge(List::new());
        }
    }

    #[inline(always)]
    pub fn runs(&mut self) -> &mut AnyList<Run> {
        match self {
            Self::Usual(runs, _) => runs,
            Self::Huge(runs) => runs,
        }
    }

    #[inline(always)]
    pub fn grams(&mut self) -> Option<&mut Option<SmallGrams>> {
        if let Self::Usual(_, grams) = self { Some(grams) } else { None }
    }
}
