//! Checks the command line as a whole, and turns it into the library's options.

use crate::args::Args;
use crate::os::{self, Identity};
use crate::{messages, rsyncable};
use anyhow::{Result, ensure};
use presskit::{
    Chain, DecodeOptions, Dictionary, EncodeOptions, Format, Limits, Pipeline, Threads,
};
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

/// Each thread holds blocks and a model, so a large machine is not filled unless that is asked for.
const USUAL_MAX_THREADS: usize = 8;
/// More threads than this would only take memory and time to start.
const MAX_THREADS_PER_PROCESSOR: usize = 4;

/// The threads and the memory that some work may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) threads: Threads,
    pub(crate) memory: u64,
}

/// A command line that makes sense.
#[derive(Debug)]
pub(crate) struct Settings {
    pub(crate) args: Args,
    /// `None` means `pkit` when compressing, and whatever the input is when decompressing.
    pub(crate) format: Option<Format>,
    pub(crate) pipeline: Pipeline,
    /// The dictionary that `-D` names, once it has been loaded.
    pub(crate) dictionary: Option<Arc<Dictionary>>,
    /// What the whole run may use.
    pub(crate) budget: Budget,
}

impl Settings {
    /// Fails if the flags do not go together.
    pub(crate) fn new(args: Args) -> Result<Self> {
        ensure!(
            args.output.is_none() || args.train || (args.files.len() <= 1 && !args.recursive),
            "-o takes one input; use -c to join several"
        );
        ensure!(
            !args.train || args.output.is_some() || args.stdout,
            "--train needs -o and a name for the dictionary"
        );
        ensure!(!args.explain || args.files.len() <= 1, "--explain takes one input");
        let mut format = args.format.as_deref().map(str::parse::<Format>).transpose()?;
        if let Some(level) = args.level {
            ensure!(
                args.format.as_ref().is_none_or(|text| !text.contains("level=")),
                "-{level} and level= both set the level"
            );
            format = format.map(|format| format.level(level)).transpose()?;
        }
        ensure!(
            !args.recover || format.as_ref().is_none_or(is_pkit),
            "--recover reads only the pkit format"
        );
        let pipeline = match (&args.pipeline, args.level) {
            // The stages of `--given` need not end in a coder, so they are read with the input.
            _ if args.explanation.given => "plain".parse()?,
            (None, Some(level)) => Pipeline::level(level)?,
            (None, None) if args.dictionary.is_some() => Pipeline::of_dictionary()?,
            (text, _) => text.as_deref().unwrap_or("default").parse()?,
        };

        let processors = Threads::new(0).count();
        let threads = args.threads.map_or(processors.min(USUAL_MAX_THREADS), |count| {
            count.min(MAX_THREADS_PER_PROCESSOR * processors)
        });
        let usual_memory = if args.decodes() { Limits::default().memory() } else { u64::MAX };
        let memory = args.max_memory.unwrap_or(usual_memory);
        let budget = Budget { threads: Threads::new(threads), memory };
        Ok(Self { args, format, pipeline, dictionary: None, budget })
    }

    /// Takes the dictionary, if there is one. When compressing, it then fails unless the format can be written
    /// in the way that was asked for. Some can only be read.
    pub(crate) fn with_dictionary(mut self, dictionary: Option<Dictionary>) -> Result<Self> {
        self.dictionary = dictionary.map(Arc::new);
        if self.args.decodes() { Ok(self) } else { self.check_compression().map(|()| self) }
    }

    fn check_compression(&self) -> Result<()> {
        let format = self.written_format();
        format.encoder(&self.encode_options(&self.pipeline, self.budget))?;
        ensure!(
            !self.args.name || format.name() == "gzip",
            "-N needs --format gzip, since the {} format stores no name",
            format.name()
        );
        if self.args.rsyncable {
            ensure!(
                self.args.long.is_none(),
                "--rsyncable does not work with --long, whose matches tie distant parts together"
            );
            rsyncable::check_format(&format)?;
        }
        Ok(())
    }

    /// The format that compressing writes.
    pub(crate) fn written_format(&self) -> Format {
        self.format.clone().unwrap_or_default()
    }

    /// The options for compressing within `budget`. Only a `.pkit` uses `pipeline`.
    pub(crate) fn encode_options(&self, pipeline: &Pipeline, budget: Budget) -> EncodeOptions {
        let mut options = EncodeOptions::default()
            .threads(budget.threads)
            .max_memory(budget.memory)
            .verify(self.args.verify);
        // The library refuses `-p` with another format, but only if it is told of it.
        if self.format.as_ref().is_none_or(is_pkit) || self.args.pipeline.is_some() {
            options = options.pipeline(pipeline.clone());
        }
        if let Some(bytes) = self.args.block_size {
            options = options.block_size(saturate(bytes));
        }
        if let Some(window) = self.args.long {
            options = options.long(window.map_or(EncodeOptions::USUAL_LONG_WINDOW, saturate));
        }
        self.dictionary.iter().cloned().fold(options, EncodeOptions::dictionary)
    }

    /// The options for decompressing within `budget`.
    pub(crate) fn decode_options(&self, budget: Budget) -> DecodeOptions {
        let options = DecodeOptions::default()
            .threads(budget.threads)
            .limits(self.limits(budget))
            .max_block(self.args.max_block.map_or(DecodeOptions::USUAL_MAX_BLOCK, saturate))
            .max_stages(self.args.max_stages.unwrap_or(DecodeOptions::USUAL_MAX_STAGES));
        self.dictionary.iter().cloned().fold(options, DecodeOptions::dictionary)
    }

    /// Which file the dictionary is.
    pub(crate) fn dictionary_file(&self) -> Option<Identity> {
        let path = self.args.dictionary.as_deref()?;
        Identity::of_path(path, &os::metadata(path).ok()?)
    }

    /// The bare codec of `pipeline`, with the dictionary if there is one.
    pub(crate) fn chain(&self, pipeline: &Pipeline) -> presskit::Result<Chain> {
        self.dictionary
            .as_ref()
            .map_or_else(|| pipeline.chain(), |dictionary| pipeline.chain_with(dictionary))
    }

    /// The limits for decompressing one input within `budget`.
    pub(crate) fn limits(&self, budget: Budget) -> Limits {
        Limits::default()
            .with_output(self.args.max_output.unwrap_or(u64::MAX))
            .with_memory(budget.memory)
            .with_growth(self.args.max_growth.unwrap_or(Limits::default().growth()))
    }

    /// The block size of a `.pkit` that is written with `pipeline`.
    pub(crate) fn block_size(&self, pipeline: &Pipeline) -> usize {
        self.args.block_size.map_or_else(|| pipeline.block_size(), saturate)
    }

    /// Whether `-c` or `-o -` sends the output to standard output.
    pub(crate) fn asks_for_stdout(&self) -> bool {
        self.args.stdout || self.args.output.as_deref() == Some(Path::new("-"))
    }

    /// Prints a message about `subject`, unless `-q` was given.
    pub(crate) fn warn(&self, subject: &impl Display, message: impl Display) {
        if !self.args.quiet {
            messages::say(format_args!("{subject}: {message}"));
        }
    }
}

/// Whether `format` is presskit's own container.
pub(crate) fn is_pkit(format: &Format) -> bool {
    format.name() == "pkit"
}

pub(crate) fn saturate(bytes: u64) -> usize {
    bytes.try_into().unwrap_or(usize::MAX)
}
