#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod blocks;
mod cost;
mod packed;
mod split;
pub mod table;

pub use blocks::{BlockCoder, Blocks};
pub use packed::OrPlain;
pub use presskit_core::{Error, ErrorKind, Result, bits};

/// A symbol as notes show it: a printable byte in quotes, and anything else as a number.
pub fn symbol_name(symbol: usize, alphabet: usize) -> alloc::string::String {
    match (alphabet, symbol as u8) {
        (256, byte @ b' '..=b'~') => alloc::format!("'{}'", byte.escape_ascii()),
        _ => alloc::format!("{symbol}"),
    }
}
