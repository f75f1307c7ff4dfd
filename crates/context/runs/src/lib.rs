#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod cdf;
mod lanes;
mod lengths;
mod light;
mod message;
mod mixed;
mod model;
mod ranks;
mod rows;
mod tree;

pub use model::{Grade, Runs, RunsOptions};
pub use presskit_core::{Chain, Error, Limits, Model, Modelled, Predict, Result};
