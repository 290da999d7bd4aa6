//! Compiled patterns.

mod compiled;
mod continuations;
mod iter;
#[allow(unsafe_code)]
mod owned;
#[allow(unsafe_code)]
pub mod tail_probes;

use core::fmt;
use core::marker::PhantomData;

pub use compiled::Compiled;
pub use iter::{FindIter, RFindIter};
pub use owned::Owned;

use crate::error::Error;
use crate::options::Options;
use crate::single::matches::Matches;
use crate::text::{Unit, bytes_of};

/// A compiled needle. It owns a copy of the needle and never changes, so threads may share it.
///
/// ```
/// let pattern = kmpx::Pattern::new(b"abab")?;
/// assert_eq!(pattern.find(b"xababab"), Some(1));
/// assert!(pattern.find_iter(b"xababab").eq([1, 3]));
/// assert!(pattern.clone().rfind_iter("xababab").eq([3, 1]));
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Pattern<U: Unit = u8>(Owned, PhantomData<U>);

impl<U: Unit> Pattern<U> {
    /// Compiles a needle with the default options.
    ///
    /// # Errors
    /// [`Error::TooLong`] for more than `i32::MAX` bytes, and [`Error::NoMemory`].
    pub fn new(needle: &(impl AsRef<[U]> + ?Sized)) -> Result<Self, Error> {
        Self::with_options(needle, Options::new())
    }

    /// Compiles a needle.
    ///
    /// # Errors
    /// As for [`Pattern::new`].
    pub fn with_options(needle: &(impl AsRef<[U]> + ?Sized), options: Options) -> Result<Self, Error> {
        Ok(Self(Owned::new(bytes_of(needle.as_ref()), U::WIDTH, options)?, PhantomData))
    }

    #[inline(always)]
    pub(crate) fn compiled(&self) -> &Compiled<'_> {
        self.0.get()
    }

    /// The needle's length.
    pub fn len(&self) -> usize {
        self.compiled().units()
    }

    /// Whether the needle is empty. Then it matches at every offset, the haystack's length included.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The needle's smallest period: its length minus its longest border.
    pub fn period(&self) -> usize {
        self.compiled().period()
    }

    /// The start of the first match.
    #[inline]
    pub fn find(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> Option<usize> {
        self.compiled().find(bytes_of(haystack.as_ref())).start().map(|start| U::WIDTH.units(start))
    }

    /// The start of the last match.
    #[inline]
    pub fn rfind(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> Option<usize> {
        self.compiled().rfind(bytes_of(haystack.as_ref())).map(|start| U::WIDTH.units(start))
    }

    /// How many matches there are.
    pub fn count(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> usize {
        let mut matches = Matches::counted();
        self.compiled().find_all(bytes_of(haystack.as_ref()), &mut matches);
        matches.found()
    }

    /// The starts of the matches, found as they are asked for, in linear time in all.
    #[inline]
    pub fn find_iter<'a>(&'a self, haystack: &'a (impl AsRef<[U]> + ?Sized)) -> FindIter<'a> {
        FindIter::new(self.compiled(), bytes_of(haystack.as_ref()))
    }

    /// Like [`Pattern::find_iter`], from the end. Without overlaps, it takes the last match and goes on before it.
    #[inline]
    pub fn rfind_iter<'a>(&'a self, haystack: &'a (impl AsRef<[U]> + ?Sized)) -> RFindIter<'a> {
        RFindIter::new(self.compiled(), bytes_of(haystack.as_ref()))
    }
}

impl<U: Unit> Clone for Pattern<U> {
    fn clone(&self) -> Self {
        let Compiled { needle, overlapping, .. } = self.compiled();
        let options = Options::new().ignore_ascii_case(!needle.case.is_exact()).overlapping(*overlapping);
        Self(Owned::new(needle.text.bytes(), U::WIDTH, options).expect("out of memory"), PhantomData)
    }
}

impl<U: Unit> fmt::Debug for Pattern<U> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Pattern").field("len", &self.len()).finish_non_exhaustive()
    }
}
