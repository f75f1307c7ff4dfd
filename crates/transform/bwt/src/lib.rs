#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod integers;
pub mod st;

mod bwt;
mod column;
mod interleaved;
mod inverse;
mod lf_mapping;
mod notes;
mod reorder;
mod rotation;
mod stage;
mod walk;

pub use bwt::{Backend, Bwt, BwtOptions, forward, inverse};
pub use presskit_core::setting::{Choice, Number};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, MAX_BLOCK,
    Memory, Observer, Plain, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use st::{St, StOptions};

use alloc::vec::Vec;

/// Returns the first `len` items of `buffer` as working memory, with whatever values they hold. A
/// buffer that is too short is freed before the larger one is made, so that the two never exist
/// together.
fn scratch<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        *buffer = Vec::new();
        extend(buffer, len);
    }
    &mut buffer[..len]
}

/// Appends `len` zeros to `output`, and returns them.
fn extend<T: Copy + Default>(output: &mut Vec<T>, len: usize) -> &mut [T] {
    let start = output.len();
    if start == 0 && output.capacity() < len {
        *output = Vec::new();
        *output = presskit_core::cpu::zeros(len);
    }
    output.resize(start + len, T::default());
    &mut output[start..]
}
