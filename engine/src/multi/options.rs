//! The options of a set, which are also the flags of the C calls and of a saved set.

use core::fmt;

const ASCII_CASE: u32 = 1;
const NON_OVERLAPPING: u32 = 2;
const UNICODE_CASE: u32 = 4;
const WHOLE_WORDS: u32 = 8;
const MERGE_SPACES: u32 = 16;
const NORMALIZE: u32 = 32;
const IGNORE_ACCENTS: u32 = 64;

/// How a [`Multi`](crate::Multi) searches. By default, it compares bytes and reports every match.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct MultiOptions(u32);

impl MultiOptions {
    /// The default.
    pub const fn new() -> Self {
        Self(0)
    }

    const fn with(self, flag: u32, is_set: bool) -> Self {
        Self(if is_set { self.0 | flag } else { self.0 & !flag })
    }

    /// Whether A-Z equal a-z.
    #[must_use]
    pub const fn ignore_ascii_case(self, ascii_case: bool) -> Self {
        self.with(ASCII_CASE, ascii_case)
    }

    /// Whether characters are equal by Unicode's case folding: simple, or with `normalize` full. The needles must then be
    /// valid UTF-8, as for all the options below but `overlapping`.
    #[must_use]
    pub const fn ignore_unicode_case(self, unicode_case: bool) -> Self {
        self.with(UNICODE_CASE, unicode_case)
    }

    /// Whether matches may overlap. If not, the search takes the leftmost match, of those the longest, and goes on at
    /// its end.
    #[must_use]
    pub const fn overlapping(self, overlapping: bool) -> Self {
        self.with(NON_OVERLAPPING, !overlapping)
    }

    /// Whether a match counts only if neither of its ends lies between two word characters.
    ///
    /// ```
    /// let multi = kmpx::Multi::with_options(["man"], kmpx::MultiOptions::new().whole_words(true))?;
    /// assert_eq!(multi.count("a mandatory man"), 1);
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    #[must_use]
    pub const fn whole_words(self, whole_words: bool) -> Self {
        self.with(WHOLE_WORDS, whole_words)
    }

    /// Whether a run of white space reads as one space.
    #[must_use]
    pub const fn merge_spaces(self, merge_spaces: bool) -> Self {
        self.with(MERGE_SPACES, merge_spaces)
    }

    /// Whether text reads as its NFKC, without invisible characters, and with plain quotes and dashes.
    #[must_use]
    pub const fn normalize(self, normalize: bool) -> Self {
        self.with(NORMALIZE, normalize)
    }

    /// Whether Latin, Greek, Cyrillic, Arabic and Hebrew letters lose their accents. It implies `normalize`.
    ///
    /// ```
    /// let options = kmpx::MultiOptions::new().ignore_accents(true).merge_spaces(true);
    /// let multi = kmpx::Multi::with_options(["San Jose"], options)?;
    /// assert_eq!(multi.find("in San\n  José").map(|found| found.range()), Some(3..14));
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    #[must_use]
    pub const fn ignore_accents(self, ignore_accents: bool) -> Self {
        self.with(IGNORE_ACCENTS, ignore_accents)
    }

    /// The options as the flags of the C calls, which kmpx.h lists.
    pub const fn flags(self) -> u32 {
        self.0
    }

    /// The reverse of [`flags`](Self::flags). `None` for an unknown flag.
    pub fn from_flags(flags: u32) -> Option<Self> {
        (flags < 2 * IGNORE_ACCENTS).then_some(Self(flags))
    }

    pub(crate) fn overlaps(self) -> bool {
        self.0 & NON_OVERLAPPING == 0
    }

    pub(crate) fn folds_ascii(self) -> bool {
        self.0 & (ASCII_CASE | UNICODE_CASE) != 0
    }

    pub(crate) fn folds_unicode(self) -> bool {
        self.0 & UNICODE_CASE != 0
    }

    pub(crate) fn finds_words(self) -> bool {
        self.0 & WHOLE_WORDS != 0
    }

    pub(crate) fn merges_spaces(self) -> bool {
        self.0 & MERGE_SPACES != 0
    }

    pub(crate) fn normalizes(self) -> bool {
        self.0 & (NORMALIZE | IGNORE_ACCENTS) != 0
    }

    pub(crate) fn strips_accents(self) -> bool {
        self.0 & IGNORE_ACCENTS != 0
    }

    pub(crate) fn reads_utf8(self) -> bool {
        self.0 & !(ASCII_CASE | NON_OVERLAPPING) != 0
    }
}

impl fmt::Debug for MultiOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("MultiOptions").field("flags", &self.0).finish()
    }
}
