//! Reads ordinary text a strip at a time, by a table of what the reader makes of each character of one or two bytes.
//!
//! A character is in the table if it reads the same wherever it stands, in no more symbols than it has bytes. It is read
//! here only if the next is in the table too, since then nothing attaches to it. All else is left to the reader.

use super::block::{Block, SLACK};
use super::rules::{Role, Rules};
use super::{cluster, symbol};
use crate::arch::{Kernel, Vector, bytes_with, dispatch, each, prefetch, set_bits};
use crate::multi::filter::REACH;
use crate::multi::image::Fields;
use crate::multi::search::Trie;
use crate::steps;
use crate::text::utf8::{self, Front};

/// The characters that UTF-8 writes in one or two bytes.
pub const QUICK_CHARS: usize = 0x800;

/// The symbol of each byte of a character, and then the flags of each.
type Entry = [u8; 4];

mod flag {
    pub const IN_WORD: u8 = 1;
    /// It is a space that merges with its neighbours.
    pub const MERGES: u8 = 2;
    /// The byte gives no symbol.
    pub const DROPPED: u8 = 4;
    /// The character is not in the table.
    pub const ABSENT: u8 = 8;
}

/// The bytes that are looked at together, and how many of those are shuffled at once.
const STRIP: usize = 64;
const GROUP: usize = 8;
/// A byte gives a word's edge and a symbol at most.
const STRIP_ROOM: usize = 2 * STRIP + 1;

#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [Entry; QUICK_CHARS],
    /// By its low nibble, which of the first bytes `0xC_` (bit 0) and `0xD_` (bit 1) begin only characters that are their
    /// own symbols, and with whole words are word characters. Those need no lookup.
    unchanged: &'a [u8; 16],
}

/// The entry of a character that gives these symbols when it is read alone.
pub fn entry_for(rules: &Rules, character: char, symbols: &[u8]) -> Entry {
    const ABSENT: Entry = [0, 0, flag::ABSENT, flag::ABSENT];
    let inside = symbols.strip_prefix(&[symbol::WORD_START]).and_then(|rest| rest.strip_suffix(&[symbol::WORD_END]));
    let Ok(read) = str::from_utf8(inside.unwrap_or(symbols)) else { return ABSENT };
    let depends_on_others = rules.options.normalizes() && cluster::may_attach(character, rules.options)
        || rules.options.finds_words() && read.chars().any(|read| rules.role(read) == Role::Extends);
    let merges = rules.options.merges_spaces() && read == " ";
    let flags = if inside.is_some() { flag::IN_WORD } else { 0 } | if merges { flag::MERGES } else { 0 };
    match *read.as_bytes() {
        _ if depends_on_others => ABSENT,
        [only] => [only, 0, flags, flags | flag::DROPPED],
        [first, second] if !character.is_ascii() && !read.is_ascii() => [first, second, flags, flags],
        _ => ABSENT,
    }
}

/// `Table::unchanged` for some entries.
pub fn unchanged_leads(rules: &Rules, entries: &[Entry]) -> [u8; 16] {
    let flags = if rules.options.finds_words() { flag::IN_WORD } else { 0 };
    let mut unchanged = [0; 16];
    for (lead, entries) in (0xC0_u8..).zip(entries.chunks(64)) {
        if entries.iter().zip(0x80..).all(|(&entry, last)| entry == [lead, last, flags, flags]) {
            unchanged[usize::from(lead & 0x0F)] |= 1 << (lead >> 4 & 1);
        }
    }
    unchanged
}

impl<'a> Table<'a> {
    /// A bit for each first byte in a strip that `unchanged` does not have, and perhaps for other bytes.
    #[inline(always)]
    fn changing<V: Vector>(&self, strip: &[u8]) -> u64 {
        if !V::SHUFFLES {
            return u64::MAX;
        }
        let halves = V::table(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 0, 0]);
        let mut bits = 0;
        for lane in (0..STRIP).step_by(V::LANES) {
            let bytes = V::load_from(&strip[lane..]);
            let by_low = V::table(self.unchanged).lookup(bytes.and(V::splat(0x0F)));
            bits |= by_low.and(halves.lookup(bytes.high_nibbles())).zeros() << lane;
        }
        bits
    }

    pub fn read(fields: &mut Fields<'a>) -> Option<Self> {
        Some(Self { entries: fields.list()?.as_chunks().0.first_chunk()?, unchanged: fields.array()? })
    }

    /// For a character at which a run may begin, whether it is a word character.
    #[inline(always)]
    pub fn is_word(&self, character: char) -> Option<bool> {
        let &[_, _, flags, _] = self.entries.get(character as usize)?;
        (flags & (flag::ABSENT | flag::MERGES) == 0).then_some(flags & flag::IN_WORD != 0)
    }

    /// Whether a key may begin at the front of a text that is read one to one. It is sure only when it says no.
    pub fn may_match(&self, trie: &Trie, mut text: &[u8]) -> bool {
        let mut node = trie.root;
        let mut in_word = 0;
        for _ in 0..REACH {
            steps::take(1);
            let Front::Char(character) = utf8::front(text) else { return true };
            let Some(&[first, second, flags, second_flags]) = self.entries.get(character as usize) else { return true };
            // A character that shrinks may also be a longer variant, which stands inside a match.
            if flags & flag::ABSENT != 0 || !character.is_ascii() && second_flags & flag::DROPPED != 0 {
                return true;
            }
            let symbols = [symbol::WORD_START + in_word, first, second];
            let is_edge = flags & flag::IN_WORD != in_word;
            for &symbol in &symbols[usize::from(!is_edge)..1 + character.len_utf8()] {
                match trie.child(node.base, symbol) {
                    Some(child) if child.is_key => return true,
                    Some(child) => node = child,
                    None => return false,
                }
            }
            in_word = flags & flag::IN_WORD;
            text = &text[character.len_utf8()..];
        }
        true
    }

    /// Reads what it can of a text that begins at `offset`, and returns how many bytes that is.
    #[inline(always)]
    pub fn run(&self, rules: &Rules, text: &[u8], offset: u64, in_word: &mut bool, block: &mut Block) -> usize {
        let offset = (offset - block.base) as usize;
        dispatch(text, block, Run { table: *self, rules, offset, in_word })
    }
}

