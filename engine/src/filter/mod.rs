//! The filters. Each proposes starts that are worth comparing, and never passes over a match. None reports one, and
//! none decides when it should be used: `search` and `multi` do that.

pub mod byte_frequencies;
mod candidates;
pub mod continuations;
mod front;
pub mod grams;
pub mod head;
pub mod marks;
pub mod pair_scan;
mod passed;
pub mod prefix_probes;
mod probe;
pub mod sample;
pub mod sampler;
mod scan;
pub mod short_scan;
pub mod shuffle;
pub mod windows;

pub use candidates::Candidates;
pub use front::{FLOOR_LEN, FULLY_PROBED};
pub use head::{HEAD_LEN, Head};
pub use passed::Passed;
pub use probe::{Probe, ProbeVectors, Probes, RANKED, Ranked, WithinNeedle};
pub use scan::Scan;
