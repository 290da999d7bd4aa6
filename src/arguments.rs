//! Checks what C passes in, and shapes what goes back.

use core::ffi::{c_int, c_void};
use core::ptr::NonNull;

use engine::internals::{Case, Width, rarely};
use engine::{Error, Options};

use crate::codes::*;

/// The error is one of the `KMPX_` codes.
pub type Result<T> = core::result::Result<T, c_int>;

/// Runs a call's body, and returns its answer or its code.
#[inline(always)]
pub fn answer(body: impl FnOnce() -> Result<usize>) -> isize {
    body().map_or_else(|code| code as isize, |answer| answer as isize)
}

/// Runs the body of a call that has no answer.
#[inline(always)]
pub fn status(body: impl FnOnce() -> Result<()>) -> c_int {
    body().err().unwrap_or(KMPX_OK)
}

#[inline(always)]
pub fn require(condition: bool, code: c_int) -> Result<()> {
    if condition { Ok(()) } else { Err(rarely(code)) }
}

pub fn code(error: Error) -> c_int {
    match error {
        Error::TooLong => KMPX_ERROR_TOO_LONG,
        Error::NoMemory => KMPX_ERROR_NO_MEMORY,
        Error::Empty => KMPX_ERROR_EMPTY,
        Error::State => KMPX_ERROR_STATE,
        Error::Encoding => KMPX_ERROR_ENCODING,
        Error::Format => KMPX_ERROR_FORMAT,
        _ => KMPX_ERROR_ARGUMENT,
    }
}

/// A match's start, in units.
#[inline(always)]
pub fn offset(start: Option<usize>, width: Width) -> Result<usize> {
    start.map(|start| width.units(start)).ok_or(KMPX_NOT_FOUND)
}

/// A count, unless it is too large to return.
#[inline(always)]
pub fn total(count: u64) -> Result<usize> {
    require(count <= isize::MAX as u64, KMPX_ERROR_TOO_LONG).map(|()| count as usize)
}

/// # Safety
/// A pointer that is not NULL must be valid.
#[inline(always)]
pub unsafe fn borrow<'a, T>(pointer: *const T) -> Result<&'a T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_ref() }.ok_or_else(|| rarely(KMPX_ERROR_NULL))
}

/// # Safety
/// A pointer that is not NULL must be valid, and overlap nothing else in use.
#[inline(always)]
pub unsafe fn borrow_mut<'a, T>(pointer: *mut T) -> Result<&'a mut T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_mut() }.ok_or_else(|| rarely(KMPX_ERROR_NULL))
}

/// The bytes of `len` units.
///
/// # Safety
/// A pointer that passes the checks must be readable for that many.
#[inline(always)]
pub unsafe fn bytes<'a>(pointer: *const c_void, len: usize, width: Width) -> Result<&'a [u8]> {
    let pointer = match NonNull::new(pointer.cast_mut().cast()) {
        Some(pointer) => pointer,
        None => {
            require(rarely(len) == 0, KMPX_ERROR_NULL)?;
            NonNull::dangling()
        }
    };
    require(len <= width.units(isize::MAX as usize), KMPX_ERROR_TOO_LONG)?;
    // SAFETY: it is not NULL, the length is allowed, and the caller vouches for the rest.
    Ok(unsafe { NonNull::slice_from_raw_parts(pointer, len * width.bytes()).as_ref() })
}

/// A needle that gets a table of `int32_t`.
///
/// # Safety
/// As for `bytes`.
#[inline(always)]
pub unsafe fn table_needle<'a>(pointer: *const c_void, len: usize, width: Width) -> Result<&'a [u8]> {
    require(pointer.is_null() || len <= width.units(i32::MAX as usize), KMPX_ERROR_TOO_LONG)?;
    // SAFETY: the promise is the same.
    unsafe { bytes(pointer, len, width) }
}

/// An output array. It stays a pointer, because a huge capacity may only mean "enough".
#[inline(always)]
pub fn output<T>(pointer: *mut T, capacity: usize) -> Result<*mut T> {
    require(capacity == 0 || !pointer.is_null(), KMPX_ERROR_NULL).map(|()| pointer)
}

/// The flags of a search for one needle.
#[derive(Clone, Copy)]
pub struct Flags(u32);

impl Flags {
    #[inline(always)]
    pub fn parse(flags: u32) -> Result<Self> {
        require(flags & !(KMPX_IGNORE_CASE | KMPX_NON_OVERLAPPING) == 0, KMPX_ERROR_ARGUMENT).map(|()| Self(flags))
    }

    #[inline(always)]
    pub fn case(self) -> Case<'static> {
        Case::ascii_if(self.0 & KMPX_IGNORE_CASE != 0)
    }

    #[inline(always)]
    pub fn overlapping(self) -> bool {
        self.0 & KMPX_NON_OVERLAPPING == 0
    }

    #[inline(always)]
    pub fn options(self) -> Options {
        Options::new().ignore_ascii_case(self.0 & KMPX_IGNORE_CASE != 0).overlapping(self.overlapping())
    }
}
