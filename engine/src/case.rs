//! Which bytes count as equal.

use crate::simd::Vector;

/// The bit that tells `a` from `A`.
pub(crate) const CASE_BIT: u8 = 0x20;

/// One load, where working it out takes five instructions.
static LOWER_CASE: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = (byte as u8).to_ascii_lowercase();
        byte += 1;
    }
    table
};

pub trait Case: Copy {
    /// The bits in which two equal bytes may differ.
    const LOOSE_BITS: u8;

    /// Equal bytes fold to the same value.
    fn fold(self, byte: u8) -> u8;

    /// Zero in the lanes that are equal. Work on `needle` alone is hoisted out of loops.
    fn difference<V: Vector>(self, text: V, needle: V) -> V;

    #[inline(always)]
    fn equal(self, a: u8, b: u8) -> bool {
        self.fold(a) == self.fold(b)
    }
}

/// A byte equals only itself.
#[derive(Clone, Copy)]
pub struct Exact;

impl Case for Exact {
    const LOOSE_BITS: u8 = 0;

    #[inline(always)]
    fn fold(self, byte: u8) -> u8 {
        byte
    }

    #[inline(always)]
    fn difference<V: Vector>(self, text: V, needle: V) -> V {
        text.xor(needle)
    }
}

/// A-Z equal a-z.
#[derive(Clone, Copy)]
pub struct Ascii;

impl Case for Ascii {
    const LOOSE_BITS: u8 = CASE_BIT;

    #[inline(always)]
    fn fold(self, byte: u8) -> u8 {
        LOWER_CASE[usize::from(byte)]
    }

    #[inline(always)]
    fn difference<V: Vector>(self, text: V, needle: V) -> V {
        text.xor(needle).and_not(needle.case_bits())
    }
}

/// Bytes are equal when a locale's `tolower` table says so.
#[derive(Clone, Copy)]
pub struct Locale<'a>(pub &'a [i32; 256]);

impl Case for Locale<'_> {
    const LOOSE_BITS: u8 = u8::MAX;

    #[inline(always)]
    fn fold(self, byte: u8) -> u8 {
        self.0[usize::from(byte)] as u8
    }

    #[inline(always)]
    fn difference<V: Vector>(self, text: V, needle: V) -> V {
        text.map(|byte| self.fold(byte)).xor(needle.map(|byte| self.fold(byte)))
    }
}

/// Evaluates `$body` with `$case` bound to `Ascii` or `Exact`, which turns a flag into a type.
#[macro_export]
macro_rules! with_case {
    ($ignore_case:expr, |$case:ident| $body:expr) => {
        if $ignore_case {
            let $case = $crate::case::Ascii;
            $body
        } else {
            let $case = $crate::case::Exact;
            $body
        }
    };
}
