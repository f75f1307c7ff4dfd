#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod gzip;
pub mod raw;
pub mod zlib;

mod alphabet;
mod deflate;
mod inflate;
mod options;
mod pack;
mod sink;
mod unpack;

pub use options::DeflateOptions;
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status, Threads,
};
