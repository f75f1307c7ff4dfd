//! Deciding how many threads the blocks get, within the memory limit, and running them in order.
//!
//! There are two ways to use threads. Several blocks can run side by side, each on one thread, which scales
//! best. A block that has no neighbours (the only block of a small file, or a long block) runs on the
//! caller's thread instead, and its stages share the threads among them.

use super::engine::{Direction, Engines, Sharing};
use super::header::Header;
use super::job::Job;
use super::long;
use crate::pipeline::Size;
use crate::{DecodeOptions, Error, Limit, Result, Threads};
use presskit_core::Memory;
use presskit_core::pool::{self, OrderedPool};
use std::ops::Range;
use std::sync::Arc;

/// No stage starts a thread for a shorter block, and asking the allocator about each one would slow them down.
const MIN_PROBED: usize = 64 << 10;

#[derive(Debug)]
pub(super) struct Scheduler {
    engines: Arc<Engines>,
    threads: Threads,
    max_memory: u64,
    /// Memory outside the jobs that counts toward `max_memory`: the window of a long-range encoder.
    pub(super) reserved: u64,
    pool: OrderedPool<Task>,
    side_by_side: Option<SideBySide>,
}

/// How many blocks of one pipeline and block size fit the memory limit at once.
#[derive(Debug)]
struct SideBySide {
    pipeline: Vec<u8>,
    block_size: usize,
    threads: Threads,
}

#[derive(Debug)]
struct Task {
    job: Job,
    engines: Arc<Engines>,
    threads: Sharing,
}

impl Scheduler {
    pub(super) fn new(engines: Engines, threads: Threads, max_memory: u64) -> Self {
        Self {
            engines: Arc::new(engines),
            threads,
            max_memory,
            reserved: 0,
            pool: OrderedPool::default(),
            side_by_side: None,
        }
    }

    pub(super) fn for_decoding(options: &DecodeOptions) -> Self {
        let engines = Engines::new(
            Direction::Decompress(options.limits.growth()),
            options.registry.clone(),
            options.dictionary.clone(),
        );
        Self::new(engines, options.threads, options.limits.memory())
    }

    /// Refuses a block whose pipeline or dictionary is not at hand, or that passes the memory limit even on one thread.
    pub(super) fn admit(&self, header: &Header) -> Result<()> {
        self.admit_len(header, header.len)
    }

    /// Whether a block that is still filling passes the memory limit already, with its first `len` bytes.
    pub(super) fn will_refuse(&self, template: &Header, len: usize) -> bool {
        // A short input is better judged when it has ended, and the error can name its exact need.
        const MIN_HELD: u64 = 1 << 20;
        self.max_memory < u64::MAX
            && self.reserved.max(len as u64) > MIN_HELD
            && self.admit_len(template, len).is_err()
    }

    /// Like [`admit`](Self::admit), for a block of `len` bytes.
    pub(super) fn admit_len(&self, header: &Header, len: usize) -> Result<()> {
        let needed =
            self.memory(header, len, Threads::ONE)?.saturating_add(self.fixed_memory(header, len));
        if needed <= self.max_memory {
            return Ok(());
        }
        let (needed, limit) = (Size(needed.div_ceil(1 << 20) << 20), Size(self.max_memory));
        let message = format!("a block needs {needed} of memory, above the limit of {limit}");
        Err(Error::over_limit(Limit::Memory, needed.0, message))
    }

    /// Whether a block can be submitted before another is collected.
    pub(super) fn has_room_for(&self, header: &Header) -> bool {
        let fitting = self.side_by_side.as_ref().filter(|plan| plan.fits(header));
        self.pool.len() < fitting.map_or(1, |plan| pool::depth(plan.threads))
    }

    pub(super) fn submit(&mut self, job: Job) -> Result<()> {
        let header = &job.header;
        if self.side_by_side.take_if(|plan| !plan.fits(header)).is_some() {
            self.engines.keep(1);
        }
        let has_neighbours = !header.last && header.len == header.block_size && !header.is_long();
        if self.side_by_side.is_none() && has_neighbours && self.threads.count() > 1 {
            self.side_by_side = self.plan_side_by_side(header)?;
        }
        match &self.side_by_side {
            Some(plan) => {
                let task =
                    Task { job, engines: Arc::clone(&self.engines), threads: Sharing::default() };
                self.pool.submit(task, plan.threads);
            }
            None => self.pool.submit(self.lone_task(job)?, Threads::ONE),
        }
        Ok(())
    }

    /// Runs one job at once, with all the threads to itself.
    pub(super) fn run_alone(&self, job: &mut Job) -> Result<()> {
        let mut task = self.lone_task(std::mem::take(job))?;
        pool::Job::run(&mut task);
        *job = task.job;
        job.failure.take().map_or(Ok(()), Err)
    }

    /// After a long block has failed in [`run_alone`](Self::run_alone), decodes what it can of it, and returns
    /// the ranges of `job.original` that are right.
    pub(super) fn salvage(&self, job: &mut Job) -> Result<Vec<Range<usize>>> {
        let Some(piece_size) = job.header.prefix.piece_size else { return Ok(Vec::new()) };
        let mut task = self.lone_task(std::mem::take(job))?;
        let coder = long::PieceCoder { engines: &self.engines, piece_size, threads: task.threads };
        let saved = coder.salvage(&mut task.job);
        *job = task.job;
        saved
    }