/// A strip, with a symbol and flags for each byte. Its arrays are aligned, since a store across two pages is slow.
#[repr(C, align(64))]
struct Mapped {
    symbols: [u8; 2 * STRIP],
    /// The symbol that would stand before each, if it were at a word's edge.
    edges: [u8; STRIP],
    flags: [u8; STRIP + 1],
}

struct Run<'a> {
    table: Table<'a>,
    rules: &'a Rules<'a>,
    /// Of the next strip, from the block's base.
    offset: usize,
    in_word: &'a mut bool,
}

impl Kernel<&[u8], &mut Block> for Run<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(mut self, text: &[u8], block: &mut Block) -> usize {
        let keeps_ascii = self.rules.keeps_ascii();
        let mut mapped = Mapped { symbols: [0; _], edges: [0; _], flags: [0; _] };
        let mut at = 0;
        while !block.is_full(block.base + self.offset as u64) {
            let mut padded;
            let strip = match text[at..].first_chunk::<{ STRIP + 1 }>() {
                Some(strip) => strip,
                None => {
                    padded = [symbol::BROKEN; STRIP + 1];
                    padded[..text.len() - at].copy_from_slice(&text[at..]);
                    &padded
                }
            };
            prefetch::line(text.as_ptr().wrapping_add(at + prefetch::distance::<V>()));
            let ascii = bytes_with::<V>(strip, 0x80, 0);
            let overlong = bytes_with::<V>(strip, 0xFE, 0xC0);
            let leads = bytes_with::<V>(strip, 0xE0, 0xC0) & !overlong & bytes_with::<V>(strip, 0xC0, 0x80) >> 1;
            let well_formed = V::low_bits((ascii | leads | leads << 1).trailing_ones() as usize);

            let changing = leads & well_formed & self.table.changing::<V>(strip);
            self.map_ascii(strip, &mut mapped);
            self.look_up(strip, if keeps_ascii { 0 } else { ascii & well_formed }, changing, &mut mapped);
            let len = self.push::<V>(&mut mapped, (ascii | leads) & well_formed, block);
            steps::take(1 + len / 4);
            at += len;
            self.offset += len;
            // A shorter part has ended before a character that is not in the table.
            if len < STRIP / 2 {
                break;
            }
        }
        at
    }
}

