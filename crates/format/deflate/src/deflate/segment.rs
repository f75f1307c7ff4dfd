//! Compressing one segment, or the part of it between two flushes.

use super::block::{BlockWriter, stored_overhead, write_stored};
use super::lazy::LazyParser;
use super::levels::Level;
use super::near_optimal::NearOptimalParser;
use super::optimal::OptimalParser;
use super::split::Splitter;
use super::tokens::Tokens;
use crate::options::DeflateOptions;
use alloc::vec::Vec;
use presskit_core::{Result, bits::LsbWriter};
use presskit_matcher::MatchFinder;

/// What follows the data that is being compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Another segment.
    More,
    /// A sync flush: an empty stored block, which tells a reader that it has everything so far.
    Sync,
    /// A full flush: the same block, after which no match reaches back to this data.
    Full,
    /// Nothing.
    Last,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Job<'a> {
    /// The history, and then the bytes to compress.
    pub(super) data: &'a [u8],
    pub(super) start: usize,
    /// Whether this compressor's last job had the same data, up to `start`.
    pub(super) resumes: bool,
    pub(super) ending: Ending,
}

#[derive(Clone, Debug)]
pub(super) struct Compressor {
    level: &'static Level,
    window: usize,
    finder: MatchFinder,
    lazy: LazyParser,
    near_optimal: NearOptimalParser,
    optimal: OptimalParser,
    tokens: Tokens,
    splitter: Splitter,
    writer: BlockWriter,
}

impl Compressor {
    pub(super) fn new(options: DeflateOptions) -> Result<Self> {
        let DeflateOptions { effort: level, window, .. } = options;
        let finder = MatchFinder::new(level.finder(window))?;
        let (lazy, near_optimal, optimal, tokens, splitter, writer) = Default::default();
        Ok(Self { level, window, finder, lazy, near_optimal, optimal, tokens, splitter, writer })
    }

    /// About the most memory that a job of `len` bytes takes, with its output.
    pub(super) fn memory(&self, len: usize) -> u64 {
        len as u64 * self.level.memory_per_byte()
    }

    /// Appends whole blocks, which end on a whole byte and are never larger than the data when stored.
    pub(super) fn compress(&mut self, job: Job<'_>, output: &mut Vec<u8>) {
        let (bytes, start) = (&job.data[job.start..], output.len());
        let is_last = job.ending == Ending::Last;
        let is_flush = matches!(job.ending, Ending::Sync | Ending::Full);
        if let Some(parse) = self.level.parse {
            self.tokens.clear(job.start);
            parse(self, job);
            let mut bits = LsbWriter::new(output);
            for block in self.tokens.spans() {
                let (tokens, bytes) = (self.tokens.of(block), &job.data[block.bytes.clone()]);
                let is_last = is_last && block.bytes.end == job.data.len();
                self.writer.write(&mut bits, &block.counts, tokens, bytes, is_last);
            }
            if is_flush || !(is_last || bits.position().is_multiple_of(8)) {
                write_stored(&mut bits, &[], false);
            }
            bits.finish();
            let marker = if is_flush { stored_overhead(0) } else { 0 };
            if output.len() - start <= bytes.len() + stored_overhead(bytes.len()) + marker {
                return;
            }
            output.truncate(start);
        }
        let mut bits = LsbWriter::new(output);
        write_stored(&mut bits, bytes, is_last);
        if is_flush {
            write_stored(&mut bits, &[], false);
        }
        bits.finish();
    }

    // Each of these fills the tokens, with one span for each block.

    pub(super) fn parse_lazily(&mut self, job: Job<'_>) {
        self.prepare_finder(job);
        self.lazy.parse(&mut self.finder, self.level, job.data, &mut self.tokens);
        self.splitter.merge(self.tokens.spans_mut());
    }

    pub(super) fn parse_near_optimally(&mut self, job: Job<'_>) {
        let suits = NearOptimalParser::suits(job.data.len() - job.start);
        let Some(effort) = self.level.near_optimal.filter(|_| suits) else {
            return self.parse_lazily(job);
        };
        // This parser has a finder of its own, but a short piece may follow a sync flush.
        if job.ending == Ending::Sync {
            self.prepare_finder(job);
        }
        self.near_optimal.parse(job.data, effort, self.window, self.level.span, &mut self.tokens);
        self.splitter.merge(self.tokens.spans_mut());
    }

    pub(super) fn parse_optimally(&mut self, job: Job<'_>) {
        self.prepare_finder(job);
        let Self { level, finder, optimal, tokens, splitter, writer, .. } = self;
        optimal.find_matches(finder, job.data, job.start);
        optimal.parse(job.data, level.span, tokens, splitter, writer);
    }

    fn prepare_finder(&mut self, job: Job<'_>) {
        if !job.resumes {
            // After a sync flush the data may still grow.
            self.finder.reset(if job.ending == Ending::Sync { usize::MAX } else { job.data.len() });
            self.lazy = LazyParser::default();
        }
    }
}
