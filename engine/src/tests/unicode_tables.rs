//! Generates `text/unicode_tables.rs` from ICU4X, and checks that the committed file is current.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Write};

use icu_casemap::CaseMapper;
use icu_normalizer::DecomposingNormalizer;
use icu_normalizer::properties::{
    CanonicalCombiningClassMap, CanonicalComposition, CanonicalDecomposition, Decomposed,
};
use icu_properties::props::{
    Alphabetic, DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup, JoinControl, Script,
};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData};

use crate::text::unicode::property;

/// The version of Unicode that ICU4X's data has. The crates do not export it.
pub const VERSION: [u8; 3] = [18, 0, 0];

const WITHOUT_SPACES: [Script; 16] = [
    Script::Han,
    Script::Hiragana,
    Script::Katakana,
    Script::Bopomofo,
    Script::Yi,
    Script::Thai,
    Script::Lao,
    Script::Khmer,
    Script::Myanmar,
    Script::TaiLe,
    Script::NewTaiLue,
    Script::TaiTham,
    Script::TaiViet,
    Script::Ahom,
    Script::Balinese,
    Script::Javanese,
];
const WITH_ACCENTS: [Script; 5] = [Script::Latin, Script::Greek, Script::Cyrillic, Script::Arabic, Script::Hebrew];

fn all() -> impl DoubleEndedIterator<Item = char> {
    '\0'..=char::MAX
}

fn category(character: char) -> GeneralCategory {
    CodePointMapData::new().get(character)
}

fn is_mark(character: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(character))
}

fn word_property(character: char) -> u8 {
    let scripts = ScriptWithExtensions::new();
    let has_no_spaces = WITHOUT_SPACES.contains(&scripts.get_script_val(character))
        || scripts.get_script_extensions_val(character).iter().all(|script| WITHOUT_SPACES.contains(&script));
    let is_in_w = CodePointSetData::new::<Alphabetic>().contains(character)
        || matches!(category(character), GeneralCategory::DecimalNumber | GeneralCategory::ConnectorPunctuation);
    if matches!(character, '\u{FE0F}' | '\u{20E3}') {
        0
    } else if is_mark(character) || CodePointSetData::new::<JoinControl>().contains(character) || character == '\u{AD}'
    {
        property::EXTENDS_WORD
    } else if is_in_w && !has_no_spaces {
        property::WORD
    } else {
        0
    }
}

fn plain_sign(character: char) -> char {
    match character {
        '‘' | '’' | 'ʼ' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '‐' | '‑' | '‒' | '–' | '—' | '−' => '-',
        other => other,
    }
}

fn decomposition(character: char) -> Option<String> {
    let canonical = DecomposingNormalizer::new_nfd().normalize_iter([character].into_iter()).map(plain_sign);
    let parts: String = DecomposingNormalizer::new_nfkd().normalize_iter(canonical).map(plain_sign).collect();
    let joins_a_word = word_property(character) == 0 && parts.chars().any(|part| word_property(part) == property::WORD);
    let stays = parts.chars().eq([character]) || joins_a_word || ('가'..='힣').contains(&character);
    (!stays).then_some(parts)
}

/// Each pair, and what it composes to.
fn compositions() -> BTreeMap<[char; 2], char> {
    let pair = |character| match CanonicalDecomposition::new().decompose(character) {
        Decomposed::Expansion(first, second) => (CanonicalComposition::new().compose(first, second) == Some(character))
            .then_some(([first, second], character)),
        _ => None,
    };
    all().filter_map(pair).collect()
}

fn properties(character: char, seconds: &BTreeSet<char>) -> u8 {
    let parts = decomposition(character);
    let first = parts.as_ref().and_then(|parts| parts.chars().next()).unwrap_or(character);
    let is_letter = GeneralCategoryGroup::Letter.contains(category(character));
    let others = [
        (property::MARK, is_mark(first)),
        (property::IGNORABLE, CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)),
        (property::COMPOSES_BACK, !is_mark(first) && seconds.contains(&first)),
        (property::DECOMPOSES, parts.is_some()),
        (property::TAKES_ACCENTS, is_letter && WITH_ACCENTS.contains(&CodePointMapData::new().get(character))),
        (property::NONSPACING, category(character) == GeneralCategory::NonspacingMark),
    ];
    word_property(character) | others.into_iter().filter_map(|(bit, holds)| holds.then_some(bit)).sum::<u8>()
}

/// The distinct items, and the place among them of each.
fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> (Vec<T>, Vec<u8>) {
    let (mut kept, mut places) = (Vec::new(), Vec::new());
    for item in items {
        let place = kept.iter().position(|other| *other == item).unwrap_or(kept.len());
        kept.extend(Some(item).filter(|_| place == kept.len()));
        places.push(place.try_into().unwrap());
    }
    (kept, places)
}

struct Source(String);

