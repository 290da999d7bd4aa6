//! Many needles in a stream: the scanner and the splitter.

use core::ffi::{c_int, c_void};
use core::ops::ControlFlow;
use core::ptr;

use engine::Piece;
use engine::internals::{ScanState, Set, SplitState};

use crate::allocator::{boxed, release};
use crate::arguments::{Result, borrow, borrow_mut, bytes, code, require, status};
use crate::codes::*;
use crate::multi::kmpx_multi;
use crate::multi_search::{flow, kmpx_on_match, reporter, stopped};

/// Reports what kmpx_multi_find_all would for input that comes in chunks, with offsets from the stream's start.
///
/// These rules hold for scanners and splitters. The multi must outlive them, and only one thread at a time may use
/// one. They keep no pointer to a chunk, and are not a stored format. Time is O(input + reports) for any chunking.
/// Nothing waits longer than it must: call the longest suffix of the input that is a proper prefix of some needle the
/// open suffix. When a feed returns, every match that starts before it has been reported, and every byte before it has
/// been delivered. A scanner without KMPX_NON_OVERLAPPING has reported every match that has ended. With KMPX_WHOLE_WORDS,
/// a match that ends in a word character also waits for the next character. An unfinished character may wait too.
///
/// A callback must return, and must not use the object that called it. If it returns other than 0, the call returns
/// KMPX_STOPPED at once. So does every later feed, and the next finish, which reports nothing and readies the object.
pub struct kmpx_scanner(&'static Set, ScanState);

/// Cuts input that comes in chunks into plain text and matches, and does the holding back itself.
///
/// Every byte is delivered once, in order. Plain text may be cut anywhere, but the match pieces are the same for every
/// chunking. With KMPX_NON_OVERLAPPING each match is one piece. By default no byte of any match is plain text: the
/// longest match at each start gives one piece, of those of its bytes that have not been delivered.
pub struct kmpx_splitter(&'static Set, SplitState);

/// Takes a piece, which is not empty and is valid during the call. `needle` is an index, or KMPX_NOT_FOUND for plain
/// text. Returns 0 to go on.
pub type kmpx_on_piece =
    Option<unsafe extern "C" fn(user: *mut c_void, bytes: *const c_void, len: usize, needle: isize) -> c_int>;

/// # Safety
/// As for `reporter`.
#[inline(always)]
unsafe fn deliverer(
    set: &Set,
    on_piece: kmpx_on_piece,
    user: *mut c_void,
) -> Result<impl FnMut(Piece) -> ControlFlow<()>> {
    let on_piece = on_piece.ok_or(KMPX_ERROR_NULL)?;
    Ok(move |Piece { bytes, needle }: Piece| {
        let needle = needle.map_or(KMPX_NOT_FOUND as isize, |index| index as isize);
        // SAFETY: the caller's promise.
        flow(unsafe { on_piece(user, bytes.as_ptr().cast(), set.width().units(bytes.len()), needle) })
    })
}

/// Makes a scanner, stores it in `*out`, and returns KMPX_OK. This call uses malloc, for at most 128 bytes. For a set
/// that reads its text as UTF-8 it takes 1 KiB, plus 8 for each byte of the longest needle as read, and for each edge of a
/// word in it.
///
/// Errors: KMPX_ERROR_NO_MEMORY, KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_new(multi: *const kmpx_multi, out: *mut *mut kmpx_scanner) -> c_int {
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for both pointers, and that the multi outlives the scanner.
        unsafe {
            let kmpx_multi(set) = borrow(multi)?;
            out.write(boxed(kmpx_scanner(set, ScanState::new(set).map_err(code)?))?);
        }
        Ok(())
    })
}

/// Takes the next chunk. Returns KMPX_OK or KMPX_STOPPED.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_feed(
    scanner: *mut kmpx_scanner,
    chunk: *const c_void,
    len: usize,
    on_match: kmpx_on_match,
    user: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the caller vouches for every pointer that is not NULL.
        unsafe {
            let kmpx_scanner(set, state) = borrow_mut(scanner)?;
            stopped(state.feed(set, bytes(chunk, len, set.width())?, false, reporter(on_match, user)?))
        }
    })
}

/// Ends the input, reports what was held back, and readies the scanner for a new stream. Returns KMPX_OK or
/// KMPX_STOPPED.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_finish(
    scanner: *mut kmpx_scanner,
    on_match: kmpx_on_match,
    user: *mut c_void,
) -> c_int {
    // SAFETY: the caller vouches for every pointer that is not NULL.
    status(|| unsafe {
        let kmpx_scanner(set, state) = borrow_mut(scanner)?;
        stopped(state.feed(set, &[], true, reporter(on_match, user)?))
    })
}

