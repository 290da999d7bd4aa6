//! Compares a candidate with a needle that has not been measured: its first vector, and then the rest.

use core::slice;

use super::strings::{Strings, nuls};
use crate::arch::page::may_load;
use crate::arch::{Kernel, Vector};
use crate::steps;
use crate::text::{Case, Forward, Lanes, Text, difference};

/// The bytes of the needle's first vector that come before its NUL. There is at least one unit.
pub struct FirstVector<'a, V, const SIZE: usize, const FOLD: bool> {
    vector: V,
    text: Text<'a, Forward>,
}

impl<'a, V: Vector, const SIZE: usize, const FOLD: bool> FirstVector<'a, V, SIZE, FOLD> {
    /// `None` for the empty needle.
    ///
    /// # Safety
    /// For `'a` it must be a C string, from which `may_load` allows a vector.
    #[inline(always)]
    pub unsafe fn new(needle: *const u8) -> Option<Self> {
        // SAFETY: the caller's promise.
        let vector = unsafe { V::load_in_page(needle, 0) };
        let len @ 1.. = nuls::<V, SIZE>(vector).first().min(V::LANES) else { return None };
        // SAFETY: the needle has at least `len` bytes before its NUL.
        Some(Self { vector, text: Text::new(unsafe { slice::from_raw_parts(needle, len) }) })
    }

    #[inline(always)]
    pub fn text(&self) -> Text<'a, Forward> {
        self.text
    }

    /// Its first, middle and last units. Every backend that loads past a NUL is little-endian, so these are their low
    /// bytes.
    #[inline(always)]
    pub fn fixed_offsets(&self) -> [usize; 3] {
        [0, Strings::<SIZE>::WIDTH.round_down(self.text.len() / 2), self.text.len() - SIZE]
    }

    /// The needle has no NUL, so a match cannot reach the bytes past the haystack's.
    #[inline(always)]
    pub fn begins_vector(&self, text: V) -> bool {
        (!Lanes::<Forward>::zero(difference::<V, FOLD>(self.vector, text))).first() >= self.text.len()
    }

    /// Whether the haystack begins with it, wherever that lies in its page.
    #[inline(always)]
    pub fn begins(&self, strings: Strings<SIZE>) -> bool {
        let haystack = strings.haystack();
        if may_load::<V>(haystack) {
            // SAFETY: just checked.
            return self.begins_vector(unsafe { V::load_in_page(haystack, 0) });
        }
        let (case, mut at) = (Case::ascii_if(FOLD), 0);
        // SAFETY: the bytes before this one are the needle's, so they hold no NUL.
        while at < self.text.len() && case.fold(unsafe { haystack.add(at).read() }) == case.fold(self.text.byte(at)) {
            at += 1;
        }
        at == self.text.len()
    }

    /// Finishes a search whose haystack begins with it.
    #[inline(always)]
    pub fn finish(&self, strings: Strings<SIZE>) -> *const u8 {
        if self.text.len() < V::LANES { strings.haystack() } else { V::call_apart(strings, (), RestOfNeedle::<FOLD>) }
    }
}

/// Compares the rest of a needle whose first vector matches at the start of the haystack.
struct RestOfNeedle<const FOLD: bool>;

impl<const SIZE: usize, const FOLD: bool> Kernel<Strings<SIZE>, ()> for RestOfNeedle<FOLD> {
    type Output = *const u8;

    #[inline(always)]
    fn run<V: Vector>(self, strings: Strings<SIZE>, (): ()) -> *const u8 {
        let (haystack, needle, mut offset) = (strings.haystack(), strings.needle(), V::LANES);
        while may_load::<V>(needle.wrapping_add(offset)) && may_load::<V>(haystack.wrapping_add(offset)) {
            steps::take(2);
            // SAFETY: no NUL comes before `offset`, and the vector is in the page of its first byte.
            let wanted = unsafe { V::load_in_page(needle, offset) };
            let len = nuls::<V, SIZE>(wanted).first();
            if len == 0 {
                return haystack;
            }
            // SAFETY: likewise, and no match ends before this vector's first byte.
            let text = unsafe { V::load_in_page(haystack, offset) };
            let equal = (!Lanes::<Forward>::zero(difference::<V, FOLD>(wanted, text))).first();
            if len <= equal.min(V::LANES - 1) {
                return haystack;
            } else if equal < V::LANES {
                break;
            }
            offset += V::LANES;
        }
        strings.find_by_pages::<FOLD>()
    }
}
