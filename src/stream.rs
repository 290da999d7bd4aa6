//! Streams: searches that stop and resume at any byte.

use core::ffi::c_void;

use engine::Stream;
use engine::internals::{Compiled, Matches, advance, rarely};

use crate::arguments::{code, require};
use crate::codes::*;
use crate::pattern::{kmpx_pattern, with_text};

/// The whole state of a search through a stream: 16 bytes of plain data, whatever the needle.
///
/// Zero starts it. It needs no cleanup and keeps no pointer, so it can be copied, saved, and resumed in another
/// process with a pattern of the same needle and flags. Only one thread at a time may feed a stream.
#[repr(C)]
pub struct kmpx_stream {
    /// Bytes consumed so far. Set it before the first call to start at a file offset.
    pub position: u64,
    /// How many of the last bytes could still begin a match: the length of the longest suffix of the input that is
    /// a proper prefix of the needle. With KMPX_NON_OVERLAPPING, of the input since the last match's end.
    pub matched: u64,
}

// The calls cast one to the other. Both are `repr(C)`, with the same fields.
const _: () = assert!(size_of::<kmpx_stream>() == size_of::<Stream>());

/// Searches the next chunk of a stream. Writes the absolute start of each match that ends in the chunk, and returns
/// how many it wrote.
///
/// When `starts` fills, it stops just after the last match written; otherwise it consumes the whole chunk.
/// `*consumed` says how far it got: feed the rest next. With a capacity of 1 it is an iterator. However the input
/// is cut, and whatever the capacity, the matches are those of one search over the whole, in O(total) time.
///
/// Errors: KMPX_ERROR_CAPACITY if `capacity` is 0; KMPX_ERROR_EMPTY for the empty needle; KMPX_ERROR_STATE if
/// `matched` is not less than the needle's length or is above `position`, or if `position` would overflow;
/// KMPX_ERROR_NULL (`consumed` is required); KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_stream_feed(
    stream: *mut kmpx_stream,
    pattern: *const kmpx_pattern,
    chunk: *const c_void,
    len: usize,
    starts: *mut u64,
    capacity: usize,
    consumed: *mut usize,
) -> isize {
    if stream.is_null() || pattern.is_null() || consumed.is_null() {
        return rarely(KMPX_ERROR_NULL as isize);
    } else if capacity == 0 {
        return rarely(KMPX_ERROR_CAPACITY as isize);
    }
    let search = {
        #[inline(always)]
        move |pattern: &Compiled, chunk: &[u8]| {
            require(!starts.is_null(), KMPX_ERROR_NULL)?;
            // SAFETY: the caller vouches for every pointer that is not NULL, and that the outputs overlap nothing.
            unsafe {
                let stream = &mut *stream.cast::<Stream>();
                let width = pattern.width();
                let mut matches = Matches::positioned(starts, capacity, width, stream.position);
                consumed.write(width.units(advance(stream, pattern, chunk, &mut matches).map_err(code)?));
                Ok(matches.found())
            }
        }
    };
    // SAFETY: the caller vouches for the pattern and the chunk.
    unsafe { with_text(pattern, chunk, len, search) }
}

/// Consumes the whole chunk, and returns how many matches end in it. It may be mixed with kmpx_stream_feed.
///
/// Errors: KMPX_ERROR_EMPTY and KMPX_ERROR_STATE, as for kmpx_stream_feed; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_stream_count(
    stream: *mut kmpx_stream,
    pattern: *const kmpx_pattern,
    chunk: *const c_void,
    len: usize,
) -> isize {
    if stream.is_null() {
        return rarely(KMPX_ERROR_NULL as isize);
    }
    let search = {
        #[inline(always)]
        move |pattern: &Compiled, chunk: &[u8]| {
            let mut matches = Matches::counted();
            // SAFETY: the caller vouches for the stream, and that it overlaps nothing.
            advance(unsafe { &mut *stream.cast() }, pattern, chunk, &mut matches).map_err(code)?;
            Ok(matches.found())
        }
    };
    // SAFETY: the caller vouches for the pattern and the chunk.
    unsafe { with_text(pattern, chunk, len, search) }
}
