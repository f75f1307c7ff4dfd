#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arith;
mod counted;
mod models;
mod options;
mod quantiser;
mod range;
mod stream;

pub use arith::{Arith, ArithDecoder, ArithEncoder};
pub use models::{Callback, Categorical};
pub use options::{ArithOptions, RangeOptions};
pub use presskit_core::setting::Number;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Predict,
    Result, Stream, StreamCoder, Streams, Symbol, Symbols, Threads, Transform,
};
pub use quantiser::{Quantiser, Weight};
pub use range::{Range, RangeDecoder, RangeEncoder};
