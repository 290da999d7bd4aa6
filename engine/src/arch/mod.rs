//! The vector trait, one small file for each instruction set, and the choice between them.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
#[cfg(target_arch = "x86_64")]
mod cpuid;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
pub mod page;
mod portable;
pub mod prefetch;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(all(test, target_arch = "x86_64"))]
mod simulated;
#[cfg(target_arch = "x86_64")]
mod sse2;

pub use backend::{Backend, dispatch};
pub use portable::Word;

/// The bit that tells `a` from `A`.
pub const CASE_BIT: u8 = 0x20;
pub const CACHE_LINE: usize = 64;
/// How many words of 32 bits are worked on at once.
pub const WORDS: usize = 8;

/// Code that is written once, and compiled for each instruction set.
///
/// `run`, and all that it does with `V`, must be `#[inline(always)]`: intrinsics inline only into a function that has
/// their target feature, and only `Vector::call` has it. The inputs are separate, and come first, so that they stay in
/// the registers in which C passed them.
///
/// `run` is safe, so a kernel that reads through a raw pointer must take it in a type whose constructor is unsafe.
pub trait Kernel<H, N> {
    type Output;

    fn run<V: Vector>(self, haystack: H, needle: N) -> Self::Output;
}

/// `LANES` bytes, worked on at once. Lane 0 comes from the lowest address.
///
/// The methods are safe because types that need a CPU feature are private to this module. Other code meets one only as
/// the parameter of a `Kernel`, which `dispatch` runs after it has checked the CPU.
///
/// # Safety
/// Callers check their bounds with `LANES`. So it must be a power of two up to 64, no load may read more bytes than
/// that, and `zeros` and `signs` may set no higher bit. `MASKED_LOADS` needs 64 lanes.
pub unsafe trait Vector: Copy {
    const LANES: usize;
    /// Whether `load_masked` exists.
    const MASKED_LOADS: bool = false;
    /// Whether `load_in_page` exists.
    const LOADS_PAST_NUL: bool = false;
    /// Whether `table`, `lookup` and `high_nibbles` exist.
    const SHUFFLES: bool = false;
    /// Whether `equal`, `signs` and `sub` exist.
    const COMPARES: bool = false;
    /// Whether it gets a loop for each number of probes. A backend that few CPUs choose has one general loop.
    const TUNED: bool = Self::LANES >= 16;
    /// Takes over when the input is shorter than one vector.
    type Narrower: Vector;
    /// For a test that the caller waits on: the widest vector with a short latency from load to mask.
    type Quick: Vector;
    /// For a text of a few dozen bytes: the widest vector of up to 16 lanes.
    type Small: Vector;

