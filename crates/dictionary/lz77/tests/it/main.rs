//! The crate's integration tests, in one binary.

mod dictionary;
mod lz_fast;
mod lz_rep;
mod lzfg;
mod lzss;
#[path = "../../../matcher/tests/it/plain.rs"]
mod plain;
mod stages;
