#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod crc;
mod decode;
mod encode;
mod format;
mod jobs;

pub use decode::Decoder;
pub use encode::{Bzip2Options, Encoder};
#[cfg(feature = "tokio")]
pub use presskit_core::io::{AsyncReader, AsyncWriter};
pub use presskit_core::setting::Number;
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limit, Limits, Progress, Result, Status, Strict, Threads,
};

use alloc::vec::Vec;

/// Compresses `input` as one stream.
pub fn compress(input: &[u8], options: Bzip2Options) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    Encoder::new(options)?.process_all(input, &mut output)?;
    Ok(output)
}

/// Decompresses every stream in `input`. Other bytes after them are an error; a [`Decoder`] keeps the
/// data and leaves them alone.
pub fn decompress(input: &[u8], limits: Limits) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    let consumed = Decoder::new(limits).process_all(input, &mut output)?;
    if consumed < input.len() {
        return Err(Error::corrupt("other bytes follow the last bzip2 stream").at(consumed as u64));
    }
    Ok(output)
}

/// Decompresses as it is read, and fails if anything but zeros follows the stream.
#[cfg(feature = "std")]
pub type DecodeReader<R, C = Decoder> = presskit_core::io::DecodeReader<R, C>;

/// Decompresses what is written to it, and fails if anything but zeros follows the stream.
#[cfg(feature = "std")]
pub type DecodeWriter<W, C = Decoder> = presskit_core::io::DecodeWriter<W, C>;

/// Compresses as it is read.
#[cfg(feature = "std")]
pub type EncodeReader<R, C = Encoder> = presskit_core::io::EncodeReader<R, C>;

/// Compresses what is written to it.
#[cfg(feature = "std")]
pub type EncodeWriter<W, C = Encoder> = presskit_core::io::EncodeWriter<W, C>;

/// Decompresses a stream that is embedded in other data, and leaves what follows it unread.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// Another name for [`EncodeWriter`].
#[cfg(feature = "std")]
pub type Writer<W> = presskit_core::io::Writer<W, Encoder>;
