//! Builds the trie, its failure links and its outputs in one pass, a level at a time.
//!
//! A node owns the needles that begin with its string. Sorting those by their next class gives its children. A child's
//! link and outputs depend only on shallower nodes, which are complete.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::slots::{Slots, label_of_empty};
use super::symbols::{Spelling, Word};
use crate::arch::prefetch;
use crate::error::Error;
use crate::list::List;
use crate::multi::automaton::{LEAF_BASE, ROOT, node, output};
use crate::multi::image::records::Draft;
use crate::text::Width;
use crate::{fallible, steps};

/// More words than this are sorted by counting.
const FEW_WORDS: usize = 40;
/// How many parents ahead the builder fetches memory.
const PREFETCH_AHEAD: usize = 4;

/// What else the pass has learned.
pub struct Trie {
    /// Just past the last node.
    pub nodes: usize,
    /// For each needle, the next that is equal to it, or 0. It is empty if all differ.
    pub next_equal: Vec<u32>,
    /// With overlaps, the most nodes with outputs on one path from the root.
    pub most_waiting: usize,
}

/// A node whose children have yet to be made.
struct Parent {
    node: u32,
    words: Range<u32>,
    /// How many nodes on its path from the root have outputs.
    waiting: u32,
}

#[derive(Clone, Copy)]
struct Child {
    label: u8,
    fail: u32,
    /// Its words run from `first` to `end`. Those before `longer` end at it.
    first: u32,
    longer: u32,
    end: u32,
}

struct Builder<'a> {
    nodes: Draft<'a, { node::FIELDS }>,
    outputs: Vec<[u32; output::FIELDS]>,
    slots: Slots,
    spelling: Spelling,
    scratch: Vec<Word>,
    roots: u32,
    overlapping: bool,
    trie: Trie,
}

/// Adds the nodes and the outputs to an image.
pub fn build(image: &mut Vec<u8>, spelling: Spelling, width: Width, overlapping: bool) -> Result<Trie, Error> {
    let (nodes, slots, roots) = (Draft::new(image)?, Slots::new(width.bytes()), width.bytes() as u32);
    let (outputs, trie) = (fallible::filled([0; _], 1)?, Trie { nodes: 0, next_equal: Vec::new(), most_waiting: 0 });
    let mut builder = Builder { nodes, outputs, slots, spelling, scratch: Vec::new(), roots, overlapping, trie };
    builder.make_room(roots as usize)?;
    for root in 0..roots {
        builder.nodes.set(root, node::DEPTH, root);
        builder.nodes.set(root, node::FAIL, root);
    }

    // The parents in the queue own different words, so it never grows.
    let mut queue = VecDeque::from(fallible::with_capacity(builder.spelling.words.len())?);
    if let count @ 1.. = builder.spelling.words.len() as u32 {
        builder.add_children(Parent { node: ROOT, words: 0..count, waiting: 0 }, &mut queue)?;
    }
    // Only the root sorts all the words.
    builder.scratch = Vec::new();
    while let Some(parent) = queue.pop_front() {
        builder.prefetch_links(&queue);
        builder.add_children(parent, &mut queue)?;
    }

    let Builder { nodes, outputs, slots, trie, .. } = { builder };
    drop(queue);
    nodes.finish()?;
    let mut records = Draft::new(image)?;
    outputs.into_iter().try_for_each(|output| records.push(output))?;
    records.finish()?;
    Ok(Trie { nodes: slots.end, ..trie })
}

