//! Prefetching: the hint itself, when a scan gives it, and how far ahead.

use super::Vector;

/// Hints that the cache line of `at`, which may be any address, is about to be used. Only x86-64 has been measured.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn line<T>(at: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(at.cast());
    }
}

/// A text this long is not in the core's own caches.
const LONG_TEXT: usize = 4 << 20;

/// Whether a scan also prefetches a shorter text. With AVX2 that speeds up unaligned loads from the second-level
/// cache.
pub const fn always<V: Vector>() -> bool {
    V::LANES == 32
}

/// A page ahead, because the hardware's own prefetcher stops at each page's end. That is too far for older cores: Zen 3
/// is a tenth quicker at a quarter of it.
pub const fn distance<V: Vector>() -> usize {
    if V::LANES == 64 { 4096 } else { 1024 }
}

/// Whether prefetching speeds up a long scan of a text of this length.
#[inline(always)]
pub const fn pays<V: Vector>(len: usize) -> bool {
    always::<V>() || len >= LONG_TEXT
}
