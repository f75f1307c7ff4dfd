#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(test)]
extern crate std;

mod bcj;
mod buffers;
mod choose;
mod estimate;
mod numbers;
mod options;
mod periods;
mod recipe;
mod records;
mod regions;
mod samples;
mod sqlite;
mod stage;
mod text;
mod trial;

pub use options::{FilterOptions, Kind, Next};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Plain, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use recipe::Recipe;
pub use stage::Filter;
