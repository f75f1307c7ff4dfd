//! The zlib format (RFC 1950), as PNG, PDF and Git hold it.
//!
//! Two header bytes give the method, the window, the effort and whether a preset dictionary was used,
//! and make a multiple of 31. The dictionary's Adler-32 follows if there is one, then the deflate data,
//! then the Adler-32 of the original. Numbers are big-endian.
//!
//! ```
//! use presskit_deflate::{DeflateOptions, Incremental, Limits, zlib};
//!
//! let dictionary = br#"{"sensor":"","unit":"celsius","value":}"#;
//! let message = br#"{"sensor":"attic","unit":"celsius","value":21}"#;
//! let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
//! let mut encoder = zlib::Encoder::new(DeflateOptions::default())?.with_dictionary(dictionary);
//! encoder.process_all(message, &mut packed)?;
//! assert!(packed.len() < message.len());
//!
//! let mut decoder = zlib::Decoder::new(Limits::default()).with_dictionary(dictionary);
//! decoder.process_all(&packed, &mut unpacked)?;
//! assert_eq!(unpacked, message);
//! # Ok::<(), presskit_deflate::Error>(())
//! ```

use crate::alphabet::{WINDOW, reachable};
use crate::decoder::{Field, ReadWrapper, StreamDecoder, unsupported};
use crate::encoder::{StreamEncoder, WriteWrapper};
use crate::halt::{Halt, Step};
use crate::{DeflateOptions, Error, ErrorKind, Incremental, Limits, Result};
use alloc::{borrow::ToOwned, format, vec::Vec};
use presskit_core::setting::Choice;
use simd_adler32::Adler32;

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
#[derive(Clone, Debug)]
pub struct Encoder(StreamEncoder<Zlib>);

impl Encoder {
    /// Checks the options.
    #[inline]
    pub fn new(options: DeflateOptions) -> Result<Self> {
        StreamEncoder::new(Zlib::default(), options).map(Self)
    }

    /// Starts afresh, and lets matches reach into the last 32 KiB of `dictionary`. The stream names the
    /// dictionary by its Adler-32, unless it is empty.
    #[must_use]
    #[inline]
    pub fn with_dictionary(self, dictionary: &[u8]) -> Self {
        let mut wrapper = Zlib::default();
        if !dictionary.is_empty() {
            wrapper.set_dictionary(dictionary);
        }
        Self(self.0.with_wrapper(wrapper))
    }
}

/// The incremental decoder. It consumes no byte after the end of the stream.
#[derive(Clone, Debug)]
pub struct Decoder(StreamDecoder<Zlib>);

impl Decoder {
    /// The default of [`with_checksum`](Self::with_checksum).
    pub const CHECKSUM: Choice<bool> = Choice::flag("checksum", true);

    /// A decoder that keeps within `limits`.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        Self(StreamDecoder::new(Zlib::default(), limits))
            .with_checksum(Self::CHECKSUM.default_value())
    }

    /// Starts afresh, with a dictionary for the streams that ask for one.
    #[must_use]
    #[inline]
    pub fn with_dictionary(mut self, dictionary: &[u8]) -> Self {
        self.0.wrapper.set_dictionary(dictionary);
        self.reset();
        self
    }

    /// Supplies the dictionary that the header has asked for, like zlib's `inflateSetDictionary`. It fails with
    /// [`ErrorKind::WrongDictionary`] if that is another.
    ///
    /// A call that fails for want of the right dictionary has consumed nothing, so repeat it afterwards with
    /// the same input.
    ///
    /// ```
    /// use presskit_deflate::{ErrorKind, Incremental, Limits, zlib};
    ///
    /// let (mut packed, mut text) = (Vec::new(), Vec::new());
    /// zlib::Encoder::new(Default::default())?.with_dictionary(b"a").process_all(b"aha", &mut packed)?;
    ///
    /// let mut decoder = zlib::Decoder::new(Limits::default());
    /// let error = decoder.process_all(&packed, &mut text).unwrap_err();
    /// assert_eq!((error.kind(), decoder.dictionary_id()), (ErrorKind::Dictionary, Some(0x0062_0062)));
    /// decoder.set_dictionary(b"a")?;
    /// decoder.process_all(&packed, &mut text)?;
    /// assert_eq!(text, b"aha");
    /// # Ok::<(), presskit_deflate::Error>(())
    /// ```
    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<()> {
        check_dictionary(self.dictionary_id(), Some(adler32(FIRST_ADLER, dictionary)))?;
        self.0.wrapper.set_dictionary(dictionary);
        Ok(())
    }

    /// Starts afresh, and sets whether the Adler-32 at the end of the stream is checked. See
    /// [`CHECKSUM`](Self::CHECKSUM).
    ///
    /// Many PDF files hold streams whose checksum is wrong, cut short or absent. Without the check, the
    /// decoder passes over up to four bytes after the deflate data, whatever they are. The deflate data
    /// must still be whole, but damage to it may go unnoticed. White space after the stream counts as
    /// [padding](Incremental::is_padding), as it does in a PDF.
    ///
    /// ```
    /// use presskit_deflate::{Incremental, Limits, zlib};
    ///
    /// let (without_adler32, mut text) = ([0x78, 0x9c, 0x4b, 0x04, 0x00], Vec::new());
    /// let mut decoder = zlib::Decoder::new(Limits::default()).with_checksum(false);
    /// decoder.process_all(&without_adler32, &mut text)?;
    /// assert_eq!(text, b"a");
    /// # Ok::<(), presskit_deflate::Error>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn with_checksum(mut self, is_checked: bool) -> Self {
        self.0.wrapper.ignores_checksum = !is_checked;
        self.reset();
        self
    }

    /// The Adler-32 of the dictionary that the stream asks for, once its header is read. It can be had
    /// after the error that the wrong dictionary, or none, gives.
    pub fn dictionary_id(&self) -> Option<u32> {
        self.0.wrapper.wanted_id
    }
}

