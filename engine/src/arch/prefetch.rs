//! When a scan prefetches its text, and how far ahead.

use super::Vector;

/// A text this long is not in the core's own caches, and every scan of it prefetches.
pub const LONG_TEXT: usize = 4 << 20;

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
