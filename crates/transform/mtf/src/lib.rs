#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod list;
mod runs;
mod splay;
mod stage;

pub use list::MtfList;
pub use presskit_core::setting::Choice;
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Error, ErrorKind, Event, Limit, Limits, Memory,
    Observer, Plain, Result, Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};
pub use runs::runs;
pub use splay::{MtfSplay, SplayList};
pub use stage::{Mtf, Mtf1, MtfOptions, Start};

use alloc::vec::Vec;

/// The move-to-front ranks of `input`, from a list that starts as 0, 1, … 255.
pub fn forward(input: &[u8]) -> Vec<u8> {
    let mut ranks = Vec::new();
    MtfList::new().forward_into(input, &mut ranks);
    ranks
}

/// Undoes [`forward`].
pub fn inverse(ranks: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    MtfList::new().inverse_into(ranks, &mut output);
    output
}
