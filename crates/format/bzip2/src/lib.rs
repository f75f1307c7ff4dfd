#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod crc;
mod decode;
mod encode;
mod format;
mod jobs;
#[cfg(feature = "std")]
mod pool;

pub use decode::Decoder;
pub use encode::{Bzip2Options, Encoder};
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status, Threads,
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

/// Decompresses as it is read. Make one with `Reader::new(source, Decoder::new(limits))`.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// Compresses what is written to it. Make one with `Writer::new(sink, Encoder::new(options)?)`.
#[cfg(feature = "std")]
pub type Writer<W> = presskit_core::io::Writer<W, Encoder>;
