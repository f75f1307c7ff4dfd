#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod gzip;
pub mod raw;
pub mod zlib;

mod alphabet;
mod deflate;
mod inflate;
mod options;
mod pack;
mod sink;
mod unpack;

pub use options::DeflateOptions;
pub use presskit_core::{
    Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status, Threads,
};

/// Implements [`Incremental`] for public types that wrap a `Packer` or an `Unpacker`.
macro_rules! delegate_incremental {
    ($($wrapper:ty),+) => {$(
        impl $crate::Incremental for $wrapper {
            fn process(
                &mut self,
                input: &[u8],
                output: &mut [u8],
                flush: $crate::Flush,
            ) -> Result<$crate::Progress> {
                self.0.process(input, output, flush)
            }

            fn reset(&mut self) {
                self.0.reset();
            }

            fn process_all(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<usize> {
                self.0.process_all(input, output)
            }
        }
    )+};
}
use delegate_incremental;
