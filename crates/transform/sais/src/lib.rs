#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod buckets;
mod dictionary;
mod induce;
mod level;
mod lms;
mod names;
mod sorter;
mod symbol;
mod ties;

pub use presskit_core::{Error, ErrorKind, Result};
pub use sorter::{MAX_LEN, Sorter, suffix_array};

/// The top bit of an entry of the array, which no position needs. Each phase gives it a meaning.
const FLAG: u32 = 1 << 31;
