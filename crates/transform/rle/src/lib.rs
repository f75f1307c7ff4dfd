#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bytes;
mod scan;
mod stage;
mod zeros;

pub use bytes::{RunDecoder, RunEncoder, forward, inverse};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Plain, Result, Stream, StreamCoder, Streams, Symbol, Symbols, Threads, Transform,
};
pub use stage::Rle;
pub use zeros::{Zrle, write_zero_run};
