#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod range;

pub use range::{Range, RangeDecoder, RangeEncoder};
