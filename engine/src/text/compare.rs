//! Compares two texts a vector at a time.

use super::{Case, Direction, Lanes, Needle, Text, Width};
use crate::arch::page::PAGE;
use crate::arch::{Kernel, Vector, dispatch, too_short};

/// How many bytes at the front of two texts are equal, by the needle's case. Both must start at a unit, and `b` must be
/// at least as long as `a`. The count may end inside a unit.
#[inline(always)]
pub fn common_prefix<D: Direction>(needle: &Needle<D>, a: Text<D>, b: Text<D>) -> usize {
    match (needle.case, needle.width) {
        (Case::Exact, _) => dispatch(a, b, CommonPrefix::<false>),
        (Case::Ascii, Width::One) => dispatch(a, b, CommonPrefix::<true>),
        _ => common_prefix_by_table(needle, a, b),
    }
}

struct CommonPrefix<const FOLD: bool>;

impl<D: Direction, const FOLD: bool> Kernel<Text<'_, D>, Text<'_, D>> for CommonPrefix<FOLD> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, a: Text<D>, b: Text<D>) -> usize {
        // A masked load whose unused lanes fall in an absent page takes a hundred times as long. A needle that lies
        // so would pay that for every candidate.
        if V::MASKED_LOADS && a.len() < V::LANES && a.address(0, V::LANES).addr() % PAGE > PAGE - V::LANES {
            return V::Narrower::call(a, b, self);
        }
        compare::<V, D, FOLD>(a, b)
    }
}

/// For the cases that vectors cannot fold. They still pass over the bytes that are exactly equal.
#[inline(never)]
fn common_prefix_by_table<D: Direction>(needle: &Needle<D>, a: Text<D>, b: Text<D>) -> usize {
    let Needle { case, width, .. } = *needle;
    let equal = |at: usize| {
        let (ours, theirs) = (a.byte(at), b.byte(at));
        ours == theirs || case.fold(ours) == case.fold(theirs) && width.holds_value(a.bytes(), a.index(at, 1))
    };
    let exact = dispatch(a, b, CommonPrefix::<false>);
    (exact..a.len()).find(|&at| !equal(at)).unwrap_or(a.len())
}

/// `common_prefix` of bytes, inside a kernel. With `FOLD`, A-Z equal a-z.
#[inline(always)]
pub fn compare<V: Vector, D: Direction, const FOLD: bool>(a: Text<D>, b: Text<D>) -> usize {
    let len = a.len();
    assert!(len <= b.len());
    if const { !V::MASKED_LOADS && V::LANES > 1 } && too_short::<V>(len) {
        return compare::<V::Narrower, D, FOLD>(a, b);
    }
    if V::MASKED_LOADS && len < V::LANES {
        let lanes = Lanes::first_n::<V>(len);
        // SAFETY: these lanes are the bytes of `a`.
        let difference = unsafe { difference::<V, FOLD>(a.load_masked(0, lanes), b.load_masked(0, lanes)) };
        return (!(Lanes::zero(difference) & lanes)).first();
    }
    let Some(last) = len.checked_sub(V::LANES) else { return 0 };
    let differ = {
        // SAFETY: `at` is at most `last`, so a whole vector remains in both.
        #[inline(always)]
        |at| unsafe { difference::<V, FOLD>(a.load(at), b.load(at)) }
    };
    let (mut at, block) = (0, 4 * V::LANES);
    while at < last {
        let lanes = !Lanes::<D>::zero(differ(at)) & Lanes::first_n::<V>(V::LANES);
        if lanes.any() {
            return at + lanes.first();
        }
        at += V::LANES;
        // Texts that have agreed this far are likely to go on, and four vectors can share a branch.
        if V::LANES > 1 && at == 2 * block {
            while at + block <= last {
                let half = at + block / 2;
                let all = differ(at).or(differ(at + V::LANES)).or(differ(half).or(differ(half + V::LANES)));
                if all.zeros() != V::low_bits(V::LANES) {
                    break;
                }
                at += block;
            }
        }
    }
    // The last vector overlaps bytes that are known to be equal.
    last + (!Lanes::<D>::zero(differ(last))).first()
}

/// Zero in the lanes that are equal.
#[inline(always)]
pub fn difference<V: Vector, const FOLD: bool>(a: V, b: V) -> V {
    if FOLD { a.xor(b).and_not(a.case_bits()) } else { a.xor(b) }
}
