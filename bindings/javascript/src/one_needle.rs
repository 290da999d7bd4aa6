//! One needle. The input holds it, and then the haystack.

use engine::internals::{Counting, Offsets};
use engine::{Error, Options, TableKind};

use crate::call;

fn options(flags: u32) -> Options {
    Options::new().ignore_ascii_case(flags & 1 != 0).overlapping(flags & 2 == 0)
}

/// Returns the first match's start plus 1, or 0. In UTF-8 it counts units of UTF-16.
#[unsafe(no_mangle)]
pub extern "C" fn find(needle_len: usize, len: usize, flags: u32, is_utf8: bool) -> f64 {
    call(needle_len + len, |input, _| {
        let (needle, haystack) = input.split_at(needle_len);
        let Some(start) = options(flags).find(haystack, needle) else { return Ok(0.0) };
        if !is_utf8 {
            return Ok(start as f64 + 1.0);
        }
        let mut offsets = Offsets::new(Counting::Utf16);
        offsets.push(&haystack[..start])?;
        Ok(offsets.get(start as u64) as f64 + 1.0)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn count(needle_len: usize, len: usize, flags: u32) -> f64 {
    call(needle_len + len, |input, _| {
        let (needle, haystack) = input.split_at(needle_len);
        Ok(options(flags).count(haystack, needle) as f64)
    })
}

/// Outputs the table of a needle of 16-bit units, and returns its length.
#[unsafe(no_mangle)]
pub extern "C" fn table(len: usize, kind: usize) -> f64 {
    call(len, |input, output| {
        let kinds = [TableKind::Prefix, TableKind::Next, TableKind::LastIndex, TableKind::Strong];
        let mut needle = Vec::new();
        needle.try_reserve_exact(len / 2).map_err(Error::from)?;
        needle.extend(input.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit)));
        let table = engine::table(&needle, kinds[kind])?;
        output.try_reserve(table.len()).map_err(Error::from)?;
        output.extend(table.into_iter().map(f64::from));
        Ok(output.len() as f64)
    })
}
