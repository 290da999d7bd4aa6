//! What an x86-64 CPU and its OS support. It takes no lock and calls nothing, so a signal handler may be first.
//!
//! std's detection is of no use here: the libraries are built without std.

use core::arch::x86_64::{__cpuid_count, _xgetbv, CpuidResult};

// Leaf 1, ECX.
const POPCNT: u32 = 1 << 23;
const OSXSAVE: u32 = 1 << 27;
const AVX: u32 = 1 << 28;
// Leaf 7, EBX.
const BMI1: u32 = 1 << 3;
const AVX2: u32 = 1 << 5;
const BMI2: u32 = 1 << 8;
const AVX512F: u32 = 1 << 16;
const AVX512BW: u32 = 1 << 30;
const AVX512VL: u32 = 1 << 31;
// Leaf 7, subleaf 1, EAX.
const AVX_VNNI: u32 = 1 << 4;
// Leaf 0x8000_0001, ECX.
const LZCNT: u32 = 1 << 5;
// XCR0: the registers that the OS saves when it switches threads.
const SAVES_YMM: u32 = 0b0000_0110;
const SAVES_ZMM: u32 = 0b1110_0000;

#[derive(Clone, Copy)]
pub struct Cpu {
    leaf1_ecx: u32,
    leaf7_ebx: u32,
    leaf7_1_eax: u32,
    intel: bool,
    extended_ecx: u32,
    xcr0: u32,
}

fn has(register: u32, bits: u32) -> bool {
    register & bits == bits
}

#[allow(unused_unsafe, reason = "older versions of Rust need it")]
fn cpuid(leaf: u32, subleaf: u32) -> CpuidResult {
    // SAFETY: every x86-64 CPU has the instruction.
    unsafe { __cpuid_count(leaf, subleaf) }
}

impl Cpu {
    pub fn read() -> Self {
        let leaf1_ecx = cpuid(1, 0).ecx;
        let vendor = cpuid(0, 0);
        let leaf7 = (vendor.eax >= 7).then(|| cpuid(7, 0));
        let leaf7_ebx = leaf7.map_or(0, |leaf| leaf.ebx);
        let leaf7_1_eax = if leaf7.is_some_and(|leaf| leaf.eax >= 1) { cpuid(7, 1).eax } else { 0 };
        let intel = vendor.ebx.to_le_bytes() == *b"Genu";
        // SAFETY: OSXSAVE says that the OS has enabled this instruction.
        let xcr0 = if has(leaf1_ecx, OSXSAVE) { (unsafe { _xgetbv(0) }) as u32 } else { 0 };
        Self { leaf1_ecx, leaf7_ebx, leaf7_1_eax, intel, extended_ecx: cpuid(0x8000_0001, 0).ecx, xcr0 }
    }

    pub fn runs_avx2(self) -> bool {
        has(self.xcr0, SAVES_YMM)
            && has(self.leaf1_ecx, AVX | POPCNT)
            && has(self.leaf7_ebx, AVX2 | BMI1 | BMI2)
            && has(self.extended_ecx, LZCNT)
    }

    pub fn runs_avx512(self) -> bool {
        self.runs_avx2() && has(self.xcr0, SAVES_ZMM) && has(self.leaf7_ebx, AVX512F | AVX512BW | AVX512VL)
    }

    /// Intel's CPUs before Sapphire Rapids, which brought AVX-VNNI, lower their clock for 512-bit work. That slows the
    /// rest of the program. glibc applies the same rule.
    pub fn slows_for_avx512(self) -> bool {
        self.intel && !has(self.leaf7_1_eax, AVX_VNNI)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::Backend;

    const EVERYTHING: Cpu =
        Cpu { leaf1_ecx: !0, leaf7_ebx: !0, leaf7_1_eax: !0, intel: true, extended_ecx: !0, xcr0: !0 };

    #[test]
    fn a_missing_feature_or_unsaved_register_narrows_the_choice() {
        assert_eq!(Backend::best_for(EVERYTHING), Backend::Avx512);
        for bit in 0..32 {
            let without = !(1 << bit);
            let check = |cpu, sse2: &[u32], avx2: &[u32]| {
                let wide = if avx2.contains(&bit) { Backend::Avx2 } else { Backend::Avx512 };
                assert_eq!(Backend::best_for(cpu), if sse2.contains(&bit) { Backend::Sse2 } else { wide }, "bit {bit}");
            };
            check(Cpu { xcr0: without, ..EVERYTHING }, &[1, 2], &[5, 6, 7]);
            check(Cpu { leaf1_ecx: without, ..EVERYTHING }, &[23, 28], &[]);
            check(Cpu { leaf7_ebx: without, ..EVERYTHING }, &[3, 5, 8], &[16, 30, 31]);
            check(Cpu { leaf7_1_eax: without, ..EVERYTHING }, &[], &[4]);
            check(Cpu { leaf7_1_eax: without, intel: false, ..EVERYTHING }, &[], &[]);
            check(Cpu { extended_ecx: without, ..EVERYTHING }, &[5], &[]);
        }
    }

    #[test]
    fn ice_lake_may_still_ask_for_avx512() {
        assert!(Cpu { leaf7_1_eax: 0, ..EVERYTHING }.runs_avx512());
    }

    #[test]
    fn agrees_with_std_on_this_cpu() {
        assert_eq!(Cpu::read().runs_avx2(), is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2"));
        assert_eq!(Cpu::read().runs_avx512(), is_x86_feature_detected!("avx512bw"));
    }
}
