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
pub use presskit_core::{Error, ErrorKind, Limit, Result, setting::Number};
pub use token::{Match, Sink, Token};

/// What presskit's own formats and stages are built from. It may change in any version.
#[doc(hidden)]
pub mod parts {
    pub use crate::bytes::{Hasher, array, match_len, match_len_wide, word};
    pub use crate::finder::{
        Buckets, Chains, Journal, LongChains, MAX_MATCH, MatchTable, Structure, Trees, with_default,
    };
}
