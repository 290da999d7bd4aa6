//! The C ABI: libkmpx.so and libkmpx.a. It checks arguments and turns pointers into slices; the engine searches.
//!
//! The doc comments become include/kmpx.h, so they speak to C programmers. What makes each call safe is stated once,
//! at the top of that header (see cbindgen.toml).

// Release builds abort on panic and leave std out, so that they need only libc.
#![cfg_attr(panic = "abort", no_std)]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

extern crate alloc;

// The order here is the order of the header. cbindgen would copy the allocator's declarations of libc into it.
/// cbindgen:ignore
mod allocator;
mod arguments;
mod codes;
#[cfg(panic = "abort")]
mod runtime;
mod table;

mod search;

mod stand_ins;

mod pattern;

mod stream;

mod wide;

mod multi;
mod multi_search;

mod multi_stream;

mod library;
