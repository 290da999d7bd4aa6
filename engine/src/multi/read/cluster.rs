//! Normal form, case and accents. They are applied to a cluster at a time: a character, and those that attach to it.

use super::{LONGEST_RUN, Span};
use crate::list::List;
use crate::multi::MultiOptions;
use crate::steps;
use crate::text::normal_form::{self, LONGEST_DECOMPOSITION};
use crate::text::unicode::{self, Properties, property};

const TATWEEL: char = '\u{640}';
/// A mark decomposes into no more characters than it has bytes.
const ROOM: usize = LONGEST_DECOMPOSITION + LONGEST_RUN + 2;

#[derive(Clone, Copy)]
pub struct Cluster {
    /// They are decomposed while it is open, and as read once it is closed.
    characters: List<char, ROOM>,
    /// Once it is closed, how many have been taken.
    taken: Option<usize>,
    /// From its first character up to its last mark.
    pub span: Span,
    /// Where its first character ends.
    run_start: u64,
}

/// A letter that Unicode does not decompose, as it is typed without its stroke or ligature.
fn plain_letters(letter: char) -> Option<(char, Option<char>)> {
    Some(match letter {
        'ø' => ('o', None),
        'Ø' => ('O', None),
        'ł' => ('l', None),
        'Ł' => ('L', None),
        'đ' | 'ð' => ('d', None),
        'Đ' | 'Ð' => ('D', None),
        'ħ' => ('h', None),
        'Ħ' => ('H', None),
        'ŧ' => ('t', None),
        'Ŧ' => ('T', None),
        'ı' => ('i', None),
        'æ' => ('a', Some('e')),
        'Æ' => ('A', Some('E')),
        'œ' => ('o', Some('e')),
        'Œ' => ('O', Some('E')),
        'þ' => ('t', Some('h')),
        'Þ' => ('T', Some('H')),
        _ => return None,
    })
}

/// Whether a character reads as nothing.
#[inline(always)]
pub fn is_skipped(character: char, options: MultiOptions) -> bool {
    Properties::of(character).has(property::IGNORABLE) || character == TATWEEL && options.strips_accents()
}

/// Whether a character may join the cluster before it.
pub fn may_attach(character: char, options: MultiOptions) -> bool {
    // Two presentation forms are a tatweel and a mark.
    let first = normal_form::decompose(character).next().unwrap_or(character);
    Properties::of(character).has(property::MARK | property::COMPOSES_BACK) || is_skipped(first, options)
}

impl Cluster {
    #[inline(always)]
    pub fn new() -> Self {
        Self { characters: List::new(), taken: None, span: Span::default(), run_start: 0 }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.characters.is_empty()
    }

    #[inline(always)]
    pub fn is_closed(&self) -> bool {
        self.taken.is_some()
    }

    /// Begins with a character. If that is skipped, the cluster stays empty.
    pub fn open(&mut self, character: char, span: Span, options: MultiOptions) {
        debug_assert!(self.is_empty());
        self.span = span;
        self.run_start = span.end;
        self.push_decomposed(character, options);
    }

    /// Adds the next character of the text, or returns false if that is no part of this cluster.
    pub fn attach(&mut self, character: char, span: Span, options: MultiOptions) -> bool {
        debug_assert!(!self.is_empty() && !self.is_closed());
        let properties = Properties::of(character);
        let might_attach = property::MARK | property::COMPOSES_BACK | property::IGNORABLE;
        let is_arabic = matches!(character, TATWEEL | '\u{FCF2}'..='\u{FCF4}' | '\u{FE71}'..='\u{FE7F}');
        if !properties.has(might_attach) && !is_arabic
            || !may_attach(character, options)
            || span.end - self.run_start > LONGEST_RUN as u64
            || properties.has(property::COMPOSES_BACK) && !self.composes_with(character)
        {
            return false;
        }
        if properties.has(property::MARK) || !is_skipped(character, options) {
            self.span.end = span.end;
        }
        self.push_decomposed(character, options);
        true
    }

    /// For a character that is no mark, and so composes only with the one just before it.
    fn composes_with(&self, character: char) -> bool {
        // Hangul composes three at most.
        let mut last = List::<char, 4>::new();
        self.characters[self.characters.len().saturating_sub(3)..].iter().for_each(|&part| last.push(part));
        let before = normal_form::compose(&mut last);
        let pair = normal_form::decompose(character).next().map(|second| (last[before - 1], second));
        pair.is_some_and(|(first, second)| normal_form::compose_pair(first, second).is_some())
    }

    fn push_decomposed(&mut self, character: char, options: MultiOptions) {
        for part in normal_form::decompose(character) {
            steps::take(1);
            // Of the decomposed characters, only the sharp s folds to several.
            let (first, second) = match part {
                ..'Æ' if part != '\u{AD}' => (part, None),
                _ if is_skipped(part, options) => continue,
                'ß' | 'ẞ' if options.folds_unicode() => ('s', Some('s')),
                _ if options.strips_accents() => plain_letters(part).unwrap_or((part, None)),
                _ => (part, None),
            };
            self.characters.push(first);
            second.into_iter().for_each(|second| self.characters.push(second));
        }
    }

    /// Turns its characters into those that it reads as.
    pub fn close(&mut self, options: MultiOptions) {
        steps::take(self.characters.len());
        normal_form::order_marks(&mut self.characters);
        if options.folds_unicode() {
            self.characters.iter_mut().for_each(|character| *character = unicode::fold(*character));
        }
        if self.characters.len() > 1 {
            if options.strips_accents() {
                self.strip_accents();
            }
            let len = normal_form::compose(&mut self.characters);
            self.characters.truncate(len);
        }
        if options.folds_ascii() {
            self.characters.iter_mut().for_each(char::make_ascii_lowercase);
        }
        self.taken = Some(0);
    }

    fn strip_accents(&mut self) {
        let mut len = 0;
        let mut takes_accents = false;
        for index in 0..self.characters.len() {
            let character = self.characters[index];
            let properties = Properties::of(character);
            if !properties.has(property::MARK) {
                takes_accents = properties.has(property::TAKES_ACCENTS);
            }
            if !(takes_accents && properties.has(property::NONSPACING)) {
                self.characters[len] = character;
                len += 1;
            }
        }
        self.characters.truncate(len);
    }

    /// The next character of a closed cluster. After the last it is empty again.
    #[inline(always)]
    pub fn take(&mut self) -> Option<char> {
        let taken = self.taken?;
        let character = self.characters[taken];
        self.taken = Some(taken + 1).filter(|&next| next < self.characters.len());
        if self.taken.is_none() {
            self.characters.truncate(0);
        }
        Some(character)
    }
}
