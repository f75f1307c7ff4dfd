//! Deflate64, or "enhanced deflate": method 9 of ZIP, which Windows writes for large members.
//!
//! It is raw deflate with three changes. The window is 64 KiB. Distance symbols 30 and 31 are allowed,
//! with 14 extra bits each. Length symbol 285 no longer stands for 258, but has 16 extra bits and stands
//! for 3 to 65,538. Nothing in a stream tells which of the two formats it is in, so the ZIP header has to.
//!
//! This crate reads Deflate64 and does not write it. The stream marks its own end, so truncation is
//! noticed. Its checksum is in the ZIP header, and is the caller's to check.
//!
//! ```
//! use presskit_deflate::{Limits, deflate64};
//!
//! // The literal `a`, and then a match of 1000 bytes at distance 1.
//! let member = [0x4b, 0x1c, 0x2d, 0x1f, 0x00, 0x00];
//! assert_eq!(deflate64::decompress(&member, Limits::default())?, [b'a'; 1001]);
//! # Ok::<(), presskit_deflate::Error>(())
//! ```

use crate::alphabet::Variant;
use crate::decoder::{ReadWrapper, StreamDecoder};
use crate::halt::Step;
use crate::{Limits, Result};
use alloc::vec::Vec;

/// Decompresses `input` in one call. Bytes after the stream are an error; a [`Decoder`] leaves them alone.
///
/// Four bytes can stand for 64 KiB, so set [`Limits::with_output`] for input from strangers.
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

/// Decompresses a stream that is embedded in other data, and leaves what follows it unread.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// The incremental decoder. It consumes no byte after the end of the stream.
#[derive(Clone, Debug)]
pub struct Decoder(StreamDecoder<NoWrapper>);

impl Decoder {
    /// A decoder that keeps within `limits`.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        Self(StreamDecoder::new(NoWrapper, limits))
    }
}

presskit_core::forward_incremental!(Decoder);

/// No header and no trailer.
#[derive(Clone, Debug)]
struct NoWrapper;

impl ReadWrapper for NoWrapper {
    const NAME: &str = "Deflate64";
    const VARIANT: Variant = Variant::Deflate64;

    fn read_header(&mut self, _: &mut &[u8], _: Limits) -> Step<&[u8]> {
        Ok(&[])
    }
}
