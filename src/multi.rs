//! Sets of needles: compiling, describing, saving and loading.

use core::ffi::{c_int, c_void};
use core::slice;

use engine::MultiOptions;
use engine::internals::{MAX_NEEDLE_BYTES, Set, Width};

use crate::allocator::{boxed, release};
use crate::arguments::{Result, answer, borrow, bytes, code, output, require, status};
use crate::codes::*;

const _: () = {
    let (none, utf8) = (MultiOptions::new(), KMPX_IGNORE_CASE_UTF8);
    assert!(none.ignore_ascii_case(true).flags() == KMPX_IGNORE_CASE && none.ignore_unicode_case(true).flags() == utf8);
    assert!(
        none.overlapping(false).flags() == KMPX_NON_OVERLAPPING && none.whole_words(true).flags() == KMPX_WHOLE_WORDS
    );
};

/// A compiled set of needles. It never changes, so any number of threads may search with it at once.
///
/// No call on a multi, scanner or splitter costs more for more needles, cache misses aside. One that stops at a match
/// takes time in proportion to how far in that is, plus the longest needle.
pub struct kmpx_multi(pub(crate) Set);

/// A needle, or a replacement.
#[repr(C)]
pub struct kmpx_bytes {
    pub data: *const c_void,
    pub len: usize,
}

/// What kmpx_multi_describe gives: the number of needles as they were passed, the most units that a match can take, the
/// bytes of heap that the multi keeps, its flags, and the size of a unit in bytes.
#[repr(C)]
pub struct kmpx_multi_info {
    pub needles: u64,
    pub longest: u64,
    pub memory: u64,
    pub flags: u32,
    pub unit: u32,
}

impl kmpx_bytes {
    /// # Safety
    /// As for `bytes`.
    #[inline(always)]
    pub(crate) unsafe fn get<'a>(&self, width: Width) -> Result<&'a [u8]> {
        // SAFETY: the promise is the same.
        unsafe { bytes(self.data, self.len, width) }
    }
}

/// # Safety
/// An array that passes the checks must be readable.
pub unsafe fn array<'a, T>(first: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    require(!first.is_null(), KMPX_ERROR_NULL)?;
    require(count <= isize::MAX as usize / size_of::<T>(), KMPX_ERROR_TOO_LONG)?;
    // SAFETY: it is not NULL, the size is allowed, and the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts(first, count) })
}

/// # Safety
/// As for `kmpx_multi_new`.
unsafe fn compile(
    needles: *const kmpx_bytes,
    count: usize,
    flags: u32,
    width: Width,
    out: *mut *mut kmpx_multi,
) -> c_int {
    status(|| {
        require(!out.is_null() && (count == 0 || !needles.is_null()), KMPX_ERROR_NULL)?;
        require(count <= MAX_NEEDLE_BYTES, KMPX_ERROR_TOO_LONG)?;
        // SAFETY: the caller vouches for the array.
        let (needles, mut total) = (unsafe { array(needles, count)? }, 0_usize);
        for needle in needles {
            total = total.saturating_add(needle.len);
            require(!needle.data.is_null() || needle.len == 0, KMPX_ERROR_NULL)?;
            require(total <= width.units(MAX_NEEDLE_BYTES), KMPX_ERROR_TOO_LONG)?;
        }
        let options = MultiOptions::from_flags(flags).ok_or(KMPX_ERROR_ARGUMENT)?;
        // SAFETY: each needle has passed the checks, and the caller vouches for its units.
        let needles = needles.iter().map(|needle| unsafe { needle.get(width) }.unwrap_or_default());
        // SAFETY: the caller vouches for `out`.
        unsafe { out.write(boxed(kmpx_multi(Set::new(needles, width, options).map_err(code)?))?) };
        Ok(())
    })
}

/// Compiles `count` needles in O(their bytes) time, stores the multi in `*out`, and returns KMPX_OK.
///
/// By default every match of every needle is reported: in order of `end`, and at one end the longer first. With
/// KMPX_NON_OVERLAPPING the search takes the leftmost match, of those the longest, and goes on at its end. Needles that
/// are equal, after folding, count as the first of them. No needles is allowed, and matches nothing.
///
/// The multi has its own copy of the needles. For each byte of them it keeps 5 to 13 bytes in lists of words, and its
/// tables add at most 7 MiB. The worst sets that were found have one long needle that is made of short ones. They keep
/// 28 bytes for each up to 4 MiB, and 37 beyond. KMPX_WHOLE_WORDS adds up to 11 to those.
///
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
    // SAFETY: the caller vouches for every pointer that is not NULL.
    unsafe { compile(needles, count, flags, Width::One, out) }
}

