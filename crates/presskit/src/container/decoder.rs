//! Reading a `.pkit` from start to end.

use super::header::{MAGIC, Place};
use super::job::{self, Job, Jobs};
use super::recounts::Recounts;
use super::scheduler::Scheduler;
use crate::{DecodeOptions, Error, ErrorKind, Flush, Incremental, Progress, Result, Status};
use presskit_core::{pending::copy_out, reuse};

/// Decompresses a `.pkit`, in memory set by its block size and the threads.
///
/// No byte is handed over before its block has passed its checksum. Bytes after the end mark are left
/// unconsumed, unless they begin another `.pkit`. To treat them as damage, read through a
/// [`DecodeReader`](crate::DecodeReader).
#[derive(Debug)]
pub struct Decoder {
    options: DecodeOptions,
    scheduler: Scheduler,
    recounts: Recounts,
    jobs: Jobs,
    reading: Reading,
}

/// How far the input has been read, which on threads is ahead of the output.
#[derive(Debug, Default)]
struct Reading {
    position: u64,
    total_len: u64,
    has_header: bool,
    next_place: Option<Place>,
    /// How many bytes of a magic number have been consumed after an end mark, while it is not yet known
    /// whether another stream begins there.
    magic_seen: usize,
    /// Whether the last block was short, as at a flush or an end. The writer may then pause, so all output is due.
    at_rest: bool,
    /// How the input ended, to be reported once the blocks before that are handed over.
    ending: Option<Result<()>>,
    is_finished: bool,
}

/// What stopped [`Decoder::read_block`].
enum Stop {
    Submitted,
    NoRoom,
    InputIsUsed,
    StreamEnded,
}

/// Most headers are shorter than this.
const HEADER_STEP: usize = 64;

impl Decoder {
    /// A decoder, which allocates as blocks arrive.
    pub fn new(options: &DecodeOptions) -> Self {
        Self {
            options: options.clone(),
            scheduler: Scheduler::for_decoding(options),
            recounts: Recounts::default(),
            jobs: Jobs::default(),
            reading: Reading::default(),
        }
    }

    fn advance(
        &mut self,
        input: &mut &[u8],
        output: &mut [u8],
        written: &mut usize,
        flush: Flush,
    ) -> Result<Status> {
        let mut wait = false;
        loop {
            if let Some((job, sent)) = &mut self.jobs.writing {
                *sent += copy_out(&job.original[*sent..], output, written);
                if *sent < job.original.len() {
                    return Ok(Status::NeedsOutput);
                }
                self.jobs.end_writing();
            }
            let is_due =
                self.reading.ending.is_some() || (self.reading.at_rest && input.is_empty());
            if let Some(mut job) = self.scheduler.collect(std::mem::take(&mut wait) || is_due) {
                job.failure.take().map_or(Ok(()), Err)?;
                self.jobs.writing = Some((job, 0));
                continue;
            }
            if let Some(ending) = &self.reading.ending {
                return ending.clone().map(|()| Status::Done);
            }
            match self.read_block(input, flush == Flush::Finish) {
                Ok(Stop::Submitted) => {}
                Ok(Stop::NoRoom) => wait = true,
                Ok(Stop::InputIsUsed) if self.reading.at_rest && !is_due => {}
                Ok(Stop::InputIsUsed) => return Ok(Status::NeedsInput),
                Ok(Stop::StreamEnded) => self.reading.ending = Some(Ok(())),
                Err(error) => self.reading.ending = Some(Err(error)),
            }
        }
    }

    fn read_block(&mut self, input: &mut &[u8], is_final: bool) -> Result<Stop> {
        let mut job = match self.jobs.filling.take() {
            Some(job) => job,
            None if let Some(stop) = self.between_streams(input, is_final) => return Ok(stop),
            None => self.empty_job(),
        };
        if !self.reading.has_header {
            self.read_header(&mut job, input).map_err(|error| error.at(job.position))?;
        }
        if self.reading.has_header {
            let missing = job.header.payload() - job.payload().len();
            let count = missing.min(input.len());
            job::append(job.payload(), self.take(input, count))?;
            if count == missing {
                return self.submit(job);
            }
        }
        if is_final {
            let what =
                match (self.reading.has_header, job.header.bytes.is_empty() && job.position > 0) {
                    (true, _) => "a block",
                    (false, true) => "the stream, before its end mark",
                    (false, false) => "a block header",
                };
            return Err(Error::truncated(what).at(self.reading.position));
        }
        self.jobs.filling = Some(job);
        Ok(Stop::InputIsUsed)
    }

