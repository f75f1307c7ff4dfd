//! The gap array: for each row of the right part, how many left suffixes belong just before it.
//!
//! If the row at which one left suffix belongs is known, one [step](RankIndex::step) of backward search gives
//! the row of the suffix that starts a byte earlier. Each step waits for memory, so the left part is cut into
//! many pieces whose searches are interleaved. Each starts from a row that binary search has found.
//!
//! Counting each row as it is reached would cost one more miss of the cache for each step. So the rows are only
//! listed, by *bucket* of neighbouring rows, and each bucket is counted when the merge comes to it.

use super::{Split, rank::RankIndex};
use crate::search::lower_bound;
use alloc::{vec, vec::Vec};
use core::ops::Range;
use presskit_core::{Threads, cpu};

/// The batches of searches, which the threads take as they come free.
const BATCHES: usize = 16;
/// The searches of a batch are interleaved.
const SEARCHES_PER_BATCH: usize = 32;
/// The most steps that the searches take between two looks at the text.
const STRETCH: usize = 256;
/// The rows of a bucket, whose gaps fit the second-level cache.
pub(super) const BUCKET: usize = 1 << 16;
/// A bucket's list grows by this many rows at a time.
const CHUNK: usize = 1 << 9;

/// A backward search through one piece of the left part.
#[derive(Clone, Copy)]
struct Search<'a> {
    /// The bytes of the piece that come before the current suffix.
    rest: &'a [u8],
    /// The row at which the current suffix belongs. It has not been counted yet.
    row: usize,
}

/// Searches that together cover the left part.
pub(super) struct Searches<'a>(Vec<Search<'a>>);

impl<'a> Searches<'a> {
    /// Starts a search at the last suffix of each piece. `starts` is the suffix array of the right part.
    pub(super) fn new(text: &'a [u8], split: Split, starts: &[u32]) -> Self {
        let piece = split.middle.div_ceil(SEARCHES_PER_BATCH * BATCHES);
        let search = |first: usize| {
            let last = split.middle.min(first + piece) - 1;
            let row = lower_bound(&text[split.middle..], starts, &text[last..]).row;
            Search { rest: &text[first..last], row }
        };
        Self((0..split.middle).step_by(piece).map(search).collect())
    }
}

/// The rows that one batch of searches has reached, listed by bucket.
#[derive(Clone, Default)]
struct Rows {
    /// Chunks of [`CHUNK`] rows each, as offsets into their bucket. The first is unused.
    pool: Vec<u16>,
    /// The index in `pool` at which the last chunk that has been handed out starts.
    last_chunk: usize,
    /// For each bucket, the index in `pool` just past its last row.
    ends: Vec<usize>,
    /// For each bucket, the indices in `pool` at which its chunks start. All but the last are full.
    chunks: Vec<Vec<usize>>,
}

impl Rows {
    fn new(buckets: usize, capacity: usize) -> Self {
        let pool = cpu::zeros(capacity + (buckets + 1) * CHUNK);
        Self { pool, last_chunk: 0, ends: vec![0; buckets], chunks: vec![Vec::new(); buckets] }
    }

    #[inline(always)]
    fn add(&mut self, row: usize) {
        let end = &mut self.ends[row / BUCKET];
        if end.is_multiple_of(CHUNK) {
            core::hint::cold_path();
            self.last_chunk += CHUNK;
            *end = self.last_chunk;
            self.chunks[row / BUCKET].push(*end);
        }
        self.pool[*end] = (row % BUCKET) as u16;
        *end += 1;
    }

    fn in_bucket(&self, bucket: usize) -> impl Iterator<Item = &[u16]> {
        let chunk = move |&start: &usize| &self.pool[start..self.ends[bucket].min(start + CHUNK)];
        self.chunks[bucket].iter().map(chunk)
    }
}

/// The gap array, as the rows that each batch has reached. After the right part's last row there is one more,
/// for the suffixes that follow them all.
#[derive(Default)]
pub(super) struct Gaps(Vec<Rows>);

impl Gaps {
    /// A bound on the heap used for a left part and a right part of these lengths.
    pub(super) fn memory(left: usize, right: usize) -> u64 {
        let per_bucket = 2 * CHUNK + 16 * size_of::<usize>();
        // A chunk's index takes far less than an eighth of the chunk.
        2 * left as u64 + left as u64 / 4 + (BATCHES * (right / BUCKET + 2) * per_bucket) as u64
    }

    /// Runs the next `count` batches of `searches`, and returns whether any are left.
    pub(super) fn count(
        &mut self,
        index: &RankIndex<'_>,
        searches: &Searches<'_>,
        count: usize,
        threads: Threads,
    ) -> bool {
        let (batches, done) = (searches.0.chunks(SEARCHES_PER_BATCH), self.0.len());
        let total = batches.len();
        self.0.resize(total.min(done.saturating_add(count)), Rows::default());
        threads.for_each(batches.zip(&mut self.0).skip(done), |(searches, rows)| {
            *rows = cpu::dispatch(
                #[inline(always)]
                || run(index, searches),
            );
        });
        self.0.len() < total
    }

    /// The sum of the gaps in `buckets`.
    pub(super) fn sum(&self, buckets: Range<usize>) -> usize {
        buckets.flat_map(|bucket| self.in_bucket(bucket)).map(<[u16]>::len).sum()
    }

    /// Fills `gaps` with the gap before each row of a `bucket`.
    pub(super) fn read(&self, bucket: usize, gaps: &mut [u32; BUCKET]) {
        gaps.fill(0);
        for chunk in self.in_bucket(bucket) {
            chunk.iter().for_each(|&offset| gaps[usize::from(offset)] += 1);
        }
    }

    fn in_bucket(&self, bucket: usize) -> impl Iterator<Item = &[u16]> {
        self.0.iter().flat_map(move |rows| rows.in_bucket(bucket))
    }
}

/// Runs `searches` to their ends, one step of each in turn.
#[inline(always)]
fn run(index: &RankIndex<'_>, searches: &[Search<'_>]) -> Rows {
    let capacity = searches.iter().map(|search| search.rest.len() + 1).sum();
    let (mut reached, mut searches) =
        (Rows::new(index.len() / BUCKET + 1, capacity), searches.to_vec());
    // A copy of each search's row and next bytes. The processor's prefetcher cannot follow so many pieces.
    let mut stretches = [(0, [0; STRETCH]); SEARCHES_PER_BATCH];
    while let Some(shortest) = searches.iter().map(|search| search.rest.len()).min() {
        let (steps, stretches) = (shortest.min(STRETCH), &mut stretches[..searches.len()]);
        for ((row, bytes), search) in stretches.iter_mut().zip(&mut searches) {
            let (rest, next) = search.rest.split_at(search.rest.len() - steps);
            bytes[..steps].copy_from_slice(next);
            (*row, search.rest) = (search.row, rest);
        }
        for step in (0..steps).rev() {
            // A prefetch holds up the instructions behind it, so these have a short loop of their own.
            for (row, bytes) in stretches.iter() {
                index.prefetch(bytes[step], *row);
                reached.add(*row);
            }
            stretches.iter_mut().for_each(|(row, bytes)| *row = index.step(bytes[step], *row));
        }
        searches.iter_mut().zip(stretches).for_each(|(search, stretch)| search.row = stretch.0);
        let ended = searches.extract_if(.., |search| search.rest.is_empty());
        ended.for_each(|search| reached.add(search.row));
    }
    reached
}
