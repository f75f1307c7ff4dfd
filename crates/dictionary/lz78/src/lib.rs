#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod append_only;
mod chained_trie;
mod method;
mod methods;
mod open_trie;
mod parser;
mod phrase;
mod ratio_monitor;
mod settings;
mod stage;
mod store;

pub use append_only::Full;
pub use methods::lz78::{Lz78, Lz78Options};
pub use methods::lzap::{Lzap, LzapOptions};
pub use methods::lzc::{Lzc, LzcOptions};
pub use methods::lzj::{Lzj, LzjOptions};
pub use methods::lzmw::{Lzmw, LzmwOptions};
pub use methods::lzt::{Lzt, LztOptions};
pub use methods::lzw::{Lzw, LzwOptions};
pub use parser::Token;
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Plain, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};

/// What the file formats of `presskit-lzw` are built from. It is no part of the public API.
#[doc(hidden)]
pub mod parts {
    pub use crate::{chained_trie::ChainedTrie, open_trie::OpenTrie, ratio_monitor::RatioMonitor};
}
