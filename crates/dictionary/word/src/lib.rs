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
pub use presskit_core::{
    Chain, Error, ErrorKind, Limits, Model, Modelled, Plain, Predict, Primed, Result, Transform,
};
pub use split::TokenKind;
pub use word_mtf::{WordMtf, WordMtfOptions, WordMtfToken};

use alloc::vec::Vec;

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
