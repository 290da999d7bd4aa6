//! Many needles at once. Aho-Corasick is KMP's failure function on a trie, so this is the same search: a filter, KMP,
//! and a floor. Start with `searcher.rs`.

mod automaton;
mod choice;
mod chunks;
mod dense;
mod events;
mod filters;
mod floor;
mod frequencies;
mod links;
mod marks;
#[allow(unsafe_code)]
mod sampler;
mod scanner;
mod searcher;
#[allow(unsafe_code)]
mod shuffle;
mod splitter;
mod transitions;
mod trie;
mod tuning;
mod unicode_probes;
mod walk;
mod whole;
#[allow(unsafe_code)]
mod windows;

use alloc::vec::Vec;
use core::fmt;
use core::ops::ControlFlow;

use automaton::Automaton;
#[cfg(feature = "internals")]
pub use chunks::CopyState;
pub use scanner::Scanner;
pub use splitter::{Piece, Splitter};
pub use whole::{MultiIter, can_replace, for_each_match, for_each_piece};

use crate::error::Error;

/// The most bytes that the needles may have in all.
pub const MAX_NEEDLE_BYTES: usize = 1 << 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Folding {
    None,
    Ascii,
    Unicode,
}

/// How a [`Multi`] searches. By default, case matters and every match is reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MultiOptions {
    ascii_case: bool,
    unicode_case: bool,
    non_overlapping: bool,
}

impl MultiOptions {
    /// The default.
    pub const fn new() -> Self {
        Self { ascii_case: false, unicode_case: false, non_overlapping: false }
    }

    /// Whether A-Z equal a-z.
    #[must_use]
    pub const fn ignore_ascii_case(self, ascii_case: bool) -> Self {
        Self { ascii_case, ..self }
    }

    /// Whether characters are equal by Unicode's simple case folding. The needles must then be valid UTF-8.
    #[must_use]
    pub const fn ignore_unicode_case(self, unicode_case: bool) -> Self {
        Self { unicode_case, ..self }
    }

    /// Whether matches may overlap. If not, the search takes the leftmost match, of those the longest, and goes on at
    /// its end.
    #[must_use]
    pub const fn overlapping(self, overlapping: bool) -> Self {
        Self { non_overlapping: !overlapping, ..self }
    }
}

/// Where a needle matched. Offsets count bytes, and are wide enough for any stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// Its first byte.
    pub start: u64,
    /// Just past its last byte.
    pub end: u64,
    /// The needle's index. Of equal needles, the first counts.
    pub needle: usize,
}

/// A compiled set of needles. It never changes, so threads may share it.
///
/// ```
/// let multi = kmpx::Multi::new(&["he", "she", "his", "hers"])?;
/// let found = multi.find_iter(b"ushers").map(|found| (found.start, found.end, found.needle));
/// assert!(found.eq([(1, 4, 1), (2, 4, 0), (2, 6, 3)]));
/// # Ok::<(), kmpx::Error>(())
/// ```
pub struct Multi(Automaton);

impl Multi {
    /// Compiles needles with the default options.
    ///
    /// # Errors
    /// [`Error::Empty`] for an empty needle, [`Error::TooLong`] for more than 2^28 bytes in all, and
    /// [`Error::NoMemory`].
    pub fn new(needles: &[impl AsRef<[u8]>]) -> Result<Self, Error> {
        Self::with_options(needles, MultiOptions::new())
    }

    /// Compiles needles.
    ///
    /// # Errors
    /// As for [`Multi::new`], and [`Error::Encoding`].
    pub fn with_options(needles: &[impl AsRef<[u8]>], options: MultiOptions) -> Result<Self, Error> {
        let folding = match (options.unicode_case, options.ascii_case) {
            (true, _) => Folding::Unicode,
            (false, true) => Folding::Ascii,
            (false, false) => Folding::None,
        };
        Automaton::new(needles.iter().map(AsRef::as_ref), folding, !options.non_overlapping).map(Self)
    }

    /// The leftmost match, and of those the longest.
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        whole::find(&self.0, haystack)
    }

    /// How many matches there are. It takes linear time, however many that is.
    pub fn count(&self, haystack: &[u8]) -> u64 {
        whole::count(&self.0, haystack)
    }

    /// The matches, found as they are asked for: in order of their ends, and at one end the longer first.
    #[inline]
    pub fn find_iter<'a>(&'a self, haystack: &'a [u8]) -> MultiIter<'a> {
        MultiIter::new(&self.0, haystack)
    }

    /// A copy of the haystack with each match replaced. Give one replacement for all needles, or one for each.
    ///
    /// ```
    /// let multi = kmpx::Multi::with_options(&["a", "b"], kmpx::MultiOptions::new().overlapping(false))?;
    /// assert_eq!(multi.replace(b"abba", &["b", "a"])?, b"baab");
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Argument`] if matches may overlap, or for another number of replacements; and [`Error::NoMemory`].
    pub fn replace(&self, haystack: &[u8], replacements: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
        let mut replaced = Vec::new();
        let flow = for_each_piece(self, haystack, replacements, |bytes| match replaced.try_reserve(bytes.len()) {
            Ok(()) => {
                replaced.extend_from_slice(bytes);
                ControlFlow::Continue(())
            }
            Err(_) => ControlFlow::Break(()),
        })?;
        if flow.is_break() { Err(Error::NoMemory) } else { Ok(replaced) }
    }
}

impl fmt::Debug for Multi {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Multi").field("needles", &self.0.lens.len()).finish_non_exhaustive()
    }
}
