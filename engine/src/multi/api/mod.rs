//! The Rust API of sets.

mod builder;
mod iter;
mod multi;
mod replace;
mod streams;
#[cfg(feature = "std")]
mod writer;

pub use builder::{BuildError, MultiBuilder};
pub use iter::MultiIter;
pub use multi::Multi;
pub use streams::{Scanner, Splitter};
#[cfg(feature = "std")]
pub use writer::MaskingWriter;
