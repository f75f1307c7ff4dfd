#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod buckets;
mod hashing;
mod index;
mod induce;
mod lcp;
mod level;
mod lms;
mod naming;
mod parallel;
mod search;
mod sorter;
mod symbol;
mod ties;

pub use index::SuffixArray;
pub use presskit_core::{Error, ErrorKind, Limit, Result, Threads};
pub use sorter::{MAX_LEN, Sorter, suffix_array};
pub use symbol::Symbol;

/// The top bit of an entry of the suffix array. Positions are below 2³¹, so each phase can use it as a
/// mark of its own.
const FLAG: u32 = 1 << 31;
