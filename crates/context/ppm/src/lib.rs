#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod classic;
mod escape;
mod offer;
mod side;
mod tree;

pub use classic::{Ppm, PpmOptions};
pub use escape::Escape;
pub use presskit_core::{Chain, Error, Limits, Model, Modelled, Predict, Primed, Result};
