//! Builds a set with the caller's own rules, and names a needle that is at fault.

use core::fmt;

use super::Multi;
use crate::error::Error;
use crate::multi::{Listing, MultiOptions, Set, Tuning};
use crate::text::{Unit, Width, bytes_of};

/// Why a set could not be built. It never shows a needle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BuildError {
    /// What is wrong.
    pub error: Error,
    /// The index of the needle that is at fault, if one is.
    pub needle: Option<usize>,
}

impl BuildError {
    pub(crate) fn of_needle(error: Error, index: usize) -> Self {
        Self { error, needle: matches!(error, Error::Empty | Error::Encoding).then_some(index) }
    }
}

impl From<Error> for BuildError {
    fn from(error: Error) -> Self {
        Self { error, needle: None }
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        error.error
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.error, self.needle) {
            (Error::Empty, Some(index)) => write!(formatter, "needle {index} is empty, or reads as nothing"),
            (Error::Encoding, Some(index)) => write!(formatter, "needle {index} is not valid UTF-8"),
            (Error::Encoding, None) => formatter.write_str("a reading or a list of word characters is not valid UTF-8"),
            (Error::Argument, None) => formatter.write_str(
                "the options do not go together: a reading must be of one character, no character may have two readings \
                 or roles, word characters need whole words, and only bytes can be read as text",
            ),
            (error, _) => error.fmt(formatter),
        }
    }
}

impl core::error::Error for BuildError {}

impl Listing {
    /// Adds needles, as the bytes of whole units in the machine's order.
    pub fn push_all(&mut self, needles: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<(), BuildError> {
        for needle in needles {
            self.push(needle.as_ref()).map_err(|error| BuildError::of_needle(error, self.count()))?;
        }
        Ok(())
    }
}

/// [`Multi::with_options`] with more to say, and with an error that names the needle at fault.
///
/// ```
/// let options = kmpx::MultiOptions::new().whole_words(true);
/// let builder = kmpx::MultiBuilder::new(options).read_as(&[("@", "a"), (".", "")]).word_chars("-");
/// let multi = builder.build(["spam"])?;
/// assert_eq!(multi.count("s.p.@.m, but no anti-spam"), 1);
/// assert_eq!(builder.build(["ham", "..."]).unwrap_err().needle, Some(1));
/// # Ok::<(), kmpx::BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct MultiBuilder<'a> {
    options: MultiOptions,
    read_as: &'a [(&'a str, &'a str)],
    word_chars: &'a str,
    non_word_chars: &'a str,
    tuning: Tuning,
}

impl<'a> MultiBuilder<'a> {
    /// One with these options, and no rules of the caller's own.
    pub fn new(options: MultiOptions) -> Self {
        Self { options, ..Self::default() }
    }

    /// Pairs of one character and what it reads as, which may be empty. Both are first read by the options.
    #[must_use]
    pub fn read_as(self, read_as: &'a [(&'a str, &'a str)]) -> Self {
        Self { read_as, ..self }
    }

    /// With whole words, more characters that are word characters.
    #[must_use]
    pub fn word_chars(self, word_chars: &'a str) -> Self {
        Self { word_chars, ..self }
    }

    /// With whole words, characters that are not word characters.
    #[must_use]
    pub fn non_word_chars(self, non_word_chars: &'a str) -> Self {
        Self { non_word_chars, ..self }
    }

    /// For kmpx's own tests.
    #[cfg(any(test, feature = "internals"))]
    #[doc(hidden)]
    #[must_use]
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    /// Compiles needles of bytes.
    ///
    /// # Errors
    /// As for [`Multi::with_options`]. Also [`Error::Empty`] for a needle that reads as nothing; [`Error::Argument`] for
    /// a pair whose left side does not read as one character, two rules that disagree, or word characters without whole
    /// words; and [`Error::TooLong`] for more than 65,536 pairs, or a right side of more than 16 bytes.
    pub fn build(&self, needles: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Multi, BuildError> {
        self.build_units(needles)
    }

    /// Compiles needles of any unit.
    ///
    /// # Errors
    /// As for [`MultiBuilder::build`]. Wide units give [`Error::Argument`] with any option that reads text.
    pub fn build_units<U: Unit>(&self, needles: impl IntoIterator<Item: AsRef<[U]>>) -> Result<Multi<U>, BuildError> {
        let mut listing = self.listing(U::WIDTH)?;
        needles.into_iter().try_for_each(|needle| listing.push_all([bytes_of(needle.as_ref())]))?;
        Ok(Multi::of_set(Set::build(listing, self.tuning)?))
    }

    fn listing(&self, width: Width) -> Result<Listing, Error> {
        let mut listing = Listing::new(self.options, width);
        self.read_as.iter().try_for_each(|(from, to)| listing.push_reading(from.as_bytes(), to.as_bytes()))?;
        listing.push_word_chars(self.word_chars.as_bytes(), self.non_word_chars.as_bytes())?;
        Ok(listing)
    }
}
