//! The needles as a trie. A node stands for a prefix of some needle, as `matched` does for one needle.
//!
//! Nodes are numbered depth first, so a node's only child is the next node. The labels along such a path then lie in a
//! row, and can be compared with the haystack a word at a time.

use alloc::vec::Vec;

use crate::arch::{Vector, Word};
use crate::error::Error;
use crate::{fallible, steps};

pub const ROOT: u32 = 0;
/// In the place of a needle's index.
pub const NONE: u32 = u32::MAX;
/// A node with more children than this has a table from bytes to them.
const SEARCHED_CHILDREN: usize = 16;
/// Marks a node with several children.
const BRANCH: u32 = 1 << 31;
/// A branch's first slot has the number of children in this many bits, and above them the number of its table.
const CHILDREN_BITS: u32 = 9;

#[derive(Clone, Copy)]
pub struct Node {
    /// `BRANCH` and the first of its slots; or how many nodes with one child may be passed from here; or 0 in a leaf.
    next: u32,
    pub depth: u32,
    /// The node to go on from, after a mismatch.
    pub fail: u32,
    /// The needle that ends here, or `NONE`. `links` replaces it, and says what with.
    pub output: u32,
    /// How many matches the output stands for. Once the links are made, a walk only asks whether it is 0.
    pub count: u32,
}

impl Node {
    #[inline(always)]
    pub fn is_leaf(&self) -> bool {
        self.next == 0
    }

