//! Finding and opening the inputs.

use crate::attributes::{self, Identity};
use crate::names;
use crate::settings::Settings;
use anyhow::{Context, Result, anyhow, ensure};
use presskit::Format;
use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Seek};
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub(crate) enum Input {
    Stdin,
    File(PathBuf),
}

impl Input {
    pub(crate) fn open(&self, settings: &Settings) -> Result<File> {
        let file = match self {
            Self::Stdin => attributes::duplicate(io::stdin())?,
            Self::File(path) => File::open(path)?,
        };
        let args = &settings.args;
        ensure!(
            !args.decodes() || args.force || !file.is_terminal(),
            "compressed data is not read from a terminal without -f"
        );
        Ok(file)
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub(crate) fn identity(&self) -> Option<Identity> {
        match self {
            Self::Stdin => Identity::of_open(&attributes::duplicate(io::stdin()).ok()?),
            Self::File(path) => Identity::of_path(path),
        }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stdin => f.write_str("standard input"),
            Self::File(path) => f.write_str(&names::shown(path)),
        }
    }
}

/// `file` if it can seek, and otherwise a temporary copy of what it holds.
pub(crate) fn seekable(mut file: File) -> Result<File> {
    if file.stream_position().is_ok() {
        return Ok(file);
    }
    let mut copy = tempfile::tempfile().context("cannot make a temporary file")?;
    io::copy(&mut file, &mut copy)
        .and_then(|_| copy.rewind())
        .context("cannot copy it to a temporary file")?;
    Ok(copy)
}

/// Lists every input before any output is made, so that no output is taken for one.
pub(crate) fn gather(settings: &Settings, report: &mut impl FnMut(anyhow::Error)) -> Vec<Input> {
    let mut inputs = Vec::new();
    if settings.args.files.is_empty() {
        inputs.push(Input::Stdin);
    }
    for path in &settings.args.files {
        if path == Path::new("-") {
            inputs.push(Input::Stdin);
        } else if path.is_file() && would_double_ending(path, settings) {
            settings.warn(
                &names::shown(path),
                "has the format's ending already; -f compresses it again",
            );
        } else if !path.is_dir() {
            inputs.push(Input::File(path.clone()));
        } else if settings.args.recursive {
            walk(path, settings, &mut inputs, report);
        } else {
            report(anyhow!("{}: is a directory; -r takes the files in it", names::shown(path)));
        }
    }
    inputs
}

fn has_ending_of(path: &Path, format: &Format) -> bool {
    names::format_of(path).is_some_and(|named| named.name() == format.name())
}

fn is_compressed(path: &Path, settings: &Settings) -> bool {
    has_ending_of(path, &settings.format.clone().unwrap_or_default())
}

fn would_double_ending(path: &Path, settings: &Settings) -> bool {
    let args = &settings.args;
    let names_its_output =
        !args.decodes() && !args.explain && !args.stdout && args.output.is_none();
    names_its_output && !args.force && is_compressed(path, settings)
}

/// Adds the regular files under `folder` whose names suit the task. Links in it are not followed.
fn walk(
    folder: &Path,
    settings: &Settings,
    inputs: &mut Vec<Input>,
    report: &mut impl FnMut(anyhow::Error),
) {
    let suits = |path: &Path| match (&settings.format, settings.args.decodes()) {
        (_, false) => !is_compressed(path, settings) && !names::is_unfinished(path),
        (Some(format), true) => has_ending_of(path, format),
        (None, true) => names::decompressed(path).is_some(),
    };
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        match entry {
            Ok(entry) if entry.file_type().is_dir() || !suits(entry.path()) => {}
            Ok(entry) if entry.file_type().is_file() => inputs.push(Input::File(entry.into_path())),
            Ok(entry) => {
                settings.warn(&names::shown(entry.path()), "not a regular file; left alone")
            }
            Err(error) => {
                let name = names::shown(error.path().unwrap_or(folder));
                report(anyhow!(
                    "{name}: {}",
                    error.io_error().map_or("cannot be read".into(), ToString::to_string)
                ));
            }
        }
    }
}
