#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod canonical;
mod lengths;
mod table;

pub use canonical::{Completeness, MAX_CODE_LEN, lsb_codes, msb_codes};
pub use lengths::LengthBuilder;
pub use presskit_core::{Error, Result, bits};
pub use table::{DecodeTable, LsbTable, MsbTable};
