//! Tests one candidate against the needle's first bytes. That is so cheap that a scan need not stop for it.

use crate::arch::{Vector, Word};
use crate::text::{Case, Direction, Forward, Needle, Text, compare};

pub const HEAD_LEN: usize = 16;

/// The needle's first `HEAD_LEN` bytes, as they lie in memory. A shorter needle is padded with bytes that ignore all.
#[derive(Clone, Copy, Default)]
pub struct Head {
    /// They have the ignored bits set.
    bytes: [u8; HEAD_LEN],
    ignored: [u8; HEAD_LEN],
    /// Whether a start that passes is a match.
    pub is_exact: bool,
}

impl Head {
    /// The needle must not be empty.
    #[inline(always)]
    pub fn new<D: Direction>(needle: &Needle<D>) -> Self {
        let text = needle.text.first(needle.len().min(HEAD_LEN));
        let (bytes, padding) = (text.padded(), u8::BITS * (HEAD_LEN - text.len()) as u32);
        let kept = if D::BACKWARD { u128::MAX << padding } else { u128::MAX >> padding };
        let case_bits = |shift: u32| u128::from(Word((bytes >> shift) as u64).case_bits().0) << shift;
        // In a wide unit, this also folds bytes that only look like letters.
        let (ignored, is_exact) = match needle.case {
            Case::Exact => (!kept, true),
            Case::Ascii => (!kept | case_bits(0) | case_bits(u64::BITS), needle.width.bytes() == 1),
            Case::Locale(_) => (u128::MAX, false),
        };
        let is_exact = is_exact && needle.len() <= HEAD_LEN;
        Self { bytes: (bytes | ignored).to_le_bytes(), ignored: ignored.to_le_bytes(), is_exact }
    }

    /// Eight of its bytes, from `offset` on.
    #[inline(always)]
    pub fn word(&self, offset: usize) -> Word {
        Word((u128::from_le_bytes(self.bytes) >> (8 * offset)) as u64)
    }

    /// Whether this head's needle begins a text that is at least as long. Its case must count.
    #[inline(always)]
    pub fn begins<V: Vector>(&self, text: Text<Forward>, needle: Text<Forward>) -> bool {
        if text.len() >= HEAD_LEN {
            // SAFETY: just checked.
            let passes = unsafe { self.passes::<V, Forward>(text, 0) };
            if !passes || self.is_exact {
                return passes;
            }
        }
        compare::<V, Forward, false>(needle, text) == needle.len()
    }

    /// # Safety
    /// The haystack must have `HEAD_LEN` bytes from `start` on.
    #[inline(always)]
    pub unsafe fn passes<V: Vector, D: Direction>(&self, haystack: Text<D>, start: usize) -> bool {
        if const { V::LANES > HEAD_LEN } {
            // SAFETY: the caller's promise.
            return unsafe { self.passes::<V::Narrower, D>(haystack, start) };
        }
        let mut difference = V::splat(0);
        for index in 0..HEAD_LEN / V::LANES {
            let at = index * V::LANES;
            let ([bytes], [ignored]) =
                (Text::<D>::new(&self.bytes).vectors(at), Text::<D>::new(&self.ignored).vectors(at));
            // SAFETY: the caller's promise.
            difference = difference.or(unsafe { haystack.load::<V>(start + at) }.or(ignored).xor(bytes));
        }
        difference.zeros() == Word::low_bits(V::LANES)
    }
}
