//! Compressing, decompressing, testing or recovering one input.

use crate::attributes::{self, Identity};
use crate::input::{self, Input};
use crate::output::{Output, Protected};
use crate::pump::{Moved, Source};
use crate::settings::Settings;
use crate::{auto, names, say};
use anyhow::{Context, Result, bail, ensure};
use presskit::{DecodeOptions, Format, Limits, Loss, Pipeline};
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// How the work on one input ended, if its output is worth keeping.
enum Ending {
    Whole(Moved),
    /// Other bytes follow the compressed data. If they look like more of it, that is a failure.
    Trailer {
        at: u64,
        is_suspect: bool,
    },
    Recovered(Vec<Loss>),
}

pub(crate) fn run(input: &Input, settings: &Settings, protected: &mut Protected) -> Result<()> {
    let args = &settings.args;
    let path = output_path(input, settings)?;
    let file = input.open(settings)?;
    let before = file.metadata()?;
    let mut output = match path {
        _ if args.test => Output::Nowhere,
        None => Output::stdout(settings, protected)?,
        // Only an unnamed pipe has no readers of its own to keep to.
        Some(path) => Output::create(
            &path,
            input.path().is_some() || input.identity().is_some(),
            settings,
            protected,
        )?,
    };

    let source = Source::new(file.try_clone()?);
    let ending = if args.recover {
        Ending::Recovered(presskit::recover(
            input::seekable(source.file)?,
            &mut output,
            &settings.decode,
        )?)
    } else if args.decodes() {
        decompress(source, &mut output, input, settings)?
    } else {
        Ending::Whole(compress(source, &mut output, input, settings)?)
    };

    if let Some(written) = output.file().filter(|_| before.is_file())
        && let Err(error) = attributes::copy(&file, &before, written)
    {
        settings.warn(input, format_args!("cannot give the output its mode and times: {error}"));
    }
    let is_whole =
        output.file().is_some() && before.is_file() && matches!(ending, Ending::Whole(_));
    let made = output.file().and_then(Identity::of_open);
    output.commit(args.rm && is_whole)?;
    protected.extend(made.map(|id| (id, "that of an earlier input")));
    report(input, &ending, settings)?;
    match input.path().filter(|_| args.rm && !args.test) {
        Some(_) if !is_whole => {
            settings.warn(input, "kept, since --rm deletes only what is wholly in an output file")
        }
        Some(path) if path.is_symlink() && !args.force => {
            settings.warn(input, "kept, since it is a link; -f deletes the link")
        }
        Some(path) => remove(path, &file, &before)?,
        None => {}
    }
    Ok(())
}

fn compress(
    mut source: Source,
    output: &mut Output,
    input: &Input,
    settings: &Settings,
) -> Result<Moved> {
    let format = settings.format.clone().unwrap_or_default();
    let (mut options, mut pipeline) = (settings.encode.clone(), settings.pipeline.clone());
    if settings.args.auto {
        pipeline = auto::choose(&mut source, input, settings)?;
        options = options.pipeline(pipeline.clone());
    }
    let moved = source.pump(&mut format.encoder(&options)?, output, settings)?;
    if format == Format::default() {
        for flag in limits_passed(&pipeline, settings.block_size(&pipeline), moved.read)? {
            settings.warn(input, format_args!("decompressing this will need {flag}"));
        }
    }
    Ok(moved)
}

/// The flags without which a `.pkit` of `len` original bytes is refused.
fn limits_passed(pipeline: &Pipeline, block_size: usize, len: u64) -> Result<Vec<String>> {
    let (stages, block) = (pipeline.stages().count(), len.min(block_size as u64));
    let memory = pipeline.chain()?.memory(block as usize).decompress + block;
    let flags = [
        (block_size > DecodeOptions::USUAL_MAX_BLOCK)
            .then(|| format!("--max-block {}m", block_size.div_ceil(1 << 20))),
        (stages > DecodeOptions::USUAL_MAX_STAGES).then(|| format!("--max-stages {stages}")),
        (memory > Limits::default().memory())
            .then(|| format!("--max-memory {}m", memory.div_ceil(1 << 20))),
    ];
    Ok(flags.into_iter().flatten().collect())
}

fn decompress(
    mut source: Source,
    output: &mut Output,
    input: &Input,
    settings: &Settings,
) -> Result<Ending> {
    let args = &settings.args;
    let format = match source.format(input, settings) {
        Ok(format) => format,
        // As with `zcat -f`, data in no known format passes through.
        Err(error) if args.force && args.stdout && !args.test && !error.is::<io::Error>() => {
            let len = io::copy(&mut source.head.chain(source.file), output)?;
            return Ok(Ending::Whole(Moved { read: len, written: len, trailer: None }));
        }
        Err(error) => return Err(error),
    };
    let head = source.head.clone();
    let moved = source.decode(&format, output, settings)?;
    let Some(trailer) = moved.trailer else { return Ok(Ending::Whole(moved)) };
    let alike = head.iter().zip(trailer).take(3).filter(|&(&first, next)| first == next).count();
    Ok(Ending::Trailer {
        at: moved.read,
        is_suspect: alike >= 2 || Format::detect(&trailer).is_some(),
    })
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

fn report(input: &Input, ending: &Ending, settings: &Settings) -> Result<()> {
    let args = &settings.args;
    match ending {
        Ending::Trailer { at, is_suspect: true } => {
            bail!(
                "damaged data: what follows byte {at} looks like more compressed data, and was not decoded"
            )
        }
        Ending::Trailer { at, .. } => {
            say(format_args!(
                "{input}: the bytes after the compressed data (from byte {at}) are ignored"
            ));
        }
        Ending::Recovered(losses) if !losses.is_empty() => {
            for &Loss { start, end, .. } in losses {
                let range = end.map_or(" (length unknown)".into(), |end| {
                    format!("{end} ({} bytes)", end - start)
                });
                say(format_args!("{input}: lost bytes {start}..{range}"));
            }
            bail!(
                "damaged data: every undamaged block was written, and the ranges above are left out"
            );
        }
        _ if !args.verbose => {}
        Ending::Whole(Moved { read, written, .. }) if !args.test => {
            let percent = 100.0 * *written as f64 / (*read).max(1) as f64;
            say(format_args!("{input}: {read} -> {written} bytes ({percent:.2}%)"));
        }
        _ => say(format_args!("{input}: OK")),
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
