//! Searches of a whole buffer for a set of needles.

use core::ffi::{c_int, c_void};
use core::ops::ControlFlow::{self, Break, Continue};

use engine::internals::{Set, prefetch};
use engine::{Match, Piece};

use crate::arguments::{Result, answer, borrow, bytes, code, output, require, status, total};
use crate::codes::*;
use crate::multi::{array, kmpx_bytes, kmpx_multi};

/// How far ahead of its writes `kmpx_multi_find_all` prefetches: nearly a page.
const SLOTS_AHEAD: usize = 128;

/// A match of the units from `start` up to `end`. `needle` is an index.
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

/// Takes a match, which is valid during the call. Returns 0 to go on.
pub type kmpx_on_match = Option<unsafe extern "C" fn(user: *mut c_void, found: *const kmpx_match) -> c_int>;

/// What a callback's result asks for.
#[inline(always)]
pub fn flow(result: c_int) -> ControlFlow<()> {
    if result == 0 { Continue(()) } else { Break(()) }
}

#[inline(always)]
pub fn stopped(flow: ControlFlow<()>) -> Result<()> {
    require(flow.is_continue(), KMPX_STOPPED)
}

/// # Safety
/// The callback must be safe to call with `user` while the result lives.
#[inline(always)]
pub unsafe fn reporter(on_match: kmpx_on_match, user: *mut c_void) -> Result<impl FnMut(Match) -> ControlFlow<()>> {
    let on_match = on_match.ok_or(KMPX_ERROR_NULL)?;
    // SAFETY: the caller's promise.
    Ok(move |found: Match| flow(unsafe { on_match(user, &found.into()) }))
}

/// # Safety
/// As for `borrow` and `bytes`.
#[inline(always)]
unsafe fn arguments<'a>(multi: *const kmpx_multi, haystack: *const c_void, len: usize) -> Result<(&'a Set, &'a [u8])> {
    // SAFETY: the caller's promise.
    unsafe { borrow(multi).and_then(|kmpx_multi(set)| Ok((set, bytes(haystack, len, set.width())?))) }
}

/// # Safety
/// `out` must be NULL, or writable.
#[inline(always)]
unsafe fn store(out: *mut kmpx_match, found: Match) {
    if !out.is_null() {
        // SAFETY: the caller's promise.
        unsafe { out.write(found.into()) };
    }
}

/// Returns 1 if there is a match, and otherwise 0.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_contains(multi: *const kmpx_multi, haystack: *const c_void, len: usize) -> c_int {
    // SAFETY: the caller vouches for the multi and the haystack.
    answer(|| unsafe { arguments(multi, haystack, len) }.map(|(set, haystack)| set.contains(haystack).into())) as c_int
}

/// Returns the start of the leftmost match, or KMPX_NOT_FOUND. It writes the longest match there to `*found`, unless
/// that is NULL. It takes O(len) time.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_NO_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_find(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    found: *mut kmpx_match,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let (set, haystack) = unsafe { arguments(multi, haystack, len)? };
        let first = set.find(haystack).map_err(code)?.ok_or(KMPX_NOT_FOUND)?;
        // SAFETY: the caller vouches for `found`.
        unsafe { store(found, first) };
        Ok(first.start as usize)
    })
}

/// Returns the end of the longest match that starts at offset 0, or KMPX_NOT_FOUND. It writes that match to `*found`,
/// unless that is NULL. It reads no further than some needle could still match, and never allocates.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_prefix(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    found: *mut kmpx_match,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let (set, haystack) = unsafe { arguments(multi, haystack, len)? };
        let longest = set.prefix(haystack).ok_or(KMPX_NOT_FOUND)?;
        // SAFETY: the caller vouches for `found`.
        unsafe { store(found, longest) };
        Ok(longest.end as usize)
    })
}

/// kmpx_multi_prefix for every match that starts at offset 0, the shortest first. It works like snprintf: it returns how
/// many there are, and writes the first `capacity`. KMPX_NON_OVERLAPPING plays no part.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_prefixes(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    matches: *mut kmpx_match,
    capacity: usize,
) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let (set, haystack) = unsafe { arguments(multi, haystack, len)? };
        let slots = output(matches, capacity)?;
        let mut count = 0;
        set.prefixes(haystack, &mut |found| {
            if count < capacity {
                // SAFETY: the caller has room for this many.
                unsafe { slots.add(count).write(found.into()) };
            }
            count += 1;
        });
        Ok(count)
    })
}

/// Returns how many matches there are. It takes O(len) time, however many that is.
///
/// Errors: KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG, also for more than PTRDIFF_MAX matches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_count(multi: *const kmpx_multi, haystack: *const c_void, len: usize) -> isize {
    // SAFETY: the caller vouches for the multi and the haystack.
    answer(|| unsafe { arguments(multi, haystack, len) }.and_then(|(set, haystack)| total(set.count(haystack))))
}

