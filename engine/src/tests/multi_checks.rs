//! Holds every search for many needles against brute force. The fuzz target uses it too, so it uses only the public
//! API.

use std::collections::HashMap;
use std::ops::ControlFlow::Continue;

use super::generator::Dice;
use super::{Match, Multi, MultiOptions, Piece, Scanner, Splitter};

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
}

/// In the place of a byte that is no part of a character.
const INVALID: u32 = u32::MAX;

impl Set {
    /// A set of pieces of a hard search, and its haystack.
    pub fn draw(dice: &mut Dice, scale: usize) -> (Self, Vec<u8>) {
        let folding = dice.pick(&[Folding::None, Folding::None, Folding::Ascii, Folding::Unicode, Folding::Unicode]);
        let (overlapping, count, shortest) =
            (dice.pick(&[true, false]), dice.len(&[3, 6, 30, 300]), dice.pick(&[1, 1, 3, 6, 12, 20]));
        let (spread, turn, mut state) = (dice.pick(&[3, 12, 90]), dice.below(64), dice.below(1 << 16));
        let (haystack, needle) = dice.search(scale);
        let mut below = |bound: usize| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223) % (1 << 31);
            (state >> 8) % bound.max(1)
        };
        // Each row is one letter's spellings. Several have variants of another length.
        const LETTERS: [&str; 12] =
            ["kK\u{212A}", "aA", "sS\u{17F}", "σΣς", "вВ\u{1C80}", "рР", "ß\u{1E9E}", "Ⱥⱥ", "āĀ", "𐐨𐐀", "语", " "];
        let spell = |text: &[u8], below: &mut dyn FnMut(usize) -> usize, broken: bool| -> Vec<u8> {
            if folding != Folding::Unicode {
                return text.to_vec();
            }
            let mut spelt = Vec::new();
            for &byte in text {
                let letter = LETTERS[(usize::from(byte) + turn) % LETTERS.len()];
                let variant =
                    letter.chars().cycle().nth(if below(turn + 1) == 0 { below(3) } else { below(2) * (turn % 2) });
                spelt.extend(variant.unwrap().encode_utf8(&mut [0; 4]).as_bytes());
                if broken && below(40 * (turn + 1)) == 0 {
                    spelt.extend(
                        [&b"\xC3"[..], b"\x89", b"\xFF", b"\xE2\x84", b"\xF0\x90\x90", b"\xED\xA0\x80"][below(6)],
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
        (Self { needles, folding, overlapping }, spell(&haystack, &mut below, true))
    }

    pub fn compile(&self) -> Multi {
        let options =
            MultiOptions::new().overlapping(self.overlapping).ignore_ascii_case(self.folding == Folding::Ascii);
        Multi::with_options(&self.needles, options.ignore_unicode_case(self.folding == Folding::Unicode)).unwrap()
    }

    /// The text's folded symbols, and the offset of each and of the end.
    fn symbols(&self, text: &[u8]) -> (Vec<u32>, Vec<usize>) {
        let fold = |c: char| unicode_case_mapping::case_folded(c).map_or(c.into(), u32::from);
        let sized: Vec<(u32, usize)> = match self.folding {
            Folding::None => text.iter().map(|&byte| (byte.into(), 1)).collect(),
            Folding::Ascii => text.iter().map(|byte| (byte.to_ascii_lowercase().into(), 1)).collect(),
            Folding::Unicode => text
                .utf8_chunks()
                .flat_map(|chunk| {
                    chunk
                        .valid()
                        .chars()
                        .map(|c| (fold(c), c.len_utf8()))
                        .chain(chunk.invalid().iter().map(|_| (INVALID, 1)))
                })
                .collect(),
        };
        let ends = sized.iter().scan(0, |end, &(_, len)| Some(*end + len).inspect(|&next| *end = next));
        (sized.iter().map(|&(symbol, _)| symbol).collect(), [0].into_iter().chain(ends).collect())
    }

    /// Works out every right answer.
    pub fn answers<'a>(&'a self, haystack: &'a [u8]) -> Answers<'a> {
        let mut first_of = HashMap::new();
        for (index, needle) in self.needles.iter().enumerate() {
            first_of.entry(self.symbols(needle).0).or_insert(index);
        }
        let ((symbols, offsets), mut all) = (self.symbols(haystack), Vec::new());
        for (word, &needle) in &first_of {
            let starts = (0..symbols.len()).filter(|&at| symbols[at] == word[0] && symbols[at..].starts_with(word));
            all.extend(starts.map(|at| Match {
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
        Answers { set: self, haystack, words: first_of.into_keys().collect(), symbols, offsets, first, matches, pieces }
    }
}

pub struct Answers<'a> {
    set: &'a Set,
    haystack: &'a [u8],
    words: Vec<Vec<u32>>,
    symbols: Vec<u32>,
    offsets: Vec<usize>,
    first: Option<Match>,
    pub matches: Vec<Match>,
    /// What a splitter delivers as matches.
    pieces: Vec<Match>,
}

impl Answers<'_> {
    /// Where the open suffix of the first `len` bytes starts.
    fn open_start(&self, len: usize) -> u64 {
        let tail =
            self.haystack[len.saturating_sub(3)..len].utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_partial = self.set.folding == Folding::Unicode
            && str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let end = self.offsets.partition_point(|&offset| offset <= len - if is_partial { tail.len() } else { 0 }) - 1;
        let open = self.words.iter().map(|word| super::brute_force::overlap(&self.symbols[..end], word)).max();
        self.offsets[end - open.unwrap_or(0)] as u64
    }

    pub fn check_buffer(&self, multi: &Multi) {
        assert_eq!(multi.find(self.haystack), self.first, "find");
        assert_eq!(multi.count(self.haystack), self.matches.len() as u64, "count");
        assert!(multi.find_iter(self.haystack).eq(self.matches.iter().copied()), "find_iter");
        let names: Vec<_> = (0..self.set.needles.len()).map(|index| "<>".repeat(index % 3)).collect();
        let (mut expected, mut at) = (Vec::new(), 0);
        for found in &self.pieces {
            expected.extend([&self.haystack[at..found.start as usize], names[found.needle].as_bytes()].concat());
            at = found.end as usize;
        }
        expected.extend(&self.haystack[at..]);
        assert_eq!(multi.replace(self.haystack, &names).ok(), (!self.set.overlapping).then_some(expected), "replace");
    }

    /// Runs one scanner and one splitter over the input twice, which also shows that `finish` readies them.
    pub fn check_streams(&self, multi: &Multi, chunk_lens: &[usize]) {
        let (mut scanner, mut splitter) = (Scanner::new(multi).unwrap(), Splitter::new(multi).unwrap());
        for skipped in [0, 1] {
            let (mut matches, mut pieces, mut delivered, mut fed) = (Vec::new(), Vec::new(), 0, 0);
            for (turn, chunk_len) in chunk_lens.iter().cycle().skip(skipped).enumerate() {
                // Each chunk fills its heap block, so that AddressSanitizer sees a stray load.
                let chunk: Box<[u8]> = self.haystack[fed..self.haystack.len().min(fed + chunk_len)].into();
                let is_over = fed == self.haystack.len();
                fed += chunk.len();
                let on_match = |found| {
                    matches.push(found);
                    Continue(())
                };
                let on_piece = |Piece { bytes, needle }: Piece| {
                    assert!(!bytes.is_empty() && self.haystack[delivered..].starts_with(bytes));
                    let (start, end) = (delivered as u64, (delivered + bytes.len()) as u64);
                    delivered += bytes.len();
                    pieces.extend(needle.map(|needle| Match { start, end, needle }));
                    Continue(())
                };
                if is_over {
                    assert!(scanner.finish(on_match).is_continue() && splitter.finish(on_piece).is_continue());
                    break;
                }
                assert!(scanner.feed(&chunk, on_match).is_continue() && splitter.feed(&chunk, on_piece).is_continue());
                // Brute force is slow.
                if turn < 12 || turn.is_power_of_two() || fed == self.haystack.len() {
                    let open = self.open_start(fed);
                    let is_due =
                        |found: &Match| if self.set.overlapping { found.end <= fed as u64 } else { found.start < open };
                    assert!(!self.matches.get(matches.len()).is_some_and(is_due), "a match is late");
                    assert!(delivered as u64 >= open, "a byte is late");
                }
            }
            assert!(matches == self.matches, "scanner");
            assert!(pieces == self.pieces && delivered == self.haystack.len(), "splitter");
        }
    }
}
