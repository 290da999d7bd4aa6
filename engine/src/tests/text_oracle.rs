//! Reads a whole copy of a text as kmpx.h says that a set does, with ICU4X and none of the engine's tables.

use std::ops::Range;
use std::sync::LazyLock;

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::props::{Alphabetic, DefaultIgnorableCodePoint, GeneralCategory, JoinControl, Script, WhiteSpace};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesShort};

pub const ASCII_CASE: u32 = 1;
pub const NON_OVERLAPPING: u32 = 2;
pub const UNICODE_CASE: u32 = 4;
pub const WORDS: u32 = 8;
pub const SPACES: u32 = 16;
pub const NORMALIZE: u32 = 32;
pub const ACCENTS: u32 = 64;

pub fn folded(character: char) -> char {
    CaseMapper::new().simple_fold(character)
}

fn category(character: char) -> &'static str {
    PropertyNamesShort::new().get(CodePointMapData::<GeneralCategory>::new().get(character)).unwrap()
}

fn is_among(script: Script, names: &str) -> bool {
    PropertyNamesShort::new().get(script).is_some_and(|name| names.split(' ').any(|other| other == name))
}

/// Whether it is a word character, or `None` if it is whatever the one before it is.
pub fn is_word(character: char) -> Option<bool> {
    let has_no_spaces =
        |script| is_among(script, "Hani Hira Kana Bopo Yiii Thai Laoo Khmr Mymr Tale Talu Lana Tavt Ahom Bali Java");
    let scripts = ScriptWithExtensions::new();
    if "\u{FE0F}\u{20E3}".contains(character) {
        return Some(false);
    }
    if category(character).starts_with('M')
        || CodePointSetData::new::<JoinControl>().contains(character)
        || character == '\u{AD}'
    {
        return None;
    }
    if has_no_spaces(scripts.get_script_val(character))
        || scripts.get_script_extensions_val(character).iter().all(has_no_spaces)
    {
        return Some(false);
    }
    Some(CodePointSetData::new::<Alphabetic>().contains(character) || ["Nd", "Pc"].contains(&category(character)))
}

fn plain_signs(text: &str) -> String {
    text.replace(['‘', '’', 'ʼ', '´'], "'").replace(['“', '”', '„'], "\"").replace(['‐', '‑', '‒', '–', '—', '−'], "-")
}

fn decomposed(text: &str) -> String {
    let canonical = DecomposingNormalizer::new_nfd().normalize(text);
    plain_signs(&DecomposingNormalizer::new_nfkd().normalize(&plain_signs(&canonical)))
}

/// A character that is hidden from the normaliser, as a private one, and what it stands for.
static HIDDEN: LazyLock<Vec<char>> = LazyLock::new(|| {
    let would_join_a_word = |&character: &char| {
        !DecomposingNormalizer::new_nfkd().is_normalized(character.encode_utf8(&mut [0; 4]))
            && is_word(character) == Some(false)
            && decomposed(&character.to_string()).chars().any(|part| is_word(part) == Some(true))
    };
    ('\0'..'\u{20000}').filter(would_join_a_word).collect()
});
const FIRST_PRIVATE: u32 = 0x10_F000;

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub flags: u32,
    pub read_as: Vec<(&'static str, &'static str)>,
    pub word_chars: &'static str,
    pub non_word_chars: &'static str,
}

/// A character as read, or `None` for a broken byte.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub character: Option<char>,
    pub source: Range<usize>,
    pub in_word: bool,
}

impl Reading {
    pub fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    pub fn is_typed(&self) -> bool {
        self.has(SPACES | NORMALIZE | ACCENTS) || !self.read_as.is_empty()
    }

    pub fn reads_utf8(&self) -> bool {
        self.is_typed() || self.has(UNICODE_CASE | WORDS)
    }

    fn is_skipped(&self, character: char) -> bool {
        CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
            || self.has(ACCENTS) && character == '\u{640}'
    }

    /// Normal form, case and accents.
    pub fn normalized(&self, text: &str) -> String {
        let fold_ascii =
            |text: String| if self.has(ASCII_CASE | UNICODE_CASE) { text.to_ascii_lowercase() } else { text };
        if !self.has(NORMALIZE | ACCENTS) {
            return fold_ascii(if self.has(UNICODE_CASE) { text.chars().map(folded).collect() } else { text.into() });
        }
        let hide = |character| {
            HIDDEN
                .binary_search(&character)
                .map_or(character, |index| char::from_u32(FIRST_PRIVATE + index as u32).unwrap())
        };
        let show = |character: char| {
            *HIDDEN.get((character as usize).wrapping_sub(FIRST_PRIVATE as usize)).unwrap_or(&character)
        };
        let visible =
            decomposed(&String::from_iter(text.chars().map(hide))).replace(|character| self.is_skipped(character), "");
        let mut text = decomposed(&visible);
        if self.has(UNICODE_CASE) {
            text = decomposed(&CaseMapper::new().fold_string(&text));
        }
        if self.has(ACCENTS) {
            text = without_accents(&text);
        }
        fold_ascii(ComposingNormalizer::new_nfc().normalize(&text).chars().map(show).collect())
    }

