//! The public searches that need no compiled pattern. None but `table` allocates.

use alloc::vec::Vec;

use crate::error::Error;
use crate::fallible;
use crate::kmp::table::{self, TableKind};
use crate::options::Options;
use crate::single::one_shot;
use crate::text::{Case, Unit, bytes_of};

/// The start of the first match. The empty needle gives 0.
///
/// ```
/// assert_eq!(kmpx::find(b"xxabab", b"ab"), Some(2));
/// assert_eq!(kmpx::find(&[256_u32, 0, 1, 5], &[1]), Some(2));
/// ```
#[inline]
pub fn find<U: Unit>(haystack: &(impl AsRef<[U]> + ?Sized), needle: &(impl AsRef<[U]> + ?Sized)) -> Option<usize> {
    Options::new().find(haystack, needle)
}

/// The start of the last match. The empty needle gives the haystack's length.
///
/// ```
/// assert_eq!(kmpx::rfind(b"xxabab", b"ab"), Some(4));
/// ```
#[inline]
pub fn rfind<U: Unit>(haystack: &(impl AsRef<[U]> + ?Sized), needle: &(impl AsRef<[U]> + ?Sized)) -> Option<usize> {
    Options::new().rfind(haystack, needle)
}

/// How many matches there are, overlapping ones included.
///
/// ```
/// assert_eq!(kmpx::count("aaaa", "aa"), 3);
/// ```
#[inline]
pub fn count<U: Unit>(haystack: &(impl AsRef<[U]> + ?Sized), needle: &(impl AsRef<[U]> + ?Sized)) -> usize {
    Options::new().count(haystack, needle)
}

impl Options {
    /// [`find`] with these options.
    #[inline(always)]
    pub fn find<U: Unit>(
        self,
        haystack: &(impl AsRef<[U]> + ?Sized),
        needle: &(impl AsRef<[U]> + ?Sized),
    ) -> Option<usize> {
        let start = one_shot::find(
            bytes_of(haystack.as_ref()),
            bytes_of(needle.as_ref()),
            Case::ascii_if(self.ignore_case),
            U::WIDTH,
        )?;
        Some(U::WIDTH.units(start))
    }

    /// [`rfind`] with these options.
    #[inline(always)]
    pub fn rfind<U: Unit>(
        self,
        haystack: &(impl AsRef<[U]> + ?Sized),
        needle: &(impl AsRef<[U]> + ?Sized),
    ) -> Option<usize> {
        let start = one_shot::rfind(
            bytes_of(haystack.as_ref()),
            bytes_of(needle.as_ref()),
            Case::ascii_if(self.ignore_case),
            U::WIDTH,
        )?;
        Some(U::WIDTH.units(start))
    }

    /// [`count`] with these options.
    #[inline]
    pub fn count<U: Unit>(self, haystack: &(impl AsRef<[U]> + ?Sized), needle: &(impl AsRef<[U]> + ?Sized)) -> usize {
        let case = Case::ascii_if(self.ignore_case);
        one_shot::count(bytes_of(haystack.as_ref()), bytes_of(needle.as_ref()), case, U::WIDTH, !self.non_overlapping)
    }
}

/// The needle's failure function.
///
/// ```
/// assert_eq!(kmpx::table(b"ababaab", kmpx::TableKind::Prefix)?, [0, 0, 1, 2, 3, 1, 2]);
/// # Ok::<(), kmpx::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooLong`] for more than `i32::MAX` bytes, and [`Error::NoMemory`].
pub fn table<U: Unit>(needle: &(impl AsRef<[U]> + ?Sized), kind: TableKind) -> Result<Vec<i32>, Error> {
    let needle = needle.as_ref();
    i32::try_from(size_of_val(needle)).map_err(|_| Error::TooLong)?;
    let mut table = fallible::filled(0, needle.len())?;
    table::fill(needle, kind, &mut table);
    Ok(table)
}
