#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod divisors;
mod fields;
mod floats;
mod lpc;
mod periods;
mod records;
mod rice;
mod samples;
mod scale;
mod sound;

pub use fields::Fields;
pub use floats::Floats;
pub use periods::{MAX_WIDTH, Periods};
pub use presskit_filter_kit::{
    Buffers, Chunk, Error, ErrorKind, Filter, Limit, Result, Span, Verdict,
};
pub use records::{Columns, Delta, accumulate, subtract, transpose, untranspose};
pub use samples::Samples;
pub use sound::Sound;
