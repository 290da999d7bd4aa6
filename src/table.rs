//! The failure function, for callers who want the table itself.

use core::ffi::{c_int, c_void};
use core::slice;

use engine::TableKind;
use engine::internals::{Width, fill_table};

use crate::arguments::{output, require, status, table_needle};
use crate::codes::*;

/// Table kind: entry i is the length of the longest border of needle[0..=i]. For "ababaab": 0 0 1 2 3 1 2.
/// A border of a string is a proper prefix that is also a suffix.
pub const KMPX_TABLE_PREFIX: u32 = 0;
/// Table kind: PREFIX moved one place right, after a leading -1. For "ababaab": -1 0 0 1 2 3 1.
pub const KMPX_TABLE_NEXT: u32 = 1;
/// Table kind: PREFIX minus 1, the index of the border's last byte. For "ababaab": -1 -1 0 1 2 0 1.
pub const KMPX_TABLE_LAST_INDEX: u32 = 2;
/// Table kind: NEXT, passing over borders followed by needle[i] (Knuth's table). For "ababaab": -1 0 -1 0 -1 3 0.
pub const KMPX_TABLE_STRONG: u32 = 3;

/// Writes the `len` entries of the needle's table, of a KMPX_TABLE_ kind, in O(len) time. Returns KMPX_OK.
///
/// Errors: KMPX_ERROR_CAPACITY if `capacity` is less than `len`; KMPX_ERROR_TOO_LONG if `len` is above INT32_MAX;
/// KMPX_ERROR_ARGUMENT for an unknown kind; KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_table(
    needle: *const c_void,
    len: usize,
    kind: u32,
    table: *mut i32,
    capacity: usize,
) -> c_int {
    // SAFETY: the caller vouches for both buffers.
    unsafe { fill::<1>(needle, len, kind, table, capacity, Width::One) }
}

/// `kmpx_table` for units of `SIZE` bytes.
///
/// # Safety
/// Each buffer that passes the checks must be valid, and they must not overlap.
pub(crate) unsafe fn fill<const SIZE: usize>(
    needle: *const c_void,
    len: usize,
    kind: u32,
    table: *mut i32,
    capacity: usize,
    width: Width,
) -> c_int {
    status(|| {
        // SAFETY: the caller's promise.
        let (needle, table) = (unsafe { table_needle(needle, len, width)? }, output(table, capacity)?);
        let kind = match kind {
            KMPX_TABLE_PREFIX => TableKind::Prefix,
            KMPX_TABLE_NEXT => TableKind::Next,
            KMPX_TABLE_LAST_INDEX => TableKind::LastIndex,
            KMPX_TABLE_STRONG => TableKind::Strong,
            _ => return Err(KMPX_ERROR_ARGUMENT),
        };
        require(capacity >= len, KMPX_ERROR_CAPACITY)?;
        if len > 0 {
            // SAFETY: the table is not NULL, and has room for `len` entries, which are zeroed before they are lent.
            let table = unsafe {
                table.write_bytes(0, len);
                slice::from_raw_parts_mut(table, len)
            };
            fill_table(needle.as_chunks::<SIZE>().0, kind, table);
        }
        Ok(())
    })
}
