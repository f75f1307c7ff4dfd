//! Blocks on threads, coming back in the order in which they went in.

use super::engine::{Direction, Engine, Job};
use crate::{Error, Result, Threads};
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};

/// Runs jobs. A stream of one block stays on the caller's thread and shares the threads within the block.
#[derive(Debug)]
pub(super) struct Crew {
    direction: Direction,
    threads: Threads,
    max_memory: u64,
    local: Engine,
    pool: Option<Pool>,
    queue: VecDeque<Ticket>,
}

#[derive(Debug)]
struct Pool {
    threads: rayon::ThreadPool,
    idle: Arc<Mutex<Vec<Engine>>>,
    /// The pipeline and block size that the number of threads was fitted to.
    fitted_to: (Vec<u8>, usize),
}

#[derive(Debug)]
enum Ticket {
    Done(Job),
    Running(Receiver<Job>),
}

/// Jobs held for each thread: one at work, and one finished ahead of its turn or waiting to start.
const JOBS_PER_THREAD: usize = 2;

impl Crew {
    pub(super) fn new(direction: Direction, threads: Threads, max_memory: u64) -> Self {
        Self {
            direction,
            threads,
            max_memory,
            local: Engine::default(),
            pool: None,
            queue: VecDeque::new(),
        }
    }

    /// Refuses a block that cannot be done within the memory limit, or whose pipeline is unknown.
    pub(super) fn admit(&mut self, job: &Job) -> Result<()> {
        self.local.check_memory(self.direction, &job.header, self.max_memory)
    }

    /// Whether `job` can be submitted before another is collected.
    pub(super) fn has_room_for(&self, job: &Job) -> bool {
        let pool = self.pool.as_ref().filter(|pool| pool.fits(job));
        self.queue.len()
            < pool.map_or(1, |pool| pool.threads.current_num_threads() * JOBS_PER_THREAD)
    }

    pub(super) fn submit(&mut self, mut job: Job) -> Result<()> {
        let (direction, header) = (self.direction, &job.header);
        self.pool.take_if(|pool| !pool.fits(&job));
        let has_company = !header.last && header.len == header.block_size;
        if self.pool.is_none() && has_company && self.threads.count() > 1 {
            self.pool = self.start_pool(&job)?;
        }
        let Some(pool) = &self.pool else {
            self.local.run_alone(direction, &mut job, self.threads, self.max_memory);
            self.queue.push_back(Ticket::Done(job));
            return Ok(());
        };
        let (sender, receiver) = sync_channel(1);
        let idle = Arc::clone(&pool.idle);
        pool.threads.spawn_fifo(move || {
            let mut engine = idle.lock().ok().and_then(|mut idle| idle.pop()).unwrap_or_default();
            engine.run(direction, &mut job, Threads::ONE);
            if let Ok(mut idle) = idle.lock() {
                idle.push(engine);
            }
            // Nobody listens if the stream was given up.
            let _ = sender.send(job);
        });
        self.queue.push_back(Ticket::Running(receiver));
        Ok(())
    }

    /// Starts as many threads as the memory allows, if that is two or more and the system grants them.
    fn start_pool(&mut self, job: &Job) -> Result<Option<Pool>> {
        let header = &job.header;
        let buffers = 2 * header.block_size as u64;
        let working = self.local.memory(self.direction, header, header.block_size, Threads::ONE)?;
        let each = working.saturating_add(buffers * (JOBS_PER_THREAD as u64 - 1));
        let count = (self.max_memory.saturating_sub(buffers) / each)
            .min(self.threads.count() as u64) as usize;
        if count < 2 {
            return Ok(None);
        }
        // A job that panics drops its sender, which `collect` reports.
        let builder = rayon::ThreadPoolBuilder::new().num_threads(count).panic_handler(drop);
        Ok(builder.build().ok().map(|threads| Pool {
            threads,
            idle: Arc::new(Mutex::new(vec![std::mem::take(&mut self.local)])),
            fitted_to: (header.pipeline().to_vec(), header.block_size),
        }))
    }

    /// The oldest job, if there is one and it is done or `wait` is set.
    pub(super) fn collect(&mut self, wait: bool) -> Result<Option<Job>> {
        let mut job = match self.queue.pop_front() {
            None => return Ok(None),
            Some(Ticket::Done(job)) => job,
            Some(Ticket::Running(receiver)) if wait => {
                receiver.recv().map_err(|_| Error::corrupt("a thread panicked"))?
            }
            Some(Ticket::Running(receiver)) => match receiver.try_recv() {
                Ok(job) => job,
                Err(_) => {
                    self.queue.push_front(Ticket::Running(receiver));
                    return Ok(None);
                }
            },
        };
        job.failure.take().map_or(Ok(Some(job)), Err)
    }

    /// Drops the jobs in hand.
    pub(super) fn abandon(&mut self) {
        self.queue.clear();
        self.pool = None;
    }
}

impl Pool {
    fn fits(&self, job: &Job) -> bool {
        self.fitted_to.0 == job.header.pipeline() && self.fitted_to.1 == job.header.block_size
    }
}
