//! A short list on the stack. Its unused room is not zeroed, which would cost a short search a third of its time.

use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};

/// A list with room for `N` items. A reference to one coerces to `AnyList`, which forgets the number.
pub type List<T, const N: usize> = Stored<[MaybeUninit<T>; N]>;
pub type AnyList<T> = Stored<[MaybeUninit<T>]>;

#[derive(Clone, Copy)]
pub struct Stored<Room: ?Sized> {
    len: usize,
    /// The first `len` are initialised.
    items: Room,
}

impl<T: Copy, const N: usize> List<T, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { len: 0, items: [const { MaybeUninit::uninit() }; N] }
    }
}

impl<T: Copy> AnyList<T> {
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.items.len() - self.len
    }

    /// There must be room.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.items[self.len].write(item);
        self.len += 1;
    }

    /// Pushes the items that are marked, without a branch on the marks. There must be room for `count` items.
    #[inline(always)]
    pub fn push_marked(&mut self, count: usize, mut item: impl FnMut(usize) -> (bool, T)) {
        let (room, mut kept) = (&mut self.items[self.len..][..count], 0);
        for index in 0..count {
            let (keep, item) = item(index);
            // SAFETY: `kept` is at most `index`, which is less than the room's length.
            unsafe { room.get_unchecked_mut(kept) }.write(item);
            kept += usize::from(keep);
        }
        self.len += kept;
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl AnyList<usize> {
    /// Pushes `first` plus the place of each bit that is set. There must be room for 64. It writes four at a time, so
    /// that most words take the same branches. The idea is simdjson's.
    #[inline(always)]
    pub fn push_bits(&mut self, first: usize, mut bits: u64) {
        let count = bits.count_ones() as usize;
        for slots in self.items[self.len..][..64].as_chunks_mut::<4>().0 {
            for slot in slots {
                slot.write(first.wrapping_add(bits.trailing_zeros() as usize));
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
        self.len += count;
    }
}

impl<T> Deref for AnyList<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `len` grows only past an item that has just been written.
        unsafe { core::slice::from_raw_parts(self.items.as_ptr().cast(), self.len) }
    }
}

impl<T> DerefMut for AnyList<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: `len` grows only past an item that has just been written.
        unsafe { core::slice::from_raw_parts_mut(self.items.as_mut_ptr().cast(), self.len) }
    }
}

impl<T, const N: usize> Deref for List<T, N> {
    type Target = AnyList<T>;

    #[inline(always)]
    fn deref(&self) -> &AnyList<T> {
        self
    }
}

impl<T, const N: usize> DerefMut for List<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut AnyList<T> {
        self
    }
}
