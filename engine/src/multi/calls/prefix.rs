//! The matches that start where a text does. They are one walk down the trie, which reads no further than it must.

use super::scanner::ends_in_word;
use crate::list::List;
use crate::multi::filter::Symbols;
use crate::multi::image::layout::Layout;
use crate::multi::read::{Block, Reader, Rules};
use crate::multi::{Match, Set};
use crate::steps;

/// A match may begin at any of the symbols that the first character reads as. This many are walked from.
const MOST_FIRST_SYMBOLS: usize = 1024;

impl Layout<'_> {
    fn prefixes_of_units(&self, haystack: &[u8], on_key: &mut dyn FnMut(u64, u32)) -> bool {
        let size = self.saved.width.bytes();
        let mut node = self.trie.root;
        for (index, unit) in haystack.chunks_exact(size).enumerate() {
            let symbols = &mut [0; 4][..size];
            symbols.iter_mut().zip(unit).for_each(|(symbol, &byte)| *symbol = byte);
            if self.reads_units() {
                self.read_units(symbols);
            }
            for &symbol in &*symbols {
                steps::take(1);
                let Some(child) = self.trie.child(node.base, symbol) else { return false };
                node = child;
            }
            if node.is_key {
                on_key(index as u64 + 1, node.slot);
            }
        }
        true
    }

    #[inline(never)]
    fn prefixes_of_text(
        &self,
        rules: &Rules,
        mut reader: Reader,
        haystack: &[u8],
        on_key: &mut dyn FnMut(u64, u32),
    ) -> bool {
        let mut block = Block::new();
        let mut bases = List::<u32, MOST_FIRST_SYMBOLS>::new();
        let bytes = haystack.chunks(1).map(|bytes| Symbols { bytes, is_last: false });
        for mut chunk in bytes.chain([Symbols::last(&[])]) {
            let mut is_drained = false;
            while !is_drained {
                is_drained = reader.fill(rules, &mut chunk, &mut block);
                for (index, &symbol) in block.symbols().iter().enumerate() {
                    if block.start_of(index) == 0 && bases.room() > 0 {
                        bases.push(self.trie.root.base);
                    }
                    let mut live = 0;
                    for walk in 0..bases.len() {
                        steps::take(1);
                        let Some(node) = self.trie.child(bases[walk], symbol) else { continue };
                        bases[live] = node.base;
                        live += 1;
                        if node.is_key {
                            on_key(block.end_of(index), node.slot);
                        }
                    }
                    bases.truncate(live);
                }
            }
            if bases.is_empty() && reader.settled(rules) > 0 {
                return chunk.is_last;
            }
        }
        true
    }
}

impl Set {
    /// The longest match that starts at offset 0.
    #[inline(always)]
    pub fn prefix(&self, haystack: &[u8]) -> Option<Match> {
        let layout = self.layout();
        if !layout.is_plain() {
            let mut longest = None;
            self.prefixes(haystack, &mut |found| longest = Some(found));
            return longest;
        }
        let (_, key) = layout.trie.longest_prefix(haystack);
        key.map(|(len, slot)| Match {
            start: 0,
            end: self.width().units(len) as u64,
            needle: layout.trie.needle(slot) as usize,
        })
    }

    /// Hands over each match that starts at offset 0, the shortest first.
    pub fn prefixes(&self, haystack: &[u8], on_match: &mut dyn FnMut(Match)) {
        self.prefixes_after(&[], haystack, on_match);
    }

    /// The same for a part of a longer text, in which a word may have begun. Returns whether it read all of the part.
    #[inline(never)]
    pub fn prefixes_after(&self, before: &[u8], haystack: &[u8], on_match: &mut dyn FnMut(Match)) -> bool {
        let layout = self.layout();
        let on_key = &mut |end, slot| on_match(Match { start: 0, end, needle: layout.trie.needle(slot) as usize });
        match &layout.rules {
            Some(rules) => {
                let mut reader = Reader::new();
                if !before.is_empty() && ends_in_word(rules, before) {
                    reader.begin_in_word();
                }
                layout.prefixes_of_text(rules, reader, haystack, on_key)
            }
            None => layout.prefixes_of_units(haystack, on_key),
        }
    }
}
