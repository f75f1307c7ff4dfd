//! Blocks that are worked on side by side and come back in order.
//!
//! A job outlives the call that started it, so its thread works on while the caller reads and writes.

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};

/// A block with all the memory that working on it needs.
pub(crate) trait Job: Default + Send + 'static {
    fn run(&mut self);

    /// Whether it is worth a thread.
    fn is_large(&self) -> bool;
}

#[derive(Debug)]
enum Started<J> {
    Done(Box<J>),
    #[cfg(feature = "std")]
    Running(std::thread::JoinHandle<Box<J>>),
}

/// A queue of jobs, and the memory of those that are over.
#[derive(Debug, Default)]
pub(crate) struct Jobs<J: Job> {
    started: VecDeque<Started<J>>,
    idle: Vec<Box<J>>,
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

    /// Runs `job`, on a thread of its own if `aside` allows that.
    pub(crate) fn start(&mut self, job: Box<J>, aside: bool) {
        self.started.push_back(if aside && job.is_large() { spawn(job) } else { run_here(job) });
    }

    /// Waits for the oldest job.
    pub(crate) fn collect(&mut self) -> Option<Box<J>> {
        Some(match self.started.pop_front()? {
            Started::Done(job) => job,
            #[cfg(feature = "std")]
            Started::Running(thread) => {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }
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

#[cfg(feature = "std")]
impl<J: Job> Drop for Jobs<J> {
    fn drop(&mut self) {
        for started in self.started.drain(..) {
            if let Started::Running(thread) = started {
                drop(thread.join());
            }
        }
    }
}

fn run_here<J: Job>(mut job: Box<J>) -> Started<J> {
    job.run();
    Started::Done(job)
}

#[cfg(feature = "std")]
fn spawn<J: Job>(job: Box<J>) -> Started<J> {
    // The job is handed over only once there is a thread, so it is not lost if the system refuses one.
    let (sender, receiver) = std::sync::mpsc::sync_channel::<Box<J>>(1);
    let work = move || {
        let mut job = receiver.recv().expect("a thread is sent its job");
        job.run();
        job
    };
    match std::thread::Builder::new().spawn(work) {
        Ok(thread) => {
            sender.send(job).map_or_else(|back| run_here(back.0), |()| Started::Running(thread))
        }
        Err(_) => run_here(job),
    }
}

#[cfg(not(feature = "std"))]
use run_here as spawn;
