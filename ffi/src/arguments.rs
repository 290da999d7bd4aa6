//! Checks what C passes in, and shapes what goes back.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;
use core::ptr::NonNull;
use core::slice;

use kmpx_engine::rarely;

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

/// The empty needle has one match more than the length, which may be one too many to return.
#[inline(always)]
pub fn total(count: usize) -> Result<usize> {
    require(count <= isize::MAX as usize, KMPX_ERROR_TOO_LONG).map(|()| count)
}

/// # Safety
/// A pointer that passes the checks must be readable for `len` bytes.
#[inline(always)]
pub unsafe fn bytes<'a>(pointer: *const c_void, len: usize) -> Result<&'a [u8]> {
    let pointer = match NonNull::new(pointer.cast_mut().cast()) {
        Some(pointer) => pointer,
        None => {
            require(rarely(len) == 0, KMPX_ERROR_NULL)?;
            NonNull::dangling()
        }
    };
    require(len <= isize::MAX as usize, KMPX_ERROR_TOO_LONG)?;
    // SAFETY: it is not NULL, the length is allowed, and the caller vouches for the rest.
    Ok(unsafe { NonNull::slice_from_raw_parts(pointer, len).as_ref() })
}

/// A needle that gets a table of `int32_t`.
///
/// # Safety
/// As for `bytes`.
pub unsafe fn table_needle<'a>(pointer: *const c_void, len: usize) -> Result<&'a [u8]> {
    require(pointer.is_null() || len <= i32::MAX as usize, KMPX_ERROR_TOO_LONG)?;
    // SAFETY: the promise is the same.
    unsafe { bytes(pointer, len) }
}

/// An output array. A capacity that no array could have means "enough".
///
/// # Safety
/// A pointer that is not NULL must be aligned, and writable for `capacity` items.
#[inline(always)]
pub unsafe fn slots<'a, T>(pointer: *mut T, capacity: usize) -> Result<&'a mut [MaybeUninit<T>]> {
    if capacity == 0 {
        return Ok(&mut []);
    }
    require(!pointer.is_null(), KMPX_ERROR_NULL)?;
    // SAFETY: it is not NULL, the size is allowed, and the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts_mut(pointer.cast(), capacity.min(isize::MAX as usize / size_of::<T>())) })
}

/// Zeroes `slots`, so that safe code may read them.
pub fn zeroed(slots: &mut [MaybeUninit<i32>]) -> &mut [i32] {
    slots.fill(MaybeUninit::new(0));
    // SAFETY: every item has just been written, and `MaybeUninit<i32>` has the layout of `i32`.
    unsafe { slice::from_raw_parts_mut(slots.as_mut_ptr().cast(), slots.len()) }
}

#[derive(Clone, Copy)]
pub struct Flags {
    pub ignore_case: bool,
    pub overlapping: bool,
}

impl Flags {
    #[inline(always)]
    pub fn parse(flags: u32) -> Result<Self> {
        require(flags & !(KMPX_IGNORE_CASE | KMPX_NON_OVERLAPPING) == 0, KMPX_ERROR_ARGUMENT)?;
        Ok(Self { ignore_case: flags & KMPX_IGNORE_CASE != 0, overlapping: flags & KMPX_NON_OVERLAPPING == 0 })
    }
}
