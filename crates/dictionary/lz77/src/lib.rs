#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bytes;
mod finder;
mod lazy;
mod optimal;
mod token;

pub use finder::{Finder, FinderOptions, MatchFinder};
pub use optimal::{Lattice, Prices};
pub use presskit_core::{Error, Result};
pub use token::{Match, Sink, Token};
