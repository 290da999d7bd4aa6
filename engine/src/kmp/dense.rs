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
    /// Whether a node, or one that it fails to, has an output.
    outputs: Vec<bool>,
}

impl Dense {
    /// `None` if it would take more than `max_bytes`. The trie must have its links.
    pub fn new(trie: &Trie, edges: &[Edge], ignore_case: bool, max_bytes: usize) -> Result<Option<Self>, Error> {
        let nodes = trie.nodes.len();
        if nodes > 1 << u16::BITS {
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
        if nodes * (class_count * size_of::<u16>() + 1) > max_bytes {
            return Ok(None);
        }

        let (mut next, mut outputs) = (fallible::filled(0, nodes * class_count)?, fallible::filled(false, nodes)?);
        for node in [ROOT].into_iter().chain(edges.iter().map(|edge| edge.child)) {
            let (row, fail) = (node as usize * class_count, trie.node(node).fail as usize);
            next.copy_within(fail * class_count..(fail + 1) * class_count, row);
            for edge in trie.edges(node) {
                next[row + usize::from(classes[usize::from(edge.label)])] = edge.child as u16;
            }
            outputs[node as usize] = trie.node(node).count > 0 || outputs[fail];
        }
        Ok(Some(Self { classes, class_count, next, outputs }))
    }

    #[inline(always)]
    pub fn step(&self, node: u16, byte: u8) -> u16 {
        steps::take(1);
        self.next[usize::from(node) * self.class_count + usize::from(self.classes[usize::from(byte)])]
    }

    #[inline(always)]
    pub fn has_output(&self, node: u16) -> bool {
        self.outputs[usize::from(node)]
    }

    /// A bit for each of up to 64 nodes that `has_output`. A branch on each would be mispredicted.
    #[inline(always)]
    pub fn outputs_among(&self, nodes: &[u16]) -> u64 {
        let (eights, rest) = nodes.as_chunks::<8>();
        let bits = |bits: u64, nodes: &[u16]| nodes.iter().rev().fold(bits, |bits, &node| 2 * bits + u64::from(self.has_output(node)));
        eights.iter().rev().fold(bits(0, rest), |later, eight| later << 8 | bits(0, eight))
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
                nodes[walk] = next[nodes[walk] * class_count + usize::from(self.classes[usize::from(block[walk][at])])].into();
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