impl Run<'_> {
    /// Maps each byte as the options alone map ASCII, and keeps the others as letters. The loop has no branch, and is vectorised.
    #[inline(always)]
    fn map_ascii(&self, strip: &[u8; STRIP + 1], mapped: &mut Mapped) {
        let options = self.rules.options;
        let case_bit = if options.folds_ascii() { crate::arch::CASE_BIT } else { 0 };
        let word_flag = if options.finds_words() { flag::IN_WORD } else { 0 };
        let space_flag = if options.merges_spaces() { flag::MERGES } else { 0 };
        for ((&byte, symbol), flags) in strip[..STRIP].iter().zip(&mut mapped.symbols).zip(&mut mapped.flags) {
            let is_in = |first: u8, count: u8| byte.wrapping_sub(first) < count;
            let is_letter = is_in(b'A', 26) | is_in(b'a', 26);
            let word = if is_letter | is_in(b'0', 10) | (byte == b'_') | !byte.is_ascii() { word_flag } else { 0 };
            let space = if is_in(b'\t', 5) | (byte == b' ') { space_flag } else { 0 };
            *symbol = if space != 0 { b' ' } else { byte | if is_letter { case_bit } else { 0 } };
            *flags = word | space;
        }
    }

    /// Maps some characters of one byte, and some of two, by the table.
    #[inline(always)]
    fn look_up(&self, strip: &[u8; STRIP + 1], ascii: u64, leads: u64, mapped: &mut Mapped) {
        for at in set_bits(ascii) {
            [mapped.symbols[at], _, mapped.flags[at], _] = self.table.entries[usize::from(strip[at])];
        }
        for at in set_bits(leads) {
            let entry = &self.table.entries[usize::from(strip[at] & 0x1F) << 6 | usize::from(strip[at + 1] & 0x3F)];
            mapped.symbols[at..][..2].copy_from_slice(&entry[..2]);
            mapped.flags[at..][..2].copy_from_slice(&entry[2..]);
        }
    }

    /// Pushes all but the last of the characters at the front of a strip that are in the table. `firsts` has the first
    /// byte of each character. Returns how many bytes it took.
    #[inline(always)]
    fn push<V: Vector>(&mut self, mapped: &mut Mapped, firsts: u64, block: &mut Block) -> usize {
        let in_words = bytes_with::<V>(&mapped.flags, flag::IN_WORD, flag::IN_WORD);
        let spaces = bytes_with::<V>(&mapped.flags, flag::MERGES, flag::MERGES);
        let dropped = bytes_with::<V>(&mapped.flags, flag::DROPPED, flag::DROPPED) | spaces & spaces << 1;
        let absent = bytes_with::<V>(&mapped.flags, flag::ABSENT, flag::ABSENT);
        let readable = firsts & !dropped & V::low_bits(absent.trailing_zeros() as usize);
        let Some(end @ 1..) = readable.checked_ilog2().map(|last| last as usize) else { return 0 };

        let taken = V::low_bits(end);
        let edges = (in_words ^ (in_words << 1 | u64::from(*self.in_word))) & taken;
        let dropped = dropped & taken;
        let symbols = &mut block.symbols[block.len..][..STRIP_ROOM];
        let starts = &mut block.starts[block.len..][..STRIP_ROOM];
        if edges | dropped == 0 {
            symbols[..STRIP].copy_from_slice(&mapped.symbols[..STRIP]);
            (self.offset as u16..).zip(&mut starts[..STRIP]).for_each(|(offset, start)| *start = offset);
        } else {
            for (edge, flags) in mapped.edges.iter_mut().zip(&mapped.flags) {
                *edge = symbol::WORD_END - (flags & flag::IN_WORD);
            }
            self.shuffle_groups::<V>(mapped, edges, dropped, symbols, starts);
        }
        block.len += end + edges.count_ones() as usize - dropped.count_ones() as usize;
        // This is where the last symbol ends.
        block.starts[block.len] = (self.offset + end) as u16;
        *self.in_word = in_words >> (end - 1) & 1 == 1;
        end
    }

    /// Writes a strip's symbols and their starts, with edges put in and dropped bytes left out.
    #[inline(always)]
    fn shuffle_groups<V: Vector>(
        &self,
        mapped: &Mapped,
        edges: u64,
        dropped: u64,
        symbols: &mut [u8],
        starts: &mut [u16],
    ) {
        each!(group < STRIP / GROUP => {
            let first = GROUP * group;
            let (edges_here, dropped_here) = ((edges >> first) as u8, (dropped >> first) as u8);
            let places = match (edges, dropped_here) {
                (0, _) => PLACES.without[usize::from(dropped_here)],
                (_, 0) => PLACES.with_edges[usize::from(edges_here)],
                _ => places_in_group(edges_here, dropped_here),
            };
            let before = V::low_bits(first);
            let len = first + (edges & before).count_ones() as usize - (dropped & before).count_ones() as usize;
            let mut sources = [0; 2 * GROUP];
            sources[..GROUP].copy_from_slice(&mapped.symbols[first..][..GROUP]);
            sources[GROUP..].copy_from_slice(&mapped.edges[first..][..GROUP]);
            symbols[len..][..2 * GROUP].copy_from_slice(&V::shuffle(sources, places));
            starts[len..][..2 * GROUP].copy_from_slice(&V::widen(places, GROUP as u8 - 1, (self.offset + first) as u16));
        });
    }
}

/// Where each symbol of a group comes from: one of its bytes, or after those the edge before one.
#[inline(never)]
const fn places_in_group(edges: u8, dropped: u8) -> [u8; 2 * GROUP] {
    let mut places = [0; 2 * GROUP];
    let (mut byte, mut len) = (0, 0);
    while byte < GROUP as u8 {
        places[len] = GROUP as u8 + byte;
        len += (edges >> byte & 1) as usize;
        places[len] = byte;
        len += (!dropped >> byte & 1) as usize;
        byte += 1;
    }
    places
}

/// `places_in_group` for the groups that have only one kind of change.
struct Places {
    with_edges: [[u8; 2 * GROUP]; 256],
    without: [[u8; 2 * GROUP]; 256],
}

static PLACES: Places = {
    let mut places = Places { with_edges: [[0; _]; _], without: [[0; _]; _] };
    let mut bits = 0;
    while bits < 256 {
        places.with_edges[bits] = places_in_group(bits as u8, 0);
        places.without[bits] = places_in_group(0, bits as u8);
        bits += 1;
    }
    places
};

const _: () = assert!(symbol::WORD_START + flag::IN_WORD == symbol::WORD_END && STRIP_ROOM <= SLACK);
