//! A compiled needle and all that it refers to, in one allocation. A second would add half to the cost of compiling.

use alloc::alloc::{Layout, alloc, dealloc};
use core::ptr::NonNull;
use core::slice;

use super::Compiled;
use crate::error::Error;
use crate::options::Options;
use crate::single::grams::LargeGrams;
use crate::single::tuning::COMPILED_GRAMS_FROM;
use crate::text::Width;

/// The block holds the `Compiled`, then any q-grams, then the table, then the needle.
pub struct Owned(NonNull<Compiled<'static>>);

// SAFETY: it owns its block, which never changes.
unsafe impl Send for Owned {}
// SAFETY: as above.
unsafe impl Sync for Owned {}

const GRAMS_AT: usize = size_of::<Compiled>().next_multiple_of(ALIGN);
const ALIGN: usize = align_of::<(Compiled, LargeGrams)>();

/// The block's layout for a needle of `len` bytes, and where its table is.
#[inline(always)]
fn layout(len: usize, width: Width) -> Result<(Layout, usize), Error> {
    let table_at = GRAMS_AT + if len >= COMPILED_GRAMS_FROM { size_of::<LargeGrams>() } else { 0 };
    let size = width.units(len).saturating_mul(size_of::<i32>()).saturating_add(len + table_at);
    Ok((Layout::from_size_align(size, ALIGN).map_err(|_| Error::NoMemory)?, table_at))
}

impl Owned {
    /// The bytes of a last, partial unit are dropped.
    #[inline(always)]
    pub fn new(needle: &[u8], width: Width, options: Options) -> Result<Self, Error> {
        #[inline(never)]
        fn apart(needle: &[u8], width: Width, options: Options) -> Result<Owned, Error> {
            Owned::new_as::<false>(needle, width, options)
        }
        if width == Width::One && !options.ignore_case {
            Self::new_as::<true>(needle, Width::One, options)
        } else {
            apart(needle, width, options)
        }
    }

    #[inline(always)]
    fn new_as<const PLAIN: bool>(needle: &[u8], width: Width, options: Options) -> Result<Self, Error> {
        let (len, units) = (width.round_down(needle.len()), width.units(needle.len()));
        i32::try_from(len).map_err(|_| Error::TooLong)?;
        let (layout, table_at) = layout(len, width)?;
        // SAFETY: the size is not zero. The parts are disjoint, lie in the block, and fall in order of alignment. Zero
        // is valid for the q-grams and the table. They live until `drop`, and `get` lends them for no longer.
        unsafe {
            let block = NonNull::new(alloc(layout)).ok_or(Error::NoMemory)?;
            let (needle_at, start) = (layout.size() - len, block.as_ptr());
            start.add(GRAMS_AT).write_bytes(0, needle_at - GRAMS_AT);
            start.add(needle_at).copy_from_nonoverlapping(needle.as_ptr(), len);
            let bytes = slice::from_raw_parts_mut(start.add(needle_at), len);
            let table = slice::from_raw_parts_mut(start.add(table_at).cast(), units);
            let grams = (table_at > GRAMS_AT).then(|| &mut *start.add(GRAMS_AT).cast());
            block.cast().write(Compiled::new::<PLAIN>(bytes, table, grams, width, options));
            let Compiled { hints, continuations, .. } = block.cast().as_mut();
            continuations.fill(&hints.head, len);
            Ok(Self(block.cast()))
        }
    }

    #[inline(always)]
    pub fn get(&self) -> &Compiled<'_> {
        // SAFETY: `new` wrote it, and it never changes.
        unsafe { self.0.as_ref() }
    }

    /// A pointer that C can hold, and `from_raw` take back.
    #[cfg(feature = "internals")]
    pub fn into_raw(self) -> NonNull<Compiled<'static>> {
        core::mem::ManuallyDrop::new(self).0
    }

    /// # Safety
    /// It must come from `into_raw`, and not be used again.
    #[cfg(feature = "internals")]
    pub unsafe fn from_raw(compiled: NonNull<Compiled<'static>>) -> Self {
        Self(compiled)
    }
}

impl Drop for Owned {
    #[inline]
    fn drop(&mut self) {
        if let Ok((layout, _)) = layout(self.get().needle.len(), self.get().width()) {
            // SAFETY: `new` allocated the block with this layout.
            unsafe { dealloc(self.0.as_ptr().cast(), layout) }
        }
    }
}
