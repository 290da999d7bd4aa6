//! Works out every right answer for a set by brute force. The fuzz targets use it too.

use std::collections::HashMap;

use super::text_oracle::{NON_OVERLAPPING, Reading, Symbol};
use super::{Match, Multi, MultiBuilder, MultiOptions, Tuning};

#[derive(Debug, Default)]
pub struct Set {
    pub needles: Vec<Vec<u8>>,
    pub reading: Reading,
    pub tuning: Tuning,
}

type Key = Vec<Option<char>>;

fn key(symbols: &[Symbol]) -> Key {
    symbols.iter().map(|symbol| symbol.character).collect()
}

impl Set {
    pub fn new(needles: impl IntoIterator<Item: AsRef<[u8]>>, flags: u32) -> Self {
        let needles = needles.into_iter().map(|needle| needle.as_ref().to_vec()).collect();
        Self { needles, reading: Reading { flags, ..Reading::default() }, tuning: Tuning::default() }
    }

    pub fn overlaps(&self) -> bool {
        !self.reading.has(NON_OVERLAPPING)
    }

    pub fn builder(&self) -> MultiBuilder<'_> {
        let Reading { flags, read_as, word_chars, non_word_chars } = &self.reading;
        let builder = MultiBuilder::new(MultiOptions::from_flags(*flags).unwrap()).read_as(read_as);
        builder.word_chars(word_chars).non_word_chars(non_word_chars).tuning(self.tuning)
    }

    pub fn compile(&self) -> Multi {
        self.builder().build(&self.needles).unwrap()
    }

    pub fn answers<'a>(&'a self, haystack: &'a [u8]) -> Answers<'a> {
        let (mut first_of, mut next_equal) = (HashMap::new(), vec![None; self.needles.len()]);
        for (index, needle) in self.needles.iter().enumerate().rev() {
            next_equal[index] = first_of.insert(key(&self.reading.read(needle)), index);
        }

        // Each is its first symbol, the one after its last, and its needle.
        let symbols = self.reading.read(haystack);
        let text = key(&symbols);
        let is_edge = |at: usize| at == 0 || at == text.len() || !(symbols[at - 1].in_word && symbols[at].in_word);
        let mut all = Vec::new();
        for (key, &needle) in &first_of {
            let starts = (0..text.len()).filter(|&at| text[at] == key[0] && text[at..].starts_with(key));
            all.extend(
                starts.filter(|&at| is_edge(at) && is_edge(at + key.len())).map(|at| (at, at + key.len(), needle)),
            );
        }
        let placed = |&(first, end, needle): &(usize, usize, usize)| Match {
            start: symbols[first].source.start as u64,
            end: symbols[end - 1].source.end as u64,
            needle,
        };

        all.sort_by_key(|&(first, end, _)| (end, first));
        let mut matches = Vec::from_iter(all.iter().map(placed));
        let prefixes = matches.iter().copied().filter(|found| found.start == 0).collect();
        if self.overlaps() {
            all.sort_by_key(|found| (placed(found).start, !found.1, found.0));
        } else {
            all.sort_by_key(|&(first, end, _)| (first, !end));
            all.dedup_by(|later, taken| later.0 < taken.1);
        }
        let mut pieces = Vec::<Match>::new();
        for found in all.iter().map(placed) {
            let covered = pieces.last().map_or(0, |piece| piece.end);
            pieces.extend((found.end > covered).then_some(Match { start: found.start.max(covered), ..found }));
        }
        if !self.overlaps() {
            matches = pieces.clone();
        }
        let keys = first_of.into_keys().collect();
        Answers { set: self, haystack, keys, symbols, next_equal, matches, pieces, prefixes }
    }
}

pub struct Answers<'a> {
    pub set: &'a Set,
    pub haystack: &'a [u8],
    keys: Vec<Key>,
    symbols: Vec<Symbol>,
    pub next_equal: Vec<Option<usize>>,
    pub matches: Vec<Match>,
    /// What a splitter delivers as matches. The first is what `find` gives.
    pub pieces: Vec<Match>,
    pub prefixes: Vec<Match>,
}

impl Answers<'_> {
    /// Once `len` bytes have been fed: the start of the open suffix, and the last end that is sure to be a match's.
    pub fn due(&self, len: usize) -> (u64, u64) {
        let reading = &self.set.reading;
        let tail =
            self.haystack[len.saturating_sub(3)..len].utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_partial = reading.reads_utf8() && str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let whole = len - if is_partial { tail.len() } else { 0 };
        let mut seen = self.symbols.partition_point(|symbol| symbol.source.end <= whole);
        if reading.is_typed() && seen > 0 {
            // The last character may yet change, and so may a run of spaces before it.
            let last = self.symbols[seen - 1].source.start;
            seen = self.symbols.partition_point(|symbol| symbol.source.end <= last);
            seen -= usize::from(seen > 0 && self.symbols[seen - 1].character == Some(' '));
        }

        let text = key(&self.symbols[..seen]);
        let waits = seen > 0 && self.symbols[seen - 1].in_word;
        let open =
            |key: &Key| if waits && text.ends_with(key) { key.len() } else { super::brute_force::overlap(&text, key) };
        let open = self.keys.iter().map(open).max().unwrap_or(0);
        let start_of =
            |index: usize| self.symbols.get(index).map_or(whole, |symbol| symbol.source.start.min(whole)) as u64;
        let end_before = |index: usize| index.checked_sub(1).map_or(0, |last| self.symbols[last].source.end) as u64;
        let certain = seen - usize::from(waits);
        (start_of(seen - open).min(end_before(seen)), end_before(certain).min(start_of(certain)))
    }
}
