#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod code;
mod dictionary;
mod explain;
mod funnel;
mod options;
mod parser;
mod prices;
mod stage;
mod tree;

pub use options::AcbOptions;
pub use parser::Token;
pub use presskit_core::{Chain, Error, ErrorKind, Limits, Plain, Result, Transform};
pub use stage::Acb;