    /// Runs `kernel` in a function of its own that has this instruction set enabled.
    #[inline(never)]
    fn call<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
        kernel.run::<Self>(haystack, needle)
    }

    /// `call` from inside another kernel. The compiler would otherwise merge two functions that have the same target
    /// features, and spill the registers of both loops.
    #[inline(always)]
    fn call_apart<H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
        #[inline(never)]
        fn plain<V: Vector, H, N, K: Kernel<H, N>>(haystack: H, needle: N, kernel: K) -> K::Output {
            V::call(haystack, needle, kernel)
        }
        // Only vectors wider than the baseline's have target features.
        if Self::LANES > 16 {
            plain::<Self, H, N, K>(haystack, needle, kernel)
        } else {
            Self::call(haystack, needle, kernel)
        }
    }

    /// # Safety
    /// `LANES` bytes at `from` must be readable.
    unsafe fn load(from: *const u8) -> Self;

    /// Loads the front of some bytes, of which there must be `LANES`.
    #[inline(always)]
    fn load_from(bytes: &[u8]) -> Self {
        // SAFETY: the slice has that many.
        unsafe { Self::load(bytes[..Self::LANES].as_ptr()) }
    }

    /// Loads the lanes whose bits are set, and zeroes the others.
    ///
    /// # Safety
    /// Those lanes must be readable, and `MASKED_LOADS` true.
    unsafe fn load_masked(_from: *const u8, _lanes: u64) -> Self {
        unreachable!()
    }

    /// Loads bytes that may lie past the end of a string. It is assembly, because Rust itself may not do that.
    ///
    /// # Safety
    /// `LANES` bytes at `from + offset` must lie in a readable page, and `page::may_load` have allowed such loads.
    unsafe fn load_in_page(_from: *const u8, _offset: usize) -> Self {
        unreachable!()
    }

    /// The same address, in a register of its own, for several loads at constant distances from it.
    #[inline(always)]
    fn base(address: *const u8) -> *const u8 {
        address
    }

    fn splat(byte: u8) -> Self;
    fn or(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// `self & !other`.
    fn and_not(self, other: Self) -> Self;
    /// `CASE_BIT` in the lanes that hold an ASCII letter, and zero in the others.
    fn case_bits(self) -> Self;
    /// Bit i is set if lane i is zero.
    fn zeros(self) -> u64;
    /// Whether any lane of the four vectors is zero.
    fn any_zero(vectors: [Self; 4]) -> bool;

    /// Every bit in the lanes that are equal, and none in the others.
    fn equal(self, _other: Self) -> Self {
        unreachable!()
    }

    /// Bit i is the top bit of lane i.
    fn signs(self) -> u64 {
        unreachable!()
    }

    /// Each lane wraps.
    fn sub(self, _other: Self) -> Self {
        unreachable!()
    }

    /// Adds one to the lanes in which `other` is zero. Only vectors of 16 lanes or more have it.
    #[inline(always)]
    fn count_zeros(self, other: Self) -> Self {
        self.sub(other.equal(Self::splat(0)))
    }

    /// Like `zeros`, but bit i is set if the unit of `SIZE` bytes that begins at lane i is zero. The bits of lanes that
    /// begin no unit mean nothing.
    #[inline(always)]
    fn zero_units<const SIZE: usize>(self) -> u64 {
        zero_runs::<SIZE>(self.zeros())
    }

    /// Sixteen bytes in the form that `lookup` needs.
    fn table(_bytes: &[u8; 16]) -> Self {
        unreachable!()
    }

    /// This table's byte for each lane of `nibbles`, which must be less than 16.
    fn lookup(self, _nibbles: Self) -> Self {
        unreachable!()
    }

    /// The high four bits of each lane, moved down.
    fn high_nibbles(self) -> Self {
        unreachable!()
    }

    /// Each lane shifted right. Its top `BITS` bits may be anything.
    fn shift_down<const BITS: i32>(self) -> Self;

    /// The same number, which the compiler can no longer gather or pack into a vector. Both are slower than plain loads
    /// and stores.
    #[inline(always)]
    fn scalar(number: u32) -> u32 {
        #[cfg(all(target_arch = "x86_64", not(miri)))]
        // SAFETY: there are no instructions.
        unsafe {
            let mut number = number;
            core::arch::asm!("/* {:e} */", inout(reg) number, options(pure, nomem, nostack, preserves_flags));
            number
        }
        #[cfg(not(all(target_arch = "x86_64", not(miri))))]
        number
    }

    /// Bit i is set if word i has none of these bits.
    #[inline(always)]
    fn words_without(words: [u32; WORDS], bits: u32) -> u8 {
        words.into_iter().rev().fold(0, |mask, word| mask << 1 | u8::from(word & bits == 0))
    }

    /// Moves the words whose bits are set to the front. The rest of the result may be anything.
    #[inline(always)]
    fn compress(words: [u32; WORDS], kept: u8) -> [u32; WORDS] {
        if !Self::SHUFFLES {
            return PLACES_OF_BITS[usize::from(kept)].map(|place| words[usize::from(place) % WORDS]);
        }
        // Each half is one shuffle of bytes.
        let mut bytes = [0; 4 * WORDS];
        each!(half < 2 => {
            let mut source = [0; 16];
            each!(word < 4 => source[4 * word..][..4].copy_from_slice(&words[4 * half + word].to_ne_bytes()));
            let at = 4 * half * (kept & 0x0F).count_ones() as usize;
            let kept = usize::from(kept >> (4 * half) & 0x0F);
            bytes[at..][..16].copy_from_slice(&Self::shuffle(source, BYTES_OF_WORDS[kept]));
        });
        let mut compressed = [0; WORDS];
        each!(word < WORDS => compressed[word] = u32::from_ne_bytes(bytes.as_chunks().0[word]));
        compressed
    }

    /// The byte at each of some places, which must be less than 16.
    #[inline(always)]
    fn shuffle(bytes: [u8; 16], places: [u8; 16]) -> [u8; 16] {
        places.map(|place| bytes[usize::from(place) % 16])
    }

    /// Each byte under a mask, plus a number.
    #[inline(always)]
    fn widen(bytes: [u8; 16], mask: u8, number: u16) -> [u16; 16] {
        bytes.map(|byte| u16::from(byte & mask).wrapping_add(number))
    }

    /// A word with its low `count` bits set, or all of them. `count` must be less than 256.
    #[inline(always)]
    fn low_bits(count: usize) -> u64 {
        !u64::MAX.unbounded_shl(count as u32)
    }
}

