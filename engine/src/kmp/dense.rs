//! The trie and its failure links as one table, in which every byte takes one lookup.

use alloc::vec::Vec;

use super::trie::{Edge, ROOT, Trie};
use crate::error::Error;
use crate::{fallible, steps};

/// Each lookup waits for the last. So this many walks, over as many parts of a block, take turns.
pub const WALKS: usize = 8;

pub struct Dense {
    /// Bytes that no needle tells apart share a class.
    classes: [u8; 256],
    class_count: usize,
    /// A row for each node.
    next: Vec<u16>,
    marks: Vec<Mark>,
    /// A bit for each node whose `output_depth` is not 0. These fit in the first cache, where the marks may not.
    outputs: Vec<u64>,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    depth: u16,
    /// One more than the depth, if the node or one that it fails to has an output; or else 0.
    output_depth: u16,
}

impl Dense {
    /// `None` if it would take more than `max_bytes`. The trie must have its links.
    pub fn new(trie: &Trie, edges: &[Edge], ignore_case: bool, max_bytes: usize) -> Result<Option<Self>, Error> {
        let nodes = trie.nodes.len();
        if nodes > u16::MAX.into() {
            return Ok(None);
        }
        let mut used = [false; 256];
        edges.iter().for_each(|edge| used[usize::from(edge.label)] = true);
        let (mut classes, mut class_count) = ([0; 256], usize::from(used.contains(&false)));
        for byte in (0..=u8::MAX).filter(|&byte| used[usize::from(byte)]) {
            for byte in [byte, if ignore_case { byte.to_ascii_uppercase() } else { byte }] {
                classes[usize::from(byte)] = class_count as u8;
            }
            class_count += 1;
        }
        if nodes * (class_count * size_of::<u16>() + size_of::<Mark>() + 1) > max_bytes {
            return Ok(None);
        }

        let (mut next, mut marks) =
            (fallible::filled(0, nodes * class_count)?, fallible::filled(Mark::default(), nodes)?);
        let mut outputs = fallible::filled(0, nodes.div_ceil(64))?;
        for node in [ROOT].into_iter().chain(edges.iter().map(|edge| edge.child)) {
            let (row, fail) = (node as usize * class_count, trie.node(node).fail as usize);
            next.copy_within(fail * class_count..(fail + 1) * class_count, row);
            for edge in trie.edges(node) {
                next[row + usize::from(classes[usize::from(edge.label)])] = edge.child as u16;
            }
            let (depth, has_output) =
                (trie.node(node).depth as u16, trie.node(node).count > 0 || marks[fail].output_depth > 0);
            marks[node as usize] = Mark { depth, output_depth: if has_output { depth + 1 } else { 0 } };
            outputs[node as usize / 64] |= u64::from(has_output) << (node % 64);
        }
        Ok(Some(Self { classes, class_count, next, marks, outputs }))
    }

    #[inline(always)]
    pub fn step(&self, node: u16, byte: u8) -> u16 {
        steps::take(1);
        self.next[usize::from(node) * self.class_count + usize::from(self.classes[usize::from(byte)])]
    }

    /// Whether going from one node to the next may report a match.
    #[inline(always)]
    pub fn reports<const OVERLAPPING: bool>(&self, from: u16, to: u16) -> bool {
        if OVERLAPPING {
            self.outputs[usize::from(to / 64)] >> (to % 64) & 1 != 0
        } else {
            self.marks[usize::from(to)].depth < self.marks[usize::from(from)].output_depth
        }
    }

    /// A bit for each of up to 64 nodes that `reports`, given the one before them. A branch on each would be
    /// mispredicted.
    #[inline(always)]
    pub fn reporting<const OVERLAPPING: bool>(&self, mut from: u16, nodes: &[u16]) -> u64 {
        let mut flags = [0; 64];
        for (flag, &to) in flags.iter_mut().zip(nodes) {
            *flag = u8::from(self.reports::<OVERLAPPING>(core::mem::replace(&mut from, to), to));
        }
        // The product gathers the low bits of a word's bytes in its top byte.
        let gather = |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks().0.iter().rev().fold(0, |later, word| later << 8 | gather(word))
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.next)
    }

    /// Logs the node after each byte of a block, given the node before it.
    #[inline(never)]
    pub fn walk<const PART: usize>(&self, node: u16, block: &[[u8; PART]; WALKS], log: &mut [[u16; PART]; WALKS]) {
        // Only the first walk knows its start. The others guess the same, which is right where the text is periodic.
        let (mut nodes, next, class_count) = ([usize::from(node); WALKS], &self.next[..], self.class_count);
        for at in 0..PART {
            for walk in 0..WALKS {
                steps::take(1);
                nodes[walk] =
                    next[nodes[walk] * class_count + usize::from(self.classes[usize::from(block[walk][at])])].into();
                log[walk][at] = nodes[walk] as u16;
            }
        }
        // A wrong guess is soon forgotten. Go on from the true node until it meets the log.
        for walk in 1..WALKS {
            let mut node = log[walk - 1][PART - 1];
            for (&byte, logged) in block[walk].iter().zip(&mut log[walk]) {
                node = self.step(node, byte);
                if core::mem::replace(logged, node) == node {
                    break;
                }
            }
        }
    }
}
