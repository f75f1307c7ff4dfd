#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod blocks;
mod entropy;
mod name;
mod split;
mod stored;
pub mod table;

pub use blocks::{BlockCoder, Blocks};
pub use name::{observed_name, symbol_name};
pub use presskit_core::{
    Agreed, Error, ErrorKind, Event, Limit, Memory, Observer, Result, Stream, StreamCoder, Symbol,
    Symbols, Threads, bits,
};
pub use stored::OrPlain;
