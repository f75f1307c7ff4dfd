//! The deflate encoder.
//!
//! The input is cut into segments of a fixed size. Each is compressed with only the 32 KiB before it as
//! history, and ends on a whole byte. Segments can therefore go to different threads, and the output
//! depends neither on their number nor on how the input arrived.
//!
//! A segment is parsed into [`tokens`], lazily or [optimally](optimal). The tokens are [`split`] where
//! their statistics change, and each [`block`] is written in the shortest of its three forms.

mod block;
mod counts;
mod header;
mod lazy;
mod levels;
mod optimal;
mod segment;
mod split;
mod tokens;

use crate::DeflateOptions;
use crate::alphabet::{WINDOW, reachable};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};
use presskit_core::{Result, Threads};
use segment::{Compressor, Job};

/// Long enough that indexing the history again, and ending on a whole byte, cost next to nothing.
const SEGMENT: usize = 512 << 10;
/// Threads wait for one another after each batch, so give each enough segments to even out their work.
const SEGMENTS_PER_THREAD: usize = 4;
/// More would only hold more input in memory.
const MAX_THREADS: usize = 256;

/// What follows the data that is being compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Another segment.
    More,
    /// An empty stored block, which tells a reader that it has everything so far.
    Sync,
    /// Nothing.
    Last,
}

#[derive(Clone, Debug)]
pub(crate) struct Deflater {
    threads: Threads,
    /// The history of the open segment, that segment, and the rest of the batch.
    buffer: Vec<u8>,
    /// Where the open segment starts.
    segment: usize,
    /// The first byte that is not compressed. After a flush it lies inside the open segment.
    start: usize,
    /// One for each thread that was needed so far. The first has the state of the open segment.
    workers: Vec<Worker>,
}

#[derive(Clone, Debug)]
struct Worker {
    compressor: Compressor,
    output: Vec<u8>,
    /// The jobs of this batch that it did, in order, with their places in `output`.
    done: Vec<(usize, Range<usize>)>,
}

impl Deflater {
    pub(crate) fn new(options: DeflateOptions) -> Result<Self> {
        let compressor = Compressor::new(options)?;
        Ok(Self {
            threads: Threads::new(options.threads.count().min(MAX_THREADS)),
            buffer: Vec::new(),
            segment: 0,
            start: 0,
            workers: vec![Worker { compressor, output: Vec::new(), done: Vec::new() }],
        })
    }

    /// Starts a stream, whose matches may reach into `dictionary`.
    pub(crate) fn start(&mut self, dictionary: &[u8]) {
        self.buffer.clear();
        self.buffer.extend_from_slice(reachable(dictionary));
        (self.segment, self.start) = (self.buffer.len(), self.buffer.len());
    }

    /// Takes as much from the front of `input` as the batch has room for, and returns it.
    pub(crate) fn take<'a>(&mut self, input: &mut &'a [u8]) -> &'a [u8] {
        let segments = match self.threads.count() {
            1 => 1,
            threads => threads * SEGMENTS_PER_THREAD,
        };
        let room = self.segment + segments * SEGMENT - self.buffer.len();
        let (taken, rest) = input.split_at(room.min(input.len()));
        self.buffer.extend_from_slice(taken);
        *input = rest;
        taken
    }

    pub(crate) fn has_input(&self) -> bool {
        self.start < self.buffer.len()
    }

    /// Compresses all the input that was taken.
    pub(crate) fn compress(&mut self, ending: Ending, output: &mut Vec<u8>) {
        let Self { threads, buffer, segment, start, workers } = self;
        let len = buffer.len() - *segment;
        let count = len.div_ceil(SEGMENT).max(1);
        let job = |index: usize| {
            let first = *segment + index * SEGMENT;
            let history = first.saturating_sub(WINDOW);
            Job {
                data: &buffer[history..buffer.len().min(first + SEGMENT)],
                start: first.max(*start) - history,
                resumes: *start > first,
                ending: if index + 1 == count { ending } else { Ending::More },
            }
        };
        if count == 1 {
            workers[0].compressor.compress(job(0), output);
        } else {
            share(*threads, workers, count, job, output);
        }

        *segment += len - len % SEGMENT;
        let unreachable = segment.saturating_sub(WINDOW);
        buffer.drain(..unreachable);
        (*segment, *start) = (*segment - unreachable, buffer.len());
    }
}

/// Does `count` jobs on threads. The first worker gets the first job, and the worker that got the last
/// job becomes the first, so a segment that a flush leaves open stays with its match finder.
fn share<'a>(
    threads: Threads,
    workers: &mut Vec<Worker>,
    count: usize,
    job: impl Fn(usize) -> Job<'a> + Sync,
    output: &mut Vec<u8>,
) {
    let busy = count.min(threads.count());
    while workers.len() < busy {
        workers.push(workers[0].clone());
    }
    let workers = &mut workers[..busy];
    let next = AtomicUsize::new(busy);
    threads.for_each(workers.iter_mut().enumerate(), |(mut index, worker)| {
        worker.output.clear();
        worker.done.clear();
        while index < count {
            let start = worker.output.len();
            worker.compressor.compress(job(index), &mut worker.output);
            worker.done.push((index, start..worker.output.len()));
            index = next.fetch_add(1, Ordering::Relaxed);
        }
    });

    let mut pieces = Vec::with_capacity(count);
    for (owner, worker) in workers.iter().enumerate() {
        let bytes = |range: &Range<usize>| &worker.output[range.clone()];
        pieces.extend(worker.done.iter().map(|(index, range)| (*index, owner, bytes(range))));
    }
    pieces.sort_unstable();
    pieces.iter().for_each(|(_, _, bytes)| output.extend_from_slice(bytes));
    let (_, last_owner, _) = pieces[count - 1];
    workers.swap(0, last_owner);
}
