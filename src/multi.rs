//! Many needles at once.

use core::ffi::{c_int, c_void};
use core::ops::ControlFlow::{Break, Continue};
use core::slice;

use engine::internals::{MAX_NEEDLE_BYTES, Width, for_each_match, for_each_piece, prefetch};
use engine::{Match, Multi, MultiOptions};

use crate::allocator::{boxed, release};
use crate::arguments::{Result, answer, borrow, bytes, code, output, require, status, total};
use crate::codes::*;

/// How far ahead of its writes `kmpx_multi_find_all` prefetches: nearly a page.
const SLOTS_AHEAD: usize = 128;

/// A compiled set of needles. It never changes, so any number of threads may search with it at once.
pub struct kmpx_multi(pub(crate) Multi);

/// A needle, or a replacement.
#[repr(C)]
pub struct kmpx_bytes {
    pub data: *const c_void,
    pub len: usize,
}

/// A match of the bytes from `start` up to `end`. `needle` is an index.
#[repr(C)]
pub struct kmpx_match {
    pub start: u64,
    pub end: u64,
    pub needle: u64,
}

impl From<Match> for kmpx_match {
    #[inline(always)]
    fn from(Match { start, end, needle }: Match) -> Self {
        Self { start, end, needle: needle as u64 }
    }
}

/// A `kmpx_bytes` that is readable. Only `buffers` makes one.
#[repr(transparent)]
struct Buffer(kmpx_bytes);

impl AsRef<[u8]> for Buffer {
    #[inline(always)]
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the caller of `buffers` vouched for it.
        unsafe { bytes(self.0.data, self.0.len, Width::One) }.unwrap_or_default()
    }
}

/// Checks an array of buffers, of at most `limit` bytes in all, without reading any of them.
///
/// # Safety
/// If it passes the checks, the array and each buffer must be readable.
unsafe fn buffers<'a>(array: *const kmpx_bytes, count: usize, limit: usize) -> Result<&'a [Buffer]> {
    if count == 0 {
        return Ok(&[]);
    }
    require(!array.is_null(), KMPX_ERROR_NULL)?;
    require(count <= limit.min(isize::MAX as usize / size_of::<Buffer>()), KMPX_ERROR_TOO_LONG)?;
    // SAFETY: it is not NULL, the size is allowed, and the caller vouches for the rest.
    let (buffers, mut len) = (unsafe { slice::from_raw_parts(array.cast::<Buffer>(), count) }, 0_usize);
    for Buffer(buffer) in buffers {
        len = len.saturating_add(buffer.len);
        require(!buffer.data.is_null() || buffer.len == 0, KMPX_ERROR_NULL)?;
        require(len <= limit && buffer.len <= isize::MAX as usize, KMPX_ERROR_TOO_LONG)?;
    }
    Ok(buffers)
}

/// Compiles `count` needles in O(their bytes) time, stores the multi in `*out`, and returns KMPX_OK.
///
/// By default every match of every needle is reported: in order of `end`, and at one end the longer first. With
/// KMPX_NON_OVERLAPPING the search takes the leftmost match, of those the longest, and goes on at its end. Needles that
/// are equal, after folding, count as the first of them. No needles is allowed, and matches nothing.
///
/// The multi has its own copy of the needles, and keeps at most 32 bytes for each byte of them, plus at most 8 MiB.
/// The caller owns it, and releases it with kmpx_multi_free. This call uses malloc.
///
/// Errors: KMPX_ERROR_EMPTY for an empty needle; KMPX_ERROR_TOO_LONG for more than 2^28 bytes in all;
/// KMPX_ERROR_ENCODING; KMPX_ERROR_NO_MEMORY; KMPX_ERROR_ARGUMENT; KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_new(
    needles: *const kmpx_bytes,
    count: usize,
    flags: u32,
    out: *mut *mut kmpx_multi,
) -> c_int {
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for the needles.
        let needles = unsafe { buffers(needles, count, MAX_NEEDLE_BYTES)? };
        require(flags & !(KMPX_IGNORE_CASE | KMPX_NON_OVERLAPPING | KMPX_IGNORE_CASE_UTF8) == 0, KMPX_ERROR_ARGUMENT)?;
        let options = MultiOptions::new()
            .ignore_ascii_case(flags & KMPX_IGNORE_CASE != 0)
            .ignore_unicode_case(flags & KMPX_IGNORE_CASE_UTF8 != 0)
            .overlapping(flags & KMPX_NON_OVERLAPPING == 0);
        let multi = boxed(kmpx_multi(Multi::with_options(needles, options).map_err(code)?))?;
        // SAFETY: the caller vouches for `out`.
        unsafe { out.write(multi) };
        Ok(())
    })
}

