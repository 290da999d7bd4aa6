//! Sets of needles: compiling, describing, saving and loading.

use core::ffi::{c_int, c_void};
use core::slice;

use engine::MultiOptions;
use engine::internals::{Listing, MAX_NEEDLE_BYTES, MAX_PAIRS, Set, Tuning, Width};

use crate::allocator::{boxed, release};
use crate::arguments::{Result, answer, borrow, bytes, code, output, require, status};
use crate::codes::*;

const _: () = {
    let (none, utf8) = (MultiOptions::new(), KMPX_IGNORE_CASE_UTF8);
    assert!(none.ignore_ascii_case(true).flags() == KMPX_IGNORE_CASE && none.ignore_unicode_case(true).flags() == utf8);
    assert!(
        none.overlapping(false).flags() == KMPX_NON_OVERLAPPING && none.whole_words(true).flags() == KMPX_WHOLE_WORDS
    );
    assert!(none.merge_spaces(true).flags() == KMPX_MERGE_SPACES && none.normalize(true).flags() == KMPX_NORMALIZE);
    assert!(none.ignore_accents(true).flags() == KMPX_IGNORE_ACCENTS);
};

/// A compiled set of needles. It never changes, so any number of threads may search with it at once.
///
/// No call on a multi, scanner or splitter costs more for more needles, cache misses aside. One that stops at a match
/// takes time in proportion to how far in that is, plus the longest needle.
///
/// No search allocates while every needle has at most 256 bytes, as read. With a longer one, two kinds of call may use
/// malloc, and so fail with KMPX_ERROR_NO_MEMORY: kmpx_multi_replace; and for a set that reads its text as UTF-8,
/// kmpx_multi_find, kmpx_multi_find_all and kmpx_multi_scan.
pub struct kmpx_multi(pub(crate) Set);

/// A needle, or a replacement.
#[repr(C)]
pub struct kmpx_bytes {
    pub data: *const c_void,
    pub len: usize,
}

/// The options of kmpx_multi_build. Zero all of it, and then set `size` and what you need.
#[repr(C)]
pub struct kmpx_multi_options {
    /// sizeof(kmpx_multi_options), so that it can grow.
    pub size: usize,
    pub flags: u32,
    /// The bytes in a unit: 1, 2 or 4. 0 means 1.
    pub unit: u32,
    /// Pairs of UTF-8: one character, and what it reads as, which may be empty. Both are first given their normal form, case
    /// and accents.
    pub read_as: *const kmpx_bytes,
    pub read_as_pairs: usize,
    /// UTF-8: characters that are word characters, and characters that are not.
    pub word_chars: kmpx_bytes,
    pub non_word_chars: kmpx_bytes,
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

impl kmpx_multi_options {
    const fn of_flags(flags: u32, unit: u32) -> Self {
        let (size, read_as) = (size_of::<Self>(), core::ptr::null());
        const NONE: kmpx_bytes = kmpx_bytes { data: core::ptr::null(), len: 0 };
        Self { size, flags, unit, read_as, read_as_pairs: 0, word_chars: NONE, non_word_chars: NONE }
    }

