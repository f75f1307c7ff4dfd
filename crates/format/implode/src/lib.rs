#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod dcl;
pub mod zip;

mod code;
mod explode;
mod implode;
mod outbox;
mod parser;

pub use presskit_core::{Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status};

/// Implements [`Incremental`] for the public types, which wrap an `Imploder` or an `Exploder`.
macro_rules! incremental_by_field {
    ($($public:ty),+) => {$(
        impl Incremental for $public {
            fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
                self.0.process(input, output, flush)
            }

            fn reset(&mut self) {
                self.0.reset();
            }
        }
    )+};
}
incremental_by_field!(dcl::Encoder, dcl::Decoder, zip::Encoder, zip::Decoder);
