//! Cutting a stream into blocks, and writing them out in order.

use super::header::{Header, Place};
use super::job::{self, Job, Jobs};
use super::scheduler::Scheduler;
use crate::{Flush, Result, Status};
use presskit_core::pending::copy_out;

#[derive(Debug)]
pub(super) struct BlockWriter {
    /// The part of the header that every ordinary block has.
    pub(super) template: Header,
    pub(super) scheduler: Scheduler,
    /// A full block waits here to see whether it is the last.
    jobs: Jobs,
    next_place: Option<Place>,
    /// Whether a flush has anything to write. A flush must end with a block that is shorter than the block
    /// size, even an empty one, because that is what tells a decoder on threads to hand over all it has.
    unflushed: bool,
    /// Whether the last block has been submitted.
    pub(super) ended: bool,
}

impl BlockWriter {
    pub(super) fn new(template: Header, scheduler: Scheduler) -> Self {
        Self {
            template,
            scheduler,
            jobs: Jobs::default(),
            next_place: None,
            unflushed: false,
            ended: false,
        }
    }

    /// Moves as much as it can from `input` to `output[*written..]`.
    pub(super) fn advance(
        &mut self,
        input: &mut &[u8],
        output: &mut [u8],
        written: &mut usize,
        flush: Flush,
    ) -> Result<Status> {
        let is_flush = matches!(flush, Flush::Sync | Flush::Full);
        let mut wait = false;
        loop {
            if !self.write_out(output, written) {
                return Ok(Status::NeedsOutput);
            }
            let flushed = input.is_empty() && is_flush && !self.unflushed;
            if let Some(mut job) =
                self.scheduler.collect(std::mem::take(&mut wait) || self.ended || flushed)
            {
                job.failure.take().map_or(Ok(()), Err)?;
                job.header.continues = self.next_place;
                job.header.seal(job.crc);
                self.next_place = job.header.next();
                self.jobs.writing = Some((job, 0));
                continue;
            }
            if self.ended {
                return if input.is_empty() {
                    Ok(Status::Done)
                } else {
                    Err(presskit_core::reuse::error())
                };
            }
            let mut job = self.jobs.filling.take().unwrap_or_else(|| self.empty_job());
            self.unflushed |= !input.is_empty();
            let size = self.template.block_size;
            let (len, most) = lengths(&job.original, size, input, flush);
            if !input.is_empty() && self.scheduler.will_refuse(&self.template, len) {
                self.scheduler.admit_len(&self.template, most)?;
            }
            fill(&mut job.original, size, input)?;
            job.header.len = job.original.len();
            job.header.last = input.is_empty() && flush == Flush::Finish;
            let is_due = !input.is_empty() || job.header.last || (is_flush && self.unflushed);
            if is_due && self.scheduler.has_room_for(&job.header) {
                self.unflushed = job.header.len == job.header.block_size;
                self.submit(job)?;
                continue;
            }
            self.jobs.filling = Some(job);
            if !is_due {
                return Ok(Status::NeedsInput);
            }
            wait = true;
        }
    }

    /// Starts on a block. One that comes from outside must follow a completed flush.
    pub(super) fn submit(&mut self, job: Job) -> Result<()> {
        self.ended = job.header.last;
        self.scheduler.admit(&job.header)?;
        self.scheduler.submit(job)
    }

    pub(super) fn reset(&mut self) {
        self.scheduler.abandon();
        self.jobs.reset();
        (self.next_place, self.unflushed, self.ended) = (None, false, false);
    }

    fn empty_job(&mut self) -> Job {
        let mut job = self
            .jobs
            .spare
            .pop()
            .unwrap_or_else(|| Job { header: self.template.clone(), ..Job::default() });
        job.original.clear();
        job
    }

    /// Returns whether the block in hand, if any, is all written.
    fn write_out(&mut self, output: &mut [u8], written: &mut usize) -> bool {
        let Some((job, sent)) = &mut self.jobs.writing else { return true };
        let header_len = job.header.bytes.len();
        *sent += copy_out(job.header.bytes.get(*sent..).unwrap_or_default(), output, written);
        if *sent >= header_len {
            *sent += copy_out(&job.payload()[*sent - header_len..], output, written);
        }
        if *sent < header_len + job.header.payload() {
            return false;
        }
        self.jobs.end_writing();
        true
    }
}

/// The length that [`fill`] will give `buffer`, and the most that it can reach before it is coded.
pub(super) fn lengths(buffer: &[u8], size: usize, input: &[u8], flush: Flush) -> (usize, usize) {
    let len = size.min(buffer.len().saturating_add(input.len()));
    (len, if flush == Flush::None { size } else { len })
}

/// Moves bytes from `input` to `buffer` until that holds `size` of them.
pub(super) fn fill(buffer: &mut Vec<u8>, size: usize, input: &mut &[u8]) -> Result<()> {
    /// Up to this length the buffer grows as needed. Beyond it, it gets its full size at once if it can.
    const SMALL_INPUT: usize = 1 << 20;
    let room = size - buffer.len();
    let (taken, rest) = input.split_at(room.min(input.len()));
    if buffer.len() + taken.len() > SMALL_INPUT {
        let _ = job::reserve(buffer, room);
    }
    *input = rest;
    job::append(buffer, taken)
}
