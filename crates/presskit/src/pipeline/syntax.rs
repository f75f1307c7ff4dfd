//! Pipelines as text.

use super::{Pipeline, Step};
use crate::registry::{self, Args, Registry, built_in};
use crate::{Error, Result};
use std::fmt;
use std::str::FromStr;

impl FromStr for Pipeline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, &Registry::default())
    }
}

impl Pipeline {
    pub(crate) fn parse(text: &str, registry: &Registry) -> Result<Self> {
        let mut steps = Vec::new();
        read_steps(text, registry, &mut steps)?;
        Self::checked(steps)
    }
}

pub(super) fn read_steps(text: &str, registry: &Registry, steps: &mut Vec<Step>) -> Result<()> {
    for part in text.split('+') {
        let (name, settings) = split_name(part);
        if let Some(stage) = registry.stages().find(|stage| stage.name() == name) {
            steps.push(Step {
                stage,
                args: Args::parse(stage.params(), settings).map_err(|error| error.within(name))?,
            });
        } else if let Some(alias) = registry::aliases().find(|alias| alias.name() == name) {
            if settings.is_some() {
                let expansion = alias.expansion();
                return Err(Error::parameter(format!(
                    "`{name}` takes no parameters; set them in `{expansion}`"
                )));
            }
            read_alias(alias.expansion(), steps).map_err(|error| match alias.is_preset() {
                true => Error::parameter(format!(
                    "the preset `{name}` {}",
                    built_in::needs(&format!("preset-{name}"))
                )),
                false => error.within(name),
            })?;
        } else if let Some((_, feature)) = built_in::find(|_, known| known == name) {
            return Err(Error::parameter(format!(
                "the stage `{name}` {}",
                built_in::needs(feature)
            )));
        } else if name.is_empty() {
            return Err(Error::parameter(format!(
                "a stage's name is missing in `{}`",
                text.escape_debug()
            )));
        } else if registry::formats().any(|format| format.name() == name) {
            return Err(Error::parameter(format!("`{name}` is a format, not a stage")));
        } else {
            let names = registry
                .stages()
                .map(|stage| stage.name())
                .chain(registry::aliases().map(|alias| alias.name()));
            return Err(unknown("stage", name, names, "no stage or preset has a name like it"));
        }
    }
    Ok(())
}

/// Reads the stages of an `expansion`, and fails too if this build lacks a stage of one of its branches.
fn read_alias(expansion: &str, steps: &mut Vec<Step>) -> Result<()> {
    read_steps(expansion, &Registry::default(), steps)?;
    let branches = Pipeline { steps: steps.last().cloned().into_iter().collect() }.branches();
    branches.iter().try_for_each(|branch| read_alias(branch, &mut Vec::new()))
}

/// Splits `name[:settings]`.
pub(crate) fn split_name(text: &str) -> (&str, Option<&str>) {
    text.split_once(':').map_or((text, None), |(name, settings)| (name, Some(settings)))
}

/// The error for a `name` that is not among `known`: it suggests the nearest, or says `otherwise`.
pub(crate) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> Error {
    let lower = name.to_lowercase();
    let nearest = known
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(&lower, candidate), candidate));
    let hint = match nearest.min_by_key(|&(distance, _)| distance) {
        Some((distance, candidate)) if distance <= candidate.len().div_ceil(3) => {
            format!("did you mean `{candidate}`?")
        }
        _ => otherwise.into(),
    };
    Error::parameter(format!("unknown {what} `{}`; {hint}", name.escape_debug()))
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<_> =
            self.steps.iter().map(|step| format!("{}{}", step.stage.name(), step.args)).collect();
        f.pad(&steps.join("+"))
    }
}
