//! Turns text into the symbols that the search sees, and keeps the place of each.
//!
//! Bytes are their own symbols, and need no reader: the trie's classes fold ASCII case. Other options read UTF-8, in this
//! order: normal form, case and accents (`cluster.rs`); the caller's readings; spaces; and words (`reader.rs`). The result
//! is UTF-8 again, with the few symbols below among it. Needles are read in the same way.

mod block;
mod cluster;
mod quick;
mod reader;
mod rules;
mod text;
pub mod units;

pub use block::{Block, History, Span};
pub use quick::{QUICK_CHARS, entry_for, unchanged_leads};
pub use reader::Reader;
pub use rules::Rules;
pub use text::TextSearch;

use super::image::saved::{LONGEST_READING, Saved};
use crate::text::utf8::MAX_CHAR;

/// The symbols that UTF-8 does not use.
pub mod symbol {
    /// With whole words, these stand before and after each word. So a key that has them matches only whole words.
    pub const WORD_START: u8 = 0xFC;
    pub const WORD_END: u8 = 0xFD;
    /// With whole words, this stands before a mark that is in no word, to tell it from one that is.
    pub const LONE_MARK: u8 = 0xFE;
    /// No key has it. It stands for a byte that is no part of a character, and ends a run that is too long.
    pub const BROKEN: u8 = 0xFF;
}

/// The most bytes of spaces, marks or skipped characters that a match is sure to cross. It bounds a stream's memory.
pub const LONGEST_RUN: usize = 128;
/// The most bytes that one character as read can stand for: itself, a run of marks, and a run that is skipped.
pub const LONGEST_SOURCE: usize = MAX_CHAR + 2 * LONGEST_RUN;

/// The most symbols that a byte of a needle can give, and the most bytes of text that a symbol can stand for.
pub fn growth(saved: &Saved) -> (usize, usize) {
    if !saved.reads_utf8() {
        return (1, 1);
    }
    let has_readings = saved.read_as().next().is_some();
    // U+FDFA has 3 bytes and its normal form 33. Folding takes a character from 2 bytes to 3 at most.
    let by_form = if saved.options.normalizes() { 11 } else { 2 };
    let by_readings = if has_readings { LONGEST_READING } else { 1 };
    let by_words = if saved.options.finds_words() { 3 } else { 1 };
    let has_runs = has_readings || saved.options.normalizes() || saved.options.merges_spaces();
    (by_form * by_readings * by_words, if has_runs { LONGEST_SOURCE } else { MAX_CHAR })
}
