#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod cdf;
mod contexts;
mod frequencies;
mod lengths;
mod light;
mod message;
mod mixed;
mod model;
mod ranks;
mod recent;
mod simd;
mod weighted;

pub use model::{Grade, Runs, RunsOptions};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Predict,
    Primed, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
