#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod choose;
mod coder;
mod layout;
mod noise;
mod piece;
mod plan;
mod segment;
mod trial;

pub use coder::{Branch, Switch};
pub use layout::{Part, parts};
pub use piece::Piece;
pub use plan::Plan;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limits, Memory, Observer,
    Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use presskit_filter_kit::{self, Entry};
pub use trial::Scales;
