//! Replacing and splitting, in units and in strings. All of them cut the text as a [`Splitter`](crate::Splitter) does.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::ControlFlow::{Break, Continue};

use super::Multi;
use crate::error::Error;
use crate::fallible;
use crate::multi::Match;
use crate::text::{Unit, bytes_of};

impl<U: Unit> Multi<U> {
    /// Visits each match piece with the text before it, and at last the text after all with no piece.
    fn cut<'h>(
        &self,
        haystack: &'h [U],
        visit: &mut dyn FnMut(&'h [U], Option<Match>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut plain_start, mut end, mut result) = (0, 0, Ok(()));
        _ = self.0.split(bytes_of(haystack), &mut |piece| {
            let start = end;
            end += U::WIDTH.units(piece.bytes.len());
            if let Some(needle) = piece.needle {
                result =
                    visit(&haystack[plain_start..start], Some(Match { start: start as u64, end: end as u64, needle }));
                plain_start = end;
            }
            if result.is_ok() { Continue(()) } else { Break(()) }
        })?;
        result.and_then(|()| visit(&haystack[plain_start..], None))
    }

    /// Which of `count` replacements stands for a match.
    fn chooser(&self, count: usize) -> Result<impl Fn(Match) -> usize + use<U>, Error> {
        if self.0.takes_replacements(count) {
            Ok(move |found: Match| found.needle.min(count - 1))
        } else {
            Err(Error::Argument)
        }
    }

    /// A copy of the haystack in which each match piece of a [`Splitter`](crate::Splitter) is replaced. So by default
    /// no unit of any match is left. Give one replacement for all needles, or one for each. For the latter, build the set
    /// with `overlapping(false)`, or two matches that overlap give two replacements in a row.
    ///
    /// ```
    /// let multi = kmpx::Multi::new(["user:bob", "bob:pw77"])?;
    /// assert_eq!(multi.replace("a user:bob:pw77 z", &["*"])?, b"a ** z");
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Argument`] for another number of replacements, and [`Error::NoMemory`].
    pub fn replace(
        &self,
        haystack: &(impl AsRef<[U]> + ?Sized),
        replacements: &[impl AsRef<[U]>],
    ) -> Result<Vec<U>, Error> {
        let choose = self.chooser(replacements.len())?;
        self.replace_with(haystack, |found| replacements[choose(found)].as_ref())
    }

    /// [`Multi::replace`] with what a closure gives for each match piece.
    ///
    /// # Errors
    /// [`Error::NoMemory`].
    pub fn replace_with<R: AsRef<[U]>>(
        &self,
        haystack: &(impl AsRef<[U]> + ?Sized),
        mut replacement: impl FnMut(Match) -> R,
    ) -> Result<Vec<U>, Error> {
        let mut replaced = Vec::new();
        self.cut(haystack.as_ref(), &mut |plain, found| {
            fallible::extend(&mut replaced, plain)?;
            found.map_or(Ok(()), |found| fallible::extend(&mut replaced, replacement(found).as_ref()))
        })?;
        Ok(replaced)
    }

    /// The text between the pieces that [`Multi::replace`] would replace.
    ///
    /// # Errors
    /// [`Error::NoMemory`].
    pub fn split<'h>(&self, haystack: &'h (impl AsRef<[U]> + ?Sized)) -> Result<Vec<&'h [U]>, Error> {
        let mut parts = Vec::new();
        self.cut(haystack.as_ref(), &mut |plain, _| fallible::push(&mut parts, plain))?;
        Ok(parts)
    }
}

impl Multi {
    /// [`Multi::replace`] for a string.
    ///
    /// ```
    /// let options = kmpx::MultiOptions::new().overlapping(false);
    /// let multi = kmpx::Multi::with_options(["NYC", "LA"], options)?;
    /// assert_eq!(multi.replace_str("NYC → LA", &["*"])?, "* → *");
    /// assert_eq!(multi.replace_str("NYC → LA", &["New York", "Los Angeles"])?, "New York → Los Angeles");
    /// assert_eq!(multi.replace_str_with("NYC → LA", |_, name| format!("[{name}]"))?, "[NYC] → [LA]");
    /// assert_eq!(multi.split_str("NYC → LA")?, ["", " → ", ""]);
    /// # Ok::<(), kmpx::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Multi::replace`], and [`Error::Encoding`] if a needle that is not UTF-8 matches part of a character.
    pub fn replace_str(&self, haystack: &str, replacements: &[impl AsRef<str>]) -> Result<String, Error> {
        let choose = self.chooser(replacements.len())?;
        self.replace_str_with(haystack, |found, _| replacements[choose(found)].as_ref())
    }

    /// [`Multi::replace_str`] with what a closure gives for each match piece and its text.
    ///
    /// # Errors
    /// [`Error::Encoding`] and [`Error::NoMemory`].
    pub fn replace_str_with<'h, R: AsRef<str>>(
        &self,
        haystack: &'h str,
        mut replacement: impl FnMut(Match, &'h str) -> R,
    ) -> Result<String, Error> {
        let mut replaced = String::new();
        self.cut_str(haystack, &mut |plain, found| {
            let replacement = found.map(|(found, text)| replacement(found, text));
            let parts = [plain, replacement.as_ref().map_or("", AsRef::as_ref)];
            replaced.try_reserve(parts[0].len() + parts[1].len())?;
            replaced.extend(parts);
            Ok(())
        })?;
        Ok(replaced)
    }

    /// [`Multi::split`] for a string.
    ///
    /// # Errors
    /// [`Error::Encoding`] and [`Error::NoMemory`].
    pub fn split_str<'h>(&self, haystack: &'h str) -> Result<Vec<&'h str>, Error> {
        let mut parts = Vec::new();
        self.cut_str(haystack, &mut |plain, _| fallible::push(&mut parts, plain))?;
        Ok(parts)
    }

    fn cut_str<'h>(
        &self,
        haystack: &'h str,
        visit: &mut impl FnMut(&'h str, Option<(Match, &'h str)>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.cut(haystack.as_bytes(), &mut |plain, found| {
            let slice = |range| haystack.get(range).ok_or(Error::Encoding);
            let plain_end = found.map_or(haystack.len(), |found| found.start as usize);
            let piece = found.map(|found| slice(found.range()).map(|text| (found, text))).transpose()?;
            visit(slice(plain_end - plain.len()..plain_end)?, piece)
        })
    }
}
