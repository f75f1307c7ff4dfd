//! The `.pkit` container. `docs/format.md` is the specification.

mod crew;
mod decoder;
mod encoder;
mod engine;
mod frames;
mod header;
mod probe;
mod recover;
mod seek;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub(crate) use header::MAGIC;
pub use recover::{Loss, recover};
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
    let mut output = Vec::new();
    match Decoder::new(options).process_all(input, &mut output)? {
        consumed if is_padding(&input[consumed..]) => Ok(output),
        consumed => Err(trailing_bytes(consumed as u64)),
    }
}

/// Tapes, and `tar` on a pipe, fill their last record with zeros.
fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

fn trailing_bytes(position: u64) -> Error {
    Error::corrupt("other bytes follow the end mark").at(position)
}

/// Copies as much of `source` as fits after the first `written` bytes of `output`, and returns how much that was.
fn hand_over(source: &[u8], output: &mut [u8], written: &mut usize) -> usize {
    let count = source.len().min(output.len() - *written);
    output[*written..][..count].copy_from_slice(&source[..count]);
    *written += count;
    count
}
