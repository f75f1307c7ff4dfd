#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod automaton;
mod cursor;
mod dictionary;
mod file;
mod match_model;
mod message;
mod model;
mod slice_coder;
mod train;

pub use dictionary::Dictionary;
pub use model::Trained;
pub use presskit_core::setting::Number;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Result,
    Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use train::{TrainOptions, TrainReport, Trainer};
