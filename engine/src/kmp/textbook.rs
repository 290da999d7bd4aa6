//! Knuth-Morris-Pratt as the textbooks give it: a table, and a step that never reads back.
//!
//! A border of a string is a proper prefix that is also a suffix. When `matched` units have matched and the next does
//! not, the longest border of those units still matches. So the search goes on from there.

use crate::steps;

/// How many units are matched after one more. With Knuth's table it takes O(log m) steps at worst, and O(1) on average.
#[inline(always)]
pub fn step<T: Copy + Eq>(needle: &[T], table: &[i32], mut matched: usize, unit: T) -> usize {
    // The table's -1 becomes an offset past any needle, and one more than that is 0.
    while let Some(&expected) = needle.get(matched) {
        steps::take(1);
        if expected == unit {
            break;
        }
        matched = table[matched] as usize;
    }
    matched.wrapping_add(1)
}

/// Fills Knuth's table, by searching the needle in itself, and returns the length of the needle's longest border.
///
/// Entry i says where to go on if unit i fails: the longest border of `needle[..i]` that is not followed by that same
/// unit, or -1. The table must be all zeros, and as long as the needle. `others` is a shortcut, and may always say 0:
/// how many units at the front of a text are known not to be a given one.
#[inline(always)]
pub fn fill_table<T: Copy + Eq>(needle: &[T], table: &mut [i32], others: impl Fn(&[T], T) -> usize) -> usize {
    let table = &mut table[..needle.len()];
    let Some(first) = table.first_mut() else { return 0 };
    *first = -1;
    let (mut at, mut border) = (1, 0);
    loop {
        if border == 0 {
            // Until the first unit recurs, zero is right.
            at += others(&needle[at..], needle[0]);
        }
        let Some(&unit) = needle.get(at) else { return border };
        table[at] = if needle[border] == unit { table[border] } else { border as i32 };
        (at, border) = (at + 1, step(needle, table, border, unit));
    }
}
