//! Allocates with libc, and leaves `errno` as it was.

use alloc::alloc::{GlobalAlloc, Layout, alloc};
use alloc::boxed::Box;
use core::ffi::c_int;
use core::ptr::{self, NonNull};

use crate::arguments::Result;
use crate::codes::KMPX_ERROR_NO_MEMORY;

unsafe extern "C" {
    #[cfg_attr(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"), link_name = "__errno")]
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    #[cfg_attr(windows, link_name = "_errno")]
    fn __errno_location() -> *mut c_int;
}

#[inline(always)]
fn keeping_errno<T>(call: impl FnOnce() -> T) -> T {
    // SAFETY: it points at this thread's `errno`, which lives as long as the thread.
    unsafe {
        let errno = __errno_location();
        let saved = errno.read_volatile();
        let result = call();
        errno.write_volatile(saved);
        result
    }
}

struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// SAFETY: `malloc` aligns a block for any integer that fits in it, and a stricter alignment is refused.
unsafe impl GlobalAlloc for Malloc {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > align_of::<u64>() {
            return ptr::null_mut();
        }
        // SAFETY: `malloc` has no requirements.
        keeping_errno(|| unsafe { libc::malloc(layout.size()) }).cast()
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the block came from `malloc`.
        keeping_errno(|| unsafe { libc::free(block.cast()) });
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block came from `malloc`.
        keeping_errno(|| unsafe { libc::realloc(block.cast(), size) }).cast()
    }
}

/// Moves a value to the heap, for `release` to drop. `Box::new` would abort if that failed.
pub fn boxed<T>(value: T) -> Result<*mut T> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the size is not zero, and the block has room for the value.
    unsafe {
        let block = NonNull::new(alloc(Layout::new::<T>()).cast::<T>()).ok_or(KMPX_ERROR_NO_MEMORY)?;
        block.write(value);
        Ok(block.as_ptr())
    }
}

/// # Safety
/// It must be NULL, or come from `boxed` and not be used again.
pub unsafe fn release<T>(pointer: *mut T) {
    if !pointer.is_null() {
        // SAFETY: the global allocator allocated it, with this type's layout.
        drop(unsafe { Box::from_raw(pointer) });
    }
}
