//! A chain of stages with their parameters, and the codec that it builds.

mod size;
mod syntax;
pub(crate) mod wire;

pub(crate) use size::Size;
pub use size::parse_size;
pub(crate) use syntax::{split_name, unknown};

use crate::registry::{self, Args, Build, DictionaryUse, Stage, USUAL_BLOCK};
use crate::{Chain, Dictionary, Error, Result};
use presskit_core::{StreamCoder, check_range};
use std::sync::Arc;

/// Stages that are known to pair, ending in a coder.
///
/// It is read from `stage[:key=value,…]` joined by `+`, and prints in that form, with aliases expanded
/// and parameters at their defaults left out.
///
/// ```
/// let pipeline: presskit::Pipeline = "st:order=5+mtf1+zrle+range".parse()?;
/// assert_eq!(pipeline.to_string(), "st:order=5+mtf1+zrle+range");
///
/// let error = "bwt+mft+range".parse::<presskit::Pipeline>().unwrap_err();
/// assert_eq!(error.to_string(), "unknown stage `mft`; did you mean `mtf`?");
/// # Ok::<(), presskit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pipeline {
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Step {
    stage: &'static Stage,
    args: Args,
}

impl Pipeline {
    /// The preset for a level of effort from 1 (`fastest`) to 9 (`max`).
    pub fn level(level: u32) -> Result<Self> {
        check_range("the level", level, 1..=9)?;
        let preset = registry::aliases().find(|alias| alias.levels.contains(&level));
        preset.map_or("default", |alias| alias.name()).parse()
    }

    /// `trained+range`, which codes with a [`Dictionary`]'s own model, and is the default when there is one.
    pub fn of_dictionary() -> Result<Self> {
        "trained+range".parse()
    }

    /// The stages, in the order in which they compress.
    pub fn stages(&self) -> impl Iterator<Item = &'static Stage> + '_ {
        self.steps.iter().map(|step| step.stage)
    }

    /// The pipelines among which its last stage chooses, if that is `switch`.
    pub fn branches(&self) -> Vec<&'static str> {
        let last = self.steps.last().and_then(|step| Some(step.stage.branches?(&step.args)));
        last.unwrap_or_default()
    }

    /// The block size that a `.pkit` gets unless another is asked for.
    pub fn block_size(&self) -> usize {
        let spelling = self.to_string();
        let retired = registry::RETIRED.iter().find(|&&(expansion, _)| expansion == spelling);
        let of_stages =
            self.steps.iter().filter_map(|step| Some(step.stage.block_size?(&step.args)));
        // Only a set of `switch` asks for less than the usual block.
        let least = if self.branches().is_empty() { USUAL_BLOCK } else { 0 };
        retired.map_or_else(|| of_stages.fold(least, usize::max), |&(_, size)| size)
    }

    /// The bare codec, with no container and no checksum. It suits small messages, and can be reused.
    ///
    /// It fails if the pipeline [needs a dictionary](Self::needs_dictionary).
    pub fn chain(&self) -> Result<Chain> {
        let mut builder = Chain::builder();
        let mut steps = &self.steps[..];
        while let [step, rest @ ..] = steps
            && let Build::Transform(make) = step.stage.build
        {
            builder = builder.boxed_transform(
                make(&step.args).map_err(|error| error.within(step.stage.name()))?,
            );
            steps = rest;
        }
        builder.boxed_coder(Self::back_end(steps)?)
    }

    /// Like [`chain`](Self::chain), with `dictionary` given to the stages that take one. It fails if none does.
    pub fn chain_with(&self, dictionary: &Arc<Dictionary>) -> Result<Chain> {
        if self.dictionary_use() == DictionaryUse::None {
            return Err(Error::parameter(format!(
                "no stage of `{self}` takes a dictionary; `trained`, `markov:mode=fixed` and the LZ presets do"
            )));
        }
        let mut pipeline = self.clone();
        pipeline
            .steps
            .iter_mut()
            .for_each(|step| step.args.dictionary = Some(Arc::clone(dictionary)));
        pipeline.chain()
    }

    /// Whether a stage cannot work without a trained [`Dictionary`].
    pub fn needs_dictionary(&self) -> bool {
        self.dictionary_use() == DictionaryUse::Required
    }

    fn dictionary_use(&self) -> DictionaryUse {
        let uses = self.steps.iter().map(|step| (step.stage.dictionary)(&step.args));
        uses.max().unwrap_or(DictionaryUse::None)
    }

    /// Whether a preset expands to exactly this pipeline, or once did.
    pub(crate) fn is_preset(&self) -> bool {
        let presets = registry::aliases().filter(|alias| alias.is_preset());
        let retired = registry::RETIRED.map(|(expansion, _)| expansion);
        let spelling = self.to_string();
        presets.map(|alias| alias.expansion()).chain(retired).any(|it| it == spelling)
    }

    /// Builds what follows the transforms: a coder, or a model and a coder.
    fn back_end(steps: &[Step]) -> Result<Box<dyn StreamCoder>> {
        let refuse = |reason: String| Err(Error::parameter(reason));
        let [first, rest @ ..] = steps else {
            return refuse("a pipeline must end in a coder, such as `+huffman` or `+range`".into());
        };
        let name = first.stage.name();
        match (first.stage.build, rest) {
            (Build::Coder { streams, .. }, []) => {
                streams(&first.args).map_err(|error| error.within(name))
            }
            (Build::Model(pair), [next, ..])
                if let Build::Coder { intervals: Some(make), .. } = next.stage.build =>
            {
                Self::back_end(rest)?;
                let coder = make(&next.args).map_err(|error| error.within(next.stage.name()))?;
                pair(&first.args, coder).map_err(|error| error.within(name))
            }
            (Build::Model(_), _) => {
                let instead = rest
                    .first()
                    .map(|next| format!(", not `{}`", next.stage.name()))
                    .unwrap_or_default();
                refuse(format!(
                    "`{name}` gives probabilities, so `arith`, `range` or `rans` must follow it{instead}"
                ))
            }
            _ => refuse(format!("`{name}` is a coder, so it must be the last stage")),
        }
    }

    fn checked(steps: Vec<Step>) -> Result<Self> {
        check_range("the number of stages", steps.len(), 1..=wire::MAX_STAGES)?;
        let pipeline = Self { steps };
        if pipeline.needs_dictionary() {
            // Whether the stages pair does not depend on what the dictionary holds.
            pipeline.chain_with(&Arc::new(Dictionary::from_content(b" ")?))?;
        } else {
            pipeline.chain()?;
        }
        Ok(pipeline)
    }
}
