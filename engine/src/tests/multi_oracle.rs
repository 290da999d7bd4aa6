//! Draws sets, and works out every right answer by brute force. The fuzz target uses it too, so it uses only the public
//! API.

use std::collections::HashMap;

use icu_casemap::CaseMapper;
use icu_properties::props::{Alphabetic, GeneralCategory, GeneralCategoryGroup, JoinControl, Script};
use icu_properties::{CodePointMapData, CodePointSetData};

use super::generator::Dice;
use super::{Match, Multi, MultiOptions};

pub fn folded(character: char) -> char {
    CaseMapper::new().simple_fold(character)
}

pub fn is_word(character: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(character);
    let unspaced =
        [Script::Han, Script::Hiragana, Script::Katakana, Script::Thai, Script::Lao, Script::Khmer, Script::Myanmar];
    (CodePointSetData::new::<Alphabetic>().contains(character)
        || CodePointSetData::new::<JoinControl>().contains(character)
        || GeneralCategoryGroup::Mark.contains(category)
        || matches!(category, GeneralCategory::DecimalNumber | GeneralCategory::ConnectorPunctuation))
        && !unspaced.contains(&CodePointMapData::<Script>::new().get(character))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Folding {
    None,
    Ascii,
    Unicode,
}

#[derive(Debug)]
pub struct Set {
    pub needles: Vec<Vec<u8>>,
    pub folding: Folding,
    pub overlapping: bool,
    pub whole_words: bool,
}

/// In the place of a byte that is no part of a character.
const INVALID: u32 = u32::MAX;

impl Set {
    /// A set of pieces of a hard search, and its haystack.
    pub fn draw(dice: &mut Dice, scale: usize) -> (Self, Vec<u8>) {
        let folding = dice.pick(&[Folding::None, Folding::None, Folding::Ascii, Folding::Unicode, Folding::Unicode]);
        let (overlapping, count, shortest) =
            (dice.pick(&[true, false]), dice.len(&[3, 6, 30, 300]), dice.pick(&[1, 1, 3, 6, 12, 20]));
        let whole_words = dice.pick(&[false, false, true]);
        let (spread, turn, mut state) = (dice.pick(&[3, 12, 90]), dice.below(64), dice.below(1 << 16));
        let (haystack, needle) = dice.search(scale);
        let mut below = |bound: usize| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223) % (1 << 31);
            (state >> 8) % bound.max(1)
        };
        // Each row is one letter's spellings. Several have variants of another length.
        const LETTERS: [&str; 14] = [
            "kK\u{212A}",
            "aA",
            "-",
            "sS\u{17F}",
            "σΣς",
            "вВ\u{1C80}",
            "рР",
            "\u{301}",
            "ß\u{1E9E}",
            "Ⱥⱥ",
            "āĀ",
            "𐐨𐐀",
            "语",
            " ",
        ];
        let spell = |text: &[u8], below: &mut dyn FnMut(usize) -> usize, broken: bool| -> Vec<u8> {
            if folding != Folding::Unicode && !whole_words {
                return text.to_vec();
            }
            let mut spelt = Vec::new();
            for &byte in text {
                let letter = LETTERS[(usize::from(byte) + turn) % LETTERS.len()];
                let variant =
                    letter.chars().cycle().nth(if below(turn + 1) == 0 { below(3) } else { below(2) * (turn % 2) });
                spelt.extend(variant.unwrap().encode_utf8(&mut [0; 4]).as_bytes());
                if whole_words && byte % 4 == turn as u8 % 4 {
                    spelt.push(b' ');
                }
                if broken && below(40 * (turn + 1)) == 0 {
                    spelt.extend(
                        [&b"\xC3"[..], b"\x89", b"\xFE", b"\xE2\x84", b"\xF0\x90\x90", b"\xED\xA0\x80"][below(6)],
                    );
                }
            }
            spelt
        };
        let mut needles = Vec::new();
        for _ in 0..count {
            let source = if below(2) == 0 { &haystack } else { &needle };
            let mut piece: Vec<u8> =
                source.iter().copied().cycle().skip(below(source.len())).take(shortest + below(spread)).collect();
            piece.resize(piece.len().max(1), b'a');
            let at = below(2 * piece.len());
            piece.get_mut(at).into_iter().for_each(|byte| *byte ^= [1, 0x20][at % 2]);
            needles.push(spell(&piece, &mut below, false));
        }
        (Self { needles, folding, overlapping, whole_words }, spell(&haystack, &mut below, true))
    }

    pub fn options(&self) -> MultiOptions {
        let options = MultiOptions::new().overlapping(self.overlapping).whole_words(self.whole_words);
        options.ignore_ascii_case(self.folding == Folding::Ascii).ignore_unicode_case(self.folding == Folding::Unicode)
    }

    pub fn compile(&self) -> Multi {
        Multi::with_options(&self.needles, self.options()).unwrap()
    }

    pub fn reads_utf8(&self) -> bool {
        self.folding == Folding::Unicode || self.whole_words
    }

    /// The text's folded symbols, and the offset of each and of the end.
    fn symbols(&self, text: &[u8]) -> (Vec<u32>, Vec<usize>) {
        let fold = |character: char| match self.folding {
            Folding::None => character as u32,
            Folding::Ascii => character.to_ascii_lowercase() as u32,
            Folding::Unicode => folded(character) as u32,
        };
        let mut sized = Vec::new();
        if self.reads_utf8() {
            for chunk in text.utf8_chunks() {
                sized.extend(chunk.valid().chars().map(|character| (fold(character), character.len_utf8())));
                sized.extend(chunk.invalid().iter().map(|_| (INVALID, 1)));
            }
        } else {
            sized.extend(text.iter().map(|&byte| (fold(byte.into()), 1)));
        }
        let ends = sized.iter().scan(0, |end, &(_, len)| Some(*end + len).inspect(|&next| *end = next));
        (sized.iter().map(|&(symbol, _)| symbol).collect(), [0].into_iter().chain(ends).collect())
    }

    pub fn answers<'a>(&'a self, haystack: &'a [u8]) -> Answers<'a> {
        let (mut first_of, mut next_equal) = (HashMap::new(), vec![None; self.needles.len()]);
        for (index, needle) in self.needles.iter().enumerate().rev() {
            next_equal[index] = first_of.insert(self.symbols(needle).0, index);
        }
        let ((symbols, offsets), mut all) = (self.symbols(haystack), Vec::new());
        let in_word = Vec::from_iter(
            symbols.iter().map(|&symbol| self.whole_words && char::from_u32(symbol).is_some_and(is_word)),
        );
        let is_edge = |at: usize| at == 0 || at == symbols.len() || !(in_word[at - 1] && in_word[at]);
        for (word, &needle) in &first_of {
            let starts = (0..symbols.len()).filter(|&at| symbols[at] == word[0] && symbols[at..].starts_with(word));
            let whole = starts.filter(|&at| is_edge(at) && is_edge(at + word.len()));
            all.extend(whole.map(|at| Match {
                start: offsets[at] as u64,
                end: offsets[at + word.len()] as u64,
                needle,
            }));
        }
        all.sort_by_key(|found| (found.start, !found.end));
        let (first, mut pieces, mut covered) = (all.first().copied(), Vec::new(), 0);
        for &found in &all {
            if found.end > covered && (self.overlapping || found.start >= covered) {
                pieces.push(Match { start: found.start.max(covered), ..found });
                covered = found.end;
            }
        }
        let mut matches = if self.overlapping { all } else { pieces.clone() };
        matches.sort_by_key(|found| (found.end, found.start));
        let words = first_of.into_keys().collect();
        Answers { set: self, haystack, words, symbols, offsets, in_word, next_equal, first, matches, pieces }
    }
}

