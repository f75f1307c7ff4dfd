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

mod read;
mod tables;
mod write;

use crate::explode::{End, Exploder};
use crate::implode::Imploder;
use crate::parser::{self, Parser};
use crate::{Error, Limits, Result};
use alloc::{format, vec::Vec};
use read::DclSyntax;
use write::DclScheme;

const MIN_MATCH: u32 = 2;
const END_LENGTH: u32 = 519;

/// The low bits of a match's distance, in a stream whose header gives `low_bits`.
#[inline(always)]
fn low_bits_for(len: u32, low_bits: u32) -> u32 {
    if len == MIN_MATCH { 2 } else { low_bits }
}

/// How literals are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Literals {
    /// In whichever way suits the first 512 KiB.
    #[default]
    Auto,
    /// As they are, which PKWARE calls binary mode. Some readers know no other.
    Raw,
    /// In a code that suits English text, which PKWARE calls ASCII mode.
    Coded,
}

/// How to compress. The stream's header tells a decoder all that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DclOptions {
    level: u32,
    window: usize,
    literals: Literals,
}

impl Default for DclOptions {
    fn default() -> Self {
        Self { level: parser::DEFAULT_LEVEL, window: 4096, literals: Literals::Auto }
    }
}

impl DclOptions {
    /// The level that gives the smallest output.
    pub const MAX_LEVEL: u32 = parser::MAX_LEVEL;

    /// The effort: 1 to 9, by default 6. From 6 on the parse is optimal.
    #[must_use]
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// The greatest distance: 1024, 2048 or 4096, by default 4096.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// How literals are written, by default [`Literals::Auto`].
    #[must_use]
    pub fn literals(self, literals: Literals) -> Self {
        Self { literals, ..self }
    }
}

/// Compresses `input` in one call.
pub fn compress(input: &[u8], options: DclOptions) -> Result<Vec<u8>> {
    Encoder::new(options)?.0.compress(input)
}

/// Decompresses `input` in one call. Bytes after the stream are an error; a [`Decoder`] leaves them alone.
pub fn decompress(input: &[u8], limits: Limits) -> Result<Vec<u8>> {
    Decoder::new(limits).0.decompress(input)
}

/// The incremental encoder. The format cannot pad, so a flush holds back the bits of an unfinished byte.
#[derive(Clone, Debug)]
pub struct Encoder(pub(crate) Imploder<DclScheme>);

impl Encoder {
    /// Checks the options.
    pub fn new(DclOptions { level, window, literals }: DclOptions) -> Result<Self> {
        if !matches!(window, 1024 | 2048 | 4096) {
            return Err(Error::parameter(format!(
                "window must be 1024, 2048 or 4096, not {window}"
            )));
        }
        let parser = Parser::new(level, window, MIN_MATCH as usize..=END_LENGTH as usize - 1)?;
        let low_bits = (window / tables::DISTANCE_BITS.len()).ilog2();
        Ok(Self(Imploder::new(DclScheme::new(literals, low_bits), parser)))
    }
}

/// The incremental decoder. It consumes no byte after the end mark.
#[derive(Clone, Debug)]
pub struct Decoder(pub(crate) Exploder<DclSyntax>);

impl Decoder {
    /// A decoder that keeps within `limits`.
    pub fn new(limits: Limits) -> Self {
        Self(Exploder::new(DclSyntax::default(), End::Mark, limits))
    }
}

/// Decompresses as it is read. Make one with `Reader::new(source, Decoder::new(limits))`.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// Compresses what is written to it. Make one with `Writer::new(sink, Encoder::new(options)?)`.
#[cfg(feature = "std")]
pub type Writer<W> = presskit_core::io::Writer<W, Encoder>;
