//! The crate's integration tests, in one binary.

mod crafted;
mod decoding;
mod deflate64_streams;
mod encoding;
mod gzip_files;
mod levels;
mod memory;
mod peers;
mod support;
mod tools;
mod zlib_streams;
