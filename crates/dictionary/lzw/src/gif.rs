//! GIF's LZW: the bare codes of one image, without the code-size byte and the sub-blocks around them.
//!
//! For a minimum code size of b, code 2^b clears the table, 2^b + 1 ends the stream, and codes grow from b + 1
//! bits to 12, lowest bit first. A pixel is one byte. The example `gif` in this crate reads and writes whole files.
//!
//! The decoder takes what real files hold: a table that fills and is never cleared, no clear code at the start,
//! no end code, and data after the end code, which it leaves unread. Give it the image's size with
//! [`GifOptions::expected_size`], and it also drops surplus pixels and notices every cut. There is no checksum.
//!
//! ```
//! use presskit_lzw::{Limits, gif};
//!
//! let pixels = [0, 1, 2, 3].repeat(16);
//! let options = gif::GifOptions::default().min_code_size(2);
//! let codes = gif::compress(&pixels, options)?;
//! assert_eq!(gif::decompress(&codes, options.expected_size(8 * 8), Limits::default())?, pixels);
//! # Ok::<(), presskit_lzw::Error>(())
//! ```

use crate::codes::{CodeDecoder, CodeEncoder, Dialect, Ending};
use crate::{Limits, Result, buffered::Buffered};
use alloc::vec::Vec;
use presskit_core::setting::{Choice, Number};

/// What the GIF file says of the codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GifOptions {
    min_code_size: u32,
    expected_size: Option<u64>,
    require_end: bool,
}

impl Default for GifOptions {
    fn default() -> Self {
        Self {
            min_code_size: Self::MIN_CODE_SIZE.default_value(),
            expected_size: None,
            require_end: Self::REQUIRE_END.default_value(),
        }
    }
}

impl GifOptions {
    /// The range and default of [`min_code_size`](Self::min_code_size).
    pub const MIN_CODE_SIZE: Number<u32> = Number::new("min-code-size", 1, 11, 8);
    /// The default of [`require_end`](Self::require_end).
    pub const REQUIRE_END: Choice<bool> = Choice::flag("require-end", false);

    /// The byte before an image's sub-blocks, within [`MIN_CODE_SIZE`](Self::MIN_CODE_SIZE). Every pixel is
    /// below 2 to this power.
    ///
    /// The specification allows only 2 to 8, so keep to those in files for other programs.
    #[must_use]
    pub fn min_code_size(self, min_code_size: u32) -> Self {
        Self { min_code_size, ..self }
    }

    /// Makes the decoder stop after this many pixels, and fail if there are fewer. It reads no further, even
    /// to an end code. By default no size is expected.
    #[must_use]
    pub fn expected_size(self, pixels: u64) -> Self {
        Self { expected_size: Some(pixels), ..self }
    }

    /// Whether a decoder that expects no size fails without an end code. See
    /// [`REQUIRE_END`](Self::REQUIRE_END). If not, the last code may be followed by less than a byte of zero
    /// bits instead. Some cuts look just like that.
    #[must_use]
    pub fn require_end(self, require_end: bool) -> Self {
        Self { require_end, ..self }
    }

    fn dialect(self) -> Result<Dialect> {
        Self::MIN_CODE_SIZE.check(self.min_code_size).map(Dialect::gif)
    }
}

/// Compresses the pixels of an image. One that is too large for the minimum code size is an error.
pub fn compress(input: &[u8], options: GifOptions) -> Result<Vec<u8>> {
    crate::whole(Encoder::new(options)?, input)
}

/// Decompresses the codes of an image. Anything after them is ignored.
pub fn decompress(input: &[u8], options: GifOptions, limits: Limits) -> Result<Vec<u8>> {
    crate::whole(Decoder::new(options, limits)?, input)
}

/// Writes GIF codes in pieces.
///
/// It clears the table whenever that fills, which every reader can follow, and on any flush.
#[derive(Clone, Debug)]
pub struct Encoder(Buffered<CodeEncoder>);

impl Encoder {
    /// An encoder with these options, if they are in range.
    pub fn new(options: GifOptions) -> Result<Self> {
        Ok(Self(Buffered::new(CodeEncoder::new(options.dialect()?, None))))
    }
}

presskit_core::forward_incremental!(Encoder);

/// Reads GIF codes in pieces, such as one sub-block at a time.
#[derive(Clone, Debug)]
pub struct Decoder(CodeDecoder);

impl Decoder {
    /// A decoder with these options, if they are in range, that keeps within `limits`.
    pub fn new(options: GifOptions, limits: Limits) -> Result<Self> {
        let ending = match options.expected_size {
            Some(size) => Ending::Size(size),
            None if options.require_end => Ending::EndCode,
            None => Ending::Input,
        };
        Ok(Self(CodeDecoder::new(options.dialect()?, ending, limits)))
    }
}

presskit_core::forward_incremental!(Decoder);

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
