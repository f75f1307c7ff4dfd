#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod sqlite;

pub use presskit_filter_kit::{
    Buffers, Chunk, Error, ErrorKind, Filter, Limit, Result, Span, Verdict,
};
pub use sqlite::Sqlite;
