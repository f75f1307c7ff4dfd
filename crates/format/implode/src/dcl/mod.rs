//! The format of PKWARE's Data Compression Library, found in MPQ archives and many installers and games.
//!
//! Byte 0 is 0 for raw literals and 1 for coded ones. Byte 1 is the number of low bits in a distance: 4, 5
//! or 6, for a window of 1, 2 or 4 KiB. Tokens follow, packed lowest bit first:
//!
//! | flag | then |
//! |---|---|
//! | 0 | a literal, as eight bits or in a fixed code |
//! | 1 | a length from 2 to 518; the top six bits of the distance less one; its low bits, only two if the length is 2 |
//! | 1 | the length 519, which ends the stream |

mod options;
mod read;
/// `presskit-explain` reads these. They are no part of the public API.
#[doc(hidden)]
pub mod tables;
mod write;

pub use options::{DclOptions, Literals};

use crate::explode::{End, Exploder};
use crate::implode::Imploder;
use crate::parser::Parser;
use crate::{Error, Limits, Result};
use alloc::{format, vec::Vec};
use read::DclReader;
use tables::{END_LENGTH, MIN_MATCH};
use write::DclWriter;

/// Compresses `input` in one call.
pub fn compress(input: &[u8], options: DclOptions) -> Result<Vec<u8>> {
    Encoder::new(options)?.0.compress(input)
}

/// Decompresses `input` in one call. Bytes after the stream are an error; a [`Decoder`] leaves them alone.
pub fn decompress(input: &[u8], limits: Limits) -> Result<Vec<u8>> {
    Decoder::new(limits).0.decompress(input)
}

/// The incremental encoder. The format cannot pad, so a flush holds back the bits of an unfinished byte.
/// No match reaches back over a full flush.
#[derive(Clone, Debug)]
pub struct Encoder(pub(crate) Imploder<DclWriter>);

impl Encoder {
    /// Checks the options.
    pub fn new(DclOptions { level, window, literals }: DclOptions) -> Result<Self> {
        if !DclOptions::WINDOW.values.contains(&window) {
            return Err(Error::parameter(format!(
                "window must be 1024, 2048 or 4096, not {window}"
            )));
        }
        let parser = Parser::new(level, window, MIN_MATCH as usize..=END_LENGTH as usize - 1)?;
        let low_bits = (window / tables::DISTANCE_BITS.len()).ilog2();
        Ok(Self(Imploder::new(DclWriter::new(literals, low_bits), parser)))
    }
}

/// The incremental decoder. It consumes no byte after the end mark.
#[derive(Clone, Debug)]
pub struct Decoder(pub(crate) Exploder<DclReader>);

impl Decoder {
    /// A decoder that keeps within `limits`.
    pub fn new(limits: Limits) -> Self {
        Self(Exploder::new(DclReader::default(), End::Mark, limits))
    }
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
