//! A text with its direction, a needle with its case and unit, and comparing the two.

mod case;
mod compare;
pub mod convert;
mod directed;
mod lanes;
mod needle;
pub mod normal_form;
pub mod offsets;
pub mod unicode;
#[rustfmt::skip]
mod unicode_tables;
mod unit;
pub mod utf8;

pub use case::Case;
pub use compare::{common_prefix, compare, difference};
pub use directed::{Backward, Direction, Forward, Text};
pub use lanes::{BLOCK, Lanes};
pub use needle::Needle;
pub use unit::{Unit, Width, bytes_of, units_of};
