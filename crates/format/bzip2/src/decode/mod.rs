//! The decoder: reads blocks in turn, has them decoded side by side, and hands them over in order.

mod bits;
mod block;
mod fields;
mod randomised;
mod stream;

use crate::format::SIGNATURE;
use crate::jobs::{self, Jobs};
use alloc::boxed::Box;
use bits::{BitBuffer, Bits, Halt};
use block::Block;
use fields::FieldReader;
use presskit_core::{Error, Flush, Incremental, Limits, Progress, Result, Status, Threads};
use presskit_core::{pool, reuse};
use stream::{Found, StreamReader};

/// The incremental decoder. It reads one stream after another until the input ends or is something else.
///
/// A block is handed over only once its checksum has been verified. Bytes after the last stream are left
/// unconsumed. If they begin with `B`, `BZ` or `BZh` and the input was cut just there, those had to be
/// consumed, and [`overread`](Incremental::overread) gives them back.
#[derive(Debug)]
pub struct Decoder {
    limits: Limits,
    threads: Threads,
    is_single: bool,
    /// The largest block size so far, which is what the jobs may have grown to.
    block_size: usize,
    fields: FieldReader,
    jobs: Jobs<Block>,
    /// The block whose fields are being read.
    reading: Option<Box<Block>>,
    /// The block whose output is being handed over.
    writing: Option<Box<Block>>,
    state: State,
}

/// The part of the decoder that belongs to one input, and that a reset clears.
#[derive(Debug, Default)]
struct State {
    stream: StreamReader,
    held: BitBuffer,
    consumed: u64,
    written: u64,
    /// Whether the input so far ends exactly between blocks, as it does after a flush.
    flushed: bool,
    /// How the input ended. That takes effect once the blocks before it have been handed over.
    end: Option<Result<()>>,
}