    /// After an end mark, looks whether another stream begins. If no block is to be read, it says why.
    fn between_streams(&mut self, input: &mut &[u8], is_final: bool) -> Option<Stop> {
        if self.reading.position == 0 || self.reading.next_place.is_some() {
            return None;
        }
        let unseen = &MAGIC[self.reading.magic_seen..];
        let is_foreign = input.iter().zip(unseen).any(|(found, wanted)| found != wanted);
        let is_at_end = is_final && input.is_empty() && unseen.len() == MAGIC.len();
        if !self.options.concatenated || is_foreign || is_at_end {
            return Some(Stop::StreamEnded);
        }
        if input.len() >= unseen.len() || is_final {
            return None;
        }
        self.reading.magic_seen += self.take(input, input.len()).len();
        Some(Stop::InputIsUsed)
    }

    fn empty_job(&mut self) -> Job {
        let mut job = self.jobs.spare.pop().unwrap_or_default();
        let magic_seen = std::mem::take(&mut self.reading.magic_seen);
        job.position = self.reading.position - magic_seen as u64;
        MAGIC[..magic_seen].clone_into(&mut job.header.bytes);
        job.original.clear();
        job.code.clear();
        job
    }

    /// Consumes as much of a header as there is, and checks it once it is whole.
    fn read_header(&mut self, job: &mut Job, input: &mut &[u8]) -> Result<()> {
        let header = &mut job.header;
        while !self.reading.has_header {
            if input.is_empty() {
                return Ok(());
            }
            let before = header.bytes.len();
            header.bytes.extend_from_slice(&input[..input.len().min(HEADER_STEP)]);
            match header.parse() {
                Ok(()) => self.reading.has_header = true,
                Err(error) if error.kind() == ErrorKind::Truncated => {}
                Err(error)
                    if error.kind() == ErrorKind::Unsupported
                        && self.reading.next_place.is_some() =>
                {
                    return Err(Error::corrupt("a block header lacks its magic number"));
                }
                Err(error) => return Err(error),
            }
            self.take(input, header.bytes.len() - before);
        }
        header.check_follows(self.reading.next_place)?;
        header.check_limits(&self.options)?;
        self.reading.total_len = self.reading.total_len.saturating_add(header.len as u64);
        self.options.limits.check_output(self.reading.total_len)?;
        self.recounts.admit(header, &self.options)?;
        self.scheduler.admit(&job.header)
    }

    fn submit(&mut self, job: Job) -> Result<Stop> {
        if !self.scheduler.has_room_for(&job.header) {
            self.jobs.filling = Some(job);
            return Ok(Stop::NoRoom);
        }
        self.reading.has_header = false;
        self.reading.next_place = job.header.next();
        self.reading.at_rest = job.header.last || job.header.len < job.header.block_size;
        self.scheduler.submit(job).map(|()| Stop::Submitted)
    }

    fn take<'a>(&mut self, input: &mut &'a [u8], count: usize) -> &'a [u8] {
        let (taken, rest) = input.split_at(count);
        *input = rest;
        self.reading.position += count as u64;
        taken
    }
}

impl Incremental for Decoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        reuse::check_piece(self, input, flush)?;
        let (mut rest, mut written) = (input, 0);
        let status = self.advance(&mut rest, output, &mut written, flush).or_else(|error| {
            self.scheduler.abandon();
            self.reading.ending = Some(Err(error.clone()));
            // What was decoded goes out first, and the error comes with the next call.
            if written > 0 { Ok(Status::NeedsOutput) } else { Err(error) }
        })?;
        self.reading.is_finished = status == Status::Done;
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn reset(&mut self) {
        self.scheduler.abandon();
        self.jobs.reset();
        self.recounts.reset();
        self.reading = Reading::default();
    }

    fn is_finished(&self) -> bool {
        self.reading.is_finished
    }

    fn overread(&self) -> &[u8] {
        &MAGIC[..self.reading.magic_seen]
    }
}
