//! Turns text into the symbols that the automaton reads. Needles go through the same reader, so the automaton needs to
//! know nothing of case, words or byte order.
//!
//! Most sets need no reader: their symbols are the text's bytes, and the classes fold ASCII case.

use super::MultiOptions;
use crate::arch::CASE_BIT;
use crate::steps;
use crate::text::Width;
use crate::text::unicode::{self, Char};

/// With whole words, this symbol stands at both ends of each word, and takes no bytes. UTF-8 has no such byte.
pub const EDGE: u8 = 0xFE;
/// Stands for a byte that is no part of a character. No needle has it.
const INVALID: u8 = 0xFF;
/// One turn of a reader writes at most this many symbols: a run of ASCII, each with an edge, and the last edge.
pub const TURN: usize = 2 * RUN + 1;
const RUN: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    /// Folds characters, or marks the edges of words, or both.
    Utf8 { folds: bool, marks_edges: bool },
    /// Makes units little-endian, and perhaps folds those from A to Z.
    Units { width: Width, folds: bool, is_big_endian: bool },
}

/// What a reader carries from one piece of text to the next.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// Whether the last character was a word character, if edges are marked.
    pub is_in_word: bool,
    /// Whether a word character follows the input, which then does not end a word.
    pub is_before_word: bool,
    /// Set when a character has folded to fewer bytes.
    pub has_shrunk: bool,
}

/// Room for symbols, and for the offset of each in the text that was read. One more offset says where that ended.
pub struct Symbols<'a> {
    pub symbols: &'a mut [u8],
    pub offsets: &'a mut [u16],
}

impl Reader {
    /// `None` if the text's bytes serve as they are.
    pub fn new(options: MultiOptions, width: Width, is_big_endian: bool) -> Option<Self> {
        if width == Width::One {
            options.reads_utf8().then_some(Self::Utf8 { folds: options.unicode_case, marks_edges: options.whole_words })
        } else {
            (options.ascii_case || is_big_endian).then_some(Self::Units {
                width,
                folds: options.ascii_case,
                is_big_endian,
            })
        }
    }

    /// Reads the characters that begin in the first `wanted` bytes, as far as there is room, which must be more
    /// than `TURN`. Returns how many symbols there are. Unless the text `is_last`, it leaves an unfinished character.
    #[inline(never)]
    pub fn read(self, context: &mut Context, text: &[u8], wanted: usize, is_last: bool, out: Symbols) -> usize {
        match self {
            Self::Utf8 { folds, marks_edges: true } => read_utf8::<true>(context, text, wanted, is_last, folds, out),
            Self::Utf8 { folds, .. } => read_utf8::<false>(context, text, wanted, is_last, folds, out),
            Self::Units { width, folds, is_big_endian } => {
                let len = width.round_down(wanted.min(out.symbols.len() - 1));
                steps::take(len);
                out.symbols[..len].copy_from_slice(&text[..len]);
                out.offsets[..=len].iter_mut().zip(0..).for_each(|(offset, at)| *offset = at);
                for unit in out.symbols[..len].chunks_mut(width.bytes()) {
                    if is_big_endian {
                        unit.reverse();
                    }
                    if folds && unit[0].is_ascii_uppercase() && unit[1..].iter().all(|&byte| byte == 0) {
                        unit[0] |= CASE_BIT;
                    }
                }
                len
            }
        }
    }

    /// Passes over the text before `at`, and then over the rest of a character. Returns where it stopped.
    #[inline(always)]
    pub fn skip(self, context: &mut Context, text: &[u8], at: usize) -> usize {
        let Self::Utf8 { marks_edges, .. } = self else { return at };
        let at = at + text[at..].iter().take(3).take_while(|&&byte| unicode::is_continuation(byte)).count();
        context.is_in_word = marks_edges && Char::last(&text[..at]).is_word();
        at
    }
}

#[inline(always)]
fn read_utf8<const EDGES: bool>(
    context: &mut Context,
    text: &[u8],
    wanted: usize,
    is_last: bool,
    folds: bool,
    Symbols { symbols, offsets }: Symbols,
) -> usize {
    let (mut at, mut len, mut is_in_word) = (0, 0, context.is_in_word);
    while at < wanted && len + TURN < symbols.len() {
        steps::take(1);
        let (Some(symbols), Some(offsets)) =
            (symbols[len..].first_chunk_mut::<TURN>(), offsets[len..].first_chunk_mut::<TURN>())
        else {
            break;
        };
        let mut count = 0;
        // It writes an edge before each character, and keeps it or not. A branch would be mispredicted.
        let mut push = |bytes: &[u8], at: usize, is_word: bool, kept: usize| {
            if EDGES {
                (symbols[count], offsets[count]) = (EDGE, at as u16);
                count += usize::from(core::mem::replace(&mut is_in_word, is_word) != is_word);
            }
            for (index, &byte) in bytes.iter().enumerate() {
                (symbols[count + index], offsets[count + index]) = (byte, (at + index) as u16);
            }
            count += kept;
        };
        if let Some(run) = text[at..wanted].first_chunk::<RUN>().filter(|run| run.is_ascii()) {
            for (index, &byte) in run.iter().enumerate() {
                push(&[byte], at + index, EDGES && unicode::is_word(byte.into()), 1);
            }
            at += RUN;
        } else if let Some(character) = Char::first(&text[at..]).or(is_last.then_some(Char::INVALID)) {
            let (bytes, kept) =
                if folds { character.folded() } else { character }.encoded().unwrap_or(([INVALID; 4], 1));
            push(&bytes, at, EDGES && character.is_word(), kept);
            context.has_shrunk |= kept != character.len;
            at += character.len;
        } else {
            break;
        }
        len += count;
    }
    if EDGES && is_in_word && is_last && at == text.len() {
        (symbols[len], offsets[len], is_in_word) = (EDGE, at as u16, false);
        len += usize::from(!context.is_before_word);
    }
    (offsets[len], context.is_in_word) = (at as u16, is_in_word);
    len
}
