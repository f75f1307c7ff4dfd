//! Raw deflate (RFC 1951), as ZIP members and WebSocket messages hold it.
//!
//! The stream marks its own end, so truncation is noticed. It has no checksum, so damage may not be.

use crate::alphabet::reachable;
use crate::decoder::{ReadWrapper, StreamDecoder};
use crate::encoder::{StreamEncoder, WriteWrapper};
use crate::halt::Step;
use crate::{DeflateOptions, Limits, Result};
use alloc::vec::Vec;

/// Compresses `input` in one call.
#[inline]
pub fn compress(input: &[u8], options: DeflateOptions) -> Result<Vec<u8>> {
    Encoder::new(options)?.0.compress(input)
}

/// Decompresses `input` in one call. Bytes after the stream are an error; a [`Decoder`] leaves them alone.
#[inline]
pub fn decompress(input: &[u8], limits: Limits) -> Result<Vec<u8>> {
    Decoder::new(limits).0.decompress(input)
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

/// The incremental encoder.
///
/// A flush ends in the bytes `00 00 ff ff`. What follows a [full](crate::Flush::Full) one depends only on
/// the input after it, and a new [`Decoder`] can start there.
#[derive(Clone, Debug)]
pub struct Encoder(StreamEncoder<NoWrapper>);

impl Encoder {
    /// Checks the options.
    #[inline]
    pub fn new(options: DeflateOptions) -> Result<Self> {
        StreamEncoder::new(NoWrapper::default(), options).map(Self)
    }

    /// Starts afresh, and lets matches reach into the last 32 KiB of `dictionary`. The stream does not
    /// record this: the decoder must be given the same bytes.
    #[must_use]
    #[inline]
    pub fn with_dictionary(self, dictionary: &[u8]) -> Self {
        Self(self.0.with_wrapper(NoWrapper { dictionary: reachable(dictionary).to_vec() }))
    }
}

/// The incremental decoder. It consumes no byte after the end of the stream.
#[derive(Clone, Debug)]
pub struct Decoder(StreamDecoder<NoWrapper>);

impl Decoder {
    /// A decoder that keeps within `limits`.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        Self(StreamDecoder::new(NoWrapper::default(), limits))
    }

    /// Starts afresh, with the dictionary that the encoder had.
    #[must_use]
    #[inline]
    pub fn with_dictionary(self, dictionary: &[u8]) -> Self {
        Self(self.0.with_wrapper(NoWrapper { dictionary: reachable(dictionary).to_vec() }))
    }
}

presskit_core::forward_incremental!(Encoder, Decoder);

/// No header and no trailer.
#[derive(Clone, Debug, Default)]
struct NoWrapper {
    dictionary: Vec<u8>,
}

impl WriteWrapper for NoWrapper {
    fn dictionary(&self) -> &[u8] {
        &self.dictionary
    }
}

impl ReadWrapper for NoWrapper {
    const NAME: &str = "deflate";

    fn read_header(&mut self, _: &mut &[u8], _: Limits) -> Step<&[u8]> {
        Ok(&self.dictionary)
    }
}
