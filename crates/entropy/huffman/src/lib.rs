#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod adaptive;
mod blockwise;
mod canonical;
mod context;
mod lanes;
mod lengths;
mod table;

pub use adaptive::AdaptiveHuffman;
pub use blockwise::{Huffman, ShannonFano};
pub use canonical::{Completeness, MAX_CODE_LEN, lsb_codes, msb_codes};
pub use context::ContextHuffman;
pub use lengths::LengthBuilder;
pub use presskit_core::{
    Chain, Error, ErrorKind, Limits, Result, Stream, StreamCoder, Symbols, bits,
};
pub use table::{DecodeTable, LsbTable, MsbTable};

/// Fails unless `bits` has read into the last byte of `input`, and no further.
fn check_end(bits: &bits::MsbReader<'_>, input: &[u8], what: &str) -> Result<()> {
    bits.check(what)?;
    if bits.position().div_ceil(8) < input.len() as u64 {
        return Err(Error::corrupt(alloc::format!("bytes follow {what}")));
    }
    Ok(())
}
