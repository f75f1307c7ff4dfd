//! Blocks that are worked on side by side and come back in order.
//!
//! A job outlives the call that started it, so other threads work on while the caller reads and writes.

#[cfg(feature = "std")]
use crate::pool::{Pool, Ticket};
use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use presskit_core::Threads;

/// A block with all the memory that working on it needs.
pub(crate) trait Job: Default + Send + 'static {
    fn run(&mut self);

    /// Whether it is worth handing to another thread.
    fn is_large(&self) -> bool;
}

/// How many jobs should be under way to keep `threads` busy: one at work and one waiting for each.
pub(crate) fn depth(threads: Threads) -> usize {
    if cfg!(feature = "std") && threads.count() > 1 { threads.count().saturating_mul(2) } else { 1 }
}

#[derive(Debug)]
enum Started<J> {
    Done(Box<J>),
    #[cfg(feature = "std")]
    Queued(Ticket<J>),
}

/// The jobs that are under way, and the memory of those that are over.
#[derive(Debug, Default)]
pub(crate) struct Jobs<J> {
    started: VecDeque<Started<J>>,
    idle: Vec<Box<J>>,
    #[cfg(feature = "std")]
    pool: Pool<J>,
}

impl<J: Job> Jobs<J> {
    /// A job to fill, as its last use left it.
    pub(crate) fn take_idle(&mut self) -> Box<J> {
        self.idle.pop().unwrap_or_default()
    }

    pub(crate) fn recycle(&mut self, job: Box<J>) {
        self.idle.push(job);
    }

    /// How many jobs have been started and not collected.
    pub(crate) fn len(&self) -> usize {
        self.started.len()
    }

    /// Has `job` run by one of `threads`, which include the caller's.
    pub(crate) fn start(&mut self, mut job: Box<J>, threads: Threads) {
        if depth(threads) > 1 && job.is_large() {
            #[cfg(feature = "std")]
            return self.started.push_back(Started::Queued(self.pool.submit(job, threads)));
        }
        job.run();
        self.started.push_back(Started::Done(job));
    }

    /// Waits for the oldest job.
    pub(crate) fn collect(&mut self) -> Option<Box<J>> {
        self.started.pop_front().map(|started| match started {
            Started::Done(job) => job,
            #[cfg(feature = "std")]
            Started::Queued(ticket) => self.pool.redeem(&ticket),
        })
    }

    /// Waits for all jobs, and forgets their results.
    pub(crate) fn clear(&mut self) {
        while let Some(job) = self.collect() {
            self.recycle(job);
        }
    }

    /// Frees idle jobs until there are no more than `count` jobs in all.
    pub(crate) fn trim(&mut self, count: usize) {
        self.idle.truncate(count.saturating_sub(self.started.len()));
    }
}
