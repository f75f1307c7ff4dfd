#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arm;
mod arm64;
mod power;
mod recent;
mod riscv;
mod thumb;
mod words;
mod x86;
mod x86_split;

pub use arm::Arm;
pub use arm64::Arm64;
pub use power::Power;
pub use presskit_filter_kit::{
    Buffers, Chunk, Error, ErrorKind, Filter, Limit, Result, Span, Verdict,
};
pub use riscv::RiscV;
pub use thumb::Thumb;
pub use x86::X86;
pub use x86_split::X86Split;
