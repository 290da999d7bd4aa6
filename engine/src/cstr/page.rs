//! Loads that run on past a string's NUL, as libc's do. They are safe for as long as they stay in its page.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::simd::backend::dispatch;
use crate::simd::{Forward, Kernel, Lanes, PAGE, Vector};

/// `PAGE`, once such loads are allowed, or else 0. One comparison then answers both questions.
static USABLE: AtomicUsize = AtomicUsize::new(0);

/// Not for use under valgrind, which knows nothing of pages and would report these loads. It treats libc the same
/// way: it swaps in versions that stop at the NUL.
#[cfg(target_arch = "x86_64")]
pub fn allow_loads_past_nul() {
    USABLE.store(PAGE, Relaxed);
}

/// Whether `V` may load `count` vectors from `at`, given that the first byte is readable.
#[inline(always)]
pub fn may_load<V: Vector>(at: *const u8, count: usize) -> bool {
    V::LOADS_PAST_NUL && at.addr() % PAGE + count * V::LANES <= USABLE.load(Relaxed)
}

/// `strnlen`. libc's may not use the widest vectors, and a long `strstr` spends half its time here.
///
/// # Safety
/// `string` must be readable up to its NUL or for `limit` bytes.
#[inline(always)]
pub unsafe fn string_len(string: *const u8, limit: usize) -> usize {
    dispatch(string, limit, StringLen)
}

/// Private, and run only by `string_len`, whose caller vouches for the string.
struct StringLen;

impl Kernel<*const u8, usize> for StringLen {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self, string: *const u8, limit: usize) -> usize {
        let (stride, mut len) = (4 * V::LANES, 0);
        if may_load::<V>(string, 4) {
            // All strides but the first are aligned, so none crosses a page. The first has room.
            let mut next = stride - string.addr() % stride;
            while len + stride <= limit {
                let mut vectors = [V::splat(0); 4];
                for (index, vector) in vectors.iter_mut().enumerate() {
                    // SAFETY: the stride lies in the page of its first byte, which no NUL or limit comes before.
                    *vector = unsafe { V::load_in_page(string.wrapping_add(len), index * V::LANES) };
                }
                if V::any_zero(vectors) {
                    let [a, b, c, d] = vectors;
                    let early = Lanes::<Forward>::first_of_two(Lanes::zero(a), Lanes::zero(b), V::LANES);
                    let late = Lanes::<Forward>::first_of_two(Lanes::zero(c), Lanes::zero(d), V::LANES);
                    return len + early.unwrap_or(2 * V::LANES + late.unwrap_or(0));
                }
                (len, next) = (next, next + stride);
            }
        }
        // SAFETY: no NUL comes before `len`, and the limit is the caller's.
        if len == limit { len } else { len + unsafe { libc::strnlen(string.add(len).cast(), limit - len) } }
    }
}
