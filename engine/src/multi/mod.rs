//! Sets of needles. Aho-Corasick is KMP's failure function on a trie, so the search has the same three parts: a filter,
//! KMP, and a floor. Start with `automaton.rs`, and then `searcher.rs`.
//!
//! `build/` writes a set as one block of bytes, its image. Everything else reads that block in place. A loaded image
//! may have been edited, so every number that is read from one is clamped before it is used.

mod api;
mod automaton;
mod build;
mod chunks;
mod filter;
mod floor;
mod image;
mod matches;
mod options;
mod pieces;
mod reader;
mod replace;
mod rows;
mod searcher;
#[allow(unsafe_code)]
mod set;
mod states;
mod streams;
mod tuning;
mod unfold;
mod walk;
mod whole;

pub use api::{Multi, MultiIter};
pub use image::saved::MAX_NEEDLE_BYTES;
pub use matches::Match;
pub use options::MultiOptions;
pub use pieces::Piece;
pub use set::Set;
pub use states::{ScanState, SplitState};
pub use streams::{Scanner, Splitter};
