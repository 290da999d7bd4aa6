//! The Rust API of a set.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::ControlFlow;

use super::{MultiBuilder, MultiIter};
use crate::error::Error;
use crate::fallible;
use crate::multi::{Match, MultiOptions, Set};
use crate::text::{Unit, bytes_of};

/// A compiled set of needles. It never changes, so threads may share it. No call costs more for more needles.
///
/// ```
/// let multi = kmpx::Multi::new(["he", "she", "his", "hers"])?;
/// let found = multi.find_iter("ushers").map(|found| (found.range(), found.needle));
/// assert!(found.eq([(1..4, 1), (2..4, 0), (2..6, 3)]));
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Multi<U: Unit = u8>(pub(super) Set, PhantomData<U>);

impl Multi {
    /// Compiles needles of bytes with the default options.
    ///
    /// # Errors
    /// [`Error::Empty`] for an empty needle, [`Error::TooLong`] for more than 2^28 bytes in all, and
    /// [`Error::NoMemory`]. [`MultiBuilder`] also says which needle is at fault.
    pub fn new(needles: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::with_options(needles, MultiOptions::new())
    }

    /// Compiles needles of bytes.
    ///
    /// # Errors
    /// As for [`Multi::new`], and [`Error::Encoding`].
    pub fn with_options(needles: impl IntoIterator<Item: AsRef<[u8]>>, options: MultiOptions) -> Result<Self, Error> {
        Self::of_units(needles, options)
    }

    /// Opens what [`Multi::save`] gave, and searches it in place. So processes that map one file share its pages.
    ///
    /// ```
    /// let saved = kmpx::Multi::new(["cat", "dog"])?.save().to_vec();
    /// assert!(kmpx::Multi::load(saved)?.contains("hotdog"));
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Format`], [`Error::Argument`] for a set of other units, and [`Error::NoMemory`].
    pub fn load(saved: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        Self::load_units(saved)
    }
}

impl<U: Unit> Multi<U> {
    /// Compiles needles of any unit, such as token ids.
    ///
    /// ```
    /// let stops = kmpx::Multi::of_units([&[50256_u32][..], &[198, 198]], kmpx::MultiOptions::new())?;
    /// assert_eq!(stops.find(&[464, 198, 198]).map(|found| found.range()), Some(1..3));
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Multi::with_options`]. Wide units give [`Error::Argument`] with any option that reads text.
    pub fn of_units(needles: impl IntoIterator<Item: AsRef<[U]>>, options: MultiOptions) -> Result<Self, Error> {
        Ok(MultiBuilder::new(options).build_units(needles)?)
    }

    pub(super) fn of_set(set: Set) -> Self {
        debug_assert!(set.width() == U::WIDTH);
        Self(set, PhantomData)
    }

    /// [`Multi::load`] for any unit.
    ///
    /// # Errors
    /// As for [`Multi::load`].
    pub fn load_units(saved: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        let set = Set::load(saved)?;
        if set.width() == U::WIDTH { Ok(Self(set, PhantomData)) } else { Err(Error::Argument) }
    }

    /// The bytes to store. They load on every platform and in every later release, and they reveal the needles.
    pub fn save(&self) -> &[u8] {
        self.0.image()
    }

    /// How many needles were passed.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no needles. Then nothing matches.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The most units that a match can take.
    pub fn longest(&self) -> usize {
        self.0.longest()
    }

    /// The bytes of memory that it keeps, apart from any that it was loaded from.
    pub fn memory(&self) -> usize {
        self.0.memory()
    }

    /// The options that it was compiled with.
    pub fn options(&self) -> MultiOptions {
        self.0.options()
    }

    /// The next needle that is equal to this one, after folding. A match names only the first.
    ///
    /// # Errors
    /// [`Error::Argument`] for an index past the end.
    pub fn next_equal(&self, needle: usize) -> Result<Option<usize>, Error> {
        self.0.next_equal(needle)
    }

    /// Whether there is a match.
    pub fn contains(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> bool {
        self.0.contains(bytes_of(haystack.as_ref()))
    }

    /// The leftmost match, and of those the longest.
    pub fn find(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> Option<Match> {
        self.0.find(bytes_of(haystack.as_ref())).expect("out of memory")
    }

    /// The longest match that starts where the haystack does. It reads no further than some needle could still match.
    ///
    /// ```
    /// let tokens = kmpx::Multi::new(["un", "under", "stand"])?;
    /// assert_eq!(tokens.prefix("understand").map(|found| found.end), Some(5));
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    #[inline]
    pub fn prefix(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> Option<Match> {
        self.0.prefix(bytes_of(haystack.as_ref()))
    }

    /// Hands every match that starts there to `on_match`, the shortest first, whether or not matches may overlap.
    pub fn prefixes(&self, haystack: &(impl AsRef<[U]> + ?Sized), mut on_match: impl FnMut(Match)) {
        self.0.prefixes(bytes_of(haystack.as_ref()), &mut on_match);
    }

    /// How many matches there are. It takes linear time, however many that is.
    pub fn count(&self, haystack: &(impl AsRef<[U]> + ?Sized)) -> u64 {
        self.0.count(bytes_of(haystack.as_ref()))
    }

    /// The matches, found as they are asked for: in order of their ends, and at one end the longer first.
    #[inline]
    pub fn find_iter<'a>(&'a self, haystack: &'a (impl AsRef<[U]> + ?Sized)) -> MultiIter<'a> {
        MultiIter::new(&self.0, bytes_of(haystack.as_ref()))
    }

    /// Hands the same matches to `on_match`, until that breaks. It is quicker than the iterator where they are many.
    pub fn scan<B>(
        &self,
        haystack: &(impl AsRef<[U]> + ?Sized),
        on_match: impl FnMut(Match) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.0.scan(bytes_of(haystack.as_ref()), on_match).expect("out of memory")
    }

    /// Whether each row of a column holds a match. As in Arrow, row i is `data[offsets[i]..offsets[i + 1]]`.
    ///
    /// ```
    /// let multi = kmpx::Multi::new(["ab"])?;
    /// assert_eq!(multi.contains_rows("cabab", &[0, 3, 4, 5])?, [true, false, false]);
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Argument`] for offsets that fall or lie outside the data, and [`Error::NoMemory`].
    pub fn contains_rows(
        &self,
        data: &(impl AsRef<[U]> + ?Sized),
        offsets: &[impl Copy + Into<i64>],
    ) -> Result<Vec<bool>, Error> {
        let data = bytes_of(data.as_ref());
        self.0.check_offsets(data, offsets)?;
        let mut found = fallible::filled(false, offsets.len().saturating_sub(1))?;
        self.0.matching_rows(data, offsets, |row| found[row] = true);
        Ok(found)
    }
}

/// It copies the whole set. To share one, use a reference or an `Arc`.
impl<U: Unit> Clone for Multi<U> {
    fn clone(&self) -> Self {
        Self(self.0.try_clone().expect("out of memory"), PhantomData)
    }
}

impl<U: Unit> fmt::Debug for Multi<U> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Multi").field("needles", &self.len()).finish_non_exhaustive()
    }
}
