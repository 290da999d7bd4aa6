//! Knuth-Morris-Pratt substring search: vectorised on ordinary input, linear on every input, and resumable in 16 bytes.
//!
//! | To | Use |
//! |---|---|
//! | search once | [`find`], [`rfind`], [`count`], and the same on [`Options`] |
//! | search many times, or list the matches | [`Pattern`] |
//! | search input that comes in chunks | [`Stream`] |
//! | search for many needles, for whole words, or ignoring Unicode case | [`Multi`], and in chunks [`Scanner`] and [`Splitter`] |
//! | get the failure function | [`table`] |
//!
//! Needles may be made of `u8`, `u16` or `u32`, and offsets count those units. Matches may overlap by default.
//!
//! ```
//! assert_eq!(kmpx::find(b"a needle in a haystack", b"needle"), Some(2));
//! ```
//!
//! The crate is `no_std` and needs `alloc`. Its `std` feature adds `MaskingWriter` and `Splitter::filter`.
//! No input makes it panic. A failed allocation is an [`Error`] wherever a call returns a `Result`.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]
#![cfg_attr(not(feature = "internals"), warn(missing_docs), allow(dead_code, unused_imports))]

extern crate alloc;
#[cfg(all(feature = "std", not(test)))]
extern crate std;

#[allow(unsafe_code)]
mod arch;
// WebAssembly in a browser has no C library, and so no C strings.
#[cfg(all(feature = "internals", not(target_os = "unknown")))]
#[allow(unsafe_code)]
mod cstr;
mod error;
#[allow(unsafe_code)]
mod fallible;
mod functions;
mod kmp;
#[allow(unsafe_code)]
mod list;
mod multi;
mod options;
mod single;
mod steps;
mod stream;
#[cfg(test)]
mod tests;
#[allow(unsafe_code)]
mod text;

pub use error::Error;
pub use functions::{count, find, rfind, table};
pub use kmp::table::TableKind;
#[cfg(feature = "std")]
pub use multi::MaskingWriter;
pub use multi::{BuildError, Match, Multi, MultiBuilder, MultiIter, MultiOptions, Piece, Scanner, Splitter};
pub use options::Options;
pub use single::pattern::{FindIter, Pattern, RFindIter};
pub use stream::Stream;
pub use text::Unit;

/// What kmpx's own C ABI, drop-in and Python module need beyond the above. It may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::arch::prefetch::line as prefetch;
    pub use crate::arch::{Backend, rarely};
    #[cfg(not(target_os = "unknown"))]
    pub use crate::cstr::{memmem, memmem_unbounded, strnstr, strstr, wchar_t, wcsstr};
    pub use crate::kmp::table::fill as fill_table;
    pub use crate::multi::{
        FilterKind, Listing, MAX_NEEDLE_BYTES, MAX_PAIRS, Saved, ScanState, Set, SplitState, Tally, Tuning,
    };
    pub use crate::single::matches::Matches;
    pub use crate::single::one_shot::{count, find, rfind};
    pub use crate::single::pattern::{Compiled, Owned};
    #[cfg(feature = "count-steps")]
    pub use crate::steps::BUDGET;
    pub use crate::stream::advance;
    pub use crate::text::convert::{convert, folded_width, for_each_unit};
    pub use crate::text::offsets::{Counting, Offsets};
    pub use crate::text::{Case, Width};
}
