#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod exceptions;
mod front;
mod indent;
mod reflow;
mod sample;
mod unwrap;
mod utf16;
mod utf8;

pub use front::Front;
pub use indent::Indent;
pub use presskit_filter_kit::{
    Buffers, Chunk, Error, ErrorKind, Filter, Limit, Result, Span, Verdict,
};
pub use reflow::Reflow;
pub use unwrap::Unwrap;
pub use utf8::Utf8;
pub use utf16::Utf16;
