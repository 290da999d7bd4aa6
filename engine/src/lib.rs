//! Knuth-Morris-Pratt search with a vector filter in front. `search.rs` is the place to start reading.
//!
//! This crate is internal: the C ABI is the only stable interface.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

pub mod buffer;
pub mod case;
#[allow(unsafe_code)]
pub mod cstr;
mod filter;
mod glance;
#[allow(unsafe_code)]
mod list;
pub mod matches;
pub mod pattern;
mod periods;
mod search;
#[allow(unsafe_code)]
mod simd;
mod steps;
pub mod stream;
pub mod table;
#[cfg(test)]
mod tests;

pub use simd::backend::Backend;

/// Tells the compiler to lay the path that calls this out of the way.
#[cold]
#[inline]
pub fn rarely<T>(value: T) -> T {
    value
}
