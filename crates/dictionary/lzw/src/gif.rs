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
use crate::{Limits, Result, staged::Staged};
use alloc::vec::Vec;
use presskit_core::check_range;

/// What the GIF file says of the codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GifOptions {
    min_code_size: u32,
    expected_size: Option<u64>,
    require_end: bool,
}

impl Default for GifOptions {
    fn default() -> Self {
        Self { min_code_size: 8, expected_size: None, require_end: false }
    }
}

impl GifOptions {
    /// The byte before an image's sub-blocks: 1 to 11, by default 8. Every pixel is below 2 to this power.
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

    /// Whether a decoder that expects no size fails without an end code. By default it does not, provided that
    /// the last code is followed by less than a byte of zero bits. Some cuts look just like that.
    #[must_use]
    pub fn require_end(self, require_end: bool) -> Self {
        Self { require_end, ..self }
    }

    fn dialect(self) -> Result<Dialect> {
        check_range("min-code-size", self.min_code_size, 1..=11).map(Dialect::gif)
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
/// It clears the table whenever that fills, which every reader can follow, and on [`Flush::Sync`](crate::Flush).
#[derive(Clone, Debug)]
pub struct Encoder(Staged<CodeEncoder>);

impl Encoder {
    /// An encoder with these options, if they are in range.
    pub fn new(options: GifOptions) -> Result<Self> {
        Ok(Self(Staged::new(CodeEncoder::new(options.dialect()?, None))))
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

/// Reads the data of a stream of GIF codes.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// Writes a stream of GIF codes.
#[cfg(feature = "std")]
pub type Writer<W> = presskit_core::io::Writer<W, Encoder>;
