#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod list;
mod released;

pub use list::FILTERS;
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Plain, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use presskit_filter_kit;
pub use released::options::{FilterOptions, Kind, Next};
pub use released::recipe::Recipe;
pub use released::stage::Filter;
