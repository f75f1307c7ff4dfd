//! ITU-T V.42bis, the compression of modems and of GPRS: one direction of a link.
//!
//! It is LZW with a dictionary size and a longest string that both ends have agreed beforehand, so the same
//! [`V42bisOptions`] must be given to each. A full dictionary reuses its leaves in turn. The stream starts in transparent
//! mode, which sends bytes as they are, and the encoder moves between that and compressed mode as the data suits.
//!
//! There is no end mark or checksum, which on a link are the job of V.42. A cut is noticed only if it falls
//! inside a codeword or a command.
//!
//! ```
//! use presskit_lzw::{Limits, v42bis};
//!
//! let options = v42bis::V42bisOptions::default().codewords(1024).max_string(16);
//! let message = b"RING RING RING ".repeat(20);
//! let sent = v42bis::compress(&message, options)?;
//! assert!(sent.len() < message.len() / 3);
//! assert_eq!(v42bis::decompress(&sent, options, Limits::default())?, message);
//! # Ok::<(), presskit_lzw::Error>(())
//! ```

mod dictionary;
mod receiver;
mod transmitter;
mod wire;

use crate::{Limits, Result, staged::Staged};
use alloc::vec::Vec;
use dictionary::Dictionary;
use presskit_core::check_range;
use {receiver::Receiver, transmitter::Transmitter};

/// The parameters that the two ends have agreed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct V42bisOptions {
    codewords: usize,
    max_string: usize,
}

impl Default for V42bisOptions {
    fn default() -> Self {
        Self { codewords: 2048, max_string: 32 }
    }
}

impl V42bisOptions {
    /// The total number of codewords (P1, or N2): 512 to 65535, by default 2048.
    #[must_use]
    pub fn codewords(self, codewords: usize) -> Self {
        Self { codewords, ..self }
    }

    /// The longest string (P2, or N7): 6 to 250 bytes, by default 32.
    #[must_use]
    pub fn max_string(self, max_string: usize) -> Self {
        Self { max_string, ..self }
    }

    fn dictionary(self) -> Result<Dictionary> {
        let codewords = check_range("codewords", self.codewords, 512..=65535)?;
        Ok(Dictionary::new(codewords, check_range("max-string", self.max_string, 6..=250)?))
    }
}

/// Compresses `input`, and flushes.
pub fn compress(input: &[u8], options: V42bisOptions) -> Result<Vec<u8>> {
    crate::whole(Encoder::new(options)?, input)
}

/// Decompresses all of `input`.
pub fn decompress(input: &[u8], options: V42bisOptions, limits: Limits) -> Result<Vec<u8>> {
    crate::whole(Decoder::new(options, limits)?, input)
}

/// The sending end.
///
/// It holds a little input back while it chooses the mode. [`Flush::Sync`](crate::Flush) sends it all, and keeps
/// the dictionary.
#[derive(Clone, Debug)]
pub struct Encoder(Staged<Transmitter>);

impl Encoder {
    /// An encoder with these options, if they are in range.
    pub fn new(options: V42bisOptions) -> Result<Self> {
        Ok(Self(Staged::new(Transmitter::new(options.dictionary()?))))
    }
}

presskit_core::forward_incremental!(Encoder);

/// The receiving end. The stream ends with the input.
#[derive(Clone, Debug)]
pub struct Decoder(Staged<Receiver>);

impl Decoder {
    /// A decoder with these options, if they are in range, that keeps within `limits`.
    pub fn new(options: V42bisOptions, limits: Limits) -> Result<Self> {
        Ok(Self(Staged::new(Receiver::new(options.dictionary()?, limits)?)))
    }
}

presskit_core::forward_incremental!(Decoder);

/// Reads the data of a V.42bis stream.
#[cfg(feature = "std")]
pub type Reader<R> = presskit_core::io::Reader<R, Decoder>;

/// Writes a V.42bis stream.
#[cfg(feature = "std")]
pub type Writer<W> = presskit_core::io::Writer<W, Encoder>;
