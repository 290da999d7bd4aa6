//! Units of 8, 16 and 32 bits. The search itself works on bytes, and starts only where a unit does.

/// The size of a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Width {
    One = 0,
    Two = 1,
    Four = 2,
}

impl Width {
    #[inline(always)]
    pub fn log2(self) -> u32 {
        self as u32
    }

    #[inline(always)]
    pub fn bytes(self) -> usize {
        1 << self.log2()
    }

    /// How many whole units there are in `len` bytes.
    #[inline(always)]
    pub fn units(self, len: usize) -> usize {
        len >> self.log2()
    }

    /// `len` without the bytes of a last, partial unit.
    #[inline(always)]
    pub(crate) fn round_down(self, len: usize) -> usize {
        len & !(self.bytes() - 1)
    }

    /// Which of a unit's bytes is the least significant.
    #[inline(always)]
    pub(crate) fn low_byte(self) -> usize {
        if cfg!(target_endian = "big") { self.bytes() - 1 } else { 0 }
    }

    /// Whether the byte at `index` holds the whole value of its unit.
    #[inline(always)]
    pub(crate) fn holds_value(self, bytes: &[u8], index: usize) -> bool {
        let first = self.round_down(index);
        self == Self::One
            || index == first + self.low_byte() && (first..first + self.bytes()).all(|at| at == index || bytes[at] == 0)
    }
}

mod sealed {
    pub trait Sealed: Copy + Eq {
        const WIDTH: super::Width;
    }
}

/// What haystacks and needles are made of: `u8`, `u16` or `u32`.
pub trait Unit: sealed::Sealed {}

macro_rules! unit {
    ($($type:ty: $width:ident),*) => {$(
        impl Unit for $type {}
        impl sealed::Sealed for $type {
            const WIDTH: Width = Width::$width;
        }
    )*};
}
unit!(u8: One, u16: Two, u32: Four);

#[inline(always)]
pub fn bytes_of<U: Unit>(units: &[U]) -> &[u8] {
    // SAFETY: a unit is an integer, so it has no padding.
    unsafe { core::slice::from_raw_parts(units.as_ptr().cast(), size_of_val(units)) }
}

/// The units of bytes that are aligned for them.
#[inline(always)]
pub fn units_of<U: Unit>(bytes: &[u8]) -> &[U] {
    // SAFETY: as above.
    let (before, units, _) = unsafe { bytes.align_to() };
    assert!(before.is_empty());
    units
}
