//! What the targets share: turning the fuzzer's bytes into a search.

#[path = "../../engine/src/tests/brute_force.rs"]
pub mod brute_force;
#[path = "../../engine/src/tests/generator.rs"]
pub mod generator;

use generator::Dice;
use kmpx_engine::Backend;
use kmpx_ffi::*;

/// Each text fills its heap block, so that AddressSanitizer sees a stray load.
pub struct Search {
    pub haystack: Box<[u8]>,
    pub needle: Box<[u8]>,
    pub flags: u32,
}

impl Search {
    /// Also switches to a backend. Most searches come from the generator, which favours periodic input; the others
    /// are the fuzzer's own bytes.
    pub fn draw(dice: &mut Dice) -> Self {
        if !dice.pick(&Backend::ALL).select() {
            assert!(Backend::best().select());
        }
        let flags = dice.below(4) as u32;
        let (haystack, needle) = match dice.pick(&[0, 300, 300, 300, 1500, 1500, 6000, 50_000]) {
            0 => {
                let needle_len = dice.len(&[6, 80]);
                let (needle, haystack) = dice.0.split_at(needle_len.min(dice.0.len()));
                (haystack.to_vec(), needle.to_vec())
            }
            scale => dice.search(scale),
        };
        Self { haystack: haystack.into(), needle: needle.into(), flags }
    }

    pub fn ignores_case(&self) -> bool {
        self.flags & KMPX_IGNORE_CASE != 0
    }

    pub fn overlaps(&self) -> bool {
        self.flags & KMPX_NON_OVERLAPPING == 0
    }

    /// Runs `check` with the compiled needle.
    pub fn with_pattern(&self, check: impl FnOnce(*const kmpx_pattern)) {
        let mut pattern = std::ptr::null_mut();
        // SAFETY: the needle is a slice, and the pattern is freed once, after its last use.
        unsafe {
            assert_eq!(kmpx_pattern_new(self.needle.as_ptr().cast(), self.needle.len(), self.flags, &mut pattern), 0);
            check(pattern);
            kmpx_pattern_free(pattern);
        }
    }
}

/// Where a libc-shaped call found its match.
pub fn offset<T>(haystack: &[u8], found: *const T) -> Option<usize> {
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}
