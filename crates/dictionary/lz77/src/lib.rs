#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod classes;
mod dictionary;
mod fast;
mod lz77;
mod lzfg;
mod lzss;
mod rep;
mod sequence;
mod streams;
mod window;

pub use fast::{FastFinder, LzFast, LzFastOptions};
pub use lz77::{Lz77, Lz77Options, Lz77Token};
pub use lzfg::{Lzfg, LzfgOptions, LzfgToken};
pub use lzss::{Lzss, LzssForm, LzssOptions, Parse, Pricing};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Plain, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use presskit_matcher::{
    Finder, FinderOptions, Lattice, Match, MatchFinder, Prices, Sink, Token,
};
pub use rep::{LzRep, LzRepOptions};
