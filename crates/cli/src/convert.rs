//! Compressing, decompressing, testing or recovering one input.

use crate::attributes::{self, Identity};
use crate::input::{self, Input};
use crate::output::{Output, Protected};
use crate::pump::{Moved, Source};
use crate::settings::Settings;
use crate::{auto, names, say};
use anyhow::{Context, Result, bail, ensure};
use presskit::Loss;
use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};

pub(crate) fn run(input: &Input, settings: &Settings, protected: &Protected) -> Result<()> {
    let args = &settings.args;
    let path = output_path(input, settings)?;
    let file = input.open(settings)?;
    let before = file.metadata()?;
    let mut output = match path {
        _ if args.test => Output::Nowhere,
        None => Output::stdout(settings, protected)?,
        Some(path) => Output::create(&path, before.is_file(), settings, protected)?,
    };

    let mut source = Source::new(file.try_clone()?);
    let (mut moved, mut losses) = (Moved::default(), Vec::new());
    if args.recover {
        losses = presskit::recover(input::seekable(source.file)?, &mut output, &settings.decode)?;
    } else if args.decodes() {
        let format = source.format(settings)?;
        moved = source.decode(&format, &mut output, settings)?;
    } else {
        let mut options = settings.encode.clone();
        if args.auto {
            options = options.pipeline(auto::choose(&mut source, input, settings)?);
        }
        moved = source.pump(
            &mut settings.format.clone().unwrap_or_default().encoder(&options)?,
            &mut output,
            settings,
        )?;
    }
    if moved.has_trailer {
        settings.warn(
            input,
            format_args!(
                "the bytes after the compressed data (from byte {}) are ignored",
                moved.read
            ),
        );
    }

    if let Some(written) = output.file().filter(|_| before.is_file())
        && let Err(error) = attributes::copy(&file, &before, written)
    {
        settings.warn(input, format_args!("cannot give the output its mode and times: {error}"));
    }
    let is_whole =
        output.file().is_some() && before.is_file() && !moved.has_trailer && !args.recover;
    output.commit(args.rm && is_whole)?;
    report(input, moved, &losses, settings)?;
    match input {
        Input::File(path) if args.rm && is_whole => remove(path, &file, &before),
        Input::File(_) if args.rm && !args.test => {
            settings.warn(input, "kept, since --rm deletes only what is wholly in an output file");
            Ok(())
        }
        _ => Ok(()),
    }
}

/// `None` stands for standard output.
fn output_path(input: &Input, settings: &Settings) -> Result<Option<PathBuf>> {
    let args = &settings.args;
    let path = match (input, &args.output) {
        (_, Some(path)) => return Ok((path != Path::new("-")).then(|| path.clone())),
        (Input::File(path), None) if !args.stdout && !args.test => path,
        _ => return Ok(None),
    };
    ensure!(fs::metadata(path)?.is_file(), "not a regular file; use -c or -o");
    if args.decodes() {
        names::decompressed(path)
            .map(Some)
            .context("its name has no known ending, such as .pkit; use -c or -o")
    } else {
        Ok(Some(names::compressed(path, &settings.format.clone().unwrap_or_default())))
    }
}

fn report(input: &Input, moved: Moved, losses: &[Loss], settings: &Settings) -> Result<()> {
    for loss in losses {
        match loss.end {
            Some(end) => say(format_args!(
                "{input}: lost bytes {}..{end} ({} bytes)",
                loss.start,
                end - loss.start
            )),
            None => say(format_args!("{input}: lost bytes {}.. (length unknown)", loss.start)),
        }
    }
    if !losses.is_empty() {
        bail!("damaged data: every undamaged block was written, and the ranges above are left out");
    }
    let args = &settings.args;
    if args.verbose && (args.test || args.recover) {
        say(format_args!("{input}: OK"));
    } else if args.verbose {
        let percent = 100.0 * moved.written as f64 / moved.read.max(1) as f64;
        say(format_args!("{input}: {} -> {} bytes ({percent:.2}%)", moved.read, moved.written));
    }
    Ok(())
}

/// Deletes the input, unless it is no longer what was read.
fn remove(path: &Path, file: &File, before: &Metadata) -> Result<()> {
    let now = fs::metadata(path)?;
    let is_same_file = Identity::of_open(file).is_none_or(|id| Some(id) == Identity::of_path(path));
    let is_unchanged = now.len() == before.len() && now.modified().ok() == before.modified().ok();
    ensure!(is_same_file && is_unchanged, "it changed while it was read, so it is kept");
    fs::remove_file(path).context("cannot delete it")
}
