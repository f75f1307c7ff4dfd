#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod container;
mod format;
mod options;
mod pipeline;
pub mod registry;

pub use container::{Block, Decoder, Encoder, Loss, SeekReader, compress, decompress, recover};
pub use format::Format;
pub use options::{DecodeOptions, EncodeOptions};
pub use pipeline::{Pipeline, parse_size};
pub use presskit_core::io::{Reader, Writer};
pub use presskit_core::{
    Chain, Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status, Threads,
};
