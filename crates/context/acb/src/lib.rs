#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod code;
mod dictionary;
mod explain;
mod full;
mod funnel;
mod key;
mod options;
mod parser;
mod prices;
mod stage;
mod token;
mod tree;

pub use full::{AcbFull, AcbFullOptions};
pub use options::AcbOptions;
pub use presskit_core::setting::Number;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Plain,
    Predict, Primed, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use stage::Acb;
pub use token::Token;
