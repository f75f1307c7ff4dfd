//! Writing a `.pkit`.

use super::block_writer::BlockWriter;
use super::engine::{Direction, Engines};
use super::header::{Header, MAX_BLOCK_SIZE};
use super::scheduler::Scheduler;
use super::window::{MIN_WINDOW, Window};
use crate::pipeline::Size;
use crate::pipeline::wire::Prefix;
use crate::registry::Registry;
use crate::{
    Dictionary, EncodeOptions, Error, Flush, Incremental, Pipeline, Progress, Result, Status,
};
use presskit_core::check_range;

/// Compresses a stream into a `.pkit`, in memory set by the block size and the threads.
///
/// A flush ends the current block early, so that all input so far can be decoded. Blocks never refer to
/// each other, so [`Flush::Sync`] and [`Flush::Full`] are the same here.
#[derive(Debug)]
pub struct Encoder {
    blocks: BlockWriter,
    /// With [`EncodeOptions::long`], input passes through this on its way to `blocks`.
    window: Option<Window>,
    failure: Option<Error>,
    is_finished: bool,
}

impl Encoder {
    /// An encoder, which allocates as input arrives.
    pub fn new(options: &EncodeOptions) -> Result<Self> {
        let pipeline = match (&options.pipeline, &options.dictionary) {
            (Some(pipeline), _) => pipeline.clone(),
            (None, Some(_)) => Pipeline::of_dictionary()?,
            (None, None) => "default".parse()?,
        };
        match &options.dictionary {
            Some(dictionary) => drop(pipeline.chain_with(dictionary)?),
            None if pipeline.needs_dictionary() => drop(pipeline.chain()?),
            None => {}
        }
        let check_size = |what, bytes: usize, least: usize| {
            let range = Size(least as u64)..=Size(MAX_BLOCK_SIZE as u64);
            check_range(what, Size(bytes as u64), range).map(|_| bytes)
        };
        let block_size = options.block_size.unwrap_or_else(|| pipeline.block_size());
        let block_size = check_size("the block size", block_size, 1)?;
        let window = options.long.map(|size| check_size("the long-range window", size, MIN_WINDOW));
        let direction = if options.verify { Direction::Verify } else { Direction::Compress };
        let engines = Engines::new(direction, Registry::of(&pipeline), options.dictionary.clone());
        let scheduler =
            Scheduler::new(engines, options.threads, options.max_memory.unwrap_or(u64::MAX));
        let prefix = Prefix {
            dictionary: options.dictionary.as_deref().map(Dictionary::id),
            ..Prefix::default()
        };
        Ok(Self {
            blocks: BlockWriter::new(Header::start(&pipeline, block_size, prefix), scheduler),
            window: window
                .transpose()?
                .map(|size| Window::new(&pipeline, prefix, size, block_size)),
            failure: None,
            is_finished: false,
        })
    }
}

impl Incremental for Encoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let (mut rest, mut written) = (input, 0);
        let status = match &mut self.window {
            Some(window) => {
                window.advance(&mut self.blocks, &mut rest, output, &mut written, flush)
            }
            None => self.blocks.advance(&mut rest, output, &mut written, flush),
        };
        let status = status.inspect_err(|error| self.failure = Some(error.clone()))?;
        self.is_finished = status == Status::Done;
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn reset(&mut self) {
        self.blocks.reset();
        self.window.iter_mut().for_each(Window::reset);
        (self.failure, self.is_finished) = (None, false);
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// A block that would grow is stored, so only the headers add to the length.
    fn bound(&self, len: usize) -> Option<usize> {
        let headers = |template: &Header, count_each: usize| {
            let count = len.div_ceil(template.block_size).max(1);
            count.saturating_mul(count_each * template.max_len())
        };
        // A window may cut an ordinary block short, and then have a header of its own.
        let of_windows = self.window.as_ref().map_or(0, |window| headers(&window.template, 2));
        Some(len.saturating_add(headers(&self.blocks.template, 1)).saturating_add(of_windows))
    }
}
