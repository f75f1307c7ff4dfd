#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod digram;
mod lexicon;
mod map;
mod model;
mod split;
mod word_mtf;

pub use digram::{Digram, DigramOptions, DigramToken};
pub use model::{Word, WordOptions};
pub use presskit_core::{Error, Model, Predict, Primed, Result, Transform};
pub use split::Kind;
pub use word_mtf::{WordMtf, WordMtfOptions, WordToken};

use alloc::{format, vec::Vec};

/// Refuses the wide streams that `stage` cannot take.
fn expect_bytes(stage: &str, alphabet: usize) -> Result<()> {
    if alphabet <= 256 {
        return Ok(());
    }
    Err(Error::parameter(format!(
        "{stage} takes bytes, but the stage before it yields {alphabet} symbols"
    )))
}

/// Makes room for `additional` more items. Capacities are powers of two, so that budgets can be exact.
#[inline]
fn make_room<T>(vec: &mut Vec<T>, additional: usize) {
    if vec.capacity() - vec.len() < additional {
        let capacity = (vec.len() + additional).next_power_of_two();
        presskit_core::cpu::reserve(vec, capacity - vec.len());
    }
}

/// Makes `vec` a copy of `source` in the memory that it has, if that is enough.
fn copy_into<T: Copy>(vec: &mut Vec<T>, source: &[T]) {
    vec.clear();
    make_room(vec, source.len());
    vec.extend_from_slice(source);
}
