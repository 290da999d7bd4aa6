//! The Rust API of sets.

mod builder;
mod iter;
mod multi;
mod streams;

pub use builder::{BuildError, MultiBuilder};
pub use iter::MultiIter;
pub use multi::Multi;
pub use streams::{Scanner, Splitter};