    /// # Safety
    /// A pointer that is not NULL must be readable for as many bytes as its `size` says.
    unsafe fn borrow<'a>(options: *const Self) -> Result<&'a Self> {
        require(!options.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller's promise. The size comes first, and the rest is read only if that covers it.
        unsafe {
            let later_fields =
                options.cast::<usize>().read().checked_sub(size_of::<Self>()).ok_or(KMPX_ERROR_ARGUMENT)?;
            // A program that was built for a later release may use this one, unless it sets what is unknown here.
            require(
                array(options.add(1).cast::<u8>(), later_fields)?.iter().all(|&byte| byte == 0),
                KMPX_ERROR_ARGUMENT,
            )?;
            Ok(&*options)
        }
    }

    fn width(&self) -> Result<Width> {
        [Width::One, Width::Two, Width::Four]
            .into_iter()
            .find(|width| width.bytes() as u32 == self.unit.max(1))
            .ok_or(KMPX_ERROR_ARGUMENT)
    }

    /// # Safety
    /// Its pointers must be readable.
    unsafe fn listing(&self) -> Result<Listing> {
        let options = MultiOptions::from_flags(self.flags).ok_or(KMPX_ERROR_ARGUMENT)?;
        let mut listing = Listing::new(options, self.width()?);
        require(self.read_as_pairs <= MAX_PAIRS, KMPX_ERROR_TOO_LONG)?;
        // SAFETY: the caller's promise.
        unsafe {
            for [from, to] in array(self.read_as, 2 * self.read_as_pairs)?.as_chunks().0 {
                listing.push_reading(from.get(Width::One)?, to.get(Width::One)?).map_err(code)?;
            }
            listing
                .push_word_chars(self.word_chars.get(Width::One)?, self.non_word_chars.get(Width::One)?)
                .map_err(code)?;
        }
        Ok(listing)
    }
}

/// kmpx_multi_new with more to say. If one needle is at fault, it writes that one's index to `*bad_needle`, unless that is
/// NULL.
///
/// KMPX_MERGE_SPACES, KMPX_NORMALIZE, KMPX_IGNORE_ACCENTS and `read_as` change how the text and the needles are read. They
/// are for bytes, and the needles must then be valid UTF-8; in a haystack, other bytes are plain text. The order is: normal
/// form, case and accents; `read_as`, which is applied once; spaces; and words. The search is that of the needles as read,
/// in the text as read, in every call.
///
/// Offsets are those of the text as it was given. A match covers every character that it was read from, and with
/// KMPX_NORMALIZE the marks after its last letter. Other skipped characters at its ends lie outside it. Two matches may so
/// cover one character, as f and i do their ligature. Pieces and non-overlapping matches still never share a byte: the
/// later one loses those bytes, and is dropped if it has no others.
///
/// A match crosses any run of spaces, marks or skipped characters of up to 128 bytes, and may not cross a longer one. In a
/// stream, a match and the last character may wait for the next character, which could change them.
///
/// Errors: as for kmpx_multi_new. KMPX_ERROR_EMPTY for a needle that reads as nothing. KMPX_ERROR_ARGUMENT for a wrong
/// `size` or `unit`, a pair whose left side does not read as one character, two pairs that disagree, a character in both
/// lists, or lists without KMPX_WHOLE_WORDS. KMPX_ERROR_TOO_LONG for more than 65,536 pairs, or a right side of more than 16
/// bytes as given or as read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_build(
    needles: *const kmpx_bytes,
    count: usize,
    options: *const kmpx_multi_options,
    out: *mut *mut kmpx_multi,
    bad_needle: *mut usize,
) -> c_int {
    let blame = |index: Option<usize>, code: c_int| {
        if let Some(index) = index.filter(|_| !bad_needle.is_null()) {
            // SAFETY: the caller vouches for it.
            unsafe { bad_needle.write(index) };
        }
        code
    };
    status(|| {
        require(!out.is_null() && (count == 0 || !needles.is_null()), KMPX_ERROR_NULL)?;
        require(count <= MAX_NEEDLE_BYTES, KMPX_ERROR_TOO_LONG)?;
        // SAFETY: the caller vouches for the array and the options.
        let (needles, options) = unsafe { (array(needles, count)?, kmpx_multi_options::borrow(options)?) };
        let width = options.width()?;
        let mut total = 0_usize;
        for (index, needle) in needles.iter().enumerate() {
            total = total.saturating_add(needle.len);
            require(!needle.data.is_null() || needle.len == 0, KMPX_ERROR_NULL)
                .map_err(|code| blame(Some(index), code))?;
            require(total <= width.units(MAX_NEEDLE_BYTES), KMPX_ERROR_TOO_LONG)?;
        }
        // SAFETY: the caller vouches for what the options point to.
        let mut listing = unsafe { options.listing()? };
        // SAFETY: each needle has passed the checks, and the caller vouches for its units.
        let needles = needles.iter().map(|needle| unsafe { needle.get(width) }.unwrap_or_default());
        let built = listing.push_all(needles).and_then(|()| Set::build(listing, Tuning::default()));
        let set = built.map_err(|failure| blame(failure.needle, code(failure.error)))?;
        // SAFETY: the caller vouches for `out`.
        unsafe { out.write(boxed(kmpx_multi(set))?) };
        Ok(())
    })
}

/// Compiles `count` needles in O(their bytes) time, stores the multi in `*out`, and returns KMPX_OK.
///
/// By default every match of every needle is reported: in order of `end`, and at one end the longer first. With
/// KMPX_NON_OVERLAPPING the search takes the leftmost match, of those the longest, and goes on at its end. Needles that
/// are equal, after folding, count as the first of them. No needles is allowed, and matches nothing.
///
/// The multi has its own copy of the needles. For each byte of them it keeps 4 to 11 bytes in real lists, and its tables
/// add at most 1.1 MiB. The worst sets that were found have one long needle that is made of short ones, and keep 42. The
/// bound is 540 for each byte as read and each edge of a word: each gives at most one node of the trie and one waiting
/// match of 16 bytes, a node takes at most 24 slots of 21 bytes, and a needle adds at most 20.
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
    unsafe { kmpx_multi_build(needles, count, &kmpx_multi_options::of_flags(flags, 1), out, core::ptr::null_mut()) }
}

/// kmpx_multi_new for needles of 16-bit units, such as token ids, in the machine's byte order.
///
/// Such a multi works with every multi, scanner and splitter call. Buffers then hold units, at any alignment, and every
/// length, offset and capacity counts units: those of needles, replacements, rows and pieces too. A match never begins
/// inside a unit. KMPX_IGNORE_CASE folds the units 'A' to 'Z'.
///
/// Errors: as for kmpx_multi_new, and KMPX_ERROR_ARGUMENT for any flag but that and KMPX_NON_OVERLAPPING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_multi_new16(
    needles: *const kmpx_bytes,
    count: usize,
    flags: u32,
    out: *mut *mut kmpx_multi,
) -> c_int {
    // SAFETY: the caller vouches for every pointer that is not NULL.
    unsafe { kmpx_multi_build(needles, count, &kmpx_multi_options::of_flags(flags, 2), out, core::ptr::null_mut()) }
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
    unsafe { kmpx_multi_build(needles, count, &kmpx_multi_options::of_flags(flags, 4), out, core::ptr::null_mut()) }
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
