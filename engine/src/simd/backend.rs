//! Chooses the instruction set at run time, and runs kernels on it.

use core::ffi::CStr;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::{Kernel, Vector, Word};
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, cpuid::Cpu, sse2::Sse2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Backend {
    Portable = 1,
    Neon,
    Sse2,
    Avx2,
    Avx512,
}

/// `UNCHOSEN`, or a backend that this CPU runs. Every backend gives the same answers, so no ordering is needed.
static CHOSEN: AtomicU8 = AtomicU8::new(UNCHOSEN);
const UNCHOSEN: u8 = 0;

impl Backend {
    pub const ALL: [Self; 5] = [Self::Portable, Self::Neon, Self::Sse2, Self::Avx2, Self::Avx512];

    pub fn name(self) -> &'static CStr {
        match self {
            Self::Portable => c"portable",
            Self::Neon => c"neon",
            Self::Sse2 => c"sse2",
            Self::Avx2 => c"avx2",
            Self::Avx512 => c"avx512",
        }
    }

    /// How many bytes it works on at once.
    #[inline(always)]
    pub(crate) fn lanes(self) -> usize {
        match self {
            Self::Portable => 8,
            Self::Neon | Self::Sse2 => 16,
            Self::Avx2 => 32,
            Self::Avx512 => 64,
        }
    }

    #[inline(always)]
    pub fn current() -> Self {
        if CHOSEN.load(Relaxed) == UNCHOSEN {
            choose();
        }
        Self::ALL[usize::from(CHOSEN.load(Relaxed)) - 1]
    }

    /// Switches the whole process to this backend, if the CPU runs it.
    #[must_use]
    pub fn select(self) -> bool {
        let runs = self.runs_here();
        if runs {
            allow_loads_past_nul();
            CHOSEN.store(self as u8, Relaxed);
        }
        runs
    }

    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self::best_for(Cpu::read());
        #[cfg(not(target_arch = "x86_64"))]
        if Self::Neon.runs_here() { Self::Neon } else { Self::Portable }
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn best_for(cpu: Cpu) -> Self {
        if cpu.runs_avx512() && !cpu.slows_for_avx512() {
            Self::Avx512
        } else if cpu.runs_avx2() {
            Self::Avx2
        } else {
            Self::Sse2
        }
    }

    fn runs_here(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => cfg!(test) || Cpu::read().runs_avx512(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Cpu::read().runs_avx2(),
            Self::Sse2 => cfg!(target_arch = "x86_64"),
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")),
            other => other == Self::Portable,
        }
    }
}

#[cold]
fn choose() {
    allow_loads_past_nul();
    // If another thread has chosen meanwhile, its choice stands.
    let _ = CHOSEN.compare_exchange(UNCHOSEN, Backend::best() as u8, Relaxed, Relaxed);
}

fn allow_loads_past_nul() {
    #[cfg(target_arch = "x86_64")]
    if !super::cpuid::on_valgrind() {
        crate::cstr::page::allow_loads_past_nul();
    }
}

/// Runs `kernel` on the chosen backend.
#[inline(always)]
pub fn dispatch<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
    let chosen = CHOSEN.load(Relaxed);
    #[cfg(all(test, target_arch = "x86_64"))]
    if chosen == Backend::Avx512 as u8 && *super::simulated::NEEDED {
        return super::simulated::Simulated::call(haystack, needle, kernel);
    }
    #[cfg(target_arch = "x86_64")]
    if chosen >= Backend::Avx512 as u8 {
        return Avx512::call(haystack, needle, kernel);
    } else if chosen == Backend::Avx2 as u8 {
        return Avx2::call(haystack, needle, kernel);
    } else if chosen == Backend::Sse2 as u8 {
        return Sse2::call(haystack, needle, kernel);
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    if chosen == Backend::Neon as u8 {
        return super::neon::Neon::call(haystack, needle, kernel);
    }
    if chosen == UNCHOSEN { choose_and_call(haystack, needle, kernel) } else { Word::call(haystack, needle, kernel) }
}

/// Apart from `dispatch`, so that the usual path saves no registers. This one kernel may as well run on any backend.
#[cold]
#[inline(never)]
fn choose_and_call<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
    choose();
    Word::call(haystack, needle, kernel)
}
