//! Which bytes count as equal.

use crate::arch::CASE_BIT;

#[derive(Clone, Copy)]
pub enum Case<'a> {
    /// A byte equals only itself.
    Exact,
    /// A-Z equal a-z.
    Ascii,
    /// Bytes are equal when a locale's `tolower` table says so.
    Locale(&'a [u8; 256]),
}

/// One load, where working it out takes five instructions.
static CASE_BITS: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = if (byte as u8).is_ascii_alphabetic() { CASE_BIT } else { 0 };
        byte += 1;
    }
    table
};

impl Case<'_> {
    #[inline(always)]
    pub fn ascii_if(ignore_case: bool) -> Self {
        if ignore_case { Self::Ascii } else { Self::Exact }
    }

    #[inline(always)]
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Exact)
    }

    /// Equal bytes fold to the same value.
    #[inline(always)]
    pub(crate) fn fold(self, byte: u8) -> u8 {
        match self {
            Self::Exact => byte,
            Self::Ascii => byte | CASE_BITS[usize::from(byte)],
            Self::Locale(table) => table[usize::from(byte)],
        }
    }

    /// The bits in which a byte that equals this one may differ from it.
    #[inline(always)]
    pub(crate) fn ignored_bits(self, byte: u8) -> u8 {
        match self {
            Self::Exact => 0,
            Self::Ascii => CASE_BITS[usize::from(byte)],
            Self::Locale(table) => ignored_in_locale(table, byte),
        }
    }
}

/// It has no branch, so the compiler vectorises it.
#[inline(never)]
fn ignored_in_locale(table: &[u8; 256], byte: u8) -> u8 {
    let (folded, mut bits) = (table[usize::from(byte)], 0);
    for (other, &lower) in table.iter().enumerate() {
        bits |= (other as u8 ^ byte) & u8::from(lower == folded).wrapping_neg();
    }
    bits
}
