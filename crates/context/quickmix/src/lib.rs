#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod matches;
mod model;
mod nibble;
mod ranks;

pub use model::QuickMix;
pub use presskit_core::{
    Chain, Error, ErrorKind, IntervalDecoder, IntervalEncoder, Limits, Memory, Model, Modelled,
    Result,
};
