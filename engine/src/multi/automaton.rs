//! KMP's failure function on a trie. A node stands for a prefix of some needle, its string, as `matched` does for one.
//!
//! The automaton reads symbols, which `reader.rs` makes of the text, and maps each to a class. The trie is a double
//! array: a node's child for a class is at `base + class`, if the node there has that class as its label. No two nodes
//! with children have the same base, so the label shows whose child it is.
//!
//! In the image it is the nodes, the outputs, the 256 classes, the `absent` class, the number of nodes, and the table.

use core::hint::select_unpredictable;

use super::image::Fields;
use super::image::records::Records;
use super::image::table::Table;
use crate::arch::rarely;
use crate::steps;
use crate::text::Width;

/// The fields of a node.
pub mod node {
    /// The class that leads to it.
    pub const LABEL: usize = 0;
    /// Twice its base, plus 1 if it or a node that it fails to has an output.
    pub const BASE: usize = 1;
    /// Its failure link, which is a lower node. A root has itself.
    pub const FAIL: usize = 2;
    /// With overlaps its first output, and without them its last. 0 means none.
    pub const OUTPUT: usize = 3;
    /// The length of its string, in bytes of folded text.
    pub const DEPTH: usize = 4;
    pub const FIELDS: usize = 5;
}

/// The fields of an output, which is one match within a node's string.
///
/// With overlaps, a node's outputs are the needles that end its string, the longest first. Without, they are its
/// failure pops: the matches that are settled if it cannot go on. Its children may add to that list.
pub mod output {
    /// The needle's index.
    pub const NEEDLE: usize = 0;
    /// Its length, in bytes of folded text.
    pub const LEN: usize = 1;
    /// The next output, or 0. With overlaps it is a lower one, and without them a higher one.
    pub const NEXT: usize = 2;
    /// With overlaps: how many outputs there are from this one on.
    pub const COUNT: usize = 3;
    /// Without overlaps: where the match starts in the string.
    pub const OFFSET: usize = 4;
    /// Without overlaps: the first output of its list.
    pub const FIRST: usize = 5;
    pub const FIELDS: usize = 6;
}

/// The root has the empty string. With units of `n` bytes, the nodes below `n` are all roots: they count off the bytes
/// of a unit in which no needle begins, so that no match starts inside one.
pub const ROOT: u32 = 0;
/// The base of every node that has no children.
pub const LEAF_BASE: u32 = 1;
/// No node has a child for this.
pub const NO_CLASS: u32 = 256;

/// Twice a node, plus 1 if the step that led to it has something to report.
pub type State = u32;

pub struct Automaton<'a> {
    pub nodes: Records<'a, { node::FIELDS }>,
    pub outputs: Records<'a, { output::FIELDS }>,
    pub classes: &'a [u8; 256],
    /// The class of the symbols that are in no needle, if it leads every node to the root. It is then the last.
    absent: u32,
    pub roots: u32,
    pub table: Table<'a>,
    /// Whether every node has a row in the table.
    pub is_all_table: bool,
    /// 1 with overlaps, where entering a node reports its outputs. 0 without, where failing from it does.
    pub overlapping: u32,
}

impl<'a> Automaton<'a> {
    pub fn read(fields: &mut Fields<'a>, width: Width, overlapping: bool) -> Option<Self> {
        let (nodes, outputs, classes) = (Records::read(fields)?, Records::read(fields)?, fields.array()?);
        let (absent, count, table) = (fields.number()? as u32, fields.number()?, Table::read(fields, classes)?);
        let (roots, is_all_table) = (width.bytes() as u32, count <= table.rows as usize);
        Some(Self { nodes, outputs, classes, absent, roots, table, is_all_table, overlapping: overlapping.into() })
    }

    /// Whether nothing can match. A set with no needles must be so, because its matches could name none.
    pub fn is_inert(&self) -> bool {
        self.nodes.is_all_zero(node::OUTPUT) && self.outputs.is_all_zero(output::FIRST)
    }

    #[inline(always)]
    pub fn child(&self, node: u32, class: u32) -> Option<u32> {
        let child = self.nodes.get(node, node::BASE) / 2 + class;
        (self.nodes.word(child, node::LABEL) & 0xFF == class).then_some(child)
    }

    /// For a node other than the root. The result is lower even in an edited image, so every chain of links ends.
    #[inline(always)]
    pub fn fail(&self, node: u32) -> u32 {
        self.nodes.get(node, node::FAIL).min(node - 1)
    }

    #[inline(always)]
    pub fn depth(&self, node: u32) -> usize {
        self.nodes.get(node, node::DEPTH) as usize
    }

    #[inline(always)]
    pub fn is_leaf(&self, node: u32) -> bool {
        node >= self.roots && self.nodes.get(node, node::BASE) / 2 == LEAF_BASE
    }

    /// Whether a match that has not been reported, or has only just been, lies in the node's string.
    #[inline(always)]
    pub fn has_matched(&self, node: u32) -> bool {
        self.nodes.get(node, node::BASE) & 1 == 1
    }

    /// KMP's step: the child if there is one, and otherwise the step from the node that this one fails to.
    ///
    /// Most nodes fail to one that has a row in the table. So this looks up both, and picks one with no branch.
    #[inline(always)]
    pub fn step_in_array(&self, state: State, symbol: u8) -> State {
        let (node, class) = (state / 2, u32::from(self.classes[usize::from(symbol)]));
        let (base, fail) = (self.nodes.get(node, node::BASE), self.nodes.get(node, node::FAIL));
        let (child, failing) = (base / 2 + class, base & 1 & !self.overlapping);
        // The label is one byte, and the base follows it.
        let head = self.nodes.word(child, node::LABEL);
        let has_child = head & 0xFF == class;
        if select_unpredictable(has_child | (class == self.absent), ROOT, fail) >= self.table.rows {
            return self.step_from_deep(rarely(fail), symbol) | failing;
        }
        let entered = child << 1 | head >> 8 & self.overlapping;
        // A deep link finds some other row. With the absent class, that row leads to the root too.
        let failed = self.table.next_as::<2>(fail << 1, symbol) & (self.overlapping | !1) | failing;
        select_unpredictable(has_child, entered, failed)
    }

    /// Follows failure links until a node has the child, or has a row.
    #[inline(always)]
    fn step_from_deep(&self, mut node: u32, symbol: u8) -> State {
        while node >= self.table.rows {
            steps::take(1);
            if let Some(child) = self.child(node, self.classes[usize::from(symbol)].into()) {
                return child << 1 | self.nodes.get(child, node::BASE) & self.overlapping;
            }
            node = self.fail(node);
        }
        self.table.next(node << 1, symbol)
    }

    /// The same step, for a walk that waits for each result. Branches let the CPU run ahead.
    #[inline(always)]
    pub fn step(&self, state: State, symbol: u8) -> State {
        let node = state / 2;
        if node < self.table.rows {
            return self.table.next(state, symbol);
        }
        let next = self.step_from_deep(node, symbol);
        if self.overlapping == 1 || self.child(node, self.classes[usize::from(symbol)].into()).is_some() {
            return next;
        }
        next | State::from(self.has_matched(node))
    }

    /// Steps from a state until a step reports. Returns how many symbols came before that, and the states before and
    /// after it. If none reports, both are the last state.
    #[inline(always)]
    pub fn run(&self, mut state: State, symbols: &[u8]) -> (usize, State, State) {
        for (index, &symbol) in symbols.iter().enumerate() {
            let next = self.step(state, symbol);
            if next & 1 == 1 {
                return (index, state, next);
            }
            state = next;
        }
        (symbols.len(), state, state)
    }
}
