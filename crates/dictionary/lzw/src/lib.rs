#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod gif;
pub mod tiff;
pub mod v42bis;
pub mod z;

mod codes;
mod staged;

pub use presskit_core::{Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status};

use alloc::vec::Vec;

/// All that `codec` makes of `input`.
fn whole(mut codec: impl Incremental, input: &[u8]) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    codec.process_all(input, &mut output).map(|_| output)
}

/// Implements [`Incremental`] for a struct that only wraps another codec.
macro_rules! wraps_codec {
    ($wrapper:ty) => {
        impl $crate::Incremental for $wrapper {
            fn process(
                &mut self,
                input: &[u8],
                output: &mut [u8],
                flush: $crate::Flush,
            ) -> $crate::Result<$crate::Progress> {
                self.0.process(input, output, flush)
            }

            fn reset(&mut self) {
                self.0.reset();
            }
        }
    };
}

use wraps_codec;
