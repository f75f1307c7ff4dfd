#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod bits;
#[cfg(feature = "conformance")]
pub mod conformance;
pub mod cpu;
#[cfg(feature = "std")]
pub mod io;
pub mod mixer;
pub mod pending;
pub mod pool;
#[doc(hidden)]
pub mod reuse;
pub mod setting;
#[doc(hidden)]
pub mod simd;
pub mod varint;

mod agreed;
mod chain;
mod clone;
mod error;
mod event;
mod headroom;
mod incremental;
mod indirect;
mod interval;
mod limits;
mod log2;
mod meter;
mod model;
mod observe;
mod plain;
mod prefix;
mod segmented;
mod stage;
mod strict;
mod symbols;
mod threads;

pub use agreed::{Agreed, check_symbols};
pub use chain::{Chain, ChainBuilder, ChainObserver};
pub use error::{Error, ErrorKind, Limit, Result, check_bytes, check_range};
pub use event::Event;
#[doc(hidden)]
pub use headroom::Headroom;
pub use incremental::{Flush, Incremental, Progress, Status};
pub use interval::{
    BitCoder, Decision, DecisionGuard, Decoding, Encoding, IntervalCoder, IntervalDecoder,
    IntervalEncoder, MAX_TOTAL, PROBABILITY_BITS,
};
pub use limits::{Limits, Memory};
#[doc(hidden)]
pub use log2::cost_in_bits;
pub use log2::{log2_fixed, log2_table};
pub use meter::Meter;
pub use model::{Model, Modelled, Predict, Primed};
pub use observe::Observer;
pub use plain::Plain;
pub use prefix::common_prefix;
pub use segmented::Segmented;
pub use stage::{MAX_BLOCK, StreamCoder, Transform};
pub use strict::Strict;
pub use symbols::{MAX_ALPHABET, Stream, Streams, Symbol, Symbols};
pub use threads::Threads;
