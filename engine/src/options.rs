/// How to search. By default, case matters and matches may overlap.
///
/// ```
/// use kmpx::Options;
///
/// let options = Options::new().ignore_ascii_case(true).overlapping(false);
/// assert_eq!(options.count(b"aAaA", b"aa"), 2);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) ignore_case: bool,
    pub(crate) non_overlapping: bool,
}

impl Options {
    /// The default.
    pub const fn new() -> Self {
        Self { ignore_case: false, non_overlapping: false }
    }

    /// Whether A-Z equal a-z. No other unit is folded.
    #[must_use]
    pub const fn ignore_ascii_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Whether matches may overlap. If not, the search goes on at the end of each.
    #[must_use]
    pub const fn overlapping(self, overlapping: bool) -> Self {
        Self { non_overlapping: !overlapping, ..self }
    }
}
