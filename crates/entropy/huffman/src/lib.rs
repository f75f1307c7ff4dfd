#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod adaptive;
mod canonical;
mod context;
mod decode_table;
mod interleaved;
mod lengths;
mod padding;
mod static_coder;

pub use adaptive::AdaptiveHuffman;
pub use canonical::{Completeness, MAX_CODE_LEN, lsb_codes, msb_codes};
pub use context::ContextHuffman;
pub use decode_table::{DecodeTable, LsbTable, MsbTable};
pub use lengths::LengthBuilder;
pub use presskit_core::{
    Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory, Observer,
    Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform, bits,
};
pub use static_coder::{Huffman, ShannonFano};
