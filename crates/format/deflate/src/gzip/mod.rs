//! The gzip format (RFC 1952).
//!
//! A file is one or more members, whose contents are joined. A member is a [`Header`], deflate data, the
//! CRC-32 of the original and its length modulo 2³². Numbers are little-endian.
//!
//! ```
//! use presskit_deflate::{DeflateOptions, Incremental, Limits, gzip};
//!
//! let header = gzip::Header { name: Some(b"notes.txt".into()), ..Default::default() };
//! let (mut file, mut text) = (Vec::new(), Vec::new());
//! let mut encoder = gzip::Encoder::new(DeflateOptions::default())?.with_header(header.clone())?;
//! encoder.process_all(b"one, ", &mut file)?;
//! file.extend(gzip::compress(b"two", DeflateOptions::default())?);
//!
//! let mut decoder = gzip::Decoder::new(Limits::default());
//! decoder.process_all(&file, &mut text)?;
//! assert_eq!((decoder.header(), &text[..]), (Some(&header), &b"one, two"[..]));
//! # Ok::<(), presskit_deflate::Error>(())
//! ```

mod header;
mod members;

pub use header::Header;

use crate::decoder::StreamDecoder;
use crate::encoder::StreamEncoder;
use crate::{DeflateOptions, Limits, Result};
use alloc::vec::Vec;
use members::{MemberReader, MemberWriter};

/// Compresses `input` in one call.
#[inline]
pub fn compress(input: &[u8], options: DeflateOptions) -> Result<Vec<u8>> {
    Encoder::new(options)?.0.compress(input)
}

/// Decompresses every member of `input` in one call. Trailing bytes other than zeros are an error; a
/// [`Decoder`] keeps the data and leaves them alone.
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

/// The incremental encoder. It writes one member, on any number of threads.
#[derive(Clone, Debug)]
pub struct Encoder(StreamEncoder<MemberWriter>);

impl Encoder {
    /// Checks the options. The header is the default, so equal input gives equal output.
    #[inline]
    pub fn new(options: DeflateOptions) -> Result<Self> {
        StreamEncoder::new(MemberWriter::default(), options).map(Self)
    }

    /// Starts afresh with this header. It fails if the name or the comment holds a zero byte, or the
    /// extra field is longer than 65535 bytes.
    #[inline]
    pub fn with_header(self, header: Header) -> Result<Self> {
        header.check()?;
        Ok(Self(self.0.with_wrapper(MemberWriter::new(header))))
    }
}

/// The incremental decoder.
///
/// It reads every member, and passes over zeros after each as padding. It ends at the end of the input,
/// or at bytes that start no member, which it leaves unconsumed. If those bytes start with `1f` and the
/// input is cut just after that, the `1f` has to be consumed, and
/// [`overread`](crate::Incremental::overread) gives it back. Under a `Reader`, or after
/// [`leave_padding`](crate::Incremental::leave_padding), a zero ends it like any other byte.
///
/// A header's name and comment may take 128 KiB, or a 1024th of the memory limit if that is more.
#[derive(Clone, Debug)]
pub struct Decoder(StreamDecoder<MemberReader>);

impl Decoder {
    /// A decoder that keeps within `limits`, over all members together.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        Self(StreamDecoder::new(MemberReader::default(), limits))
    }

    /// Starts afresh, and ends straight after the first member without looking at what follows. This is
    /// for a member inside another format, or for walking the members with a reset between them.
    #[must_use]
    #[inline]
    pub fn single_member(self) -> Self {
        Self(self.0.with_wrapper(MemberReader::single()))
    }

    /// The first member's header, once it is read.
    pub fn header(&self) -> Option<&Header> {
        self.0.wrapper.first_header.as_ref()
    }
}

presskit_core::forward_incremental!(Encoder, Decoder);