/// For each byte, the places of the bits that are set in it.
static PLACES_OF_BITS: [[u8; WORDS]; 256] = {
    let mut table = [[0; WORDS]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut bits, mut count) = (byte as u8, 0);
        while bits != 0 {
            table[byte][count] = bits.trailing_zeros() as u8;
            bits &= bits - 1;
            count += 1;
        }
        byte += 1;
    }
    table
};

/// For each four bits, the places of the bytes of the words whose bits are set.
static BYTES_OF_WORDS: [[u8; 16]; 16] = {
    let mut table = [[0; 16]; 16];
    let mut index = 0;
    while index < 16 * 16 {
        let (bits, byte) = (index / 16, index % 16);
        table[bits][byte] = 4 * PLACES_OF_BITS[bits][byte / 4] + byte as u8 % 4;
        index += 1;
    }
    table
};

/// The bits from which `SIZE` in a row are set.
#[inline(always)]
fn zero_runs<const SIZE: usize>(zeros: u64) -> u64 {
    (0..SIZE.ilog2()).fold(zeros, |zeros, step| zeros & zeros >> (1 << step))
}

/// Whether `len` lanes are too few for `V` to load, so that `V::Narrower` should do the work.
#[inline(always)]
pub fn too_short<V: Vector>(len: usize) -> bool {
    !V::MASKED_LOADS && V::LANES > 1 && len < V::LANES
}

/// A bit for each of the first 64 bytes whose bits under `mask` are `value`.
#[inline(always)]
pub fn bytes_with<V: Vector>(bytes: &[u8], mask: u8, value: u8) -> u64 {
    debug_assert!(bytes.len() >= 64);
    let mut bits = 0;
    for lane in (0..64).step_by(V::LANES) {
        bits |= V::load_from(&bytes[lane..]).and(V::splat(mask)).xor(V::splat(value)).zeros() << lane;
    }
    bits
}

/// The places of the bits that are set, the lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize % 64);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// Aligns the caller's frame, for a long loop that spills vectors. The stack is aligned only for 16 lanes, so in some
/// processes a wider vector's slot would cross a page, and each store to it would stall.
#[inline(always)]
pub fn align_frame<V: Vector>() {
    #[repr(align(64))]
    struct Aligned(#[expect(dead_code)] u8);

    if V::LANES > 16 {
        core::hint::black_box(&mut core::mem::MaybeUninit::<Aligned>::uninit());
    }
}

/// Tells the compiler to lay the path that calls this out of the way.
#[cold]
#[inline]
pub fn rarely<T>(value: T) -> T {
    value
}

/// Runs a body for each index below a constant of at most 8, with no loop. The release profile does not unroll loops.
macro_rules! each {
    ($index:ident < $count:expr => $body:expr) => {
        $crate::arch::each!($index, $count, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident, $count:expr, $body:expr, $($value:literal)*) => {{
        const { assert!($count <= 8) };
        $(if const { $value < $count } {
            let $index: usize = $crate::arch::opaque($value);
            $body;
        })*
    }};
}
pub(crate) use each;

/// Keeps the lints from taking an index in a branch that is never compiled for one that is out of bounds.
#[inline(always)]
pub fn opaque(index: usize) -> usize {
    index
}
