//! Reads ordinary text a strip at a time, by a table of what the reader makes of each character of one or two bytes.
//!
//! A character is in the table if it reads as one or two symbols wherever it stands. It is read here only if the next is
//! in the table too, since then nothing attaches to it. All else is left to the reader.

use super::block::{Block, ROOM};
use super::rules::{Role, Rules};
use super::{cluster, symbol};
use crate::arch::{Kernel, Vector, dispatch};
use crate::multi::image::Fields;
use crate::steps;

/// The characters that UTF-8 writes in one or two bytes.
pub const QUICK_CHARS: usize = 0x800;

/// Two symbols; how many of them count, or 0 if the character is not in the table; and some of the bits below.
type Entry = [u8; 4];
const IS_WORD: u8 = 1;
const IS_MERGED: u8 = 2;

/// The bytes that are looked at together.
const STRIP: usize = 64;
/// A byte gives a word's edge and two symbols at most, and a store may reach a strip further.
const STRIP_ROOM: usize = 3 * STRIP + 8;

#[derive(Clone, Copy)]
pub struct Table<'a>(&'a [Entry; QUICK_CHARS]);

/// The entry of a character that gives these symbols when it is read alone.
pub fn entry_for(rules: &Rules, character: char, symbols: &[u8]) -> Entry {
    let inside = symbols.strip_prefix(&[symbol::WORD_START]).and_then(|rest| rest.strip_suffix(&[symbol::WORD_END]));
    let Ok(read) = str::from_utf8(inside.unwrap_or(symbols)) else { return Entry::default() };
    let is_merged = rules.options.merges_spaces() && read.contains(' ');
    let depends_on_others = rules.options.normalizes() && cluster::may_attach(character, rules.options)
        || rules.options.finds_words() && read.chars().any(|read| rules.role(read) == Role::Extends);
    let bits = if inside.is_some() { IS_WORD } else { 0 } | if is_merged { IS_MERGED } else { 0 };
    match *read.as_bytes() {
        _ if depends_on_others => Entry::default(),
        [only] => [only, 0, 1, bits],
        [first, second] if !is_merged => [first, second, 2, bits],
        _ => Entry::default(),
    }
}

impl<'a> Table<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        fields.list()?.as_chunks().0.first_chunk().map(Self)
    }

    /// For a character at which a run may begin, whether it is a word character.
    #[inline(always)]
    pub fn is_word(&self, character: char) -> Option<bool> {
        let &[_, _, len, bits] = self.0.get(character as usize)?;
        (len > 0 && bits & IS_MERGED == 0).then_some(bits & IS_WORD != 0)
    }

    /// Reads what it can of a text that begins at `offset`, and returns how many bytes that is.
    #[inline(always)]
    pub fn run(&self, rules: &Rules, text: &[u8], offset: u64, in_word: &mut bool, block: &mut Block) -> usize {
        let offset = (offset - block.base) as u16;
        dispatch(text, block, Run { table: *self, rules, offset, in_word })
    }
}

struct Run<'a> {
    table: Table<'a>,
    rules: &'a Rules<'a>,
    /// Of the next strip, from the block's base.
    offset: u16,
    in_word: &'a mut bool,
}

/// A bit for each byte whose bits under `mask` are `value`.
#[inline(always)]
fn bytes_with<V: Vector>(strip: &[u8], mask: u8, value: u8) -> u64 {
    let mut bits = 0;
    for lane in (0..STRIP).step_by(V::LANES) {
        bits |= V::load_from(&strip[lane..]).and(V::splat(mask)).xor(V::splat(value)).zeros() << lane;
    }
    bits
}

impl Kernel<&[u8], &mut Block> for Run<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(mut self, text: &[u8], block: &mut Block) -> usize {
        let options = self.rules.options;
        let copies_ascii = self.rules.keeps_ascii() && !options.finds_words();
        let mut at = 0;
        while block.len + STRIP_ROOM <= ROOM && self.offset <= u16::MAX / 2 {
            let mut padded;
            let strip = match text[at..].first_chunk::<{ STRIP + 1 }>() {
                Some(strip) => strip,
                None => {
                    padded = [symbol::BROKEN; STRIP + 1];
                    padded[..text.len() - at].copy_from_slice(&text[at..]);
                    &padded
                }
            };
            let ascii = bytes_with::<V>(strip, 0x80, 0);
            let len = if ascii == u64::MAX && copies_ascii && !options.merges_spaces() {
                self.copy_ascii(strip, block)
            } else {
                self.look_up_each::<V>(strip, ascii, block)
            };
            steps::take(1 + len);
            at += len;
            self.offset += len as u16;
            if len == 0 {
                break;
            }
        }
        at
    }
}

impl Run<'_> {
    /// Reads all but the last of a strip of ASCII.
    #[inline(always)]
    fn copy_ascii(&self, strip: &[u8; STRIP + 1], block: &mut Block) -> usize {
        let symbols = &mut block.symbols[block.len..][..STRIP];
        symbols.copy_from_slice(&strip[..STRIP]);
        if self.rules.options.folds_ascii() {
            symbols.make_ascii_lowercase();
        }
        for (start, span) in (self.offset..).zip(&mut block.spans[block.len..][..STRIP]) {
            *span = [start, start + 1];
        }
        block.len += STRIP - 1;
        STRIP - 1
    }

    /// Reads all but the last of the characters at the front of a strip that are in the table.
    #[inline(always)]
    fn look_up_each<V: Vector>(&mut self, strip: &[u8; STRIP + 1], ascii: u64, block: &mut Block) -> usize {
        let continuations = bytes_with::<V>(strip, 0xC0, 0x80);
        let leads = bytes_with::<V>(strip, 0xE0, 0xC0) & !bytes_with::<V>(strip, 0xFE, 0xC0) & continuations >> 1;
        let valid = V::low_bits((ascii | leads | leads << 1).trailing_ones() as usize);
        let mut starts = (ascii | leads) & valid;

        let entry_at = |at: usize| {
            let two_bytes = usize::from(strip[at] & 0x1F) << 6 | usize::from(strip[at + 1] & 0x3F);
            self.table.0[core::hint::select_unpredictable(strip[at].is_ascii(), strip[at].into(), two_bytes)]
        };
        let symbols = &mut block.symbols[block.len..][..STRIP_ROOM];
        let spans = &mut block.spans[block.len..][..STRIP_ROOM];
        let mut in_word = u8::from(*self.in_word);
        let mut written = 0;
        let mut start = 0;
        let mut entry = entry_at(0);
        starts &= starts.wrapping_sub(1);
        while starts != 0 {
            let end = starts.trailing_zeros() as usize;
            starts &= starts - 1;
            let ([first, second, len, bits], next @ [_, _, next_len, next_bits]) = (entry, entry_at(end));
            if next_len == 0 {
                break;
            } else if bits & next_bits & IS_MERGED != 0 {
                continue;
            }
            spans[written..][..4].fill([self.offset + start as u16, self.offset + end as u16]);
            symbols[written] = symbol::WORD_START + in_word;
            written += usize::from((bits ^ in_word) & IS_WORD);
            symbols[written..][..2].copy_from_slice(&[first, second]);
            written += 1 + usize::from(len == 2);
            in_word = bits & IS_WORD;
            start = end;
            entry = next;
        }
        *self.in_word = in_word != 0;
        block.len += written;
        start
    }
}

const _: () = assert!(symbol::WORD_START + IS_WORD == symbol::WORD_END);
