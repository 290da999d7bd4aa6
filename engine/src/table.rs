//! The failure function in full, in the four conventions that textbooks use.
//!
//! A border of a string is a proper prefix that is also a suffix.

use crate::case::Case;
use crate::simd::{Vector, Word};
use crate::steps;

#[derive(Clone, Copy)]
pub enum Kind {
    /// The length of the longest border of `needle[..=i]`.
    Prefix,
    /// `Prefix` moved one place right, after a leading -1.
    Next,
    /// `Prefix` minus one.
    LastIndex,
    /// `Next`, passing over the borders that are followed by `needle[i]`.
    Strong,
}

/// Fills `table`, which must be all zeros and as long as `needle`. The length must fit an `i32`.
pub fn fill(needle: &[u8], kind: Kind, table: &mut [i32]) {
    if needle.is_empty() {
        return;
    }
    match kind {
        Kind::Prefix => fill_prefix(needle, table),
        Kind::Next => {
            fill_prefix(needle, table);
            table.copy_within(..needle.len() - 1, 1);
            table[0] = -1;
        }
        Kind::LastIndex => {
            fill_prefix(needle, table);
            table.iter_mut().for_each(|entry| *entry -= 1);
        }
        Kind::Strong => _ = fill_strong(needle, crate::case::Exact, table),
    }
}

fn fill_prefix(needle: &[u8], table: &mut [i32]) {
    let mut border = 0;
    for (i, &byte) in needle.iter().enumerate().skip(1) {
        while border > 0 && needle[border] != byte {
            border = table[border - 1] as usize;
        }
        border += usize::from(needle[border] == byte);
        table[i] = border as i32;
    }
}

/// Fills Knuth's table, which must be all zeros, and returns the length of the whole needle's longest border.
#[inline(always)]
pub(crate) fn fill_strong(needle: &[u8], case: impl Case, table: &mut [i32]) -> usize {
    let table = &mut table[..needle.len()];
    let Some(first) = table.first_mut() else { return 0 };
    *first = -1;
    let (mut at, mut border) = (1, 0);
    loop {
        if border == 0 {
            // Until the first byte recurs, zero is right. That is most bytes of most needles.
            at += others(&needle[at..], needle[0], case);
        }
        let Some(&byte) = needle.get(at) else { return border };
        table[at] = if case.equal(needle[border], byte) { table[border] } else { border as i32 };
        (at, border) = (at + 1, step(needle, case, table, border, byte));
    }
}

/// How many bytes at the front are not `byte`, as far as whole words show.
#[inline(always)]
fn others(text: &[u8], byte: u8, case: impl Case) -> usize {
    let (words, _) = text.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        let equal = case.difference(Word(u64::from_le_bytes(word)), Word::splat(byte)).zeros();
        if equal != 0 {
            return index * Word::LANES + equal.trailing_zeros() as usize;
        }
    }
    words.len() * Word::LANES
}

/// The automaton: how many bytes are matched after one more. With the strong table it takes O(log m) steps at worst.
#[inline(always)]
pub(crate) fn step(needle: &[u8], case: impl Case, strong: &[i32], mut matched: usize, byte: u8) -> usize {
    // The table's -1 becomes an offset past any needle, and one more than that is 0.
    while let Some(&expected) = needle.get(matched) {
        steps::take(1);
        if case.equal(expected, byte) {
            break;
        }
        matched = strong[matched] as usize;
    }
    matched.wrapping_add(1)
}
