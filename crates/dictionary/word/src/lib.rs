#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod buffer;
mod digram;
mod lexicon;
mod map;
mod model;
mod split;
mod word_mtf;

pub use digram::{Digram, DigramCode, DigramOptions, DigramToken};
pub use model::{Word, WordOptions};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Plain,
    Predict, Primed, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use split::TokenKind;
pub use word_mtf::{WordMtf, WordMtfOptions, WordMtfToken};
