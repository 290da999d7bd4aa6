//! Draws sets that are likely to be hard, with every option and every strategy. The fuzz targets use it too.

use super::generator::Dice;
use super::multi_oracle::Set;
use super::text_oracle::*;
use super::{FilterKind, Tuning};

/// Each row is one letter's spellings, which some options make equal. Several have variants of another length.
const LETTERS: [&[&str]; 16] = [
    &["k", "K", "\u{212A}"],
    &["a", "A"],
    &["-"],
    &["s", "S", "\u{17F}"],
    &["σ", "Σ", "ς"],
    &["в", "В", "\u{1C80}"],
    &["р", "Р"],
    &["\u{301}"],
    &["ß", "\u{1E9E}"],
    &["Ⱥ", "ⱥ"],
    &["ā", "Ā"],
    &["𐐨", "𐐀"],
    &["语", "ー"],
    &[" "],
    &["\u{FE0F}", "\u{AD}"],
    &["_", "1"],
];
pub const TYPED_LETTERS: [&[&str]; 20] = [
    &["e", "é", "e\u{301}", "Ｅ"],
    &["s", "ß", "ſ"],
    &[" ", "\n", "\u{A0}", "  \r\n"],
    &["f", "ﬁ", "ﬀ"],
    &["i", "İ", "ı"],
    &["ệ", "e\u{323}\u{302}", "e\u{302}\u{323}"],
    &["\u{200B}", "\u{AD}", "\u{FE0F}"],
    &["가", "\u{1100}\u{1161}", "ㄱㅏ"],
    &["\u{11A8}", "\u{1161}"],
    &["ガ", "ｶﾞ", "カ"],
    &["a", "@", "æ", "A"],
    &[".", "…", "™"],
    &["ق", "قَ", "ـ", "ﹷ"],
    &["\u{301}", "\u{345}", "\u{344}"],
    &["ё", "Е", "е"],
    &["'", "’", "´"],
    &["ﷺ", "¨"],
    &["-", "—", "_"],
    &["क", "कु", "\u{9C7}\u{9BE}"],
    &["t", "T", "þ"],
];
pub const READ_AS: [(&str, &str); 4] = [("@", "a"), (".", ""), ("_", " "), ("f", "p h")];
const BROKEN: [&[u8]; 6] = [b"\xC3", b"\x89", b"\xFE", b"\xE2\x84", b"\xF0\x90\x90", b"\xED\xA0\x80"];

/// Many small draws, from a few bytes of the dice.
struct Random(usize);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223) % (1 << 31);
        (self.0 >> 8) % bound.max(1)
    }
}

/// Half the sets are left as they are. The others are made to take paths that only large ones would.
pub fn draw_tuning(dice: &mut Dice) -> Tuning {
    let usual = Tuning::default();
    let forced = Tuning {
        filter: dice.pick(&[FilterKind::Best, FilterKind::None, FilterKind::Shuffle, FilterKind::Grams]),
        longest_stride: dice.pick(&[8, 16, 128, usual.longest_stride]),
        few_walks: dice.pick(&[1, 1, usual.few_walks, usize::from(u16::MAX)]),
        steps_per_symbol: dice.pick(&[0, 1, usual.steps_per_symbol, usual.steps_per_symbol]),
        base_bits: dice.pick(&[3, usual.base_bits, usual.base_bits, usual.base_bits]),
        most_table_bytes: dice.pick(&[0, usual.most_table_bytes]),
    };
    dice.pick(&[usual, forced])
}

pub fn draw_reading(dice: &mut Dice) -> Reading {
    let case = dice.pick(&[0, 0, ASCII_CASE, UNICODE_CASE]);
    let mut reading =
        Reading { flags: case | dice.pick(&[0, NON_OVERLAPPING]) | dice.pick(&[0, 0, WORDS]), ..Reading::default() };
    if dice.below(3) == 2 {
        reading.flags |= dice.pick(&[0, SPACES]) | dice.pick(&[0, NORMALIZE, NORMALIZE, ACCENTS]);
        reading.read_as = READ_AS[..dice.pick(&[0, 0, 2, 4])].to_vec();
    }
    if reading.has(WORDS) {
        (reading.word_chars, reading.non_word_chars) = dice.pick(&[("", ""), ("", ""), ("-'", "_"), ("语", "σ")]);
    }
    reading
}

/// Writes each byte as a letter.
struct Speller<'a> {
    reading: &'a Reading,
    turn: usize,
    /// Without it, a run of marks, spaces or skipped characters stays short enough for every match to cross it.
    has_long_runs: bool,
    random: Random,
}

impl Speller<'_> {
    fn spell(&mut self, text: &[u8], may_break: bool) -> Vec<u8> {
        let Self { reading, turn, has_long_runs, ref mut random } = *self;
        if !reading.reads_utf8() {
            return text.to_vec();
        }
        let letters = if reading.is_typed() { &TYPED_LETTERS[..] } else { &LETTERS };
        let mut spelt = Vec::new();
        for (index, &byte) in text.iter().enumerate() {
            let letter = letters[(usize::from(byte) * (1 + turn / 32 * 6) + turn) % letters.len()];
            let variant = if random.below(turn % 32 + 1) == 0 { random.below(4) } else { random.below(2) * (turn % 2) };
            spelt.extend(letter[variant % letter.len()].as_bytes());
            if reading.has(WORDS) && byte % 4 == turn as u8 % 4 {
                spelt.push(b' ');
            }
            if reading.is_typed() && !has_long_runs && index % 12 == 11 {
                spelt.push(b'x');
            }
            if may_break && random.below(40 * (turn + 1)) == 0 {
                spelt.extend(BROKEN[random.below(BROKEN.len())]);
            }
        }
        spelt
    }
}

impl Set {
    /// A set of pieces of a hard search, and its haystack.
    pub fn draw(dice: &mut Dice, scale: usize, has_long_runs: bool) -> (Self, Vec<u8>) {
        let (reading, tuning) = (draw_reading(dice), draw_tuning(dice));
        let count = dice.len(&[3, 6, 30, if reading.is_typed() { 100 } else { 300 }]);
        let shortest = dice.pick(&[1, 1, 3, 6, 12, 20]);
        let spread = dice.pick(&[3, 12, 90]);
        let mut random = Random(dice.below(1 << 16));
        let mut speller =
            Speller { reading: &reading, turn: dice.below(64), has_long_runs, random: Random(random.0 + 1) };
        let (haystack, needle) = dice.search(if reading.is_typed() { scale.min(2000) } else { scale });

        let mut needles = Vec::new();
        for _ in 0..count {
            let source = if random.below(2) == 0 { &haystack } else { &needle };
            let cycle = source.iter().copied().cycle().skip(random.below(source.len()));
            let mut piece: Vec<u8> = cycle.take(shortest + random.below(spread)).collect();
            piece.resize(piece.len().max(1), b'a');
            let at = random.below(2 * piece.len());
            piece.get_mut(at).into_iter().for_each(|byte| *byte ^= [1, 0x20][at % 2]);
            let spelt = speller.spell(&piece, false);
            if !reading.is_typed() || !reading.read(&spelt).is_empty() {
                needles.push(spelt);
            }
        }
        let haystack = speller.spell(&haystack, true);
        (Self { needles, reading, tuning }, haystack)
    }
}
