//! The trie of the keys, which are the needles as read. A node stands for a prefix of some key, its string.
//!
//! It is a double array. Each symbol has a class, and a node's child for a class is in slot `base + class`, if the node
//! there has that class as its label. No two nodes with children have the same base, so the label shows whose child it is.

use crate::multi::image::Fields;
use crate::multi::image::column::Column;

/// The slot of the node whose string is empty.
pub const ROOT: u32 = 0;
/// The base of every node that has no children.
pub const LEAF_BASE: u32 = 1;

/// The parts of a slot's word, which is all that a step of a walk reads.
pub mod word {
    pub const LABEL: u32 = 0xFF;
    /// It is set unless the node's string is a key.
    pub const IS_NO_KEY: u32 = 0x100;
    pub const BASE_SHIFT: u32 = 9;
}

#[derive(Clone, Copy)]
pub struct Node {
    pub slot: u32,
    pub base: u32,
    pub is_key: bool,
}

#[derive(Clone, Copy)]
pub struct Trie<'a> {
    pub classes: &'a [u8; 256],
    /// The base in each word, plus any class, is one of their slots.
    words: &'a [[u8; 4]],
    /// In a very large trie, the bits of each base above the `base_bits` that its word holds.
    high_bases: Column<'a>,
    base_bits: u32,
    /// For each node, a link to the longest needle that ends its string. Without overlaps, only one that is all of it.
    pub needles: Column<'a>,
    /// For each needle, the length of its key.
    pub lens: Column<'a>,
    last_needle: u32,
    pub root: Node,
}

impl<'a> Trie<'a> {
    pub fn read(fields: &mut Fields<'a>, count: usize) -> Option<Self> {
        let mut trie = Self {
            classes: fields.array()?,
            words: fields.list()?.as_chunks().0,
            high_bases: Column::read(fields)?,
            base_bits: fields.number().filter(|&bits| bits < 32)? as u32,
            needles: Column::read(fields)?,
            lens: Column::read(fields)?,
            last_needle: count.saturating_sub(1) as u32,
            root: Node { slot: ROOT, base: LEAF_BASE, is_key: false },
        };
        trie.root = trie.node(ROOT);

        // With no branch in it, the loop is vectorised. A base past the last sets the sign bit.
        let last_base = trie.words.len().checked_sub(256)? as u32;
        let bases = trie.words.iter().map(|&word| u32::from_le_bytes(word) >> word::BASE_SHIFT);
        let signs = bases.fold(0, |signs, base| signs | last_base.wrapping_sub(base));
        (signs >> 31 == 0).then_some(trie)
    }

    pub fn is_empty(&self) -> bool {
        self.needles.is_all_zero() && self.words.iter().all(|&word| u32::from_le_bytes(word) & word::IS_NO_KEY != 0)
    }

    /// The words, if they hold whole bases. Then the root's base or that in any word, plus any class, is one of them.
    #[inline(always)]
    pub fn whole_words(&self) -> Option<&'a [[u8; 4]]> {
        self.high_bases.is_all_zero().then_some(self.words)
    }

    #[inline(always)]
    fn unpack(&self, slot: u32, word: u32) -> Node {
        let mut base = word >> word::BASE_SHIFT;
        if !self.high_bases.is_all_zero() {
            base |= crate::arch::rarely(self.high_bases.get(slot)) << self.base_bits;
        }
        Node { slot, base, is_key: word & word::IS_NO_KEY == 0 }
    }

    #[inline(always)]
    pub fn node(&self, slot: u32) -> Node {
        self.unpack(slot, self.words.get(slot as usize).map_or(word::IS_NO_KEY, |&word| u32::from_le_bytes(word)))
    }

    #[inline(always)]
    pub fn child(&self, base: u32, symbol: u8) -> Option<Node> {
        let class = u32::from(self.classes[usize::from(symbol)]);
        let slot = base.wrapping_add(class);
        let word = u32::from_le_bytes(*self.words.get(slot as usize)?);
        if word & word::LABEL == class { Some(self.unpack(slot, word)) } else { None }
    }

    /// The needle of a node whose string is a key.
    #[inline(always)]
    pub fn needle(&self, slot: u32) -> u32 {
        self.clamp_needle(self.needles.get(slot).wrapping_sub(1))
    }

    #[inline(always)]
    pub fn clamp_needle(&self, needle: u32) -> u32 {
        needle.min(self.last_needle)
    }
}