impl Builder<'_> {
    /// Adds empty slots, so that every class leads from a base to some slot.
    #[inline(always)]
    fn make_room(&mut self, base: usize) -> Result<(), Error> {
        for slot in self.nodes.len()..base + self.spelling.alphabet.len + 1 {
            self.nodes.push([label_of_empty(slot), 2 * LEAF_BASE, ROOT, 0, 0])?;
        }
        Ok(())
    }

    /// In a large trie, `follow` would wait for memory twice: for the node that a parent fails to, and for its child.
    #[inline(always)]
    fn prefetch_links(&self, queue: &VecDeque<Parent>) {
        if let (Some(near), Some(far)) = (queue.get(PREFETCH_AHEAD), queue.get(2 * PREFETCH_AHEAD)) {
            self.nodes.prefetch(self.nodes.get(far.node, node::FAIL));
            let label = self.spelling.classes[self.spelling.words[near.words.start as usize].at as usize];
            let base = self.nodes.get(self.nodes.get(near.node, node::FAIL), node::BASE) / 2;
            self.nodes.prefetch(base + u32::from(label));
        }
    }

    fn add_children(&mut self, parent: Parent, queue: &mut VecDeque<Parent>) -> Result<(), Error> {
        let (mut children, Range { start: mut at, end }) = (List::<Child, 256>::new(), parent.words.clone());
        self.sort(at as usize..end as usize)?;
        while at < end {
            let Spelling { classes, words, .. } = &mut self.spelling;
            let label = classes[words[at as usize].at as usize];
            let (first, mut longer) = (at, at);
            while at < end && classes[words[at as usize].at as usize] == label {
                steps::take(1);
                // The words of a level lie all over the needles.
                prefetch::line(
                    classes.as_ptr().wrapping_add(words.get(at as usize + 16).map_or(0, |word| word.at as usize)),
                );
                let word = &mut words[at as usize];
                (word.at, at) = (word.at + 1, at + 1);
                longer += u32::from(word.at == word.end);
            }
            // Without overlaps, a needle settles all of its string.
            let fail = if longer > first && !self.overlapping { ROOT } else { self.follow(parent.node, label).1 };
            children.push(Child { label, fail, first, longer, end: at });
        }

        // Each child lies after the node that it fails to.
        let least = children.iter().map(|child| (child.fail as usize + 1).saturating_sub(child.label.into())).max();
        let base = self.slots.place(children.iter().map(|child| child.label), least.unwrap_or(0))?;
        self.make_room(base)?;
        self.nodes.set(parent.node, node::BASE, 2 * base as u32 + self.nodes.get(parent.node, node::BASE) % 2);
        for child in children.iter() {
            let node = base as u32 + u32::from(child.label);
            let waiting = parent.waiting + u32::from(self.add_node(node, child, parent.node)? && self.overlapping);
            self.trie.most_waiting = self.trie.most_waiting.max(waiting as usize);
            if child.longer < child.end {
                queue.push_back(Parent { node, words: child.longer..child.end, waiting });
            }
        }
        Ok(())
    }

    /// KMP's step from the node that a parent fails to. Returns the node whose child it took, and that child.
    #[inline(always)]
    fn follow(&self, parent: u32, label: u8) -> (u32, u32) {
        let mut node = parent;
        while node >= self.roots {
            steps::take(1);
            node = self.nodes.get(node, node::FAIL);
            let child = self.nodes.get(node, node::BASE) / 2 + u32::from(label);
            if self.nodes.get(child, node::LABEL) == label.into() {
                return (node, child);
            }
        }
        (node, (node + 1) & (self.roots - 1))
    }

    /// Says whether it has an output.
    #[inline(always)]
    fn add_node(&mut self, node: u32, child: &Child, parent: u32) -> Result<bool, Error> {
        let depth = self.nodes.get(parent, node::DEPTH) + u32::from(self.spelling.alphabet.edge != child.label.into());
        let suffix = self.nodes.get(child.fail, node::OUTPUT);
        let output = match self.link_equals(child.first as usize..child.longer as usize)? {
            Some(needle) if self.overlapping => {
                self.add_output([needle, depth, suffix, self.outputs[suffix as usize][output::COUNT] + 1, 0, 0])?
            }
            None if self.overlapping => suffix,
            Some(needle) => self.add_pop(0, needle, depth, 0)?,
            None => self.add_pops(parent, child.label)?,
        };
        let has_matched = output != 0 || self.nodes.get(child.fail, node::BASE) % 2 == 1;
        let record = [child.label.into(), 2 * LEAF_BASE + u32::from(has_matched), child.fail, output, depth];
        record.into_iter().enumerate().for_each(|(field, value)| self.nodes.set(node, field, value));
        Ok(output != 0)
    }

    fn add_output(&mut self, output: [u32; output::FIELDS]) -> Result<u32, Error> {
        fallible::push(&mut self.outputs, output).map(|()| self.outputs.len() as u32 - 1)
    }

    /// Adds a pop after the last of a list, or begins a list.
    fn add_pop(&mut self, last: u32, needle: u32, len: u32, offset: u32) -> Result<u32, Error> {
        let mut first = self.outputs.len() as u32;
        if last != 0 {
            self.outputs[last as usize][output::NEXT] = first;
            first = self.outputs[last as usize][output::FIRST];
        }
        self.add_output([needle, len, 0, 0, offset, first])
    }

    /// The failure pops of a child that is no needle: its parent's, and then those of each node that its link passes
    /// (LinMaxMatch: Song and others, "Fast WordPiece Tokenization", 2021). Returns the last.
    ///
    /// The first child to add any extends its parent's list in place, and others copy it. So each needle pays for at
    /// most one copy, and there is at most one pop for each byte of the needles.
    fn add_pops(&mut self, parent: u32, label: u8) -> Result<u32, Error> {
        let (mut node, mut last, (stop, _)) =
            (parent, self.nodes.get(parent, node::OUTPUT), self.follow(parent, label));
        while node != stop {
            node = self.nodes.get(node, node::FAIL);
            if node != stop && self.nodes.get(node, node::OUTPUT) != 0 {
                if self.outputs[last as usize][output::NEXT] != 0 {
                    last = self.copy_pops(parent, parent, 0)?;
                }
                last = self.copy_pops(node, parent, last)?;
            }
        }
        Ok(last)
    }

    /// Appends the pops of a node whose string ends the parent's.
    fn copy_pops(&mut self, node: u32, parent: u32, mut last: u32) -> Result<u32, Error> {
        let (shift, end) = (
            self.nodes.get(parent, node::DEPTH) - self.nodes.get(node, node::DEPTH),
            self.nodes.get(node, node::OUTPUT),
        );
        let mut index = self.outputs[end as usize][output::FIRST];
        loop {
            steps::take(1);
            let [needle, len, next, _, offset, _] = self.outputs[index as usize];
            last = self.add_pop(last, needle, len, offset + shift)?;
            if core::mem::replace(&mut index, next) == end {
                return Ok(last);
            }
        }
    }

    /// Chains some equal words together, and returns the first one's needle.
    #[inline(always)]
    fn link_equals(&mut self, equal: Range<usize>) -> Result<Option<u32>, Error> {
        let words = &self.spelling.words;
        if equal.len() > 1 && self.trie.next_equal.is_empty() {
            self.trie.next_equal = fallible::filled(0, words.len())?;
        }
        words[equal.clone()].windows(2).for_each(|pair| self.trie.next_equal[pair[0].needle as usize] = pair[1].needle);
        Ok(words[equal].first().map(|word| word.needle))
    }

    /// Sorts words by their next class, and those that end with it first. It is stable, and takes linear time.
    #[inline(always)]
    fn sort(&mut self, range: Range<usize>) -> Result<(), Error> {
        let (words, classes) = (&mut self.spelling.words[range], &self.spelling.classes);
        let key = |word: &Word| 2 * usize::from(classes[word.at as usize]) + usize::from(word.at + 1 != word.end);
        if words.len() <= FEW_WORDS {
            for end in 1..words.len() {
                let (word, mut place) = (words[end], end);
                while place > 0 && key(&words[place - 1]) > key(&word) {
                    (words[place], place) = (words[place - 1], place - 1);
                }
                words[place] = word;
            }
        } else if !words.is_sorted_by_key(key) {
            self.scratch.clear();
            fallible::extend(&mut self.scratch, words)?;
            let mut places = [0_u32; 2 * 256 + 1];
            words.iter().for_each(|word| places[key(word) + 1] += 1);
            (1..places.len()).for_each(|key| places[key] += places[key - 1]);
            for word in &self.scratch {
                words[places[key(word)] as usize] = *word;
                places[key(word)] += 1;
            }
        }
        Ok(())
    }
}
