//! What a library without std must supply. The drop-in shares this file.

/// Only a bug can get here, and it must not unwind into C.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` has no requirements.
    unsafe { libc::abort() }
}

// Rust's own libraries are built to unwind, and without link-time optimisation they still name these two routines.
// Nothing unwinds, so they are never called. They are in assembly because `no_mangle` would export them.
#[cfg(not(any(windows, target_vendor = "apple", target_family = "wasm")))]
core::arch::global_asm!(
    ".weak rust_eh_personality, _Unwind_Resume",
    ".hidden rust_eh_personality, _Unwind_Resume",
    ".pushsection .text.rust_eh_personality, \"ax\"",
    "rust_eh_personality:",
    "_Unwind_Resume:",
    ".4byte 0",
    ".popsection",
);
#[cfg(target_vendor = "apple")]
core::arch::global_asm!(".private_extern _rust_eh_personality", "_rust_eh_personality:", ".4byte 0");
#[cfg(all(windows, target_env = "gnu"))]
core::arch::global_asm!(".globl rust_eh_personality", "rust_eh_personality:", ".4byte 0");
