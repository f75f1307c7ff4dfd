//! One entry of the registry: a stage's name, id and parameters, and how to build it.

use super::{Args, Intervals, Param, built_in};
use crate::Result;
use presskit_core::{StreamCoder, Transform};
use std::ops::RangeInclusive;

/// What a stage does, which decides where in a pipeline it may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Rewrites a stream so that the next stage does better on it.
    Transform,
    /// Describes a stream as phrases, matches or guesses.
    Parser,
    /// Gives probabilities. It stands just before a coder that takes intervals.
    Model,
    /// Writes the bits, and ends the pipeline.
    Coder,
}

/// A stage that a pipeline can name. To add one of your own, see [`Registry`](super::Registry).
#[derive(Debug)]
pub struct Stage {
    id: u8,
    name: &'static str,
    kind: Kind,
    summary: &'static str,
    params: &'static [Param],
    pub(crate) build: Build,
    /// The block size that suits the stage, if it is not [`USUAL_BLOCK`].
    pub(crate) block_size: Option<fn(&Args) -> usize>,
    pub(crate) dictionary: fn(&Args) -> DictionaryUse,
    /// The pipelines among which the stage chooses, if it does.
    pub(crate) branches: Option<fn(&Args) -> Vec<&'static str>>,
}

/// What a stage, with given parameters, does with a trained dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(dead_code, reason = "which of these are used depends on the features")]
pub(crate) enum DictionaryUse {
    None,
    Optional,
    Required,
}

/// Large enough that restarting costs little, and small enough that threads can share a modest file.
pub(crate) const USUAL_BLOCK: usize = 4 << 20;
/// A model starts each block knowing nothing, so it gets larger ones.
const MODEL_BLOCK: usize = 16 << 20;

/// Ids up to this are coders', so that a reader finds the end of a pipeline without knowing its stages.
pub(crate) const LAST_CODER_ID: u8 = 15;

type Make<T> = fn(&Args) -> Result<T>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Build {
    Transform(Make<Box<dyn Transform>>),
    Model(fn(&Args, Intervals) -> Result<Box<dyn StreamCoder>>),
    Coder { streams: Make<Box<dyn StreamCoder>>, intervals: Option<Make<Intervals>> },
}

impl Stage {
    /// The ids that presskit will never give to a stage of its own.
    pub const PRIVATE_IDS: RangeInclusive<u8> = 112..=126;

    /// A transform, which `make` builds from the values of its parameters.
    ///
    /// # Panics
    /// Unless `id` is from 16 to 126. In a `static`, that is an error at compile time.
    pub const fn transform(
        id: u8,
        name: &'static str,
        summary: &'static str,
        make: fn(&Args) -> Result<Box<dyn Transform>>,
    ) -> Self {
        Self::new(id, name, Kind::Transform, summary, Build::Transform(make))
    }

    /// A parser. It is built and used like a [transform](Self::transform).
    pub const fn parser(
        id: u8,
        name: &'static str,
        summary: &'static str,
        make: fn(&Args) -> Result<Box<dyn Transform>>,
    ) -> Self {
        Self::new(id, name, Kind::Parser, summary, Build::Transform(make))
    }

    /// A probability model, which `make` builds and gives to [`Intervals::pair`]. Its id is as for a
    /// [transform](Self::transform).
    pub const fn model(
        id: u8,
        name: &'static str,
        summary: &'static str,
        make: fn(&Args, Intervals) -> Result<Box<dyn StreamCoder>>,
    ) -> Self {
        Self::new(id, name, Kind::Model, summary, Build::Model(make)).block(|_| MODEL_BLOCK)
    }

    /// Gives the stage its parameters. A header names a parameter by its place in this list and leaves out
    /// defaults, so once files exist, new parameters go at the end and no default may change.
    ///
    /// # Panics
    /// If there are more than 16.
    #[must_use]
    pub const fn with(self, params: &'static [Param]) -> Self {
        assert!(params.len() <= 16, "a header has four bits for a parameter's place");
        Self { params, ..self }
    }

    /// The number that stands for the stage in a `.pkit`. It never changes.
    pub fn id(&self) -> u8 {
        self.id
    }

    /// The name in a pipeline.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What sort of stage it is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// One line on what it does.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its parameters.
    pub fn params(&self) -> &'static [Param] {
        self.params
    }

    /// The Cargo feature of `presskit` that it needs. `plain` and the stages that a program adds need none.
    pub fn feature(&self) -> Option<&'static str> {
        built_in::find(|id, name| (id, name) == (self.id, self.name)).map(|(_, feature)| feature)
    }

    pub(super) const fn coder(
        id: u8,
        name: &'static str,
        summary: &'static str,
        streams: Make<Box<dyn StreamCoder>>,
        intervals: Option<Make<Intervals>>,
    ) -> Self {
        Self::new(id, name, Kind::Coder, summary, Build::Coder { streams, intervals })
    }

    pub(super) const fn block(self, size: fn(&Args) -> usize) -> Self {
        Self { block_size: Some(size), ..self }
    }

    #[allow(dead_code, reason = "whether any stage takes one depends on the features")]
    pub(super) const fn dictionary(self, dictionary: fn(&Args) -> DictionaryUse) -> Self {
        Self { dictionary, ..self }
    }

    #[cfg(feature = "switch")]
    pub(super) const fn branches(self, branches: fn(&Args) -> Vec<&'static str>) -> Self {
        Self { branches: Some(branches), ..self }
    }

    const fn new(
        id: u8,
        name: &'static str,
        kind: Kind,
        summary: &'static str,
        build: Build,
    ) -> Self {
        let is_coder = matches!(kind, Kind::Coder);
        assert!(
            id > 0 && id < 127 && (id <= LAST_CODER_ID) == is_coder,
            "the id does not suit the stage"
        );
        Self {
            id,
            name,
            kind,
            summary,
            params: &[],
            build,
            block_size: None,
            dictionary: |_| DictionaryUse::None,
            branches: None,
        }
    }
}

impl PartialEq for Stage {
    fn eq(&self, other: &Self) -> bool {
        (self.id, self.name) == (other.id, other.name)
    }
}

impl Eq for Stage {}
