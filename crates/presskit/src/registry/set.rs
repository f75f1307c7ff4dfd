//! The stages that a program can name: the built-in ones and its own.

use super::{Kind, Stage};
use crate::{Error, Pipeline, Result};

/// The built-in stages, and any that a program adds.
///
/// It is a plain value, with no global state behind it. A writer uses it to parse a pipeline, and a reader
/// passes it in [`DecodeOptions::registry`](crate::DecodeOptions::registry). A `.pkit` records only the id of
/// each stage, so programs that share files must agree on what their private ids mean.
///
/// ```
/// use presskit::registry::{Registry, Stage};
/// use presskit::{DecodeOptions, EncodeOptions};
/// # type MyTransform = presskit_rle::Rle;
///
/// static MINE: Stage =
///     Stage::transform(112, "mine", "a transform of my own", |_| Ok(Box::new(MyTransform::default())));
///
/// let registry = Registry::default().with(&MINE)?;
/// let options = EncodeOptions::default().pipeline(registry.pipeline("mine+huffman")?);
/// let packed = presskit::compress(&[7; 1000], &options)?;
///
/// let error = presskit::decompress(&packed, &DecodeOptions::default()).unwrap_err();
/// assert!(error.to_string().contains("stage number 112"));
/// assert_eq!(presskit::decompress(&packed, &DecodeOptions::default().registry(registry))?, [7; 1000]);
/// # Ok::<(), presskit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Registry {
    added: Vec<&'static Stage>,
}

/// The front ends of the stages that are meant to be used with others, or not only alone.
const FRONT_ENDS: &[&str] = &[
    "bwt+mtf",
    "bwt+mtf+zrle",
    "bwt+mtf-splay+zrle",
    "bwt+mtf1+zrle",
    "rle+bwt+mtf+zrle",
    "filter+lzp+bwt+mtf1+zrle",
    "st+mtf+zrle",
    "st+mtf1+zrle",
    "symrank",
    "symrank+zrle",
    "bwt+runs",
];

impl Registry {
    /// Adds a stage. Its id must be among [`Stage::PRIVATE_IDS`], and its id and name must be unused.
    ///
    /// Should a later version of presskit bring a stage or an alias of the same name, yours takes precedence.
    pub fn with(mut self, stage: &'static Stage) -> Result<Self> {
        let (id, name) = (stage.id(), stage.name());
        presskit_core::check_range("the id of an added stage", id, Stage::PRIVATE_IDS)?;
        if name.is_empty() || name.contains(['+', ':', ',', '=']) {
            return Err(Error::parameter(format!("`{name}` cannot be written in a pipeline")));
        }
        if let Some(other) =
            self.added.iter().find(|other| other.id() == id || other.name() == name)
        {
            return Err(Error::parameter(format!(
                "`{name}` with id {id} clashes with `{}` with id {}",
                other.name(),
                other.id()
            )));
        }
        self.added.push(stage);
        Ok(self)
    }

    /// The stages that were added, and then the built-in ones.
    pub fn stages(&self) -> impl Iterator<Item = &'static Stage> + '_ {
        self.added.iter().copied().chain(super::stages())
    }

    /// Reads a pipeline, as [`str::parse`] does, that may name the added stages too.
    pub fn pipeline(&self, text: &str) -> Result<Pipeline> {
        Pipeline::parse(text, self)
    }

    /// Each front end with each coder that accepts it.
    ///
    /// The front ends are none at all, the usual chains of transforms, and alone each stage that is in no
    /// such chain. Those that need a trained dictionary are left out, and so is `switch`, which is whole pipelines.
    pub fn pairings(&self) -> Vec<Pipeline> {
        let is_in_chain =
            |name| FRONT_ENDS.iter().any(|chain| chain.split('+').any(|part| part == name));
        let names = |coders: bool| {
            self.stages()
                .filter(move |stage| (stage.kind() == Kind::Coder) == coders)
                .map(Stage::name)
        };
        let fronts =
            FRONT_ENDS.iter().copied().chain(names(false).filter(|&name| !is_in_chain(name)));
        let fronts = std::iter::once(String::new()).chain(fronts.map(|front| format!("{front}+")));
        fronts
            .flat_map(|front| {
                names(true).filter_map(move |coder| self.pipeline(&format!("{front}{coder}")).ok())
            })
            .filter(|pipeline| !pipeline.needs_dictionary() && pipeline.branches().is_empty())
            .collect()
    }

    /// The registry that has every stage of `pipeline`.
    pub(crate) fn of(pipeline: &Pipeline) -> Self {
        Self {
            added: pipeline
                .stages()
                .filter(|stage| Stage::PRIVATE_IDS.contains(&stage.id()))
                .collect(),
        }
    }
}
