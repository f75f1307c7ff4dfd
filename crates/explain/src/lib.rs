#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod events;
mod explanation;
mod html;
mod options;
mod record;
mod shade;
mod stages;
mod text;
mod trace;

pub use explanation::Explanation;
pub use options::Options;
pub use presskit::{self, Error, Pipeline, Result};
