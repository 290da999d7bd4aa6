//! The starts that have passed some probes, while they are still in a vector.

use crate::arch::Vector;
use crate::text::{BLOCK, Direction, Lanes};

/// The form is known at compile time, once these methods are inlined.
#[derive(Clone, Copy)]
pub enum Passed<V> {
    /// The lanes that have every bit set. Where the backend `COMPARES`, this saves the last comparison.
    Ones(V),
    /// The lanes that are zero.
    Zeros(V),
}

impl<V: Vector> Passed<V> {
    #[inline(always)]
    pub fn all() -> Self {
        if V::COMPARES { Self::Ones(V::splat(u8::MAX)) } else { Self::Zeros(V::splat(0)) }
    }

    /// Keeps the lanes in which two vectors are equal.
    #[inline(always)]
    pub fn and_equal(self, a: V, b: V) -> Self {
        match self {
            Self::Ones(ones) => Self::Ones(ones.and(a.equal(b))),
            Self::Zeros(zeros) => Self::Zeros(zeros.or(a.xor(b))),
        }
    }

    #[inline(always)]
    pub fn lanes<D: Direction>(self) -> Lanes<D> {
        match self {
            Self::Ones(ones) => Lanes::negative(ones),
            Self::Zeros(zeros) => Lanes::zero(zeros),
        }
    }

    /// Adds one to the lanes of `counts` that have passed.
    #[inline(always)]
    pub fn count(self, counts: V) -> V {
        match self {
            Self::Ones(ones) => counts.sub(ones),
            Self::Zeros(zeros) => counts.count_zeros(zeros),
        }
    }

    /// Whether any lane of a block has passed. Its vectors must be of one form.
    #[inline(always)]
    pub fn any(block: [Self; BLOCK]) -> bool {
        match block {
            [Self::Ones(a), Self::Ones(b), Self::Ones(c), Self::Ones(d)] => a.or(b).or(c.or(d)).signs() != 0,
            [Self::Zeros(a), Self::Zeros(b), Self::Zeros(c), Self::Zeros(d)] => V::any_zero([a, b, c, d]),
            _ => unreachable!(),
        }
    }

    /// The lanes of a block. Each set is filled before the next, so only `Lanes::masks_in_block` are used.
    #[inline(always)]
    pub fn masks<D: Direction>(block: [Self; BLOCK]) -> [Lanes<D>; BLOCK] {
        let mut masks = [Lanes::NONE; BLOCK];
        for (index, passed) in block.into_iter().enumerate() {
            let mask = &mut masks[index * V::LANES / 64];
            *mask = *mask | passed.lanes().delay(index * V::LANES % 64);
        }
        masks
    }
}
