//! The `LZWDecode` filter of PDF and PostScript, before any predictor is undone.
//!
//! Codes grow from 9 bits to 12, highest bit first. Code 256 clears the table and 257 ends the stream. That
//! is TIFF's LZW, with two differences. The stream's `EarlyChange` entry says whether codes widen one code
//! early, as they always do in TIFF. And the bit order is never guessed, so a stream need not start with a
//! clear code, whatever its first bytes.
//!
//! A stream that lacks its end code is reported as truncated, after all its data has been handed over.
//! There is no checksum. A PDF often counts a line end after the codes as part of the stream, so that is padding.
//!
//! ```
//! use presskit_lzw::{Limits, pdf};
//!
//! let options = pdf::PdfOptions::default().early_change(false);
//! let stream = pdf::compress(b"BT (Hello) Tj ET", options)?;
//! assert_eq!(pdf::decompress(&stream, options, Limits::default())?, b"BT (Hello) Tj ET");
//! # Ok::<(), presskit_lzw::Error>(())
//! ```

use crate::codes::{CodeDecoder, CodeEncoder, Dialect, Ending};
use crate::{Limits, Result, buffered::Buffered};
use alloc::vec::Vec;
use presskit_core::setting::Choice;

/// What the stream's `DecodeParms` dictionary says of the codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PdfOptions {
    early_change: bool,
}

impl Default for PdfOptions {
    fn default() -> Self {
        Self { early_change: Self::EARLY_CHANGE.default_value() }
    }
}

impl PdfOptions {
    /// The values and default of [`early_change`](Self::early_change), which are those of PDF.
    pub const EARLY_CHANGE: Choice<bool> =
        Choice::new("early-change", &["0", "1"], &[false, true], "1");

    /// Whether codes widen one code before they have to. See [`EARLY_CHANGE`](Self::EARLY_CHANGE).
    #[must_use]
    pub fn early_change(self, early_change: bool) -> Self {
        Self { early_change }
    }
}

/// Compresses the data of a stream.
pub fn compress(input: &[u8], options: PdfOptions) -> Result<Vec<u8>> {
    crate::whole(Encoder::new(options)?, input)
}

/// Decompresses a stream. Anything after its end code is ignored.
pub fn decompress(input: &[u8], options: PdfOptions, limits: Limits) -> Result<Vec<u8>> {
    crate::whole(Decoder::new(options, limits)?, input)
}

/// Writes a stream in pieces. It clears the table at the start, whenever it fills, and on any flush.
#[derive(Clone, Debug)]
pub struct Encoder(Buffered<CodeEncoder>);

impl Encoder {
    /// An encoder with these options. All are in range, so this does not fail.
    pub fn new(options: PdfOptions) -> Result<Self> {
        let dialect = Dialect::msb_first(options.early_change).clearing_early();
        Ok(Self(Buffered::new(CodeEncoder::new(dialect, None))))
    }
}

/// Reads a stream in pieces. It consumes no byte after the end code.
#[derive(Clone, Debug)]
pub struct Decoder(CodeDecoder);

impl Decoder {
    /// A decoder that keeps within `limits`. All options are in range, so this does not fail.
    pub fn new(options: PdfOptions, limits: Limits) -> Result<Self> {
        let dialect = Dialect::msb_first(options.early_change);
        Ok(Self(CodeDecoder::new(dialect, Ending::EndCodeInText, limits)))
    }
}

presskit_core::forward_incremental!(Encoder, Decoder);

/// Decompresses as it is read, and fails if anything but white space or zeros follows the stream.
#[cfg(feature = "std")]
pub type DecodeReader<R, C = Decoder> = presskit_core::io::DecodeReader<R, C>;

/// Decompresses what is written to it, and fails if anything but white space or zeros follows the stream.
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
