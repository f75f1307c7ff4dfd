#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod matches;
mod model;
mod nibble;
mod ranks;

pub use model::QuickMix;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Result,
    Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
