//! The library's options, as the command line gives them.

use crate::args::Args;
use anyhow::{Result, ensure};
use presskit::{DecodeOptions, EncodeOptions, Format, Limits, Pipeline, Threads};

/// Each thread holds blocks and a model, so a large machine is not filled unless that is asked for.
const USUAL_MAX_THREADS: usize = 8;
/// More would only take memory and time to start.
const MAX_THREADS_PER_PROCESSOR: usize = 4;

#[derive(Debug)]
pub(crate) struct Settings {
    pub(crate) args: Args,
    /// `None` means `pkit` when compressing, and whatever the input is when decompressing.
    pub(crate) format: Option<Format>,
    pub(crate) pipeline: Pipeline,
    pub(crate) encode: EncodeOptions,
    pub(crate) decode: DecodeOptions,
}

impl Settings {
    /// Any error is one of usage.
    pub(crate) fn new(args: Args) -> Result<Self> {
        ensure!(
            args.output.is_none() || args.files.len() <= 1,
            "-o takes one input; use -c to join several"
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
        let is_pkit = format.as_ref().is_none_or(|format| *format == Format::default());
        ensure!(is_pkit || !args.recover, "--recover reads only the pkit format");
        let pipeline = match (&args.pipeline, args.level) {
            (None, Some(level)) => Pipeline::level(level)?,
            (text, _) => text.as_deref().unwrap_or("default").parse()?,
        };

        let usual = || Threads::new(Threads::new(0).count().min(USUAL_MAX_THREADS));
        let most = MAX_THREADS_PER_PROCESSOR * Threads::new(0).count();
        let threads = args.threads.map_or_else(usual, |count| Threads::new(count.min(most)));
        let mut encode = EncodeOptions::default().threads(threads);
        let mut decode = DecodeOptions::default().threads(threads);
        let mut limits = Limits::default().with_output(args.max_output.unwrap_or(u64::MAX));
        if is_pkit || args.pipeline.is_some() {
            encode = encode.pipeline(pipeline.clone());
        }
        if let Some(bytes) = args.block_size {
            encode = encode.block_size(saturate(bytes));
        }
        if let Some(bytes) = args.max_memory {
            (encode, limits) = (encode.max_memory(bytes), limits.with_memory(bytes));
        }
        if let Some(bytes) = args.max_block {
            decode = decode.max_block(saturate(bytes));
        }
        if let Some(stages) = args.max_stages {
            decode = decode.max_stages(stages);
        }
        if !args.decodes() {
            format.clone().unwrap_or_default().encoder(&encode)?;
        }
        Ok(Self { args, format, pipeline, encode, decode: decode.limits(limits) })
    }

    pub(crate) fn block_size(&self, pipeline: &Pipeline) -> usize {
        self.args.block_size.map_or_else(|| pipeline.block_size(), saturate)
    }

    pub(crate) fn warn(&self, input: &impl std::fmt::Display, message: impl std::fmt::Display) {
        if !self.args.quiet {
            crate::say(format_args!("{input}: {message}"));
        }
    }
}

fn saturate(bytes: u64) -> usize {
    bytes.try_into().unwrap_or(usize::MAX)
}
