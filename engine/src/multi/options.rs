//! The options of a set, which are also the flags of the C calls and of a saved set.

/// How a [`Multi`](crate::Multi) searches. By default, case matters and every match is reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MultiOptions {
    pub(super) ascii_case: bool,
    pub(super) non_overlapping: bool,
    pub(super) unicode_case: bool,
    pub(super) whole_words: bool,
}

impl MultiOptions {
    /// The default.
    pub const fn new() -> Self {
        Self { ascii_case: false, non_overlapping: false, unicode_case: false, whole_words: false }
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

    /// Whether a match counts only if neither of its ends lies between two word characters. The needles must then be
    /// valid UTF-8.
    ///
    /// ```
    /// let multi = kmpx::Multi::with_options(["man"], kmpx::MultiOptions::new().whole_words(true))?;
    /// assert_eq!(multi.count("a mandatory man"), 1);
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    #[must_use]
    pub const fn whole_words(self, whole_words: bool) -> Self {
        Self { whole_words, ..self }
    }

    /// The options as the flags of the C calls: 1 for ASCII case, 2 for no overlaps, 4 for Unicode case and 8 for whole
    /// words.
    pub const fn flags(self) -> u32 {
        self.ascii_case as u32
            | (self.non_overlapping as u32) << 1
            | (self.unicode_case as u32) << 2
            | (self.whole_words as u32) << 3
    }

    /// The reverse of [`flags`](Self::flags). `None` for an unknown flag.
    pub fn from_flags(flags: u32) -> Option<Self> {
        let [ascii_case, non_overlapping, unicode_case, whole_words] = [1, 2, 4, 8].map(|flag| flags & flag != 0);
        Some(Self { ascii_case, non_overlapping, unicode_case, whole_words }).filter(|options| options.flags() == flags)
    }

    pub(super) fn ignores_case(self) -> bool {
        self.ascii_case || self.unicode_case
    }

    pub(super) fn reads_utf8(self) -> bool {
        self.unicode_case || self.whole_words
    }
}
