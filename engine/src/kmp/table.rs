//! The failure function in the four conventions that textbooks use.

use super::textbook;

/// A way to write the failure function. A border of a string is a proper prefix that is also a suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableKind {
    /// Entry i is the length of the longest border of `needle[..=i]`.
    Prefix,
    /// `Prefix` moved one place right, after a leading -1.
    Next,
    /// `Prefix` minus one.
    LastIndex,
    /// `Next`, passing over the borders that are followed by `needle[i]`. This is Knuth's table.
    Strong,
}

/// Fills `table`, which must be all zeros and as long as `needle`. The length must fit an `i32`.
pub fn fill<T: Copy + Eq>(needle: &[T], kind: TableKind, table: &mut [i32]) {
    if needle.is_empty() {
        return;
    }
    match kind {
        TableKind::Prefix => fill_prefix(needle, table),
        TableKind::Next => {
            fill_prefix(needle, table);
            table.copy_within(..needle.len() - 1, 1);
            table[0] = -1;
        }
        TableKind::LastIndex => {
            fill_prefix(needle, table);
            table.iter_mut().for_each(|entry| *entry -= 1);
        }
        TableKind::Strong => _ = textbook::fill_table(needle, table, |_, _| 0),
    }
}

fn fill_prefix<T: Copy + Eq>(needle: &[T], table: &mut [i32]) {
    let mut border = 0;
    for (i, &unit) in needle.iter().enumerate().skip(1) {
        while border > 0 && needle[border] != unit {
            border = table[border - 1] as usize;
        }
        border += usize::from(needle[border] == unit);
        table[i] = border as i32;
    }
}
