//! What presskit's own tests and benchmarks share. It is never published.
//!
//! Whatever is missing (a corpus, a tool) is a panic that says how to get it: nothing here skips.

pub mod data;
pub mod duel;
pub mod heap;
pub mod intervals;
pub mod models;
pub mod streams;
pub mod tool;