pub struct Answers<'a> {
    pub set: &'a Set,
    pub haystack: &'a [u8],
    words: Vec<Vec<u32>>,
    symbols: Vec<u32>,
    offsets: Vec<usize>,
    /// With whole words, which symbols are word characters.
    in_word: Vec<bool>,
    pub next_equal: Vec<Option<usize>>,
    pub first: Option<Match>,
    pub matches: Vec<Match>,
    /// What a splitter delivers as matches.
    pub pieces: Vec<Match>,
}

impl Answers<'_> {
    /// Once `len` bytes have been fed: the start of the open suffix, and the last end that is sure to be a match's.
    pub fn due(&self, len: usize) -> (u64, u64) {
        let tail =
            self.haystack[len.saturating_sub(3)..len].utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_partial = self.set.reads_utf8() && str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let end = self.offsets.partition_point(|&offset| offset <= len - if is_partial { tail.len() } else { 0 }) - 1;
        let (seen, waits) = (&self.symbols[..end], end > 0 && self.in_word[end - 1]);
        let open = |word: &Vec<u32>| {
            if waits && seen.ends_with(word) { word.len() } else { super::brute_force::overlap(seen, word) }
        };
        let open = self.words.iter().map(open).max().unwrap_or(0);
        (self.offsets[end - open] as u64, self.offsets[end - usize::from(waits)] as u64)
    }
}
