//! Threads that last only as long as jobs are waiting.
//!
//! The caller takes jobs too whenever it would otherwise wait. So no thread sleeps while there is work,
//! and if the system refuses a thread, the work still gets done.

use crate::jobs::Job;
use alloc::{boxed::Box, collections::VecDeque, sync::Arc, vec::Vec};
use presskit_core::Threads;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

/// Where a job comes back.
pub(crate) type Ticket<J> = Receiver<Box<J>>;
type Task<J> = (Box<J>, SyncSender<Box<J>>);

#[derive(Debug, Default)]
pub(crate) struct Pool<J> {
    queue: Arc<Mutex<Queue<J>>>,
    handles: Vec<JoinHandle<()>>,
}

#[derive(Debug, Default)]
struct Queue<J> {
    waiting: VecDeque<Task<J>>,
    /// The threads that will look for another job before they end.
    workers: usize,
}

fn lock<J>(queue: &Mutex<Queue<J>>) -> MutexGuard<'_, Queue<J>> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<J: Job> Pool<J> {
    pub(crate) fn submit(&mut self, job: Box<J>, threads: Threads) -> Ticket<J> {
        let (sender, ticket) = sync_channel(1);
        let mut queue = lock(&self.queue);
        queue.waiting.push_back((job, sender));
        if queue.workers + 1 < threads.count() {
            let shared = Arc::clone(&self.queue);
            if let Ok(handle) = thread::Builder::new().spawn(move || work(&shared)) {
                queue.workers += 1;
                self.handles.retain(|handle| !handle.is_finished());
                self.handles.push(handle);
            }
        }
        ticket
    }

    /// Works or waits until the job is back.
    pub(crate) fn redeem(&self, ticket: &Ticket<J>) -> Box<J> {
        loop {
            if let Ok(job) = ticket.try_recv() {
                return job;
            }
            let Some(task) = lock(&self.queue).waiting.pop_front() else {
                return ticket.recv().expect("a job does not panic");
            };
            run(task);
        }
    }
}

impl<J> Drop for Pool<J> {
    fn drop(&mut self) {
        lock(&self.queue).waiting.clear();
        self.handles.drain(..).for_each(|handle| drop(handle.join()));
    }
}

fn work<J: Job>(queue: &Mutex<Queue<J>>) {
    let next = || {
        let mut queue = lock(queue);
        let task = queue.waiting.pop_front();
        queue.workers -= usize::from(task.is_none());
        task
    };
    core::iter::from_fn(next).for_each(run);
}

fn run<J: Job>((mut job, sender): Task<J>) {
    job.run();
    // If the ticket is gone, so is the interest in the job.
    drop(sender.send(job));
}
