//! Compares two texts a vector at a time.

use super::backend::dispatch;
use super::{Direction, Kernel, Lanes, PAGE, Text, Vector, too_short};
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
        // A masked load whose unused lanes fall in an absent page takes a hundred times as long. A needle that lies
        // so would pay that for every candidate.
        if V::MASKED_LOADS && a.len() < V::LANES && a.address(0, V::LANES).addr() % PAGE > PAGE - V::LANES {
            return V::Narrower::call(a, b, self);
        }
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
    if V::MASKED_LOADS && len < V::LANES {
        let lanes = Lanes::first_n::<V>(len);
        // SAFETY: these lanes are the bytes of `a`.
        let difference: V = unsafe { case.difference(a.load_masked(0, lanes), b.load_masked(0, lanes)) };
        return (!(Lanes::zero(difference) & lanes)).first();
    }
    let Some(last) = len.checked_sub(V::LANES) else { return 0 };
    let unequal = {
        // SAFETY: `at` is at most `last`, so a whole vector remains in both.
        #[inline(always)]
        |at| !Lanes::<D>::zero::<V>(unsafe { case.difference(a.load(at), b.load(at)) })
    };
    let mut at = 0;
    while at < last {
        let lanes = unequal(at) & Lanes::first_n::<V>(V::LANES);
        if lanes.any() {
            return at + lanes.first();
        }
        at += V::LANES;
    }
    // The last vector overlaps bytes that are known to be equal.
    last + unequal(last).first()
}
