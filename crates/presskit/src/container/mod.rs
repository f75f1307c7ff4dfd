//! The `.pkit` container. `docs/format.md` is the specification.

mod block_writer;
mod decoder;
mod encoder;
mod engine;
mod frames;
mod header;
mod job;
mod long;
mod parts;
mod recounts;
mod recover;
mod scheduler;
mod seek;
mod window;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub(crate) use header::MAGIC;
pub use parts::{Joiner, decompress_block};
pub use recover::{Loss, LossCause, recover};
pub use seek::{Block, SeekReader};

use crate::{DecodeOptions, EncodeOptions, Error, Incremental, Result};

/// Compresses `input` into a `.pkit`. To compress many inputs, reuse an [`Encoder`].
pub fn compress(input: &[u8], options: &EncodeOptions) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    Encoder::new(options)?.process_all(input, &mut output)?;
    Ok(output)
}

/// Decompresses the `.pkit` that fills `input`, but for any zeros that pad it. To allow other bytes after
/// it, use a [`Decoder`].
pub fn decompress(input: &[u8], options: &DecodeOptions) -> Result<Vec<u8>> {
    let (mut decoder, mut output) = (Decoder::new(options), Vec::new());
    match decoder.process_all(input, &mut output)? {
        consumed if input[consumed..].iter().all(|&byte| decoder.is_padding(byte)) => Ok(output),
        consumed => Err(trailing_bytes(consumed as u64)),
    }
}

fn trailing_bytes(position: u64) -> Error {
    Error::corrupt("other bytes follow the end mark").at(position)
}
