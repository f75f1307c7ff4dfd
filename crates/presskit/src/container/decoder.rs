//! Reading a `.pkit` from start to end.

use super::crew::Crew;
use super::engine::{Direction, Job};
use super::hand_over;
use super::header::{MAGIC, Place};
use crate::{DecodeOptions, Error, ErrorKind, Flush, Incremental, Progress, Result, Status};

/// Decompresses a `.pkit`, in memory set by its block size and the threads.
///
/// No byte is handed over before its block has passed its checksum. Bytes after the end mark are left
/// unconsumed, unless they begin another `.pkit`.
#[derive(Debug)]
pub struct Decoder {
    options: DecodeOptions,
    crew: Crew,
    /// The block that input goes to.
    filling: Option<Job>,
    /// The block being handed over, and how much of it has been.
    writing: Option<(Job, usize)>,
    spare: Vec<Job>,
    reading: Reading,
}

/// How far the input has been read, which on threads is ahead of the output.
#[derive(Debug, Default)]
struct Reading {
    position: u64,
    total_len: u64,
    has_header: bool,
    next_place: Option<Place>,
    /// Whether the last block was short, as at a flush or an end. The writer may then pause, so all output is due.
    at_rest: bool,
    /// How the input ended, to be reported once the blocks before that are handed over.
    ending: Option<Result<()>>,
}

/// What stopped [`Decoder::read_block`].
enum Stop {
    Submitted,
    CrewIsFull,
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
            crew: Crew::new(Direction::Decompress, options.threads, options.limits.memory()),
            filling: None,
            writing: None,
            spare: Vec::new(),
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
            if let Some((job, sent)) = &mut self.writing {
                *sent += hand_over(&job.original[*sent..], output, written);
                if *sent < job.original.len() {
                    return Ok(Status::NeedsOutput);
                }
                self.spare.extend(self.writing.take().map(|(job, _)| job));
            }
            let is_due =
                self.reading.ending.is_some() || (self.reading.at_rest && input.is_empty());
            if let Some(job) = self.crew.collect(std::mem::take(&mut wait) || is_due)? {
                self.writing = Some((job, 0));
                continue;
            }
            if let Some(ending) = &self.reading.ending {
                return ending.clone().map(|()| Status::Done);
            }
            match self.read_block(input, flush == Flush::Finish) {
                Ok(Stop::Submitted) => {}
                Ok(Stop::CrewIsFull) => wait = true,
                Ok(Stop::InputIsUsed) if self.reading.at_rest && !is_due => {}
                Ok(Stop::InputIsUsed) => return Ok(Status::NeedsInput),
                Ok(Stop::StreamEnded) => self.reading.ending = Some(Ok(())),
                Err(error) => self.reading.ending = Some(Err(error)),
            }
        }
    }

    fn read_block(&mut self, input: &mut &[u8], is_final: bool) -> Result<Stop> {
        let mut job = match self.filling.take() {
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
            job.payload().extend_from_slice(self.take(input, count));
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
        self.filling = Some(job);
        Ok(Stop::InputIsUsed)
    }

    /// After an end mark, says why no block is to be read.
    fn between_streams(&self, input: &[u8], is_final: bool) -> Option<Stop> {
        if self.reading.position == 0 || self.reading.next_place.is_some() {
            return None;
        }
        let is_foreign = input.iter().zip(MAGIC).any(|(&found, wanted)| found != wanted);
        if !self.options.concatenated || is_foreign || (input.is_empty() && is_final) {
            return Some(Stop::StreamEnded);
        }
        input.is_empty().then_some(Stop::InputIsUsed)
    }

    fn empty_job(&mut self) -> Job {
        let mut job = self.spare.pop().unwrap_or_default();
        job.position = self.reading.position;
        job.header.bytes.clear();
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
        self.crew.admit(job)
    }

    fn submit(&mut self, job: Job) -> Result<Stop> {
        if !self.crew.has_room_for(&job) {
            self.filling = Some(job);
            return Ok(Stop::CrewIsFull);
        }
        self.reading.has_header = false;
        self.reading.next_place = job.header.next();
        self.reading.at_rest = job.header.last || job.header.len < job.header.block_size;
        self.crew.submit(job).map(|()| Stop::Submitted)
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
        let (mut rest, mut written) = (input, 0);
        let status = self.advance(&mut rest, output, &mut written, flush).or_else(|error| {
            self.crew.abandon();
            self.reading.ending = Some(Err(error.clone()));
            // What was decoded goes out first, and the error comes with the next call.
            if written > 0 { Ok(Status::NeedsOutput) } else { Err(error) }
        })?;
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn reset(&mut self) {
        self.crew.abandon();
        self.spare
            .extend(self.filling.take().into_iter().chain(self.writing.take().map(|(job, _)| job)));
        self.reading = Reading::default();
    }
}