    /// The oldest job, if there is one and it is done or `wait` is set.
    pub(super) fn collect(&mut self, wait: bool) -> Option<Job> {
        if wait || self.pool.is_ready() { self.pool.collect().map(|task| task.job) } else { None }
    }

    /// Drops the jobs in hand.
    pub(super) fn abandon(&mut self) {
        self.pool.clear();
        self.side_by_side = None;
        self.engines.keep(1);
    }

    /// A task that may use as many of the threads as the memory limit and the allocator allow.
    fn lone_task(&self, job: Job) -> Result<Task> {
        let (header, len, mut threads) = (&job.header, job.header.len, Sharing::default());
        let is_probed = len >= MIN_PROBED;
        // A long block has one of its two buffers already, and will allocate the other.
        let buffers = header.prefix.piece_size.map_or(0, |_| long::memory(len) - len as u64);
        if self.threads.count() > 1 {
            let room = self.max_memory.saturating_sub(self.fixed_memory(header, len));
            if header.is_long() {
                let each = self.memory(header, len, Threads::ONE)?;
                threads.pieces = self.threads_within(room, buffers, each);
            }
            let shared = self.memory(header, len, self.threads)?;
            if shared <= room {
                threads.stages = match is_probed {
                    true => Memory::probe_threads(self.threads, shared.saturating_add(buffers), 0),
                    false => self.threads,
                };
            }
        }
        // A chain probes only once for each size of block, and the caller may have taken that memory since.
        // If it seems short, the engines start afresh. They then hold nothing, and their next probe is exact.
        if is_probed
            && Memory::probe(self.memory(header, len, Threads::ONE)?.saturating_add(buffers))
                .is_err()
        {
            self.engines.keep(0);
        }
        Ok(Task { job, engines: Arc::clone(&self.engines), threads })
    }

    /// The memory of one engine at work on a block of `len` bytes, or on one piece of it if it is a long block.
    fn memory(&self, header: &Header, len: usize, threads: Threads) -> Result<u64> {
        self.engines.memory(header, len.min(header.prefix.piece_size.unwrap_or(len)), threads)
    }

    /// The memory that is needed besides the engines', however many of them are at work.
    fn fixed_memory(&self, header: &Header, len: usize) -> u64 {
        header.prefix.piece_size.map_or(self.reserved, |_| long::memory(len))
    }

    /// Each thread holds two jobs, one running and one waiting, and the caller is filling or emptying another.
    fn plan_side_by_side(&self, header: &Header) -> Result<Option<SideBySide>> {
        let job = 2 * header.block_size as u64;
        let room = self.max_memory.saturating_sub(job + self.reserved);
        let each = self.memory(header, header.len, Threads::ONE)?.saturating_add(job);
        let threads = self.threads_within(room, job, each);
        Ok((threads.count() > 1).then(|| SideBySide {
            pipeline: header.pipeline().to_vec(),
            block_size: header.block_size,
            threads,
        }))
    }

    /// The threads for which there are `each` bytes, both in `room` and, beside `shared`, from the allocator.
    fn threads_within(&self, room: u64, shared: u64, each: u64) -> Threads {
        let allowed = (room / each.max(1)).clamp(1, self.threads.count() as u64);
        Memory::probe_threads(Threads::new(allowed as usize), shared, each)
    }
}

impl SideBySide {
    fn fits(&self, header: &Header) -> bool {
        self.pipeline == header.pipeline()
            && self.block_size == header.block_size
            && !header.is_long()
    }
}

impl pool::Job for Task {
    fn run(&mut self) {
        self.job.failure = match self.engines.direction {
            Direction::Compress | Direction::Verify => self.compress().err(),
            Direction::Decompress(_) => {
                self.decompress().err().map(|error| error.at(self.job.position))
            }
        };
    }
}

impl Task {
    fn compress(&mut self) -> Result<()> {
        let Self { job, engines, threads } = self;
        job.crc = crc32fast::hash(&job.original);
        let is_coded = match job.header.prefix.piece_size {
            Some(piece_size) => {
                long::PieceCoder { engines, piece_size, threads: *threads }.compress(job)?;
                true
            }
            None => engines.encode(&job.header, &job.original, &mut job.code, threads.stages)?,
        };
        job.header.coded = is_coded.then_some(job.code.len());
        Ok(())
    }

    fn decompress(&mut self) -> Result<()> {
        let Self { job, engines, threads } = self;
        match (job.header.coded, job.header.prefix.piece_size) {
            (None, _) => {}
            (_, Some(piece_size)) => {
                long::PieceCoder { engines, piece_size, threads: *threads }.decompress(job)?
            }
            _ => engines.decode(
                &job.header,
                &job.code,
                job.header.len,
                &mut job.original,
                threads.stages,
            )?,
        }
        job.header.verify(&job.original)
    }
}
