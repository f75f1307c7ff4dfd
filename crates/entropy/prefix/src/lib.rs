#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod canonical;
mod decode_table;
mod lengths;

pub use canonical::{Completeness, MAX_CODE_LEN, lsb_codes, msb_codes};
pub use decode_table::{DecodeTable, LsbTable, MsbTable};
pub use lengths::LengthBuilder;
pub use presskit_core::{Error, ErrorKind, Limit, Result, bits};

/// What the coders of `presskit-huffman` share with this crate. It may change in any version.
#[doc(hidden)]
pub mod parts {
    pub use crate::lengths::refill;
}