/// Works like snprintf: returns how many matches there are, and writes the first `capacity`. `matches` may be NULL if
/// `capacity` is 0. It takes O(len) time, plus that of writing.
///
/// Errors: as for kmpx_multi_count, and KMPX_ERROR_NO_MEMORY.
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
        let (set, haystack) = unsafe { arguments(multi, haystack, len)? };
        let slots = output(matches, capacity)?;
        // Fewer than 2^15 needles can end at one byte. If the count might overflow, nothing may be written first.
        if len > isize::MAX as usize >> 15 {
            total(set.count(haystack))?;
        }
        let found = set.find_all(haystack, capacity, move |index, found| {
            // The output is seldom in the cache, and frequent matches would wait for it.
            prefetch(slots.wrapping_add(index + SLOTS_AHEAD));
            // SAFETY: this is one of the first `capacity` matches, for which the caller has room.
            unsafe { slots.add(index).write(found.into()) };
        });
        total(found.map_err(code)?)
    })
}

/// Hands what kmpx_multi_find_all would write to a callback. Returns KMPX_OK, or KMPX_STOPPED as soon as the callback
/// returns other than 0.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG, KMPX_ERROR_NO_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_scan(
    multi: *const kmpx_multi,
    haystack: *const c_void,
    len: usize,
    on_match: kmpx_on_match,
    user: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the caller vouches for every pointer that is not NULL.
        let ((set, haystack), report) = unsafe { (arguments(multi, haystack, len)?, reporter(on_match, user)?) };
        stopped(set.scan(haystack, report).map_err(code)?)
    })
}

/// Searches each row of a column as a haystack of its own. As in Arrow, there are `rows + 1` offsets, and row i runs from
/// `data[offsets[i]]` up to `data[offsets[i + 1]]`. It sets `found[i]` to 1 if row i holds a match and otherwise to 0,
/// and returns how many do. With no rows, `offsets` and `found` may be NULL. It takes O(len + rows) time.
///
/// Errors: KMPX_ERROR_ARGUMENT for offsets that fall, or lie outside `len`; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_contains_rows(
    multi: *const kmpx_multi,
    data: *const c_void,
    len: usize,
    offsets: *const i64,
    rows: usize,
    found: *mut u8,
) -> isize {
    answer(|| {
        let count = if rows == 0 && offsets.is_null() { 0 } else { rows.saturating_add(1) };
        // SAFETY: the caller vouches for the multi, the data and the offsets.
        let ((set, data), found, offsets) =
            unsafe { (arguments(multi, data, len)?, output(found, rows)?, array(offsets, count)?) };
        set.check_offsets(data, offsets).map_err(code)?;
        let mut matching = 0;
        // SAFETY: the caller has room for each row. With none, `found` is not used.
        unsafe {
            (0..rows).for_each(|row| found.add(row).write(0));
            set.matching_rows(data, offsets, |row| {
                found.add(row).write(1);
                matching += 1;
            });
        }
        Ok(matching)
    })
}

/// Copies the haystack to `out`, and replaces each match piece that a splitter would give. So by default no unit of any
/// match is left, and with KMPX_NON_OVERLAPPING each match is replaced whole. Like snprintf, it returns the whole length
/// and writes what fits, but it adds no NUL. `count` is 1, for one replacement of every needle, or the number of needles.
/// For the latter, build the multi with KMPX_NON_OVERLAPPING, or two matches that overlap give two replacements in a row.
///
/// Errors: KMPX_ERROR_ARGUMENT for another `count`; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG, also for a result of more
/// than PTRDIFF_MAX bytes; KMPX_ERROR_NO_MEMORY. Of more than 64 replacements, only those that are used are checked.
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
    /// Checking more replacements on every call would cost more for more needles.
    const CHECKED: usize = 64;
    answer(|| {
        // SAFETY: the caller vouches for the multi and the haystack.
        let (set, haystack) = unsafe { arguments(multi, haystack, len)? };
        require(set.takes_replacements(count), KMPX_ERROR_ARGUMENT)?;
        // SAFETY: the caller vouches for the array.
        let (replacements, out) = (unsafe { array(replacements, count)? }, output(out.cast::<u8>(), capacity)?);
        // SAFETY: the caller vouches for each replacement.
        let replacement = |needle: usize| unsafe { replacements[needle.min(count - 1)].get(set.width()) };
        let write = |capacity: usize| {
            let (mut written, mut result) = (0, Ok(()));
            let flow = set.split(haystack, &mut |Piece { bytes, needle }| {
                result = (if let Some(needle) = needle { replacement(needle) } else { Ok(bytes) }).and_then(|piece| {
                    if written < capacity {
                        // SAFETY: these bytes are within the capacity, and the output overlaps nothing.
                        unsafe {
                            out.add(written)
                                .copy_from_nonoverlapping(piece.as_ptr(), piece.len().min(capacity - written))
                        };
                    }
                    written += piece.len();
                    require(written <= isize::MAX as usize, KMPX_ERROR_TOO_LONG)
                });
                if result.is_ok() { Continue(()) } else { Break(()) }
            });
            flow.map_err(code).and(result).map(|()| set.width().units(written))
        };
        // A call that fails writes nothing. So unless it is sure to succeed, it first runs without writing.
        let longest = match count {
            ..=CHECKED => {
                (0..count).try_fold(1, |longest, needle| replacement(needle).map(|bytes| bytes.len().max(longest)))?
            }
            _ => usize::MAX,
        };
        if haystack.len().saturating_mul(longest) > isize::MAX as usize && capacity > 0 {
            write(0)?;
        }
        write(capacity.saturating_mul(set.width().bytes()))
    })
}
