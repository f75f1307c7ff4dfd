//! The stage `filter`, which only old files and pipelines that spell it out need.
//!
//! The presets wrote it until they could choose a pipeline as well as a filter. It must guess what follows it, so it
//! chooses by an [estimate] and not by the real stages. New filters are not added here.

mod choose;
mod estimate;
pub(crate) mod options;
pub(crate) mod recipe;
mod regions;
pub(crate) mod stage;
mod trial;