impl Decoder {
    /// A decoder on one thread. A stream needs about 1 MB of memory for each level.
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            threads: Threads::ONE,
            is_single: false,
            block_size: 0,
            fields: FieldReader::default(),
            jobs: Jobs::default(),
            reading: None,
            writing: None,
            state: State::default(),
        }
    }

    /// Decodes blocks on up to `threads` threads, or on as many as the memory limit has room for.
    ///
    /// The output is the same, but it runs up to two blocks a thread behind the input until the input ends
    /// or pauses exactly between two blocks.
    #[must_use]
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads: jobs::affordable(threads), ..self }
    }

    /// Ends straight after the first stream, without looking at what follows. This is for a stream inside
    /// another format, or for walking the streams with a reset between them.
    #[must_use]
    pub fn single_stream(self) -> Self {
        Self { is_single: true, ..self }
    }

    /// How many blocks may be under way.
    fn max_jobs(&self) -> usize {
        let room = self.limits.memory().saturating_sub(FieldReader::MEMORY);
        (room / Block::memory(self.block_size)).clamp(1, pool::depth(self.threads) as u64) as usize
    }

    /// Takes one step. Returns the status if no more can be taken.
    fn advance(
        &mut self,
        input: &mut &[u8],
        output: &mut &mut [u8],
        flush: Flush,
    ) -> Option<Result<Status>> {
        if self.writing.is_some() {
            return self.write(output).then_some(Ok(Status::NeedsOutput));
        }
        let paused = input.is_empty() && self.state.flushed;
        if (self.jobs.len() >= self.max_jobs() || self.state.end.is_some() || paused)
            && let Some(block) = self.jobs.collect()
        {
            let verdict = block.check();
            self.writing = Some(block);
            verdict.unwrap_or_else(|error| self.fail(error));
        } else if let Some(end) = &self.state.end {
            return Some(end.clone().map(|()| Status::Done));
        } else if !input.is_empty() {
            self.read(input);
        } else if flush == Flush::Finish {
            self.state.end = Some(self.check_whole());
        } else {
            return Some(Ok(Status::NeedsInput));
        }
        None
    }

    /// Hands over output. Returns whether it stopped for lack of room.
    fn write(&mut self, output: &mut &mut [u8]) -> bool {
        let Some(block) = &mut self.writing else { return false };
        let allowed = self.limits.output() - self.state.written;
        let room = allowed.min(output.len() as u64) as usize;
        let written = block.write(&mut output[..room]);
        *output = &mut core::mem::take(output)[written..];
        self.state.written += written as u64;
        if !block.has_output() {
            self.writing.take().into_iter().for_each(|block| self.jobs.recycle(block));
        } else if let Err(error) = self.limits.check_output(self.state.written + 1) {
            let offset = block.coded.offset;
            self.fail(error.at(offset));
        }
        self.writing.is_some()
    }

    /// Reads up to the next start or end of a block, or all the input.
    fn read(&mut self, input: &mut &[u8]) {
        // After a stream with larger blocks has begun, fewer jobs may fit the limit.
        self.jobs.trim(self.max_jobs() - usize::from(self.reading.is_some()));
        let mut bits = Bits::resume(self.state.held, input);
        let outcome = match &mut self.reading {
            Some(block) => self.fields.read(&mut bits, &mut block.coded).map(|()| None),
            None => self.state.stream.read(&mut bits, self.is_single).map(Some),
        };
        let (held, consumed) = bits.suspend(matches!(outcome, Err(Halt::Input)));
        *input = &input[consumed..];
        self.state.held = held;
        self.state.consumed += consumed as u64;
        match outcome {
            Ok(Some(Found::Block { checksum })) => self.begin_block(checksum),
            Ok(Some(Found::End)) => self.state.end = Some(Ok(())),
            Ok(None) => self.start_block(),
            Err(Halt::Fault(error)) => self.state.end = Some(Err(error.at(self.state.consumed))),
            Err(Halt::Input) => {}
        }
        self.state.flushed = input.is_empty() && self.reading.is_none() && held.count() == 0;
    }

    fn begin_block(&mut self, checksum: u32) {
        /// The magic number and the checksum.
        const READ_SO_FAR: u64 = 10;
        let offset =
            self.state.consumed - u64::from(self.state.held.count().div_ceil(8)) - READ_SO_FAR;
        let size = self.state.stream.block_size();
        if let Err(error) = self.limits.check_memory(FieldReader::MEMORY + Block::memory(size)) {
            self.state.end = Some(Err(error.at(offset)));
            return;
        }
        self.block_size = self.block_size.max(size);
        let mut block = self.jobs.take_idle();
        block.begin(offset, size, checksum);
        self.fields.reset();
        self.reading = Some(block);
    }

    /// Has the block that was read decoded.
    fn start_block(&mut self) {
        let Some(block) = self.reading.take() else { return };
        let threads = Threads::new(self.threads.count().min(self.max_jobs()));
        match self.jobs.make_room(Block::memory(block.coded.max_len())) {
            Ok(()) => self.jobs.start(block, threads),
            Err(error) => self.state.end = Some(Err(error)),
        }
    }

    /// Fails unless the input may end here.
    fn check_whole(&self) -> Result<()> {
        let place = match self.reading {
            Some(_) => self.fields.place(),
            None if self.state.stream.may_end() && self.state.held.count() == 0 => return Ok(()),
            None => self.state.stream.place(),
        };
        Err(Error::truncated(place).at(self.state.consumed))
    }

    /// Ends the output here, whatever has been read beyond.
    fn fail(&mut self, error: Error) {
        self.abandon_blocks();
        self.state.end = Some(Err(error));
    }

    fn abandon_blocks(&mut self) {
        self.jobs.clear();
        for block in [self.reading.take(), self.writing.take()].into_iter().flatten() {
            self.jobs.recycle(block);
        }
    }
}

impl Incremental for Decoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        reuse::check_piece(self, input, flush)?;
        let room = output.len();
        let (mut unread, mut unwritten) = (input, output);
        let outcome = loop {
            if let Some(outcome) = self.advance(&mut unread, &mut unwritten, flush) {
                break outcome;
            }
        };
        let (consumed, written) = (input.len() - unread.len(), room - unwritten.len());
        // What came before a fault is handed over first.
        let status = outcome
            .or_else(|error| if written > 0 { Ok(Status::NeedsOutput) } else { Err(error) })?;
        Ok(Progress { consumed, written, status })
    }

    fn reset(&mut self) {
        self.abandon_blocks();
        self.state = State::default();
    }

    fn is_finished(&self) -> bool {
        self.state.end == Some(Ok(())) && self.writing.is_none() && self.jobs.len() == 0
    }

    fn overread(&self) -> &[u8] {
        // After a stream, the only bytes that are ever held are those that agree with the signature.
        let held = self.state.held.count() as usize / 8;
        if self.state.end == Some(Ok(())) { &SIGNATURE[..held] } else { &[] }
    }
}
