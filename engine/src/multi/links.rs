//! KMP's failure function on a trie, for the two kinds of match.

use alloc::vec::Vec;

use super::trie::{Edge, NONE, ROOT, Trie};
use crate::error::Error;
use crate::{fallible, steps};

/// Where the child of `edge` fails to: the parent's failure links are followed until one has the edge's label.
/// `passed` is told of each node that does not.
#[inline(always)]
fn failure(trie: &Trie, edge: Edge, mut passed: impl FnMut(u32)) -> u32 {
    if edge.parent == ROOT {
        return ROOT;
    }
    let mut node = trie.node(edge.parent).fail;
    loop {
        match trie.child(node, edge.label) {
            Some(child) => return child,
            None if node == ROOT => return ROOT,
            None => passed(node),
        }
        node = trie.node(node).fail;
    }
}

/// Aho-Corasick's links, which find every match. A node fails to its longest proper suffix that is in the trie.
///
/// A node's output becomes the longest needle that is a suffix of it. Returns, for each needle, the next shorter one.
pub fn link_overlapping(trie: &mut Trie, edges: &[Edge], needles: usize) -> Result<Vec<u32>, Error> {
    let mut shorter = fallible::filled(NONE, needles)?;
    for &edge in edges {
        let fail = failure(trie, edge, |_| ());
        let (suffix, node) = (*trie.node(fail), &mut trie.nodes[edge.child as usize]);
        (node.fail, node.count) = (fail, suffix.count + u32::from(node.output != NONE));
        match shorter.get_mut(node.output as usize) {
            Some(shorter) => *shorter = suffix.output,
            None => node.output = suffix.output,
        }
    }
    trie.join_paths(|node| node.count > 0);
    Ok(shorter)
}

/// A match within a node's string.
#[derive(Clone, Copy, Default)]
pub struct Pop {
    pub offset: u32,
    pub needle: u32,
}

/// Links that find leftmost-longest matches, and never read back (LinMaxMatch: Song and others, "Fast WordPiece
/// Tokenization", 2021).
///
/// When a node cannot go on, the front of its string is settled. Its failure pops are the matches in that front, and it
/// fails to the rest. A node's output becomes the place of its first pop in the list that this returns.
pub fn link_leftmost(trie: &mut Trie, edges: &[Edge]) -> Result<Vec<Pop>, Error> {
    // A needle pops itself. Any other node pops what its parent does, and then what each node passed does.
    let mut origins = fallible::filled((ROOT, NONE), trie.nodes.len())?;
    for &edge in edges {
        let (needle, mut count) = (trie.node(edge.child).output, trie.node(edge.parent).count);
        let fail = if needle == NONE { failure(trie, edge, |passed| count += trie.node(passed).count) } else { ROOT };
        let node = &mut trie.nodes[edge.child as usize];
        (node.fail, node.count) = (fail, if needle == NONE { count } else { 1 });
        origins[edge.child as usize] = (edge.parent, needle);
    }

    // Along a path each list extends the last in place, so there is at most one pop for each byte of the needles.
    let mut total = 0;
    trie.nodes[ROOT as usize].output = 0;
    for (index, &(parent, needle)) in origins.iter().enumerate().skip(1) {
        let (parent, node) = (*trie.node(parent), &mut trie.nodes[index]);
        let shares = needle == NONE && (node.count == parent.count || parent.output + parent.count == total);
        node.output = if shares { parent.output } else { total };
        total = total.max(node.output + node.count);
    }

    let mut pops = fallible::filled(Pop::default(), total as usize)?;
    for &edge in edges {
        let (parent, node, (_, needle)) = (trie.node(edge.parent), trie.node(edge.child), origins[edge.child as usize]);
        if needle != NONE {
            pops[node.output as usize] = Pop { offset: 0, needle };
        } else if node.count > parent.count {
            let mut at = node.output + if node.output == parent.output { parent.count } else { 0 };
            let mut copy = |from: u32| {
                let from = trie.node(from);
                for index in from.output..from.output + from.count {
                    steps::take(1);
                    let pop = pops[index as usize];
                    pops[at as usize] = Pop { offset: pop.offset + parent.depth - from.depth, ..pop };
                    at += 1;
                }
            };
            if node.output != parent.output {
                copy(edge.parent);
            }
            failure(trie, edge, copy);
        }
    }
    trie.join_paths(|_| false);
    Ok(pops)
}
