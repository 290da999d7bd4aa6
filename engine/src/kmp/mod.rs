//! Knuth-Morris-Pratt itself, with no filter. Start with `textbook.rs`.

pub mod dense;
pub mod links;
pub mod periods;
pub mod table;
pub mod textbook;
mod transitions;
pub mod trie;
