//! libkmpx.so and libkmpx.a: the calls of `kmpx_ffi`, and nothing else.

// Release builds abort on panic and leave std out, so that they need only libc.
#![cfg_attr(panic = "abort", no_std)]

extern crate kmpx_ffi;

/// Only a bug can get here, and it must not unwind into C.
#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` has no requirements.
    unsafe { libc::abort() }
}
