//! Reads UTF-8 a character at a time. Its state holds all that is unfinished, so chunks may end anywhere.

use super::cluster::Cluster;
use super::rules::{Role, Rules};
use super::{Block, LONGEST_RUN, Span, symbol};
use crate::list::List;
use crate::multi::filter::Symbols;
use crate::steps;
use crate::text::unicode;
use crate::text::utf8::{self, Front, MAX_CHAR};

#[derive(Clone, Copy)]
pub struct Reader {
    /// Where the next character begins.
    offset: u64,
    /// Those of its bytes that the last chunk had.
    unfinished: List<u8, MAX_CHAR>,
    cluster: Cluster,
    /// The run of spaces that the symbols end in.
    spaces: Option<Span>,
    /// Where the last character that gave a symbol ends.
    last_end: u64,
    longest_run: u64,
    in_word: bool,
    /// Whether a word at the end of the text goes on beyond it, because the text is part of a longer one.
    pub word_goes_on: bool,
}

impl Reader {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            offset: 0,
            unfinished: List::new(),
            cluster: Cluster::new(),
            spaces: None,
            last_end: 0,
            longest_run: LONGEST_RUN as u64,
            in_word: false,
            word_goes_on: false,
        }
    }

    /// A needle's runs may have any length.
    pub fn for_needle() -> Self {
        Self { longest_run: u64::MAX, ..Self::new() }
    }

    pub fn in_word(&self) -> bool {
        self.in_word
    }

    /// Makes the text go on from a word.
    pub fn begin_in_word(&mut self) {
        self.in_word = true;
    }

    /// How many bytes it has taken.
    #[inline(always)]
    pub fn consumed(&self) -> u64 {
        self.offset + self.unfinished.len() as u64
    }

    /// No symbol that is yet to come starts before this.
    #[inline(always)]
    pub fn settled(&self, rules: &Rules) -> u64 {
        match self.spaces {
            Some(spaces) if rules.has_last_space => spaces.start,
            _ if !self.cluster.is_empty() => self.cluster.span.start,
            _ => self.offset,
        }
    }

    pub fn is_between_characters(&self) -> bool {
        self.unfinished.is_empty()
    }

    /// Passes over whole characters without reading them.
    pub fn skip(&mut self, rules: &Rules, mut skipped: &[u8]) {
        debug_assert!(rules.is_one_to_one() && self.is_between_characters());
        self.offset += skipped.len() as u64;
        self.last_end = self.offset;
        while rules.options.finds_words() && !skipped.is_empty() {
            steps::take(1);
            let last = utf8::back(skipped);
            match last.map_or(Role::Other, |last| rules.role(simple_fold(rules, last))) {
                Role::Extends => skipped = &skipped[..skipped.len() - last.map_or(1, char::len_utf8)],
                role => return self.in_word = role == Role::Word,
            }
        }
    }

    /// Reads from the front of a chunk into an empty block, until one of them ends. Returns true if the chunk has.
    #[inline(never)]
    pub fn fill(&mut self, rules: &Rules, chunk: &mut Symbols, block: &mut Block) -> bool {
        block.restart(self.settled(rules), self.last_end);
        while !block.is_full(self.offset) {
            steps::take(1);
            if let Some(character) = self.cluster.take() {
                self.push_with_reading(rules, character, self.cluster.span, block);
                continue;
            }
            match self.peek(chunk.bytes) {
                Front::Char(character) => self.read_char(rules, character, &mut chunk.bytes, block),
                Front::Unfinished if !chunk.is_last => {
                    core::mem::take(&mut chunk.bytes).iter().for_each(|&byte| self.unfinished.push(byte));
                    return true;
                }
                _ if !self.cluster.is_empty() => self.cluster.close(rules.options),
                _ if chunk.bytes.is_empty() && self.unfinished.is_empty() => {
                    self.end_spaces(rules, block);
                    self.set_in_word(self.in_word && self.word_goes_on, self.span_of(0), block);
                    return true;
                }
                _ => {
                    self.push_broken(rules, self.span_of(1), block);
                    self.advance(&mut chunk.bytes, 1);
                }
            }
        }
        false
    }

    #[inline(always)]
    fn peek(&self, text: &[u8]) -> Front {
        if self.unfinished.is_empty() {
            return utf8::front(text);
        }
        let mut joined = self.unfinished;
        text.iter().take(joined.room()).for_each(|&byte| joined.push(byte));
        utf8::front(&joined)
    }

    #[inline(always)]
    fn advance(&mut self, text: &mut &[u8], len: usize) {
        let held = len.min(self.unfinished.len());
        if held > 0 {
            let left = self.unfinished.len() - held;
            self.unfinished.copy_within(held.., 0);
            self.unfinished.truncate(left);
        }
        *text = &text[len - held..];
        self.offset += len as u64;
    }

    /// The span of the next `len` bytes.
    #[inline(always)]
    fn span_of(&self, len: usize) -> Span {
        Span { start: self.offset, end: self.offset + len as u64 }
    }

    /// Takes the next character, or does what must come before that.
    #[inline(always)]
    fn read_char(&mut self, rules: &Rules, character: char, text: &mut &[u8], block: &mut Block) {
        let options = rules.options;
        let span = self.span_of(character.len_utf8());
        if !self.cluster.is_empty() {
            return match self.cluster.attach(character, span, options) {
                true => self.advance(text, character.len_utf8()),
                false => self.cluster.close(options),
            };
        }

        if let Some(quick) = &rules.quick
            && let Some(is_word) = quick.is_word(character)
        {
            self.end_spaces(rules, block);
            let len = if self.unfinished.is_empty() {
                quick.run(rules, text, self.offset, &mut self.in_word, block)
            } else {
                0
            };
            if len > 0 {
                self.advance(text, len);
                self.last_end = self.offset;
                return;
            }
            // A word ends before this character whatever attaches to it, so its match need not wait.
            self.set_in_word(self.in_word && is_word, span, block);
        }

        self.advance(text, character.len_utf8());
        if !options.normalizes() {
            return self.push_with_reading(rules, simple_fold(rules, character), span, block);
        }
        self.cluster.open(character, span, options);
        if self.cluster.is_empty() {
            self.break_long_run(rules, block);
        } else if character.is_control() {
            // Nothing attaches to it, so the end of a line is not held back.
            self.cluster.close(options);
        }
    }

    /// Takes a character that has had its normal form, case and accents.
    #[inline(always)]
    fn push_with_reading(&mut self, rules: &Rules, character: char, span: Span, block: &mut Block) {
        match rules.reading(character) {
            Some(reading) => utf8::chars(reading).for_each(|read| self.push(rules, read, span, block)),
            None => self.push(rules, character, span, block),
        }
        if self.cluster.is_empty() {
            self.break_long_run(rules, block);
        }
    }

    fn push(&mut self, rules: &Rules, character: char, span: Span, block: &mut Block) {
        let is_merged = rules.options.merges_spaces() && character.is_whitespace();
        let last_end = core::mem::replace(&mut self.last_end, span.end);
        if let Some(spaces) = &mut self.spaces
            && is_merged
            && (span.end - spaces.start <= self.longest_run || span.end == last_end)
        {
            spaces.end = span.end;
            return;
        }
        self.end_spaces(rules, block);

        let character = if is_merged { ' ' } else { character };
        if rules.options.finds_words() {
            match rules.role(character) {
                Role::Extends if !self.in_word => block.push(symbol::LONE_MARK, span),
                Role::Extends => (),
                role => self.set_in_word(role == Role::Word, span, block),
            }
        }
        if is_merged {
            self.spaces = Some(span);
        }
        if !(is_merged && rules.has_last_space) {
            character.encode_utf8(&mut [0; MAX_CHAR]).bytes().for_each(|byte| block.push(byte, span));
        }
    }

    #[inline(always)]
    fn set_in_word(&mut self, in_word: bool, span: Span, block: &mut Block) {
        if in_word != self.in_word {
            block.push(if in_word { symbol::WORD_START } else { symbol::WORD_END }, span);
            self.in_word = in_word;
        }
    }

    #[inline(always)]
    fn end_spaces(&mut self, rules: &Rules, block: &mut Block) {
        if let Some(spaces) = self.spaces.take().filter(|_| rules.has_last_space) {
            block.push(b' ', spaces);
        }
    }

    /// Keeps any match from crossing the skipped characters just read, if they are too many.
    #[inline(always)]
    fn break_long_run(&mut self, rules: &Rules, block: &mut Block) {
        if self.offset - self.last_end > self.longest_run {
            self.push_broken(rules, self.span_of(0), block);
        }
    }

    fn push_broken(&mut self, rules: &Rules, span: Span, block: &mut Block) {
        self.end_spaces(rules, block);
        self.set_in_word(false, span, block);
        block.push(symbol::BROKEN, span);
        self.last_end = span.end;
    }
}

#[inline(always)]
fn simple_fold(rules: &Rules, character: char) -> char {
    match rules.options {
        options if options.folds_unicode() => unicode::fold(character),
        options if options.folds_ascii() => character.to_ascii_lowercase(),
        _ => character,
    }
}
