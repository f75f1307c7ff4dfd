//! TIFF's LZW (compression 5): one strip or tile, before any predictor is undone.
//!
//! It is GIF's for 8-bit pixels, but the highest bit comes first and the width grows one code early. Writers from
//! the early days did neither. Their strips are read too, and known by the clear code that they start with.
//! The example `tiff` in this crate reads and writes whole files.
//!
//! Some strips have no end code, so give the decoder the strip's size with [`TiffOptions::expected_size`].
//! A cut is an error either way. There is no checksum.
//!
//! ```
//! use presskit_lzw::{Limits, tiff};
//!
//! let strip = tiff::compress(&[7, 7, 7, 8, 8, 7, 7, 6, 6], tiff::TiffOptions::default())?;
//! let row = tiff::decompress(&strip, tiff::TiffOptions::default().expected_size(9), Limits::default())?;
//! assert_eq!(row, [7, 7, 7, 8, 8, 7, 7, 6, 6]);
//! # Ok::<(), presskit_lzw::Error>(())
//! ```

use crate::codes::{BitBuffer, CodeDecoder, CodeEncoder, Dialect, Ending};
use crate::{Flush, Incremental, Limits, Progress, Result, Status, buffered::Buffered};
use alloc::vec::Vec;

const OLD: Dialect = Dialect::gif(8);
const STANDARD: Dialect = Dialect::msb_first(true);

/// What the TIFF file says of a strip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TiffOptions {
    expected_size: Option<u64>,
}

impl TiffOptions {
    /// Makes the decoder stop after this many bytes, and fail if there are fewer. It reads no further, even to
    /// an end code. By default no size is expected, and the end code has to be there.
    #[must_use]
    pub fn expected_size(self, bytes: u64) -> Self {
        Self { expected_size: Some(bytes) }
    }
}

/// Compresses a strip.
pub fn compress(input: &[u8], options: TiffOptions) -> Result<Vec<u8>> {
    crate::whole(Encoder::new(options)?, input)
}

/// Decompresses a strip. Anything after it is ignored.
pub fn decompress(input: &[u8], options: TiffOptions, limits: Limits) -> Result<Vec<u8>> {
    crate::whole(Decoder::new(options, limits)?, input)
}

/// Writes a strip in pieces. It clears the table whenever that fills, and on any flush.
#[derive(Clone, Debug)]
pub struct Encoder(Buffered<CodeEncoder>);

impl Encoder {
    /// An encoder. None of the options bears on it, so this does not fail.
    pub fn new(_options: TiffOptions) -> Result<Self> {
        Ok(Self(Buffered::new(CodeEncoder::new(STANDARD.clearing_early(), None))))
    }
}

presskit_core::forward_incremental!(Encoder);

/// Reads a strip in pieces, in either bit order.
#[derive(Clone, Debug)]
pub struct Decoder {
    start: Start,
    codes: CodeDecoder,
}

/// A strip starts with a clear code, which in the old bit order is a zero byte and then an odd one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Start {
    Unseen,
    AfterZero,
    Known,
}

impl Decoder {
    /// A decoder that keeps within `limits`. All options are in range, so this does not fail.
    pub fn new(options: TiffOptions, limits: Limits) -> Result<Self> {
        let ending = options.expected_size.map_or(Ending::EndCode, Ending::Size);
        Ok(Self { start: Start::Unseen, codes: CodeDecoder::new(STANDARD, ending, limits) })
    }
}

impl Incremental for Decoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let mut rest = input;
        if let (Start::Unseen, [0, after @ ..]) = (self.start, input) {
            (self.start, rest) = (Start::AfterZero, after);
        }
        let held = input.len() - rest.len();
        if self.start != Start::Known && rest.is_empty() && flush != Flush::Finish {
            return Ok(Progress { consumed: held, written: 0, status: Status::NeedsInput });
        }
        if core::mem::replace(&mut self.start, Start::Known) == Start::AfterZero {
            let old = rest.first().is_some_and(|second| second & 1 == 1);
            self.codes.restart(
                if old { OLD } else { STANDARD },
                1,
                BitBuffer { bits: 0, count: 8 },
            );
        }
        let progress = self.codes.process(rest, output, flush)?;
        Ok(Progress { consumed: held + progress.consumed, ..progress })
    }

    fn is_finished(&self) -> bool {
        self.codes.is_finished()
    }

    fn is_padding(&self, byte: u8) -> bool {
        self.codes.is_padding(byte)
    }

    fn reset(&mut self) {
        self.start = Start::Unseen;
        self.codes.restart(STANDARD, 0, BitBuffer::default());
    }
}

/// Decompresses as it is read, and fails if anything but zeros follows the stream.
///
/// With an expected size, all that follows that many bytes is ignored.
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
