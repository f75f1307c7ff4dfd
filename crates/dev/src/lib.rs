//! What presskit's own tests and benchmarks share. It is never published.
//!
//! When a corpus or a program is missing, these functions panic with a message that says how to get it.
//! No test is ever skipped silently.

pub mod data;
#[cfg(feature = "checks")]
pub mod duel;
pub mod frozen;
pub mod heap;
#[cfg(feature = "checks")]
pub mod intervals;
#[cfg(feature = "checks")]
pub mod models;
#[cfg(feature = "checks")]
pub mod notes;
pub mod processors;
pub mod shapes;
#[cfg(feature = "checks")]
pub mod streams;
pub mod synthetic;
pub mod tool;

/// The examples in the manual are tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/adding-an-algorithm.md")]
#[doc = include_str!("../../../docs/dictionaries.md")]
#[doc = include_str!("../../../docs/streams.md")]
struct Manual;