/// Makes `to` go on from where `from` is, independently, as the beams of a beam search do. Returns KMPX_OK. It takes
/// time in proportion to what is held back. The two may be the same.
///
/// Errors: KMPX_ERROR_ARGUMENT if they are of different multis; KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_copy(to: *mut kmpx_scanner, from: *const kmpx_scanner) -> c_int {
    status(|| {
        if ptr::eq(to, from) {
            return require(!to.is_null(), KMPX_ERROR_NULL);
        }
        // SAFETY: the caller vouches for both, and they differ.
        let (to, from) = unsafe { (borrow_mut(to)?, borrow(from)?) };
        require(ptr::eq(to.0, from.0), KMPX_ERROR_ARGUMENT).map(|()| to.1.copy_from(&from.1))
    })
}

/// Drops what is held back, readies the scanner for a new stream, and returns KMPX_OK.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_reset(scanner: *mut kmpx_scanner) -> c_int {
    // SAFETY: the caller vouches for it.
    status(|| unsafe { borrow_mut(scanner) }.map(|scanner| scanner.1.reset()))
}

/// Releases a scanner. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_free(scanner: *mut kmpx_scanner) {
    // SAFETY: the caller passes NULL, or a scanner that is no longer in use.
    unsafe { release(scanner) }
}

/// Makes a splitter, stores it in `*out`, and returns KMPX_OK. This call uses malloc, for what a scanner takes, 128 bytes,
/// and 1.5 for each byte of the longest match, which kmpx_multi_describe gives. Text as typed adds 1.2 KiB. Where
/// matches may overlap, it takes 12 more for each place within one needle at which a match can end: a few in most sets, and
/// at worst every unit.
///
/// Errors: KMPX_ERROR_NO_MEMORY, KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_new(multi: *const kmpx_multi, out: *mut *mut kmpx_splitter) -> c_int {
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for both pointers, and that the multi outlives the splitter.
        unsafe {
            let kmpx_multi(set) = borrow(multi)?;
            out.write(boxed(kmpx_splitter(set, SplitState::new(set).map_err(code)?))?);
        }
        Ok(())
    })
}

/// Takes the next chunk. Returns KMPX_OK or KMPX_STOPPED.
///
/// Errors: KMPX_ERROR_NULL, KMPX_ERROR_TOO_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_feed(
    splitter: *mut kmpx_splitter,
    chunk: *const c_void,
    len: usize,
    on_piece: kmpx_on_piece,
    user: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the caller vouches for every pointer that is not NULL.
        unsafe {
            let kmpx_splitter(set, state) = borrow_mut(splitter)?;
            stopped(state.feed(set, bytes(chunk, len, set.width())?, false, &mut deliverer(set, on_piece, user)?))
        }
    })
}

/// Ends the input, delivers what was held back, and readies the splitter for a new stream. Returns KMPX_OK or
/// KMPX_STOPPED.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_finish(
    splitter: *mut kmpx_splitter,
    on_piece: kmpx_on_piece,
    user: *mut c_void,
) -> c_int {
    // SAFETY: the caller vouches for every pointer that is not NULL.
    status(|| unsafe {
        let kmpx_splitter(set, state) = borrow_mut(splitter)?;
        stopped(state.feed(set, &[], true, &mut deliverer(set, on_piece, user)?))
    })
}

/// Makes `to` go on from where `from` is, independently, as the beams of a beam search do. Returns KMPX_OK. It takes
/// time in proportion to what is held back. The two may be the same.
///
/// Errors: KMPX_ERROR_ARGUMENT if they are of different multis; KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_copy(to: *mut kmpx_splitter, from: *const kmpx_splitter) -> c_int {
    status(|| {
        if ptr::eq(to, from) {
            return require(!to.is_null(), KMPX_ERROR_NULL);
        }
        // SAFETY: the caller vouches for both, and they differ.
        let (to, from) = unsafe { (borrow_mut(to)?, borrow(from)?) };
        require(ptr::eq(to.0, from.0), KMPX_ERROR_ARGUMENT).map(|()| to.1.copy_from(&from.1))
    })
}

/// Drops what is held back, readies the splitter for a new stream, and returns KMPX_OK.
///
/// Errors: KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_reset(splitter: *mut kmpx_splitter) -> c_int {
    // SAFETY: the caller vouches for it.
    status(|| unsafe { borrow_mut(splitter) }.map(|splitter| splitter.1.reset()))
}

/// Releases a splitter. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_free(splitter: *mut kmpx_splitter) {
    // SAFETY: the caller passes NULL, or a splitter that is no longer in use.
    unsafe { release(splitter) }
}
