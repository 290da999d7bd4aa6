//! Knuth-Morris-Pratt itself, with no filter. Start with `textbook.rs`.

pub mod periods;
pub mod table;
pub mod textbook;
