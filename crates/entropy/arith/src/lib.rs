#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arith;
mod models;
mod options;
mod quantiser;
mod range;
mod stream;

pub use arith::{Arith, ArithDecoder, ArithEncoder};
pub use models::{Callback, Categorical};
pub use options::{ArithOptions, RangeOptions};
pub use presskit_core::{
    Chain, Error, ErrorKind, IntervalCoder, IntervalDecoder, IntervalEncoder, Limits, Memory,
    Model, Modelled, Predict, Result, Stream, StreamCoder, Symbol, Symbols,
};
pub use quantiser::{Quantiser, Weight};
pub use range::{Range, RangeDecoder, RangeEncoder};
