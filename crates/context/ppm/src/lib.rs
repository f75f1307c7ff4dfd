#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod alphabet;
mod byte_model;
mod classic;
mod deterministic;
mod direction;
mod escape;
mod form;
mod frequencies;
mod list_coder;
mod mixer;
mod notes;
mod ppmii;
mod ppmz;
mod scm;
mod see;
mod star;
mod tree;

pub use alphabet::Alphabet;
pub use classic::{Layout, Ppm, PpmOptions};
pub use escape::Escape;
pub use ppmii::{Ppmii, PpmiiOptions};
pub use ppmz::{Ppmz, PpmzOptions};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Predict,
    Primed, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use scm::{Scm, ScmOptions};
pub use star::{PpmStar, PpmStarOptions, StarForm};
