#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod deflate64;
pub mod gzip;
pub mod raw;
pub mod zlib;

mod alphabet;
mod decoder;
mod deflate;
mod encoder;
mod halt;
mod inflate;
mod options;

pub use options::DeflateOptions;
#[cfg(feature = "tokio")]
pub use presskit_core::io::{AsyncReader, AsyncWriter};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limit, Limits, Progress, Result, Status, Strict, Threads,
};