impl Source {
    fn table(&mut self, name: &str, kind: &str, items: &[impl Debug], comment: &str) {
        write!(self.0, "\n/// {comment}\npub static {name}: [{kind}; {}] = [\n", items.len()).unwrap();
        let mut line = String::new();
        for word in items.iter().map(|item| format!("{item:?}, ")).collect::<String>().split_whitespace() {
            if line.len() + word.len() > 115 {
                writeln!(self.0, "   {}", std::mem::take(&mut line)).unwrap();
            }
            write!(line, " {word}").unwrap();
        }
        writeln!(self.0, "   {line}\n];").unwrap();
    }

    fn case(&mut self) {
        let fold = |character| CaseMapper::new().simple_fold(character);
        let mut classes = BTreeMap::<char, Vec<i32>>::new();
        for character in all().filter(|&character| fold(character) != character) {
            classes.entry(fold(character)).or_insert_with(|| vec![fold(character) as i32]).push(character as i32);
        }
        let mut moves = vec![[0; 3]; (*classes.values().flatten().max().unwrap() as usize + 1).next_multiple_of(64)];
        for (&folded, members) in &classes {
            let lowest = if folded.is_ascii() { folded as i32 } else { *members.iter().min().unwrap() };
            for (member, next) in members.iter().zip(members.iter().cycle().skip(1)) {
                moves[*member as usize] = [folded as i32, lowest, *next].map(|target| target - member);
            }
        }
        let (moves, places) = distinct(moves);
        let (blocks, index) = distinct(places.chunks(64));
        self.table("CASE_INDEX", "u8", &index, "For each 64 code points, their place in `CASE_BLOCKS`.");
        self.table("CASE_BLOCKS", "[u8; 64]", &blocks, "For each code point, its place in `CASE_MOVES`.");
        self.table(
            "CASE_MOVES",
            "[i32; 3]",
            &moves,
            "How far it is to the folded form, the lowest variant and the next.",
        );
    }

    fn properties(&mut self) {
        let seconds = compositions().into_keys().map(|[_, second]| second).collect();
        let of_code = |code| char::from_u32(code).map_or(0, |character| properties(character, &seconds));
        let mut bits = Vec::from_iter((0..=char::MAX.into()).map(of_code));
        bits.truncate((bits.iter().rposition(|&bits| bits != 0).unwrap() + 1).next_multiple_of(128));
        let (blocks, index) = distinct(bits.chunks(128));
        self.table("PROPERTY_INDEX", "u8", &index, "For each 128 code points, their place in `PROPERTY_BLOCKS`.");
        self.table("PROPERTY_BLOCKS", "[u8; 128]", &blocks, "For each code point, the bits of `unicode::property`.");
    }

    fn normal_form(&mut self) {
        let (mut decomposed, mut ends, mut text) = (Vec::new(), vec![0], String::new());
        for (character, parts) in all().filter_map(|character| Some((character, decomposition(character)?))) {
            text += &parts;
            decomposed.push(u32::from(character));
            ends.push(text.len());
        }
        self.table("DECOMPOSED", "u32", &decomposed, "The code points that decompose, in order.");
        self.table("DECOMPOSITION_ENDS", "u16", &ends, "0, and then where each one's part of `DECOMPOSITIONS` ends.");
        self.table("DECOMPOSITIONS", "u8", text.as_bytes(), "UTF-8.");

        let with_class = |code: u32| code << 8 | u32::from(CanonicalCombiningClassMap::new().get32_u8(code));
        let mut runs = Vec::from_iter((0..=char::MAX.into()).map(with_class));
        runs.dedup_by_key(|run| *run as u8);
        self.table(
            "COMBINING_CLASSES",
            "u32",
            &runs,
            "The first code point of each run, and in the low byte its class.",
        );

        let pack = |triple: [char; 3]| triple.into_iter().fold(0, |packed, part| packed << 21 | u64::from(part));
        let not_hangul = compositions().into_iter().filter(|(_, composed)| !('가'..='힣').contains(composed));
        let triples = Vec::from_iter(not_hangul.map(|([first, second], composed)| pack([first, second, composed])));
        self.table("COMPOSITIONS", "u64", &triples, "Two code points and what they compose to, in 21 bits each.");
    }
}

fn generate() -> String {
    let mut source = Source(format!(
        "//! Generated by tests/unicode_tables.rs from the data of ICU4X, which is under the Unicode License v3.\n\n\
         pub const VERSION: [u8; 3] = {VERSION:?};\n"
    ));
    source.case();
    source.properties();
    source.normal_form();
    source.0
}

#[test]
fn the_tables_are_current() {
    if std::env::var_os("KMPX_WRITE_TABLES").is_some() {
        return std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/src/text/unicode_tables.rs"), generate()).unwrap();
    }
    let is_current = generate() == include_str!("../text/unicode_tables.rs");
    assert!(is_current, "set `VERSION`, and run this test with KMPX_WRITE_TABLES=1");
}
