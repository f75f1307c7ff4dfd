//! The work on one block, on whichever thread it falls to.

use super::header::Header;
use super::probe::Probe;
use crate::pipeline::{Size, wire};
use crate::{Chain, Error, ErrorKind, Limits, Result, Threads};

/// One block on its way through, with buffers that are used again.
#[derive(Debug, Default)]
pub(super) struct Job {
    pub(super) header: Header,
    /// Where the header lies in the compressed input.
    pub(super) position: u64,
    pub(super) original: Vec<u8>,
    pub(super) code: Vec<u8>,
    /// The CRC-32 of `original`, when compressing.
    pub(super) crc: u32,
    pub(super) failure: Option<Error>,
}

impl Job {
    /// The buffer for what follows the header.
    pub(super) fn payload(&mut self) -> &mut Vec<u8> {
        if self.header.coded.is_some() { &mut self.code } else { &mut self.original }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Compress,
    Decompress,
}

/// A codec that is kept for as long as blocks name the same pipeline.
#[derive(Debug, Default)]
pub(super) struct Engine {
    pipeline: Vec<u8>,
    chain: Option<Chain>,
    probe: Probe,
}

impl Engine {
    fn chain(&mut self, header: &Header, threads: Threads) -> Result<&mut Chain> {
        let chain = match self.chain.take().filter(|_| self.pipeline == header.pipeline()) {
            Some(chain) => chain,
            None => {
                header.pipeline().clone_into(&mut self.pipeline);
                wire::read(&self.pipeline)?.chain()?
            }
        };
        let chain = self.chain.insert(chain);
        chain.set_threads(threads);
        Ok(chain)
    }

    /// A bound on the memory for a block of `len` bytes: the codec's and the job's.
    pub(super) fn memory(
        &mut self,
        direction: Direction,
        header: &Header,
        len: usize,
        threads: Threads,
    ) -> Result<u64> {
        let memory = self.chain(header, threads)?.memory(len);
        let codec =
            if direction == Direction::Compress { memory.compress } else { memory.decompress };
        Ok(codec.saturating_add(len as u64))
    }

    /// Refuses a block that needs more than `limit` bytes of memory even on one thread.
    pub(super) fn check_memory(
        &mut self,
        direction: Direction,
        header: &Header,
        limit: u64,
    ) -> Result<()> {
        let needed = self.memory(direction, header, header.len, Threads::ONE)?;
        if needed <= limit {
            return Ok(());
        }
        let (needed, limit) = (Size(needed.div_ceil(1 << 20) << 20), Size(limit));
        let message = format!(
            "a block needs more memory than the limit of {limit}; --max-memory {needed} allows it"
        );
        Err(Error::new(ErrorKind::MemoryLimit, message))
    }

    /// Runs a job that has `threads` to itself, and uses them if that stays within `limit` bytes of memory.
    pub(super) fn run_alone(
        &mut self,
        direction: Direction,
        job: &mut Job,
        threads: Threads,
        limit: u64,
    ) {
        let memory = self.memory(direction, &job.header, job.header.len, threads);
        let fits = memory.is_ok_and(|bytes| bytes <= limit);
        self.run(direction, job, if fits { threads } else { Threads::ONE });
    }

    pub(super) fn run(&mut self, direction: Direction, job: &mut Job, threads: Threads) {
        job.failure = match direction {
            Direction::Compress => self.compress(job, threads).err(),
            Direction::Decompress => {
                self.decompress(job, threads).err().map(|error| error.at(job.position))
            }
        };
    }

    fn compress(&mut self, job: &mut Job, threads: Threads) -> Result<()> {
        job.crc = crc32fast::hash(&job.original);
        job.code.clear();
        if !self.probe.is_noise(&job.original) {
            self.chain(&job.header, threads)?.encode_block(&job.original, &mut job.code)?;
        }
        job.header.coded =
            Some(job.code.len()).filter(|size| (1..job.original.len()).contains(size));
        Ok(())
    }

    fn decompress(&mut self, job: &mut Job, threads: Threads) -> Result<()> {
        if job.header.coded.is_some() {
            job.original.clear();
            presskit_core::cpu::reserve(&mut job.original, job.header.len);
            let chain = self.chain(&job.header, threads)?;
            // The whole payload is here, so a stage that runs out of input has met damage.
            chain
                .decode_block(&job.code, job.header.len, &mut job.original, Limits::NONE)
                .map_err(|error| match error.kind() {
                    ErrorKind::Corrupt => error,
                    _ => Error::corrupt(format!("a block does not decode ({error})")),
                })?;
        }
        job.header.verify(&job.original)
    }
}
