//! The search for one needle. Start with `searcher.rs`.

pub mod account;
pub mod fast_path;
pub mod hinted;
pub mod hints;
#[allow(unsafe_code)]
pub mod matches;
pub mod one_shot;
pub mod plan;
mod review;
mod room;
pub mod searcher;
pub mod tuning;