    /// Cuts valid UTF-8 wherever its parts can be normalised apart, but never before a mark.
    fn segments(&self, text: &str) -> Vec<Range<usize>> {
        let mut segments = Vec::<Range<usize>>::new();
        let mut is_open = false;
        for (at, character) in text.char_indices() {
            let own = at..at + character.len_utf8();
            if !self.has(NORMALIZE | ACCENTS) {
                segments.push(own);
                continue;
            }
            let parts = decomposed(&text[own.clone()]);
            let is_mark = parts
                .chars()
                .find(|&part| part != '\u{640}' || !self.has(ACCENTS))
                .is_some_and(|first| category(first).starts_with('M'));
            let joins = |last: &Range<usize>| {
                let apart = self.normalized(&text[last.start..at]) + &self.normalized(&text[own.clone()]);
                is_mark || self.normalized(&text[last.start..own.end]) != apart
            };
            match segments.last_mut() {
                Some(last) if is_open && !character.is_ascii() && joins(last) => last.end = own.end,
                _ if self.is_skipped(character) => (),
                _ => {
                    segments.push(own);
                    is_open = !character.is_control();
                }
            }
        }
        segments
    }

    pub fn read(&self, text: &[u8]) -> Vec<Symbol> {
        let symbol = |character, source| Symbol { character, source, in_word: false };
        if !self.reads_utf8() {
            let fold = |byte: u8| if self.has(ASCII_CASE) { byte.to_ascii_lowercase() } else { byte };
            return text.iter().enumerate().map(|(at, &byte)| symbol(Some(fold(byte).into()), at..at + 1)).collect();
        }
        let pairs = Vec::from_iter(self.read_as.iter().map(|(from, to)| (self.normalized(from), self.normalized(to))));
        let mut symbols = Vec::<Symbol>::new();
        let mut offset = 0;
        for chunk in text.utf8_chunks() {
            let mut joined = String::new();
            for segment in self.segments(chunk.valid()) {
                let normalized = self.normalized(&chunk.valid()[segment.clone()]);
                for character in normalized.chars().map(String::from) {
                    let read = pairs.iter().find(|(from, _)| *from == character).map_or(&character, |(_, to)| to);
                    symbols.extend(
                        read.chars().map(|read| symbol(Some(read), offset + segment.start..offset + segment.end)),
                    );
                }
                joined += &normalized;
            }
            assert_eq!(joined, self.normalized(chunk.valid()), "the oracle has cut the text wrongly");
            offset += chunk.valid().len();
            symbols.extend((offset..offset + chunk.invalid().len()).map(|at| symbol(None, at..at + 1)));
            offset += chunk.invalid().len();
        }
        if self.has(SPACES) {
            merge_spaces(&mut symbols);
        }
        if self.has(WORDS) {
            self.mark_words(&mut symbols);
        }
        symbols
    }

    fn mark_words(&self, symbols: &mut [Symbol]) {
        let [word_chars, non_word_chars] = [self.word_chars, self.non_word_chars].map(|list| self.normalized(list));
        let mut in_word = false;
        for symbol in symbols {
            in_word = match symbol.character {
                Some(character) if word_chars.contains(character) => true,
                Some(character) if !non_word_chars.contains(character) => is_word(character).unwrap_or(in_word),
                _ => false,
            };
            symbol.in_word = in_word;
        }
    }
}

fn without_accents(text: &str) -> String {
    let plain = "øo łl đd ðd ħh ŧt ıi æae œoe þth ØO ŁL ĐD ÐD ĦH ŦT ÆAE ŒOE ÞTH";
    let mut kept = String::new();
    let mut base = ' ';
    for character in text.chars() {
        if !category(character).starts_with('M') {
            base = character;
        }
        let script = CodePointMapData::<Script>::new().get(base);
        if category(character) != "Mn"
            || !category(base).starts_with('L')
            || !is_among(script, "Latn Grek Cyrl Arab Hebr")
        {
            match plain.split(' ').find_map(|pair| pair.strip_prefix(character)) {
                Some(letters) => kept += letters,
                None => kept.push(character),
            }
        }
    }
    kept
}

fn merge_spaces(symbols: &mut Vec<Symbol>) {
    for symbol in &mut *symbols {
        let is_space =
            symbol.character.is_some_and(|character| CodePointSetData::new::<WhiteSpace>().contains(character));
        symbol.character = if is_space { Some(' ') } else { symbol.character };
    }
    symbols.dedup_by(|next, run| {
        let is_merged = run.character == Some(' ') && next.character == Some(' ');
        run.source.end = if is_merged { next.source.end } else { run.source.end };
        is_merged
    });
}