    /// How many of `Trie::labels` may be compared at once from here. It is 0 unless there is just one child.
    #[inline(always)]
    pub fn path_len(&self) -> usize {
        if self.next & BRANCH == 0 { self.next as usize } else { 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub parent: u32,
    pub child: u32,
    pub label: u8,
}

pub struct Trie {
    pub nodes: Vec<Node>,
    /// The label from each node to the next, where that is its only child.
    pub labels: Vec<u8>,
    /// A branch has a slot for its size, and then one for each child.
    slots: Vec<u32>,
    slot_labels: Vec<u8>,
    /// Which of a wide branch's children a byte leads to, if any does.
    tables: Vec<[u8; 256]>,
    /// The root's child for each byte, or else the root. Most walks start there.
    roots: [u32; 256],
}

impl Trie {
    /// The needles must not be empty, nor have more than 2^28 bytes in all. Of equal ones, the first counts.
    pub fn new(needles: &[&[u8]]) -> Result<Self, Error> {
        let mut trie = Self {
            nodes: Vec::new(),
            labels: Vec::new(),
            slots: Vec::new(),
            slot_labels: Vec::new(),
            tables: Vec::new(),
            roots: [ROOT; 256],
        };
        // Each needle's index, with its next byte plus one, or 0 where it has ended.
        let mut order: Vec<(u16, u32)> = fallible::with_capacity(needles.len())?;
        order.extend((0..needles.len() as u32).map(|index| (0, index)));
        // A range of `order` whose needles share a prefix, its length, and the slot that leads there.
        let mut stack = Vec::new();
        fallible::push(&mut stack, (0..order.len(), 0, None))?;
        while let Some((range, depth, slot)) = stack.pop() {
            if let Some(slot) = slot {
                trie.slots[slot] = trie.nodes.len() as u32;
            }
            let group = &mut order[range.clone()];
            if let [(_, index)] = *group {
                trie.add_path(&needles[index as usize][depth..], depth, index)?;
                continue;
            }
            for (key, index) in group.iter_mut() {
                *key = needles[*index as usize].get(depth).map_or(0, |&byte| u16::from(byte) + 1);
            }
            // With at most 257 keys, this sort is linear.
            group.sort_unstable_by_key(|&(key, _)| key);
            let (ended, rest) = group.split_at(group.partition_point(|&(key, _)| key == 0));
            let output = ended.iter().map(|&(_, index)| index).min().unwrap_or(NONE);
            let mut children = rest.chunk_by(|a, b| a.0 == b.0).map(|child| ((child[0].0 - 1) as u8, child.len()));
            let mut at = range.end - rest.len();
            match children.clone().count() {
                0 => trie.add_node(0, 0, depth, output)?,
                1 => {
                    trie.add_node(1, children.next().map_or(0, |(label, _)| label), depth, output)?;
                    fallible::push(&mut stack, (at..range.end, depth + 1, None))?;
                }
                _ => {
                    let first = trie.add_branch(children.clone().map(|(label, _)| label), depth, output)?;
                    for (slot, (_, len)) in (first..).zip(children) {
                        fallible::push(&mut stack, (at..at + len, depth + 1, Some(slot)))?;
                        at += len;
                    }
                }
            }
        }
        // Room to read whole words at the end.
        for labels in [&mut trie.labels, &mut trie.slot_labels] {
            labels.try_reserve(Word::LANES)?;
            labels.extend([0; Word::LANES]);
        }
        let mut roots = [ROOT; 256];
        trie.edges(ROOT).for_each(|edge| roots[usize::from(edge.label)] = edge.child);
        Ok(Self {
            roots,
            nodes: fallible::shrunk(trie.nodes)?,
            labels: fallible::shrunk(trie.labels)?,
            slots: fallible::shrunk(trie.slots)?,
            slot_labels: fallible::shrunk(trie.slot_labels)?,
            tables: fallible::shrunk(trie.tables)?,
        })
    }

    #[inline(always)]
    fn add_node(&mut self, next: u32, label: u8, depth: usize, output: u32) -> Result<(), Error> {
        steps::take(1);
        fallible::push(&mut self.labels, label)?;
        fallible::push(&mut self.nodes, Node { next, depth: depth as u32, fail: ROOT, output, count: 0 })
    }

    /// Adds the rest of a needle that shares it with no other.
    fn add_path(&mut self, rest: &[u8], depth: usize, needle: u32) -> Result<(), Error> {
        for (passed, &label) in rest.iter().enumerate() {
            self.add_node(1, label, depth + passed, NONE)?;
        }
        self.add_node(0, 0, depth + rest.len(), needle)
    }

    /// Returns its first child's slot.
    fn add_branch(&mut self, labels: impl Iterator<Item = u8>, depth: usize, output: u32) -> Result<usize, Error> {
        let first = self.slots.len();
        self.add_node(BRANCH | first as u32, 0, depth, output)?;
        for label in [0].into_iter().chain(labels) {
            fallible::push(&mut self.slots, 0)?;
            fallible::push(&mut self.slot_labels, label)?;
        }
        let labels = &self.slot_labels[first + 1..];
        self.slots[first] = (self.tables.len() << CHILDREN_BITS | labels.len()) as u32;
        if labels.len() > SEARCHED_CHILDREN {
            let mut table = [0; 256];
            labels.iter().enumerate().for_each(|(index, &label)| table[usize::from(label)] = index as u8);
            fallible::push(&mut self.tables, table)?;
        }
        Ok(first + 1)
    }

    #[inline(always)]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline(always)]
    pub fn child(&self, node: u32, byte: u8) -> Option<u32> {
        steps::take(1);
        if node == ROOT {
            return Some(self.roots[usize::from(byte)]).filter(|&child| child != ROOT);
        }
        let next = self.node(node).next;
        if next & BRANCH == 0 {
            return (next != 0 && self.labels[node as usize] == byte).then_some(node + 1);
        }
        let first = (next & !BRANCH) as usize + 1;
        let (table, children) = (self.slots[first - 1] >> CHILDREN_BITS, self.children(first));
        let index = if children > SEARCHED_CHILDREN {
            let index = usize::from(self.tables[table as usize][usize::from(byte)]);
            if self.slot_labels[first + index] == byte { index } else { children }
        } else {
            let equal = |at: usize| Word::read(&self.slot_labels[at..]).xor(Word::splat(byte)).zeros();
            let later = if children > Word::LANES { equal(first + Word::LANES) << Word::LANES } else { 0 };
            (equal(first) | later).trailing_zeros() as usize
        };
        (index < children).then(|| self.slots[first + index])
    }

    #[inline(always)]
    fn children(&self, first_slot: usize) -> usize {
        self.slots[first_slot - 1] as usize % (1 << CHILDREN_BITS)
    }

    /// The edges out of a node.
    #[inline(always)]
    pub fn edges(&self, parent: u32) -> impl Iterator<Item = Edge> {
        let next = self.node(parent).next;
        let first = (next & !BRANCH) as usize + 1;
        let count = if next & BRANCH == 0 { usize::from(next != 0) } else { self.children(first) };
        (first..first + count).map(move |slot| match next & BRANCH {
            0 => Edge { parent, child: parent + 1, label: self.labels[parent as usize] },
            _ => Edge { parent, child: self.slots[slot], label: self.slot_labels[slot] },
        })
    }

    /// Every edge, the shallowest first. Failure links are made in this order, because each leads to a shallower node.
    pub fn breadth_first(&self) -> Result<Vec<Edge>, Error> {
        let mut edges = fallible::with_capacity(self.nodes.len() - 1)?;
        self.edges(ROOT).for_each(|edge| edges.push(edge));
        for index in 0..self.nodes.len() - 1 {
            self.edges(edges[index].child).for_each(|edge| edges.push(edge));
        }
        Ok(edges)
    }

    /// Lets `Node::path_len` reach as far as the next node that `stops` a comparison.
    pub fn join_paths(&mut self, stops: impl Fn(&Node) -> bool) {
        let mut beyond = 0;
        for node in self.nodes.iter_mut().rev() {
            if node.path_len() > 0 {
                node.next = 1 + beyond;
            }
            beyond = if stops(node) { 0 } else { node.path_len() as u32 };
        }
    }

    /// How many bytes it has allocated.
    pub fn memory(&self) -> usize {
        size_of_val(&*self.nodes) + self.labels.len() + 5 * self.slot_labels.len() + size_of_val(&*self.tables)
    }
}
