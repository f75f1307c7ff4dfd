//! Every stage, alias and format that this build knows, and the way to add stages of your own.
//!
//! A built-in stage is one entry in the file of its crate, and its id and name in that crate's line of
//! `built_in.rs`. From that, the pipeline syntax, the container, the command, the benchmark and the shared tests
//! all know it.

mod alias;
pub(crate) mod built_in;
mod context;
mod dictionary;
mod entropy;
mod intervals;
mod param;
mod set;
mod stage;
mod transform;

pub(crate) use alias::RETIRED;
pub use alias::{Alias, aliases};
pub use built_in::stages;
pub use intervals::Intervals;
pub use param::{Args, Param};
pub use presskit_core::setting::{Choice, Number};
pub use set::Registry;
pub(crate) use stage::{Build, DictionaryUse, LAST_CODER_ID, USUAL_BLOCK};
pub use stage::{Kind, Stage};

use crate::{Format, Pipeline};

/// Every format, `.pkit` first, with its parameters at their defaults.
pub fn formats() -> impl Iterator<Item = Format> {
    Format::all()
}

/// The pairings of the built-in stages: see [`Registry::pairings`].
pub fn pairings() -> Vec<Pipeline> {
    Registry::default().pairings()
}
