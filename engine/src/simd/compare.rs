//! Compares two texts a vector at a time.

use super::backend::dispatch;
use super::{Direction, Kernel, Lanes, Text, Vector, too_short};
use crate::case::Case;

/// How many bytes at the front of the two texts are equal. `b` must be at least as long as `a`.
#[inline(always)]
pub fn common_prefix<D: Direction>(case: impl Case, a: Text<D>, b: Text<D>) -> usize {
    dispatch(a, b, CommonPrefix(case))
}

struct CommonPrefix<C>(C);

impl<D: Direction, C: Case> Kernel<Text<'_, D>, Text<'_, D>> for CommonPrefix<C> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, a: Text<D>, b: Text<D>) -> usize {
        compare::<V, D>(self.0, a, b)
    }
}

/// `common_prefix`, inside a kernel.
#[inline(always)]
pub fn compare<V: Vector, D: Direction>(case: impl Case, a: Text<D>, b: Text<D>) -> usize {
    let len = a.len();
    assert!(len <= b.len());
    if const { !V::MASKED_LOADS && V::LANES > 1 } && too_short::<V>(len) {
        return compare::<V::Narrower, D>(case, a, b);
    }
    let mut at = 0;
    while len - at > V::LANES {
        // SAFETY: a whole vector remains in both.
        let unequal = !Lanes::<D>::zero::<V>(unsafe { case.difference(a.load(at), b.load(at)) });
        if unequal.first() < V::LANES {
            return at + unequal.first();
        }
        at += V::LANES;
    }
    if V::MASKED_LOADS {
        let lanes = Lanes::first_n::<V>(len - at);
        // SAFETY: these lanes are the bytes that remain.
        let last: V = unsafe { case.difference(a.load_masked(at, lanes), b.load_masked(at, lanes)) };
        return at + (!(Lanes::zero(last) & lanes)).first();
    }
    // The last vector overlaps bytes that are known to be equal.
    let Some(at) = len.checked_sub(V::LANES) else { return 0 };
    // SAFETY: the vector ends at `len`.
    at + (!Lanes::<D>::zero::<V>(unsafe { case.difference(a.load(at), b.load(at)) })).first()
}
