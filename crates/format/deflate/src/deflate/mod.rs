//! The encoder of deflate (Phil Katz's format, specified in RFC 1951): LZ77 followed by Huffman coding.
//!
//! The input is cut into segments of a fixed size. Each is compressed with only the 32 KiB before it as
//! history, and ends on a whole byte. Segments can therefore go to different threads, and the output
//! depends neither on their number nor on how the input arrived.
//!
//! A segment is parsed into [`tokens`]: [lazily](lazy), [near-optimally](near_optimal) or
//! [optimally](optimal), according to the level. The tokens are [`split`] where their statistics change,
//! and each [`block`] is written in the shortest of its three forms.

mod block;
mod candidates;
mod header;
mod histogram;
mod lazy;
mod lengths;
mod levels;
mod near_optimal;
mod optimal;
mod prices;
mod segment;
mod shortest_path;
mod split;
mod threads;
mod tokens;

use crate::alphabet::{WINDOW, reachable};
use crate::options::DeflateOptions;
use alloc::vec::Vec;
use presskit_core::{Headroom, Result};
use segment::{Compressor, Job};

pub(crate) use levels::Level;
pub(crate) use segment::Ending;
pub(crate) use threads::Sharing;

/// Long enough that indexing the history again, and ending on a whole byte, cost next to nothing.
const SEGMENT: usize = 512 << 10;
/// Threads wait for one another after each batch, so give each enough segments to even out their work.
const SEGMENTS_PER_THREAD: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Deflater {
    sharing: Sharing,
    /// The history, the open segment (the first that is not wholly compressed), and the rest of the batch.
    buffer: Vec<u8>,
    /// Where the open segment starts.
    segment: usize,
    /// The first byte that is not compressed. After a flush it lies inside the open segment.
    start: usize,
    /// Its match finder has seen the part of the open segment that is compressed.
    compressor: Compressor,
    headroom: Headroom,
    workers: threads::Workers,
}

impl Deflater {
    /// The most that `len` bytes compress to if there is no flush: no segment is larger than when stored.
    pub(crate) fn bound(len: usize) -> Option<usize> {
        let whole_segments = len / SEGMENT * block::stored_overhead(SEGMENT);
        len.checked_add(whole_segments + block::stored_overhead(len % SEGMENT))
    }

    pub(crate) fn new(options: DeflateOptions) -> Result<Self> {
        Ok(Self {
            sharing: options.sharing,
            buffer: Vec::new(),
            segment: 0,
            start: 0,
            compressor: Compressor::new(options)?,
            headroom: Headroom::default(),
            workers: threads::Workers::default(),
        })
    }

    /// Starts a stream, whose matches may reach into `dictionary`.
    pub(crate) fn start(&mut self, dictionary: &[u8]) {
        self.buffer.clear();
        self.buffer.extend_from_slice(reachable(dictionary));
        (self.segment, self.start) = (self.buffer.len(), self.buffer.len());
    }

    /// Takes as much from the front of `input` as the batch has room for, and returns it.
    pub(crate) fn take<'a>(&mut self, input: &mut &'a [u8]) -> Result<&'a [u8]> {
        let segments = match self.sharing.count() {
            1 => 1,
            threads => threads * SEGMENTS_PER_THREAD,
        };
        let room = self.segment + segments * SEGMENT - self.buffer.len();
        let (taken, rest) = input.split_at(room.min(input.len()));
        self.buffer.try_reserve(taken.len())?;
        self.buffer.extend_from_slice(taken);
        *input = rest;
        Ok(taken)
    }

    pub(crate) fn has_input(&self) -> bool {
        self.start < self.buffer.len()
    }

    /// Compresses all the input that was taken.
    pub(crate) fn compress(&mut self, ending: Ending, output: &mut Vec<u8>) -> Result<()> {
        let Self { buffer, segment, start, compressor, .. } = self;
        let len = buffer.len() - *segment;
        let count = len.div_ceil(SEGMENT).max(1);
        // The output is held by the threads and then joined, in vectors that grow by doubling.
        let each = compressor.memory(SEGMENT.min((buffer.len() - *start).next_power_of_two()));
        let outputs = 4 * (count - 1) * SEGMENT;
        self.headroom.ensure(each * count.min(self.sharing.count()) as u64 + outputs as u64)?;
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
        match self.sharing.compress {
            Some(compress) if count > 1 => {
                compress(
                    &mut self.workers,
                    count.min(self.sharing.count()),
                    compressor,
                    count,
                    &job,
                    output,
                );
            }
            // Only several threads take more than one segment at a time.
            _ => compressor.compress(job(0), output),
        }

        *segment += len - len % SEGMENT;
        let unreachable = segment.saturating_sub(WINDOW);
        buffer.drain(..unreachable);
        (*segment, *start) = (*segment - unreachable, buffer.len());
        Ok(())
    }
}
