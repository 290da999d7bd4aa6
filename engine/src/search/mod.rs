//! The search for one needle. Start with `searcher.rs`.

pub mod account;
pub mod fast_path;
#[allow(unsafe_code)]
pub mod matches;
pub mod one_shot;
pub mod plan;
pub mod searcher;
pub mod tuning;
