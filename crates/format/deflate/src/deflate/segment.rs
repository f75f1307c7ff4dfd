//! Compressing one segment, or the part of it between two flushes.

use super::block::{BlockWriter, stored_overhead, write_stored};
use super::lazy::LazyParser;
use super::levels::{Level, Parse};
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
    level: Level,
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
        let level = Level::of(options);
        let finder = MatchFinder::new(level.finder)?;
        let (lazy, near_optimal, optimal, tokens, splitter, writer) = Default::default();
        Ok(Self { level, finder, lazy, near_optimal, optimal, tokens, splitter, writer })
    }

    /// About the most memory that a job of `len` bytes takes, with its output.
    pub(super) fn memory(&self, len: usize) -> u64 {
        // The optimal parser keeps every match, at about 30 bytes a position in vectors that grow by doubling.
        len as u64 * if self.level.parse == Parse::Optimal { 96 } else { 16 }
    }

    /// Appends whole blocks, which end on a whole byte and are never larger than the data when stored.
    pub(super) fn compress(&mut self, job: Job<'_>, output: &mut Vec<u8>) {
        let (bytes, start) = (&job.data[job.start..], output.len());
        let is_last = job.ending == Ending::Last;
        let is_flush = matches!(job.ending, Ending::Sync | Ending::Full);
        if self.level.parse != Parse::Store {
            self.parse(job);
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

    /// Fills the tokens, with one span for each block.
    fn parse(&mut self, Job { data, start, resumes, ending }: Job<'_>) {
        let Self { level, finder, tokens, splitter, writer, .. } = self;
        let effort = level.near_optimal.filter(|_| NearOptimalParser::suits(data.len() - start));
        // The near-optimal parser has a finder of its own, but a short piece may follow a sync flush.
        if !resumes && (effort.is_none() || ending == Ending::Sync) {
            // After a sync flush the data may still grow.
            finder.reset(if ending == Ending::Sync { usize::MAX } else { data.len() });
            self.lazy = LazyParser::default();
        }
        tokens.clear(start);
        if let Some(effort) = effort {
            self.near_optimal.parse(data, effort, tokens);
            splitter.merge(tokens.spans_mut());
        } else if level.parse == Parse::Optimal {
            self.optimal.find_matches(finder, data, start);
            self.optimal.parse(data, level.span, tokens, splitter, writer);
        } else {
            self.lazy.parse(finder, *level, data, tokens);
            splitter.merge(tokens.spans_mut());
        }
    }
}
