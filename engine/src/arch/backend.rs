//! Chooses the instruction set at run time, and runs kernels on it.

use core::ffi::CStr;
use core::sync::atomic::AtomicU8;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::{Kernel, Vector, Word, page};
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, cpuid::Cpu, sse2::Sse2};

/// Each value is the number of lanes, plus what tells it from others of that width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Backend {
    Portable = 8,
    Sse2 = 16,
    Neon = 16 + 1,
    Simd128 = 16 + 2,
    Avx2 = 32,
    Avx512 = 64,
}

/// `UNCHOSEN`, or a backend that this CPU runs. Every backend gives the same answers, so readers need no ordering.
static CHOSEN: AtomicU8 = AtomicU8::new(UNCHOSEN);
/// `UNCHOSEN`, or what `select` last chose.
static SELECTED: AtomicU8 = AtomicU8::new(UNCHOSEN);
const UNCHOSEN: u8 = 0;

impl Backend {
    pub const ALL: [Self; 6] = [Self::Portable, Self::Sse2, Self::Neon, Self::Simd128, Self::Avx2, Self::Avx512];

    pub fn name(self) -> &'static CStr {
        match self {
            Self::Portable => c"portable",
            Self::Sse2 => c"sse2",
            Self::Neon => c"neon",
            Self::Simd128 => c"simd128",
            Self::Avx2 => c"avx2",
            Self::Avx512 => c"avx512",
        }
    }

    /// How many bytes the current backend works on at once.
    #[inline(always)]
    pub(crate) fn lanes() -> usize {
        (usize::from(CHOSEN.load(Relaxed)) & !(Word::LANES - 1)).max(Word::LANES)
    }

    pub fn current() -> Self {
        if CHOSEN.load(Relaxed) == UNCHOSEN {
            choose();
        }
        let chosen = CHOSEN.load(Relaxed);
        Self::ALL.into_iter().find(|&backend| backend as u8 == chosen).unwrap_or(Self::Portable)
    }

    /// Switches the whole process to this backend, if the CPU runs it.
    #[must_use]
    pub fn select(self) -> bool {
        let runs = self.runs_here();
        if runs {
            page::detect();
            SELECTED.store(self as u8, SeqCst);
            CHOSEN.store(self as u8, SeqCst);
        }
        runs
    }

    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self::best_for(Cpu::read());
        #[cfg(not(target_arch = "x86_64"))]
        Self::ALL.into_iter().filter(|backend| backend.runs_here()).max_by_key(|&b| b as u8).unwrap_or(Self::Portable)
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

    pub(crate) fn has_shuffles(self) -> bool {
        !matches!(self, Self::Portable | Self::Sse2)
    }

    fn runs_here(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => cfg!(test) || Cpu::read().runs_avx512(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Cpu::read().runs_avx2(),
            Self::Sse2 => cfg!(target_arch = "x86_64"),
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")),
            Self::Simd128 => cfg!(all(target_arch = "wasm32", target_feature = "simd128")),
            other => other == Self::Portable,
        }
    }
}

/// It uses no compare-and-swap: on Arm that links in libgcc's, which has a constructor.
#[cold]
fn choose() {
    page::detect();
    CHOSEN.store(Backend::best() as u8, SeqCst);
    // If another thread has selected a backend meanwhile, its choice stands.
    if let selected @ 1.. = SELECTED.load(SeqCst) {
        CHOSEN.store(selected, SeqCst);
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
    // These three have a bit each. Testing for equality would compile to a jump table, which is slower.
    #[cfg(target_arch = "x86_64")]
    if chosen & Backend::Avx2 as u8 != 0 {
        return Avx2::call(haystack, needle, kernel);
    } else if chosen & Backend::Avx512 as u8 != 0 {
        return Avx512::call(haystack, needle, kernel);
    } else if chosen & Backend::Sse2 as u8 != 0 {
        return Sse2::call(haystack, needle, kernel);
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    if chosen == Backend::Neon as u8 {
        return super::neon::Neon::call(haystack, needle, kernel);
    }
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    if chosen == Backend::Simd128 as u8 {
        return super::simd128::Simd128::call(haystack, needle, kernel);
    }
    if chosen == UNCHOSEN { choose_and_call(haystack, needle, kernel) } else { Word::call(haystack, needle, kernel) }
}

/// Apart from `dispatch`, so that the usual path saves no registers. This one kernel runs on the portable backend.
#[cold]
#[inline(never)]
fn choose_and_call<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
    choose();
    Word::call(haystack, needle, kernel)
}
