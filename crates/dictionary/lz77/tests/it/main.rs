//! The crate's integration tests, in one binary.

mod finders;
mod lzfg;
mod lzss;
mod stages;