/// kmpx_multi_new for needles of 16-bit units, such as token ids, in the machine's byte order.
///
/// Such a multi works with every multi, scanner and splitter call. Buffers then hold units, at any alignment, and every
/// length, offset and capacity counts units: those of needles, replacements, rows and pieces too. A match never begins
/// inside a unit. KMPX_IGNORE_CASE folds the units 'A' to 'Z'.
///
/// Errors: as for kmpx_multi_new, and KMPX_ERROR_ARGUMENT for KMPX_IGNORE_CASE_UTF8 or KMPX_WHOLE_WORDS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_new16(
    needles: *const kmpx_bytes,
    count: usize,
    flags: u32,
    out: *mut *mut kmpx_multi,
) -> c_int {
    // SAFETY: the caller vouches for every pointer that is not NULL.
    unsafe { compile(needles, count, flags, Width::Two, out) }
}

/// kmpx_multi_new16 for 32-bit units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_new32(
    needles: *const kmpx_bytes,
    count: usize,
    flags: u32,
    out: *mut *mut kmpx_multi,
) -> c_int {
    // SAFETY: the caller vouches for every pointer that is not NULL.
    unsafe { compile(needles, count, flags, Width::Four, out) }
}

/// Releases a multi, which no other thread, scanner or splitter may be using. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_free(multi: *mut kmpx_multi) {
    // SAFETY: the caller passes NULL, or a multi that is no longer in use.
    unsafe { release(multi) }
}

/// Writes what the multi is to `*info`, and returns KMPX_OK.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_describe(multi: *const kmpx_multi, info: *mut kmpx_multi_info) -> c_int {
    status(|| {
        // SAFETY: the caller vouches for the multi.
        let (kmpx_multi(set), info) = (unsafe { borrow(multi)? }, output(info, 1)?);
        let [needles, longest, memory] = [set.len(), set.longest(), set.memory()].map(|number| number as u64);
        let (flags, unit) = (set.options().flags(), set.width().bytes() as u32);
        // SAFETY: it is not NULL, and the caller vouches for the rest.
        unsafe { info.write(kmpx_multi_info { needles, longest, memory, flags, unit }) };
        Ok(())
    })
}

/// Returns the index of the next needle that is equal to this one, or KMPX_NOT_FOUND. A match names only the first of
/// equal needles, so this lets several rules share a phrase.
///
/// Errors: KMPX_ERROR_ARGUMENT for an index past the end; KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_next_equal(multi: *const kmpx_multi, needle: usize) -> isize {
    // SAFETY: the caller vouches for the multi.
    answer(|| unsafe { borrow(multi)? }.0.next_equal(needle).map_err(code)?.ok_or(KMPX_NOT_FOUND))
}

/// Returns the size of the multi's saved form in bytes, and writes it to `out` if all of it fits. `out` may be NULL if
/// `capacity` is 0. The same needles and flags give the same bytes on every CPU. They reveal the needles.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_save(multi: *const kmpx_multi, out: *mut c_void, capacity: usize) -> isize {
    answer(|| {
        // SAFETY: the caller vouches for the multi.
        let (image, out) = (unsafe { borrow(multi)? }.0.image(), output(out.cast::<u8>(), capacity)?);
        if image.len() <= capacity {
            // SAFETY: the caller has that much room, which overlaps nothing.
            unsafe { out.copy_from_nonoverlapping(image.as_ptr(), image.len()) };
        }
        Ok(image.len())
    })
}

/// Opens what kmpx_multi_save wrote, on any platform and in this or an earlier release. It stores the multi in `*out`,
/// and returns KMPX_OK. The caller releases it with kmpx_multi_free.
///
/// The multi uses the bytes in place, at any alignment, and never writes to them. They must outlive it and stay
/// unchanged. So processes that map one file share its pages. This call reads them all once, and uses malloc for less
/// than 4 KiB. Only if they have another release's layout or Unicode version does it compile the needles again.
///
/// Bytes that were edited and given a right checksum may match wrongly. No call then touches memory outside its
/// buffers, aborts or hangs, and every match lies in the input and names a needle.
///
/// Errors: KMPX_ERROR_FORMAT for bytes that are cut short, too long, damaged or from a later release;
/// KMPX_ERROR_NO_MEMORY; KMPX_ERROR_NULL; KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_load(saved: *const c_void, len: usize, out: *mut *mut kmpx_multi) -> c_int {
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for both pointers, and that the bytes outlive the multi.
        unsafe { out.write(boxed(kmpx_multi(Set::load(bytes(saved, len, Width::One)?).map_err(code)?))?) };
        Ok(())
    })
}
