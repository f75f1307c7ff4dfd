//! Compressing, decompressing, testing, listing or recovering one input.
//!
//! The work has two steps. [`prepare`] does the coding, and can be done ahead of the input's turn on any
//! thread. [`Prepared::finish`] does all that others can see, in the input's turn: it names the output,
//! prints the messages and deletes the input.

use crate::coder::{Coder, Sink};
use crate::decompress::{self, Trailer};
use crate::input::{Input, Snapshot};
use crate::output::{self, Closed, Output, Protected, Turn};
use crate::settings::Settings;
use crate::source::Source;
use crate::stored_name::Original;
use crate::{compress, endings, list, messages, os};
use anyhow::{Context, Result, bail, ensure};
use presskit::{Loss, LossCause};
use std::io::Write;
use std::path::PathBuf;

/// An input whose output is complete, but may not have its name yet.
#[derive(Debug)]
pub(crate) struct Prepared {
    before: Snapshot,
    output: Closed,
    outcome: Outcome,
    /// Whether all of a regular file went into a file of its own, so that `--rm` may delete it.
    is_whole: bool,
    warnings: Vec<String>,
}

/// How the coding ended, in the cases in which its output is worth keeping.
#[derive(Debug)]
enum Outcome {
    Whole { read: u64, written: u64 },
    Trailer(Trailer),
    Recovered(Vec<Loss>),
    Listed(String, Option<Trailer>),
}

pub(crate) fn prepare(
    input: &Input,
    turn: Turn<'_>,
    coder: &mut Coder,
    settings: &Settings,
) -> Result<Prepared> {
    // Opening a named pipe would wait for a writer, so this is checked first.
    if names_its_output(input, settings) {
        let metadata = input.own_path().map(os::metadata).transpose()?;
        ensure!(metadata.is_some_and(|m| m.is_file()), "not a regular file; use -c or -o");
    }
    let progress = messages::progress().filter(|_| matches!(turn, Turn::Now(_)));
    let buffer = std::mem::take(&mut coder.input_buffer);
    let mut source = Source::new(input.open(settings)?, buffer).with_progress(progress);
    let prepared = convert(input, &mut source, turn, coder, settings);
    coder.input_buffer = source.into_buffer();
    prepared
}

fn convert(
    input: &Input,
    source: &mut Source,
    turn: Turn<'_>,
    coder: &mut Coder,
    settings: &Settings,
) -> Result<Prepared> {
    let args = &settings.args;
    let before = Snapshot::take(source.file())?;
    let restores = args.name && args.decompress && !args.recover;
    let (limits, mut warnings) = (settings.limits(settings.budget), Vec::new());
    let original =
        if restores { Original::read(source, limits, &mut warnings)? } else { Original::default() };
    if !names_its_output(input, settings) {
        // No stored name would have been used.
        warnings.clear();
    }
    let path = output_path(input, &original, settings)?;
    if let Some(path) = path.as_deref().filter(|_| !args.decodes()) {
        warnings.extend(endings::misleads(path, &settings.written_format()));
    }
    let mut output = match path {
        _ if args.test || args.list => Output::Nowhere,
        None => Output::stdout(turn, settings)?,
        Some(path) => Output::create(path, is_private(input, &before), turn, settings)?,
    };

    let outcome = code(input, source, &mut output, coder, settings, &mut warnings);
    // A stream gets all that was decoded before a fault, even if that ends in a hole.
    let flushed = output.flush();
    let outcome = outcome?;
    flushed?;

    if let Some(file) = output.new_file() {
        let copied = match &before.metadata {
            Some(metadata) if before.is_regular => {
                os::copy_attributes(source.file(), metadata, file)
            }
            _ => Ok(()),
        };
        let restored = original.modified().map_or(Ok(()), |time| file.set_modified(time));
        if let Err(error) = copied.and(restored) {
            warnings.push(format!("cannot give the output its mode and times: {error}"));
        }
    }
    let is_whole = before.is_regular
        && matches!((&output, &outcome), (Output::File(_), Outcome::Whole { .. }));
    let output = output.close(args.synchronous || (args.rm && is_whole))?;
    Ok(Prepared { before, output, outcome, is_whole, warnings })
}

