//! Many needles in a stream: the scanner and the splitter.

use core::ffi::{c_int, c_void};
use core::ops::ControlFlow::{self, Break, Continue};

use engine::internals::Width;
use engine::{Match, Piece, Scanner, Splitter};

use crate::allocator::{boxed, release};
use crate::arguments::{Result, borrow, borrow_mut, bytes, code, require, status};
use crate::codes::*;
use crate::multi::{kmpx_match, kmpx_multi};

/// Reports what kmpx_multi_find_all would for input that comes in chunks, with offsets from the stream's start.
///
/// These rules hold for scanners and splitters. The multi must outlive them, and only one thread at a time may use
/// one. They keep no pointer to a chunk, and are not a stored format. Time is O(input + reports) for any chunking.
/// Nothing waits longer than it must: call the longest suffix of the input that is a proper prefix of some needle the
/// open suffix. When a feed returns, every match that starts before it has been reported, and every byte before it has
/// been delivered. A scanner without KMPX_NON_OVERLAPPING has reported every match that has ended.
///
/// A callback must return, and must not use the object that called it. If it returns other than 0, the call returns
/// KMPX_STOPPED at once. So does every later feed, and the next finish, which reports nothing and readies the object.
pub struct kmpx_scanner(Scanner<'static>);

/// Cuts input that comes in chunks into plain text and matches, and does the holding back itself.
///
/// Every byte is delivered once, in order. Plain text may be cut anywhere, but the match pieces are the same for every
/// chunking. With KMPX_NON_OVERLAPPING each match is one piece. By default no byte of any match is plain text: the
/// longest match at each start gives one piece, of those of its bytes that have not been delivered.
pub struct kmpx_splitter(Splitter<'static>);

/// Takes a match, which is valid during the call. Returns 0 to go on.
pub type kmpx_on_match = Option<unsafe extern "C" fn(user: *mut c_void, found: *const kmpx_match) -> c_int>;

/// Takes a piece, which is not empty and is valid during the call. `needle` is an index, or KMPX_NOT_FOUND for plain
/// text. Returns 0 to go on.
pub type kmpx_on_piece =
    Option<unsafe extern "C" fn(user: *mut c_void, bytes: *const c_void, len: usize, needle: isize) -> c_int>;

#[inline(always)]
fn flow(result: c_int) -> ControlFlow<()> {
    if result == 0 { Continue(()) } else { Break(()) }
}

#[inline(always)]
fn stopped(flow: ControlFlow<()>) -> Result<()> {
    require(flow.is_continue(), KMPX_STOPPED)
}

/// # Safety
/// The callback must be safe to call with `user` while the result lives.
#[inline(always)]
unsafe fn reporter(on_match: kmpx_on_match, user: *mut c_void) -> Result<impl FnMut(Match) -> ControlFlow<()>> {
    let on_match = on_match.ok_or(KMPX_ERROR_NULL)?;
    // SAFETY: the caller's promise.
    Ok(move |found: Match| flow(unsafe { on_match(user, &found.into()) }))
}

/// # Safety
/// As for `reporter`.
#[inline(always)]
unsafe fn deliverer(on_piece: kmpx_on_piece, user: *mut c_void) -> Result<impl FnMut(Piece) -> ControlFlow<()>> {
    let on_piece = on_piece.ok_or(KMPX_ERROR_NULL)?;
    Ok(move |Piece { bytes, needle }: Piece| {
        let needle = needle.map_or(KMPX_NOT_FOUND as isize, |index| index as isize);
        // SAFETY: the caller's promise.
        flow(unsafe { on_piece(user, bytes.as_ptr().cast(), bytes.len(), needle) })
    })
}

/// Makes a scanner, stores it in `*out`, and returns KMPX_OK. This call uses malloc, for O(longest needle) bytes.
///
/// Errors: KMPX_ERROR_NO_MEMORY, KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_new(multi: *const kmpx_multi, out: *mut *mut kmpx_scanner) -> c_int {
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for both pointers, and that the multi outlives the scanner.
        unsafe { out.write(boxed(kmpx_scanner(Scanner::new(&borrow(multi)?.0).map_err(code)?))?) };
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
        stopped(unsafe { borrow_mut(scanner)?.0.feed(bytes(chunk, len, Width::One)?, reporter(on_match, user)?) })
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
    status(|| stopped(unsafe { borrow_mut(scanner)?.0.finish(reporter(on_match, user)?) }))
}

/// Releases a scanner. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_scanner_free(scanner: *mut kmpx_scanner) {
    // SAFETY: the caller passes NULL, or a scanner that is no longer in use.
    unsafe { release(scanner) }
}

/// Makes a splitter, stores it in `*out`, and returns KMPX_OK. This call uses malloc, for O(longest needle) bytes.
///
/// Errors: KMPX_ERROR_NO_MEMORY, KMPX_ERROR_NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_new(multi: *const kmpx_multi, out: *mut *mut kmpx_splitter) -> c_int {
    status(|| {
        require(!out.is_null(), KMPX_ERROR_NULL)?;
        // SAFETY: the caller vouches for both pointers, and that the multi outlives the splitter.
        unsafe { out.write(boxed(kmpx_splitter(Splitter::new(&borrow(multi)?.0).map_err(code)?))?) };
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
        stopped(unsafe { borrow_mut(splitter)?.0.feed(bytes(chunk, len, Width::One)?, deliverer(on_piece, user)?) })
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
    status(|| stopped(unsafe { borrow_mut(splitter)?.0.finish(deliverer(on_piece, user)?) }))
}

/// Releases a splitter. NULL is allowed. This call uses free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmpx_splitter_free(splitter: *mut kmpx_splitter) {
    // SAFETY: the caller passes NULL, or a splitter that is no longer in use.
    unsafe { release(splitter) }
}
