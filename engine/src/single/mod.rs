//! The search for one needle. Start with `searcher.rs`, which has the loop.
//!
//! Most calls end before they need it. `one_shot.rs` and `hinted.rs` first try the short scan, which has no set-up.

pub mod budget;
mod candidates;
#[allow(unsafe_code)]
pub mod floor;
#[allow(unsafe_code)]
pub mod grams;
#[allow(unsafe_code)]
pub mod head;
pub mod hinted;
pub mod hints;
#[allow(unsafe_code)]
pub mod long_scan;
#[allow(unsafe_code)]
pub mod matches;
pub mod one_shot;
#[allow(unsafe_code)]
mod pair_scan;
pub mod passed;
pub mod pattern;
mod plan;
#[allow(unsafe_code)]
pub mod probe_list;
#[allow(unsafe_code)]
pub mod probes;
pub mod rarity;
pub mod report;
mod room;
mod sample;
pub mod searcher;
#[allow(unsafe_code)]
pub mod short_scan;
pub mod tuning;