/// Does the task that was asked for, from `source` to `output`.
fn code(
    input: &Input,
    source: &mut Source,
    output: &mut Output,
    coder: &mut Coder,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Outcome> {
    let args = &settings.args;
    Ok(if args.list {
        let (row, trailer) = list::row(input, source, coder, settings)?;
        Outcome::Listed(row, trailer)
    } else if args.recover {
        let options = settings.decode_options(coder.budget);
        Outcome::Recovered(presskit::recover(source.seekable()?, output, &options)?)
    } else if args.decodes() {
        let mut sink = Sink::new(output, settings.limits(coder.budget));
        let trailer = if args.force && writes_to_stdout(input, settings) {
            decompress::run_or_copy(input, source, &mut sink, coder, settings)?
        } else {
            let format = decompress::format_of(input, source, settings)?;
            decompress::run(&format, source, &mut sink, coder, settings)?
        };
        let whole = Outcome::Whole { read: source.position(), written: sink.written };
        trailer.map_or(whole, Outcome::Trailer)
    } else {
        let written = compress::run(input, source, output, coder, settings, warnings)?;
        Outcome::Whole { read: source.position(), written }
    })
}

/// Whether only its owner may read the output at first.
///
/// A regular file's mode is copied at the end. A named pipe or a device that not everyone may read keeps
/// its output private. A pipe from the shell says nothing about readers, so the umask decides.
fn is_private(input: &Input, before: &Snapshot) -> bool {
    let has_own_mode = input.own_path().is_some() || input.identity.is_some();
    before.is_regular
        || (has_own_mode && !before.metadata.as_ref().is_none_or(os::is_readable_by_all))
}

/// Whether the input's compressed or decompressed data goes to standard output.
pub(crate) fn writes_to_stdout(input: &Input, settings: &Settings) -> bool {
    let args = &settings.args;
    let is_filter = input.path().is_none() && args.output.is_none();
    !args.test && !args.list && (settings.asks_for_stdout() || is_filter)
}

/// Whether the output's name is made from the input's.
fn names_its_output(input: &Input, settings: &Settings) -> bool {
    let args = &settings.args;
    input.path().is_some() && args.output.is_none() && !args.stdout && !args.test && !args.list
}

/// The file to write, or `None` for standard output.
fn output_path(input: &Input, original: &Original, settings: &Settings) -> Result<Option<PathBuf>> {
    let (args, suffix) = (&settings.args, settings.args.suffix.as_deref());
    let Some(path) = input.path().filter(|_| names_its_output(input, settings)) else {
        return Ok(args.output.clone().filter(|_| !settings.asks_for_stdout()));
    };
    Ok(Some(match &original.name {
        Some(name) => path.with_file_name(name),
        None if args.decodes() => endings::decompressed(path, suffix)
            .context("its name has no known ending, such as .pkit; use -c or -o")?,
        None => endings::compressed(path, &settings.written_format(), suffix),
    }))
}

impl Prepared {
    pub(crate) fn finish(
        self,
        input: &Input,
        protected: &mut Protected,
        settings: &Settings,
    ) -> Result<()> {
        let args = &settings.args;
        self.output.commit(protected, settings)?;
        self.warnings.iter().for_each(|warning| settings.warn(input, warning));
        self.outcome.report(input, settings)?;
        if !args.rm || args.test || args.list || input.path().is_none() {
            return Ok(());
        }
        match input.own_path().filter(|_| self.is_whole) {
            None => settings
                .warn(input, "kept, since --rm deletes only what is wholly in an output file"),
            Some(path) if path.is_symlink() && !args.force => {
                settings.warn(input, "kept, since it is a link; -f deletes the link");
            }
            Some(path) => self.before.remove_if_unchanged(path)?,
        }
        Ok(())
    }
}

impl Outcome {
    /// Prints what there is to say, and fails if data was lost.
    fn report(&self, input: &Input, settings: &Settings) -> Result<()> {
        match self {
            Self::Listed(row, trailer) => {
                output::print(row.as_bytes())?;
                trailer.map_or(Ok(()), |trailer| trailer.report(input))?;
            }
            Self::Trailer(trailer) => trailer.report(input)?,
            Self::Recovered(losses) if !losses.is_empty() => {
                for &Loss { start, end, cause, .. } in losses {
                    let range = end.map_or(" (length unknown)".into(), |end| {
                        format!("{end} ({} bytes)", end - start)
                    });
                    let reason = match cause {
                        LossCause::Dictionary(id) => {
                            format!(", which need dictionary {id:08x}; -D names it")
                        }
                        LossCause::Unsupported => {
                            ", which need a stage that this build lacks".into()
                        }
                        _ => String::new(),
                    };
                    messages::say(format_args!("{input}: lost bytes {start}..{range}{reason}"));
                }
                ensure!(
                    losses.iter().all(|loss| loss.cause != LossCause::Damage),
                    "damaged data: every undamaged block was written, and the ranges above are left out"
                );
                bail!("the ranges above are left out, and the rest was written");
            }
            _ if !settings.args.verbose => {}
            Self::Whole { read, written } if !settings.args.test => {
                let percent = 100.0 * *written as f64 / (*read).max(1) as f64;
                messages::say(format_args!("{input}: {read} -> {written} bytes ({percent:.2}%)"));
            }
            _ => messages::say(format_args!("{input}: OK")),
        }
        Ok(())
    }
}
