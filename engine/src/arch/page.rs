//! Whether a load may run past a string's NUL within its page, as libc's loads do.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Vector;

/// No supported system has smaller pages.
pub const PAGE: usize = 4096;

/// `PAGE` once such loads are allowed, or else 0. One comparison then answers both questions.
static USABLE: AtomicUsize = AtomicUsize::new(0);

/// Whether `V` may load one vector from `at`, given that its first byte is readable.
#[inline(always)]
pub fn may_load<V: Vector>(at: *const u8) -> bool {
    V::LOADS_PAST_NUL && at.addr() % PAGE + V::LANES <= USABLE.load(Relaxed)
}

pub(super) fn detect() {
    if !checks_finer_than_pages() {
        USABLE.store(PAGE, Relaxed);
    }
}

/// Valgrind's client request `RUNNING_ON_VALGRIND`, as valgrind.h documents it. Valgrind would report these loads.
#[allow(dead_code, reason = "not every target asks")]
const RUNNING_ON_VALGRIND: [u64; 6] = [0x1001, 0, 0, 0, 0, 0];

#[cfg(target_arch = "x86_64")]
fn checks_finer_than_pages() -> bool {
    let mut depth = 0_u64;
    // SAFETY: the rotations add up to 128 bits, and the exchange is of a register with itself. Valgrind recognises the
    // sequence, reads the request, and writes only RDX.
    unsafe {
        core::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") &RUNNING_ON_VALGRIND, inout("rdx") depth, out("rdi") _, options(nostack, readonly),
        );
    }
    depth > 0
}

/// Arm's memory tagging checks every 16 bytes.
#[cfg(all(target_arch = "aarch64", target_os = "linux"))]
fn checks_finer_than_pages() -> bool {
    use core::ffi::c_ulong;
    const AT_HWCAP2: c_ulong = 26;
    const HWCAP2_MTE: c_ulong = 1 << 18;
    unsafe extern "C" {
        safe fn getauxval(kind: c_ulong) -> c_ulong;
    }
    let mut depth = 0_u64;
    // SAFETY: the rotations add up to 128 bits, and the OR is of a register with itself. Valgrind recognises the
    // sequence, reads the request, and writes only X3.
    unsafe {
        core::arch::asm!(
            "ror x12, x12, #3", "ror x12, x12, #13", "ror x12, x12, #51", "ror x12, x12, #61", "orr x10, x10, x10",
            in("x4") &RUNNING_ON_VALGRIND, inout("x3") depth, out("x12") _, options(nostack, readonly),
        );
    }
    depth > 0 || getauxval(AT_HWCAP2) & HWCAP2_MTE != 0
}

/// There is no known way to ask, so assume it.
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_os = "linux"))))]
fn checks_finer_than_pages() -> bool {
    true
}
