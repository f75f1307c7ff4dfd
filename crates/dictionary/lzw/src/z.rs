//! `.Z`, the format of Unix `compress`.
//!
//! Two bytes of magic and a byte of flags come first. Then codes grow from 9 bits to the width in the flags,
//! lowest bit first. They come in groups of eight, and a group is padded out when the width grows or the table
//! is cleared. Files from before block mode, which have no clear code, are read too.
//!
//! There is no end mark, length or checksum. A cut is noticed only if it leaves a whole byte of a code.
//!
//! ```
//! use presskit_lzw::{Limits, z};
//!
//! let packed = z::compress(b"to be or not to be", z::ZOptions::default().bits(12))?;
//! assert!(packed.starts_with(&[0x1f, 0x9d]));
//! assert_eq!(z::decompress(&packed, Limits::default())?, b"to be or not to be");
//! # Ok::<(), presskit_lzw::Error>(())
//! ```

use crate::buffered::Buffered;
use crate::codes::{BitBuffer, CodeDecoder, CodeEncoder, Dialect, Ending};
use crate::{Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status};
use alloc::{format, vec::Vec};
use presskit_core::setting::Number;

/// The first two bytes of a `.Z` file.
const MAGIC: [u8; 2] = [0x1f, 0x9d];

const HEADER: usize = 3;
/// In the flags: code 256 clears the table.
const BLOCK_MODE: u8 = 0x80;
/// In the flags: the widest code.
const WIDTH_MASK: u8 = 0x1f;

/// How to write a `.Z` file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ZOptions {
    bits: u32,
}

impl Default for ZOptions {
    fn default() -> Self {
        Self { bits: Self::BITS.default_value() }
    }
}

impl ZOptions {
    /// The range and default of [`bits`](Self::bits).
    pub const BITS: Number<u32> = Number::new("bits", 9, 16, 16);

    /// The table holds 2^`bits` codes, as with `compress -b`. See [`BITS`](Self::BITS).
    ///
    /// Readers disagree about 9 bits: gzip and ncompress read these files, but 7-Zip misreads them. Use 10
    /// or more in files for other programs.
    #[must_use]
    pub fn bits(self, bits: u32) -> Self {
        Self { bits }
    }
}

fn dialect(bits: u32, block_mode: bool) -> Dialect {
    Dialect {
        literals: 256,
        clear: block_mode.then_some(256),
        end: None,
        first: 256 + usize::from(block_mode),
        size: 1 << bits,
        narrowest: 9,
        // The original `compress` widens its codes once before it first looks at its limit, so a 9-bit file
        // goes on in 10-bit codes. gzip and ncompress read it that way, but 7-Zip stays at 9 bits.
        widest: bits.max(10),
        early_change: false,
        msb_first: false,
        grouped: true,
    }
}

/// Compresses `input` as a `.Z` file.
pub fn compress(input: &[u8], options: ZOptions) -> Result<Vec<u8>> {
    crate::whole(Encoder::new(options)?, input)
}

/// Decompresses a `.Z` file.
pub fn decompress(input: &[u8], limits: Limits) -> Result<Vec<u8>> {
    crate::whole(Decoder::new(limits), input)
}

/// Writes a `.Z` file in pieces.
///
/// It keeps a full table until the ratio worsens. Any flush clears the table, because only a clear code
/// pads the output to a whole byte.
#[derive(Clone, Debug)]
pub struct Encoder(Buffered<CodeEncoder>);

impl Encoder {
    /// An encoder with these options, if they are in range.
    pub fn new(options: ZOptions) -> Result<Self> {
        let bits = ZOptions::BITS.check(options.bits)?;
        let header = [MAGIC[0], MAGIC[1], BLOCK_MODE | bits as u8];
        Ok(Self(Buffered::new(CodeEncoder::new(dialect(bits, true), Some(header)))))
    }
}

presskit_core::forward_incremental!(Encoder);

/// Reads a `.Z` file in pieces. The file ends with the input.
#[derive(Clone, Debug)]
pub struct Decoder {
    /// The bytes of the header that have been read, and were sound.
    seen: usize,
    fault: Option<Error>,
    codes: CodeDecoder,
}

impl Decoder {
    /// A decoder that keeps within `limits`.
    pub fn new(limits: Limits) -> Self {
        Self {
            seen: 0,
            fault: None,
            codes: CodeDecoder::new(dialect(9, true), Ending::Input, limits),
        }
    }

    fn read_header(&mut self, input: &[u8], flush: Flush) -> Result<usize> {
        let header = &input[..input.len().min(HEADER - self.seen)];
        for &byte in header {
            match MAGIC.get(self.seen) {
                Some(&magic) if byte == magic => {}
                Some(_) => return Err(Error::new(ErrorKind::Unsupported, "this is not a .Z file")),
                None => self.codes.restart(parse_flags(byte)?, HEADER as u64, BitBuffer::default()),
            }
            self.seen += 1;
        }
        if self.seen < HEADER && flush == Flush::Finish {
            return Err(Error::truncated("the .Z header"));
        }
        Ok(header.len())
    }
}

fn parse_flags(flags: u8) -> Result<Dialect> {
    let bits = u32::from(flags & WIDTH_MASK);
    let message = match flags & !(BLOCK_MODE | WIDTH_MASK) {
        0 if ZOptions::BITS.check(bits).is_ok() => {
            return Ok(dialect(bits, flags & BLOCK_MODE != 0));
        }
        0 => format!("the .Z header asks for {bits}-bit codes, but only 9 to 16 are read"),
        unknown => format!("the .Z header has the unknown flags {unknown:#04x}"),
    };
    Err(Error::new(ErrorKind::Unsupported, message))
}

impl Incremental for Decoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let header = self
            .read_header(input, flush)
            .map_err(|error| self.fault.insert(error.at(self.seen as u64)).clone())?;
        if self.seen < HEADER {
            return Ok(Progress { consumed: header, written: 0, status: Status::NeedsInput });
        }
        let progress = self.codes.process(&input[header..], output, flush)?;
        Ok(Progress { consumed: header + progress.consumed, ..progress })
    }

    fn is_finished(&self) -> bool {
        self.seen == HEADER && self.codes.is_finished()
    }

    fn reset(&mut self) {
        (self.seen, self.fault) = (0, None);
    }
}

/// Decompresses as it is read.
#[cfg(feature = "std")]
pub type DecodeReader<R, C = Decoder> = presskit_core::io::DecodeReader<R, C>;

/// Decompresses what is written to it.
#[cfg(feature = "std")]
pub type DecodeWriter<W, C = Decoder> = presskit_core::io::DecodeWriter<W, C>;

/// Compresses as it is read.
#[cfg(feature = "std")]
pub type EncodeReader<R, C = Encoder> = presskit_core::io::EncodeReader<R, C>;

/// Compresses what is written to it.
#[cfg(feature = "std")]
pub type EncodeWriter<W, C = Encoder> = presskit_core::io::EncodeWriter<W, C>;

/// Does what [`DecodeReader`] does, because the stream ends only with the input.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// Another name for [`EncodeWriter`].
#[cfg(feature = "std")]
pub type Writer<W> = presskit_core::io::Writer<W, Encoder>;
