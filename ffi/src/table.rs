//! The failure function, for callers who want the table itself.

use core::ffi::{c_int, c_void};

use kmpx_engine::table::{self, Kind};

use crate::arguments::{require, slots, status, table_needle, zeroed};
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
    status(|| {
        // SAFETY: the caller vouches for both buffers, and that they do not overlap.
        let (needle, table) = unsafe { (table_needle(needle, len)?, slots(table, capacity)?) };
        let kind = match kind {
            KMPX_TABLE_PREFIX => Kind::Prefix,
            KMPX_TABLE_NEXT => Kind::Next,
            KMPX_TABLE_LAST_INDEX => Kind::LastIndex,
            KMPX_TABLE_STRONG => Kind::Strong,
            _ => return Err(KMPX_ERROR_ARGUMENT),
        };
        require(table.len() >= len, KMPX_ERROR_CAPACITY)?;
        table::fill(needle, kind, zeroed(&mut table[..len]));
        Ok(())
    })
}
