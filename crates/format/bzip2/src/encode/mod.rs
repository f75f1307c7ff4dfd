//! The encoder: cuts the input into blocks, and frames their codes as a stream.

mod block;
mod tables;
mod write;

use crate::crc;
use crate::format::{BLOCK_UNIT, END_MAGIC, SIGNATURE};
use crate::jobs::{self, Jobs};
use alloc::boxed::Box;
use block::Block;
use presskit_core::pool;
use presskit_core::{Error, Flush, Incremental, Progress, Result, Status, Threads};
use presskit_core::{pending::Pending, reuse, setting::Number};

/// The format lets a block be filled to its last byte, but `bzip2` stops this many bytes short. Some
/// readers rely on that, such as the one in the Linux kernel.
const BLOCK_MARGIN: usize = 19;

/// How to compress. A decoder needs none of this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bzip2Options {
    level: u32,
    threads: Threads,
}

impl Default for Bzip2Options {
    fn default() -> Self {
        Self { level: Self::LEVEL.default_value(), threads: Threads::ONE }
    }
}

impl Bzip2Options {
    /// The range and default of [`level`](Self::level).
    pub const LEVEL: Number<u32> = Number::new("level", 1, 9, 9);
    /// The level with the largest blocks.
    pub const MAX_LEVEL: u32 = Self::LEVEL.max as u32;

    /// The size of a block in units of 100,000 bytes, within [`LEVEL`](Self::LEVEL).
    #[must_use]
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// The threads to compress on, by default one. The output is the same for any number.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The most bytes that go into a block, once its runs are coded.
    fn block_size(self) -> usize {
        self.level as usize * BLOCK_UNIT - BLOCK_MARGIN
    }
}

/// The incremental encoder. It writes one stream, on any number of threads.
///
/// Every block ends on a whole byte, so after [`Flush::Sync`] a reader has all the input so far. Blocks do
/// not refer to one another, so every flush is a full one.
#[derive(Debug)]
pub struct Encoder {
    options: Bzip2Options,
    jobs: Jobs<Block>,
    /// The block that is taking input. It is never empty.
    filling: Option<Box<Block>>,
    pending: Pending,
    checksum: u32,
    phase: Phase,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Phase {
    Header,
    Blocks,
    Ended,
    Failed(Error),
}

impl Encoder {
    /// An encoder, or an error if the level is out of range.
    pub fn new(options: Bzip2Options) -> Result<Self> {
        Bzip2Options::LEVEL.check(options.level)?;
        let options = options.threads(jobs::affordable(options.threads));
        let (jobs, pending) = Default::default();
        Ok(Self { options, jobs, filling: None, pending, checksum: 0, phase: Phase::Header })
    }

    /// Takes some input or makes some output. Returns false if it can do neither.
    fn advance(&mut self, input: &mut &[u8], flush: Flush) -> Result<bool> {
        let threads = self.options.threads;
        if self.phase == Phase::Header {
            self.pending
                .bytes
                .extend(SIGNATURE.into_iter().chain([b'0' + self.options.level as u8]));
            self.phase = Phase::Blocks;
        } else if self.jobs.len() >= pool::depth(threads) {
            self.collect()?;
        } else if !input.is_empty() {
            let mut block = self.filling.take().unwrap_or_else(|| self.empty_block());
            self.jobs.make_room(block.memory(input.len(), self.options.block_size()))?;
            *input = &input[block.fill(input, self.options.block_size())..];
            match input {
                [] => self.filling = Some(block),
                _ => self.jobs.start(block, threads),
            }
        } else if flush == Flush::None {
            return Ok(false);
        } else if let Some(block) = self.filling.take() {
            // A lone block is not worth a thread, as the caller would only wait for it.
            self.jobs.start(block, if self.jobs.len() == 0 { Threads::ONE } else { threads });
        } else if self.jobs.len() > 0 {
            self.collect()?;
        } else if flush == Flush::Finish {
            self.pending.bytes.extend_from_slice(&END_MAGIC.to_be_bytes()[2..]);
            self.pending.bytes.extend_from_slice(&self.checksum.to_be_bytes());
            self.phase = Phase::Ended;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn empty_block(&mut self) -> Box<Block> {
        let mut block = self.jobs.take_idle();
        block.clear();
        block
    }

    fn collect(&mut self) -> Result<()> {
        if let Some(block) = self.jobs.collect() {
            let (code, checksum) = block.result()?;
            self.pending.bytes.extend_from_slice(code);
            self.checksum = crc::combine(self.checksum, checksum);
            self.jobs.recycle(block);
        }
        Ok(())
    }
}

impl Incremental for Encoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let (mut rest, mut written) = (input, 0);
        let status = loop {
            if !self.pending.send(output, &mut written) {
                break Status::NeedsOutput;
            }
            self.pending.clear();
            match &self.phase {
                Phase::Ended if rest.is_empty() => break Status::Done,
                Phase::Ended => return Err(reuse::error()),
                Phase::Failed(error) => return Err(error.clone()),
                Phase::Header | Phase::Blocks => {}
            }
            let outcome = self.advance(&mut rest, flush);
            if !outcome.inspect_err(|error| self.phase = Phase::Failed(error.clone()))? {
                break Status::NeedsInput;
            }
        };
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn reset(&mut self) {
        self.jobs.clear();
        if let Some(block) = self.filling.take() {
            self.jobs.recycle(block);
        }
        self.pending.clear();
        (self.checksum, self.phase) = (0, Phase::Header);
    }

    fn is_finished(&self) -> bool {
        self.phase == Phase::Ended && self.pending.unsent().is_empty()
    }

    fn bound(&self, len: usize) -> Option<usize> {
        /// The stream's header and end mark.
        const STREAM_BYTES: usize = 4 + 10;
        // Run-length coding adds a count to each run of four. A block may stop one byte short, so that a
        // run and its count stay together.
        let text = len.checked_add(len / 4)?;
        let blocks = text.div_ceil(self.options.block_size() - 1);
        // A block has at most one symbol for each byte, and its end mark.
        let symbols = text.checked_add(blocks)?;
        let tables = blocks * (write::MAX_HEADER_BYTES + tables::FLAT_OVERHEAD);
        symbols.checked_add(symbols / tables::FLAT_SYMBOLS_PER_EXTRA_BYTE + tables + STREAM_BYTES)
    }
}
