#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod events;
mod explanation;
mod formats;
mod given;
mod html;
mod options;
mod record;
mod shade;
mod stages;
mod streams;
mod tables;
mod text;
mod trace;

pub use explanation::Explanation;
pub use options::Options;
pub use presskit::{self, Error, Format, Pipeline, Result};
