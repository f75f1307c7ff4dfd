#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod predictor;
mod stage;

pub use presskit_core::{Chain, Error, ErrorKind, Limits, Plain, Result, Transform};
pub use stage::{Lzp, LzpOptions};
