//! Compares two texts a vector at a time.

use super::{Direction, Lanes, Text, Vector, too_short};
use crate::case::Case;

/// How many bytes are equal from the two offsets on. It stops at `limit` bytes, and at the end of either text.
#[inline(always)]
pub fn common_prefix<V: Vector, D: Direction>(
    case: impl Case,
    (a, a_at): (Text<D>, usize),
    (b, b_at): (Text<D>, usize),
    limit: usize,
) -> usize {
    let len = limit.min(a.len().saturating_sub(a_at)).min(b.len().saturating_sub(b_at));
    // SAFETY: `len` bytes remain in both texts.
    unsafe { compare::<V, D>(case, (a, a_at), (b, b_at), len) }
}

/// # Safety
/// `len` bytes must remain in both texts.
#[inline(always)]
unsafe fn compare<V: Vector, D: Direction>(
    case: impl Case,
    (a, a_at): (Text<D>, usize),
    (b, b_at): (Text<D>, usize),
    len: usize,
) -> usize {
    if const { !V::MASKED_LOADS && V::LANES > 1 } && too_short::<V>(len) {
        // SAFETY: the promise is the same.
        return unsafe { compare::<V::Narrower, D>(case, (a, a_at), (b, b_at), len) };
    }
    let mut at = 0;
    while len - at > V::LANES {
        // SAFETY: a whole vector remains.
        let unequal = !Lanes::<D>::zero::<V>(unsafe { case.difference(a.load(a_at + at), b.load(b_at + at)) });
        if (unequal & Lanes::first_n(V::LANES)).any() {
            return at + unequal.first();
        }
        at += V::LANES;
    }
    if V::MASKED_LOADS {
        let lanes = Lanes::first_n(len - at);
        // SAFETY: these lanes are the bytes that remain.
        let last: V = unsafe { case.difference(a.load_masked(a_at + at, lanes), b.load_masked(b_at + at, lanes)) };
        return at + (!(Lanes::zero(last) & lanes)).first();
    }
    // The last vector overlaps bytes that are known to be equal.
    let Some(at) = len.checked_sub(V::LANES) else { return 0 };
    // SAFETY: the vector ends at `len`.
    at + (!Lanes::<D>::zero::<V>(unsafe { case.difference(a.load(a_at + at), b.load(b_at + at)) })).first()
}
