//! What a library without std must supply. The drop-in shares this file.

/// Only a bug can get here, and it must not unwind into C.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: `abort` has no requirements.
    unsafe { libc::abort() }
}

// Rust's own libraries are built to unwind, and without link-time optimisation they still name these two routines.
// Nothing unwinds, so they are never called. They are in assembly because `no_mangle` would export them. On
// other CPUs assembly is not stable, and the build needs that optimisation.
#[cfg(not(any(windows, target_vendor = "apple")))]
#[cfg(any(
    target_arch = "x86",
    target_arch = "x86_64",
    target_arch = "arm",
    target_arch = "aarch64",
    target_arch = "riscv64",
    target_arch = "loongarch64",
    target_arch = "s390x"
))]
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
