#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod gif;
pub mod pdf;
pub mod tiff;
pub mod v42bis;
pub mod z;

mod buffered;
mod codes;

#[cfg(feature = "tokio")]
pub use presskit_core::io::{AsyncReader, AsyncWriter};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limit, Limits, Progress, Result, Status, Strict,
};

use alloc::vec::Vec;

/// All that `codec` makes of `input`.
fn whole(mut codec: impl Incremental, input: &[u8]) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    codec.process_all(input, &mut output).map(|_| output)
}
