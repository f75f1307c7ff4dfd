#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod dcl;
pub mod zip;

mod code;
mod explode;
mod implode;
mod parser;

#[cfg(feature = "tokio")]
pub use presskit_core::io::{AsyncReader, AsyncWriter};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limit, Limits, Progress, Result, Status, Strict,
};

presskit_core::forward_incremental!(dcl::Encoder, dcl::Decoder, zip::Encoder, zip::Decoder);
