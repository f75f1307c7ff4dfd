//! Headers and blocks at any position of a seekable source.

use super::header::Header;
use super::job::{self, Job};
use super::recounts::Recounts;
use super::scheduler::Scheduler;
use crate::{DecodeOptions, Error, ErrorKind, Result};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// Reads blocks by their position. A method that returns a result within a result puts a failure of the
/// source in the outer one, and a fault in the data in the inner one.
#[derive(Debug)]
pub(super) struct Frames<R> {
    source: R,
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) options: DecodeOptions,
    scheduler: Scheduler,
    recounts: Recounts,
    job: Job,
}

impl<R: Read + Seek> Frames<R> {
    /// Covers `source` from its present position to its end.
    pub(super) fn new(mut source: R, options: &DecodeOptions) -> io::Result<Self> {
        let (start, end) = (source.stream_position()?, source.seek(SeekFrom::End(0))?);
        Ok(Self {
            source,
            start,
            end,
            options: options.clone(),
            scheduler: Scheduler::for_decoding(options),
            recounts: Recounts::default(),
            job: Job::default(),
        })
    }

    pub(super) fn into_inner(self) -> R {
        self.source
    }

    /// Up to `count` bytes from `position`.
    pub(super) fn bytes(&mut self, position: u64, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count);
        read_at(&mut self.source, position, count, &mut bytes)?;
        Ok(bytes)
    }

    /// Whether nothing but padding lies from `position` to the end.
    pub(super) fn is_finished(&mut self, mut position: u64) -> io::Result<bool> {
        let mut count = 64;
        while position < self.end {
            if self.bytes(position, count)?.iter().any(|&byte| byte != 0) {
                return Ok(false);
            }
            position += count as u64;
            count = 1 << 16;
        }
        Ok(true)
    }

    pub(super) fn header(&mut self, position: u64) -> io::Result<Result<Header>> {
        let mut header = Header::default();
        let mut count = 64;
        loop {
            header.bytes = self.bytes(position, count)?;
            match header.parse() {
                Err(error)
                    if error.kind() == ErrorKind::Truncated && header.bytes.len() == count =>
                {
                    count *= 4
                }
                outcome => return Ok(outcome.map(|()| header).map_err(|error| error.at(position))),
            }
        }
    }

    /// Decodes and verifies the block whose header is at `position`, for [`decoded`](Self::decoded).
    pub(super) fn decode(&mut self, position: u64) -> io::Result<Result<()>> {
        Ok(self.load(position)?.and_then(|is_whole| match is_whole {
            true => self.scheduler.run_alone(&mut self.job),
            false => Err(Error::truncated("a block").at(self.end)),
        }))
    }

    /// Reads the block at `position` into the job, and returns whether all of its payload was there.
    fn load(&mut self, position: u64) -> io::Result<Result<bool>> {
        self.job.header = match self.header(position)?.and_then(|header| self.admit(header)) {
            Ok(header) => header,
            Err(error) => return Ok(Err(error.at(position))),
        };
        let job = &mut self.job;
        job.position = position;
        let size = job.header.payload();
        let start = position + job.header.bytes.len() as u64;
        job.payload().clear();
        job::reserve(job.payload(), self.end.saturating_sub(start).min(size as u64) as usize)?;
        read_at(&mut self.source, start, size, job.payload())?;
        Ok(Ok(job.payload().len() == size))
    }

    /// Decodes what it can of the damaged block at `position`, and returns the ranges of
    /// [`decoded`](Self::decoded) that are right. Only a long block can have any.
    pub(super) fn salvage(&mut self, position: u64) -> io::Result<Result<Vec<Range<usize>>>> {
        if !self.header(position)?.is_ok_and(|header| header.is_long() && header.coded.is_some()) {
            return Ok(Ok(Vec::new()));
        }
        // A payload that is cut short is no reason to stop here.
        Ok(self.load(position)?.and_then(|_| self.scheduler.salvage(&mut self.job)))
    }

    pub(super) fn decoded_header(&self) -> &Header {
        &self.job.header
    }

    pub(super) fn decoded(&self) -> &[u8] {
        &self.job.original
    }

    fn admit(&mut self, header: Header) -> Result<Header> {
        header.check_limits(&self.options)?;
        self.recounts.admit(&header, &self.options)?;
        self.scheduler.admit(&header)?;
        Ok(header)
    }
}

fn read_at(
    source: &mut (impl Read + Seek),
    position: u64,
    count: usize,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    bytes.clear();
    source.seek(SeekFrom::Start(position))?;
    source.take(count as u64).read_to_end(bytes).map(drop)
}
