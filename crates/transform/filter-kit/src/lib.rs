#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod buffers;
pub mod chunk;
pub mod lines;
pub mod measure;

mod filter;

pub use buffers::Buffers;
pub use chunk::Chunk;
pub use filter::{Decode, Entry, Filter, Fitted, MAX_PIECE, Span, Verdict};
pub use presskit_core::{Error, ErrorKind, Limit, Result};
