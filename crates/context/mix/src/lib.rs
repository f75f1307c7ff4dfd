#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod apm;
mod bit_history;
mod budget;
mod bypass;
mod contexts;
mod counter;
mod history_table;
mod logistic;
mod match_model;
mod match_sse;
mod mixer;
mod model;
mod notes;
mod options;
mod parameters;
mod partial_byte;
mod predictor;
mod records;
mod shortcut;
mod sources;
mod state_map;
mod table;
mod text;
mod window;

pub use model::Mix;
pub use options::{MixOptions, Shortcut};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Predict,
    Primed, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
