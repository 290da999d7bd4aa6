//! Sets of needles. The search is a pipeline, and each folder is a stage of it:
//!
//! ```text
//! text -> read -> symbols -> filter -> starts -> search -> matches -> calls
//! ```
//!
//! Start with `search/mod.rs`. `build/` writes a set as one block of bytes, its image, which the stages read in place.

mod api;
mod build;
mod calls;
mod filter;
mod image;
mod options;
mod read;
mod search;
mod set;
mod tuning;

#[cfg(feature = "std")]
pub use api::MaskingWriter;
pub use api::{BuildError, Multi, MultiBuilder, MultiIter, Scanner, Splitter};
#[cfg(test)]
pub use build::read_whole;
pub use calls::{Piece, ScanState, SplitState, Tally};
pub use image::saved::{Listing, MAX_NEEDLE_BYTES, MAX_PAIRS, Saved};
pub use options::MultiOptions;
pub use search::Match;
pub use set::Set;
pub use tuning::{FilterKind, Tuning};
