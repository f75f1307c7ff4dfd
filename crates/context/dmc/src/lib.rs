#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod machine;
mod model;
mod options;

pub use model::Dmc;
pub use options::{DmcOptions, Start};
pub use presskit_core::{
    Chain, Error, ErrorKind, Limits, Model, Modelled, Predict, Primed, Result,
};
