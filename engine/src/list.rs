//! Short lists on the stack. Their unused room is not zeroed, which would cost a short search a third of its time.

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

    /// Pushes copies of an item until it has `len`. There must be room.
    #[inline(always)]
    pub fn fill_to(&mut self, len: usize, item: T) {
        self.items[self.len..len].fill(MaybeUninit::new(item));
        self.len = len;
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl AnyList<u32> {
    /// Pushes `first` plus the place of each bit that is set. There must be room for 64. It writes eight at a time, so
    /// that most words take the same branches. The idea is simdjson's.
    #[inline(always)]
    pub fn push_bits(&mut self, first: u32, mut bits: u64) {
        let count = bits.count_ones() as usize;
        for slots in self.items[self.len..][..64].as_chunks_mut::<8>().0 {
            crate::arch::each!(index < 8 => {
                slots[index].write(first + bits.trailing_zeros());
                bits &= bits.wrapping_sub(1);
            });
            if bits == 0 {
                break;
            }
        }
        self.len += count;
    }
}

/// An array of `64 * WORDS` numbers, of which few are set. It borrows its room, which would otherwise be copied.
pub struct Sparse<'a, const WORDS: usize> {
    /// A bit for each item that is initialised.
    is_set: [u64; WORDS],
    items: &'a mut [MaybeUninit<u32>],
}

impl<'a, const WORDS: usize> Sparse<'a, WORDS> {
    #[inline(always)]
    pub fn new<const N: usize>(room: &'a mut List<u32, N>) -> Self {
        const { assert!(N == 64 * WORDS) };
        Self { is_set: [0; WORDS], items: &mut room.items }
    }

    #[inline(always)]
    pub fn insert(&mut self, index: usize, item: u32) {
        self.items[index].write(item);
        self.is_set[index / 64] |= 1 << (index % 64);
    }

    /// The indexes that are set, in order, each with its item.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, u32)> {
        let (mut word, mut bits) = (0, self.is_set[0]);
        core::iter::from_fn(move || {
            while bits == 0 {
                word += 1;
                bits = *self.is_set.get(word)?;
            }
            let index = 64 * word + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            // SAFETY: its bit is set, so `insert` has written it.
            Some((index, unsafe { self.items.get_unchecked(index).assume_init() }))
        })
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