presskit_core::forward_incremental!(Encoder, Decoder);

const DEFLATE_METHOD: u8 = 8;
/// The header counts the window's bits from this many.
const MIN_WINDOW_BITS: u32 = 8;
const HAS_DICTIONARY: u8 = 1 << 5;
const HEADER_DIVISOR: u16 = 31;
const FIRST_ADLER: u32 = 1;

#[derive(Clone, Debug, Default)]
struct Zlib {
    dictionary: Vec<u8>,
    /// The Adler-32 of the dictionary that the caller gave.
    given_id: Option<u32>,
    adler: u32,
    ignores_checksum: bool,
    field: Field,
    /// The header's second byte, once the decoder has read it.
    flags: Option<u8>,
    /// The Adler-32 of the dictionary that the stream asks for.
    wanted_id: Option<u32>,
}

impl Zlib {
    fn set_dictionary(&mut self, dictionary: &[u8]) {
        self.given_id = Some(adler32(FIRST_ADLER, dictionary));
        reachable(dictionary).clone_into(&mut self.dictionary);
    }
}

/// Fails if a dictionary is `wanted` and it is not the one `given`. Each is named by its Adler-32.
fn check_dictionary(wanted: Option<u32>, given: Option<u32>) -> Result<()> {
    let Some(wanted) = wanted.filter(|_| wanted != given) else { return Ok(()) };
    let need = format!("the stream needs the preset dictionary with Adler-32 {wanted:08x}");
    Err(match given {
        None => Error::new(ErrorKind::Dictionary, need),
        Some(given) => {
            Error::new(ErrorKind::WrongDictionary, format!("{need}, but {given:08x} was given"))
        }
    })
}

fn adler32(so_far: u32, data: &[u8]) -> u32 {
    let mut adler = Adler32::from_checksum(so_far);
    adler.write(data);
    adler.finish()
}

impl WriteWrapper for Zlib {
    fn write_header(&mut self, options: DeflateOptions, output: &mut Vec<u8>) {
        let window = options.window.next_power_of_two().ilog2() - MIN_WINDOW_BITS;
        let effort = match options.level {
            0..=1 => 0,
            2..=5 => 1,
            6 => 2,
            _ => 3,
        };
        let flags = effort << 6 | self.given_id.map_or(0, |_| HAS_DICTIONARY);
        let header = u16::from_be_bytes([(window as u8) << 4 | DEFLATE_METHOD, flags]);
        output.extend(header.next_multiple_of(HEADER_DIVISOR).to_be_bytes());
        output.extend(self.given_id.iter().flat_map(|id| id.to_be_bytes()));
        self.adler = FIRST_ADLER;
    }

    fn dictionary(&self) -> &[u8] {
        &self.dictionary
    }

    fn update(&mut self, data: &[u8]) {
        self.adler = adler32(self.adler, data);
    }

    fn write_trailer(&self, output: &mut Vec<u8>) {
        output.extend(self.adler.to_be_bytes());
    }

    fn overhead(&self) -> usize {
        2 + self.given_id.map_or(0, |id| size_of_val(&id)) + size_of_val(&self.adler)
    }
}

impl ReadWrapper for Zlib {
    const NAME: &str = "zlib";

    fn read_header(&mut self, input: &mut &[u8], _: Limits) -> Step<&[u8]> {
        check_dictionary(self.wanted_id, self.given_id).map_err(Halt::Dictionary)?;
        let before = (*input, self.field, self.flags);
        let flags = match self.flags {
            Some(flags) => flags,
            None => *self.flags.insert(check_header(self.field.read(input)?)?),
        };
        self.adler = FIRST_ADLER;
        if flags & HAS_DICTIONARY == 0 {
            return Ok(&[]);
        }
        self.wanted_id = Some(u32::from_be_bytes(self.field.read(input)?));
        if let Err(error) = check_dictionary(self.wanted_id, self.given_id) {
            (*input, self.field, self.flags) = before;
            return Err(Halt::Dictionary(error));
        }
        Ok(&self.dictionary)
    }

    fn is_padding(&self, byte: u8) -> bool {
        byte == 0 || self.ignores_checksum && byte.is_ascii_whitespace()
    }

    fn update(&mut self, data: &[u8]) {
        if !self.ignores_checksum {
            WriteWrapper::update(self, data);
        }
    }

    fn read_trailer(&mut self, input: &mut &[u8], is_all: bool) -> Step {
        match self.field.read(input).map(u32::from_be_bytes) {
            Err(Halt::Input) if self.ignores_checksum && is_all => Ok(()),
            Ok(stored) if !self.ignores_checksum && stored != self.adler => {
                Err(Error::checksum("the Adler-32", stored, self.adler).into())
            }
            outcome => outcome.map(drop),
        }
    }

    fn reset(&mut self) {
        (self.field, self.flags, self.wanted_id) = Default::default();
    }
}

/// Checks the two bytes of a header, and returns the second, which holds the flags.
fn check_header([method, flags]: [u8; 2]) -> Result<u8> {
    if !u16::from_be_bytes([method, flags]).is_multiple_of(HEADER_DIVISOR) {
        Err(unsupported("the input is not in this format"))
    } else if method % 16 != DEFLATE_METHOD {
        Err(unsupported(format!("compression method {} is not deflate", method % 16)))
    } else if u32::from(method >> 4) + MIN_WINDOW_BITS > WINDOW.ilog2() {
        Err(unsupported("the window is larger than 32 KiB"))
    } else {
        Ok(flags)
    }
}
