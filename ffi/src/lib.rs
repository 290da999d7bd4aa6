//! The C ABI. It checks arguments and turns pointers into slices; the searching is in `kmpx_engine`.
//!
//! The doc comments become include/kmpx.h, so they speak to C programmers. What makes each call safe is stated once,
//! at the top of that header (see cbindgen.toml).

#![no_std]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

// The order here is the order of the header.
mod arguments;
mod codes;
mod table;

mod search;

mod stand_ins;

mod pattern;

mod stream;

mod library;

pub use {codes::*, library::*, pattern::*, search::*, stand_ins::*, stream::*, table::*};
