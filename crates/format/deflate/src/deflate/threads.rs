//! Compressing a batch of segments on several threads.
//!
//! Each thread has a compressor of its own, and takes the next segment whenever it comes free. The
//! results are then joined in the order of the segments. The queue is an atomic counter, which the
//! smallest processors lack, so that needs the `std` feature.
#![cfg_attr(not(feature = "std"), allow(dead_code))]

use super::segment::{Compressor, Job};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::Threads;

/// More threads than this would only hold more input in memory.
const MAX_THREADS: usize = 256;

/// The threads that the caller asked for, and the code that uses them. Only a program that asks is linked with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharing {
    pub(crate) threads: Threads,
    pub(super) compress: Option<Compress>,
}

/// [`Workers::compress`].
type Compress = for<'a> fn(
    &mut Workers,
    usize,
    &mut Compressor,
    usize,
    &(dyn Fn(usize) -> Job<'a> + Sync),
    &mut Vec<u8>,
);

impl Sharing {
    pub(crate) const NONE: Self = Self { threads: Threads::ONE, compress: None };

    pub(crate) fn among(threads: Threads) -> Self {
        core::cfg_select! {
            feature = "std" => Self { threads, compress: Some(Workers::compress) },
            _ => Self { threads, compress: None },
        }
    }

    /// The threads that will be used.
    pub(super) fn count(self) -> usize {
        self.compress.map_or(1, |_| self.threads.count().min(MAX_THREADS))
    }
}

/// What the threads keep from one batch to the next, so that they need not allocate it again.
#[derive(Clone, Debug, Default)]
pub(super) struct Workers {
    /// The compressors of all threads but the first, which borrows the encoder's own.
    compressors: Vec<Compressor>,
    outputs: Vec<Output>,
}

/// What one thread made of a batch.
#[derive(Clone, Debug, Default)]
struct Output {
    bytes: Vec<u8>,
    /// The number of each job that the thread did, and the part of `bytes` that came of it.
    jobs: Vec<(usize, Range<usize>)>,
}

#[cfg(feature = "std")]
impl Workers {
    /// Does the jobs numbered below `count` on up to `busy` threads, and appends their results to `output` in order.
    ///
    /// A flush can leave a segment open, and that segment must stay with the match finder that has seen
    /// its start. So `own` does the first job, and afterwards it is the compressor that did the last.
    fn compress<'a>(
        &mut self,
        mut busy: usize,
        own: &mut Compressor,
        count: usize,
        job: &(dyn Fn(usize) -> Job<'a> + Sync),
        output: &mut Vec<u8>,
    ) {
        use core::sync::atomic::{AtomicUsize, Ordering};
        if self.outputs.len() < busy {
            let each = own.memory(super::SEGMENT);
            busy = presskit_core::Memory::probe_threads(Threads::new(busy), 0, each).count();
            self.compressors.resize(busy - 1, own.clone());
            self.outputs.resize_with(busy, Output::default);
        }
        let compressors = [&mut *own].into_iter().chain(&mut self.compressors);
        let workers = compressors.zip(&mut self.outputs[..busy]).enumerate();
        let next = AtomicUsize::new(busy);
        Threads::new(busy).for_each(
            workers,
            |(mut index, (compressor, Output { bytes, jobs }))| {
                bytes.clear();
                jobs.clear();
                while index < count {
                    let start = bytes.len();
                    compressor.compress(job(index), bytes);
                    jobs.push((index, start..bytes.len()));
                    index = next.fetch_add(1, Ordering::Relaxed);
                }
            },
        );

        for index in 0..count {
            for (worker, Output { bytes, jobs }) in self.outputs[..busy].iter().enumerate() {
                let Some((_, range)) = jobs.iter().find(|job| job.0 == index) else { continue };
                output.extend_from_slice(&bytes[range.clone()]);
                if index + 1 == count && worker > 0 {
                    core::mem::swap(own, &mut self.compressors[worker - 1]);
                }
            }
        }
    }
}
