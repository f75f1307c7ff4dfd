#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod adaptive;
mod context;
mod interleaved;
mod notes;
mod padding;
mod static_coder;

pub use adaptive::AdaptiveHuffman;
pub use context::ContextHuffman;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform, bits,
};
pub use presskit_prefix::{
    Completeness, DecodeTable, LengthBuilder, LsbTable, MAX_CODE_LEN, MsbTable, lsb_codes,
    msb_codes,
};
pub use static_coder::{Huffman, ShannonFano};
