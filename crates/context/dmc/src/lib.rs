#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod machine;
mod model;
mod options;

pub use model::Dmc;
pub use options::{DmcOptions, Start};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Predict,
    Primed, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
