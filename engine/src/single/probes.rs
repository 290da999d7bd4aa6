//! A probe is one byte of the needle. Loading the haystack at that byte's offset tests a vector of starts at once.

use core::ops::Deref;

use super::passed::Passed;
use crate::arch::Vector;
use crate::text::{Case, Direction, Needle, Text};

/// How many of a needle's bytes are ranked by rarity, and how many probes fit in registers.
pub const RANKED: usize = 4;

/// A start passes if the haystack has `byte` at `offset` from it, but for the `ignored` bits. Packing saves stack.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(C, packed(2))]
pub struct Probe {
    offset: u32,
    /// It has the ignored bits set.
    byte: u8,
    ignored: u8,
}

impl Probe {
    /// Bytes further into a needle get no probe.
    pub const MAX_OFFSET: usize = i32::MAX as usize;

    #[inline(always)]
    pub fn new<D: Direction>(needle: &Needle<D>, offset: usize) -> Self {
        let offset = offset as u32;
        let ignored = needle.ignored_bits(offset as usize);
        Self { offset, byte: needle.text.byte(offset as usize) | ignored, ignored }
    }

    /// The same byte, for a search in the other direction.
    #[inline(always)]
    pub fn mirrored(self, needle_len: usize) -> Self {
        Self { offset: (needle_len - 1 - self.offset()) as u32, ..self }
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        self.offset as usize
    }

    #[inline(always)]
    pub fn byte(self) -> u8 {
        self.byte
    }

    #[inline(always)]
    pub fn ignored(self) -> u8 {
        self.ignored
    }

    #[inline(always)]
    pub fn passes(self, byte: u8) -> bool {
        byte | self.ignored == self.byte
    }

    /// Keeps the lanes that pass. Without `FOLD`, the probe must ignore nothing.
    #[inline(always)]
    pub fn apply<V: Vector, const FOLD: bool>(&self, passed: Passed<V>, text: V) -> Passed<V> {
        passed.and_equal(if FOLD { text.or(V::splat(self.ignored)) } else { text }, V::splat(self.byte))
    }
}

/// Some probes, and the length of their needle.
///
/// # Safety
/// Each probe's offset must be less than that length, which is what keeps a scan in bounds.
pub unsafe trait WithinNeedle: Deref<Target = [Probe]> {
    fn needle_len(&self) -> usize;
}

/// A needle's best probes, the likeliest to be rare first. Some may be the same.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Ranked {
    needle_len: usize,
    /// Whether a start that passes the first three is a match.
    three_suffice: bool,
    probes: [Probe; RANKED],
}

impl Default for Ranked {
    #[inline(always)]
    fn default() -> Self {
        Self { probes: [Probe::default(); RANKED], three_suffice: false, needle_len: 1 }
    }
}

impl Ranked {
    #[inline(always)]
    pub fn new<D: Direction>(probes: [Probe; RANKED], needle: &Needle<D>) -> Self {
        let needle_len = needle.len();
        assert!(probes.iter().all(|probe| probe.offset() < needle_len));
        let three_suffice = needle_len <= 3
            && probes[..3].iter().fold(0, |bits, probe| bits | 1 << probe.offset()) == (1 << needle_len) - 1
            && !matches!(needle.case, Case::Locale(_));
        Self { probes, three_suffice, needle_len }
    }

    #[inline(always)]
    pub fn three_suffice(&self) -> bool {
        self.three_suffice
    }

    #[inline(always)]
    pub fn array(&self) -> [Probe; RANKED] {
        self.probes
    }
}

impl Deref for Ranked {
    type Target = [Probe];

    #[inline(always)]
    fn deref(&self) -> &[Probe] {
        &self.probes
    }
}

// SAFETY: `new` checks the offsets.
unsafe impl WithinNeedle for Ranked {
    #[inline(always)]
    fn needle_len(&self) -> usize {
        self.needle_len
    }
}

/// `N` probes that stay in registers. Each lies within `needle_len`, which is what keeps a scan in bounds.
pub struct ProbeVectors<V, const N: usize, const FOLD: bool> {
    offsets: [usize; N],
    bytes: [V; N],
    ignored: [V; N],
    needle_len: usize,
}

impl<V: Vector, const N: usize, const FOLD: bool> ProbeVectors<V, N, FOLD> {
    /// Probes at these offsets of a needle of bytes. With `FOLD`, A-Z equal a-z.
    #[inline(always)]
    pub fn at<D: Direction>(needle: Text<D>, offsets: [usize; N]) -> Self {
        let (mut bytes, mut ignored) = ([V::splat(0); N], [V::splat(0); N]);
        for index in 0..N {
            let byte = needle.byte(offsets[index]);
            ignored[index] = V::splat(Case::ascii_if(FOLD).ignored_bits(byte));
            bytes[index] = V::splat(byte).or(ignored[index]);
        }
        Self { offsets, bytes, ignored, needle_len: needle.len() }
    }

    /// The first `N` of some probes.
    #[inline(always)]
    pub fn of(probes: &impl WithinNeedle) -> Self {
        let (mut offsets, mut bytes, mut ignored) = ([0; N], [V::splat(0); N], [V::splat(0); N]);
        for (index, probe) in probes[..N].iter().enumerate() {
            (offsets[index], bytes[index], ignored[index]) =
                (probe.offset(), V::splat(probe.byte), V::splat(probe.ignored));
        }
        Self { offsets, bytes, ignored, needle_len: probes.needle_len() }
    }

    #[inline(always)]
    pub fn needle_len(&self) -> usize {
        self.needle_len
    }

    #[inline(always)]
    pub fn offset(&self, index: usize) -> usize {
        self.offsets[index]
    }

    /// Keeps the lanes that pass one probe.
    #[inline(always)]
    pub fn apply(&self, index: usize, passed: Passed<V>, text: V) -> Passed<V> {
        passed.and_equal(if FOLD { text.or(self.ignored[index]) } else { text }, self.bytes[index])
    }

    /// Keeps the lanes that pass every probe, given a way to load the text at an offset from their starts.
    #[inline(always)]
    pub fn test(&self, mut passed: Passed<V>, load: impl Fn(usize) -> V) -> Passed<V> {
        for index in 0..N {
            passed = self.apply(index, passed, load(self.offsets[index]));
        }
        passed
    }

    /// Like `test`, but every probe ignores what any does. That passes a few more starts, and folds only once.
    #[inline(always)]
    pub fn test_loosely(&self, load: impl Fn(usize) -> V) -> Passed<V> {
        let (mut difference, mut ignored) = (V::splat(0), V::splat(0));
        for index in 0..N {
            difference = difference.or(load(self.offsets[index]).xor(self.bytes[index]));
            ignored = ignored.or(self.ignored[index]);
        }
        Passed::Zeros(difference.and_not(ignored))
    }
}
