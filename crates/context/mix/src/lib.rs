#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

/// Implements `Clone` with a `clone_from` that goes field by field, and so reuses every buffer.
macro_rules! clone_in_place {
    ($type:ty { $($field:ident),+ }) => {
        impl Clone for $type {
            fn clone(&self) -> Self {
                Self { $($field: self.$field.clone()),+ }
            }

            fn clone_from(&mut self, source: &Self) {
                $(self.$field.clone_from(&source.$field);)+
            }
        }
    };
}

mod bit_history;
mod cells;
mod contexts;
mod expert;
mod logistic;
mod matcher;
mod mixer;
mod model;
mod network;
mod noise;
mod notes;
mod options;
mod past;
mod prefix;
mod records;
mod refiner;
mod slots;
mod table;
mod text;
mod window;

pub use model::Mix;
pub use options::MixOptions;
pub use presskit_core::{
    Chain, Error, ErrorKind, Limits, Model, Modelled, Predict, Primed, Result,
};