/// Releases a multi, which no other thread, scanner or splitter may be using. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_free(multi: *mut kmpx_multi) {
    // SAFETY: the caller passes NULL, or a multi that is no longer in use.
    unsafe { release(multi) }
}

/// Returns the start of the leftmost match, or KMPX_NOT_FOUND. It writes the longest match there to `*found`, unless
/// that is NULL. It takes O(len) time.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_find(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    found: *mut kmpx_match,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let first = unsafe { borrow(multi)?.0.find(bytes(haystack, len, Width::One)?) }.ok_or(KMPX_NOT_FOUND)?;
        if !found.is_null() {
            // SAFETY: the caller vouches for it.
            unsafe { found.write(first.into()) };
        }
        Ok(first.start as usize)
    })
}

/// Returns how many matches there are. It takes O(len) time, however many that is.
///
/// Errors: KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG, also for more than PTRDIFF_MAX matches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_count(multi: *const kmpx_multi, haystack: *const c_void, len: usize) -> isize {
    // SAFETY: the caller vouches for the multi and the haystack.
    answer(|| total(unsafe { borrow(multi)?.0.count(bytes(haystack, len, Width::One)?) }))
}

/// Works like snprintf: returns how many matches there are, and writes the first `capacity`. `matches` may be NULL if
/// `capacity` is 0. It takes O(len) time, plus that of writing.
///
/// Errors: as for kmpx_multi_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_find_all(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    matches: *mut kmpx_match,
    capacity: usize,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let (kmpx_multi(multi), haystack) = unsafe { (borrow(multi)?, bytes(haystack, len, Width::One)?) };
        let slots = output(matches, capacity)?;
        // Fewer than 2^15 needles can end at one byte. If the count might overflow, nothing may be written first.
        if len > isize::MAX as usize >> 15 {
            total(multi.count(haystack))?;
        }
        total(for_each_match(multi, haystack, capacity as u64, move |index, found| {
            // The output is seldom in the cache, and frequent matches would wait for it.
            prefetch(slots.wrapping_add(index + SLOTS_AHEAD));
            // SAFETY: this is one of the first `capacity` matches, for which the caller has room.
            unsafe { slots.add(index).write(found.into()) };
        }))
    })
}

/// Copies the haystack to `out` with each match replaced. Like snprintf, it returns the whole length and writes what
/// fits, but it adds no NUL. `count` is 1, for one replacement of every needle, or the number of needles.
///
/// Errors: KMPX_ERROR_ARGUMENT for another `count`, or a multi without KMPX_NON_OVERLAPPING; KMPX_ERROR_NULL;
/// KMPX_ERROR_TOO_LONG, also for a result of more than PTRDIFF_MAX bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_replace(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    replacements: *const kmpx_bytes,
    count: usize,
    out: *mut c_void,
    capacity: usize,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let (kmpx_multi(multi), haystack) = unsafe { (borrow(multi)?, bytes(haystack, len, Width::One)?) };
        require(engine::internals::can_replace(multi, count), KMPX_ERROR_ARGUMENT)?;
        // SAFETY: the caller vouches for the replacements.
        let (replacements, out) =
            (unsafe { buffers(replacements, count, usize::MAX)? }, output(out.cast::<u8>(), capacity)?);
        let write = |capacity: usize| {
            let mut written = 0;
            let flow = for_each_piece(multi, haystack, replacements, |piece| {
                if written < capacity {
                    // SAFETY: these bytes are within the capacity, and the output overlaps nothing.
                    unsafe {
                        out.add(written).copy_from_nonoverlapping(piece.as_ptr(), piece.len().min(capacity - written))
                    };
                }
                written += piece.len();
                if written > isize::MAX as usize { Break(()) } else { Continue(()) }
            });
            require(flow.map_err(code)?.is_continue(), KMPX_ERROR_TOO_LONG).map(|()| written)
        };
        // If the length might overflow, nothing may be written first.
        let longest = replacements.iter().map(|buffer| buffer.0.len).max().unwrap_or(0);
        if len.saturating_mul(longest) > isize::MAX as usize {
            write(0)?;
        }
        write(capacity)
    })
}
