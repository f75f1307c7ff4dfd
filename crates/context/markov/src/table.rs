//! The rows of all contexts, in one arena under a chained hash table.
//!
//! A record is a link to the next in its chain, its context, its length and then its [row],
//! with room for a power of two of entries. A row that outgrows its record moves to a larger one, and the
//! old one is reused.

use crate::row;
use alloc::vec::Vec;
use presskit_core::{clone_in_place, cpu};

// The offsets of a record's fields, in words. A context takes two words.
const LINK: usize = 0;
const CONTEXT: usize = 1;
const LEN: usize = 3;
const HEADER: usize = 4;
/// A bit beside the length, which the two-pass modes set once a row has been sent.
const MARK: u32 = 1 << 31;
/// The end of a chain. No record starts here.
const NONE: u32 = 0;

/// The words in a cache line.
const LINE_WORDS: usize = 16;
/// Records have room for 1, 2, 4 and so on up to 256 entries.
const SIZES: usize = 9;
/// An arena of up to this many words stays in the cache, and gains nothing from prefetching on a guess.
const CACHED_WORDS: usize = 1 << 18;
/// A processor has room for about this many loads from memory at once.
const MAX_PREFETCHES: usize = 16;
const FIRST_BUCKETS: usize = 256;
/// The buckets take at most one word in this many of the budget.
const BUCKET_SHARE: usize = 8;

/// Where a record starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record(usize);

#[derive(Debug, Default)]
pub(crate) struct Table {
    buckets: Vec<u32>,
    arena: Vec<u32>,
    /// A chain of unused records for each size.
    free_lists: [u32; SIZES],
    contexts: usize,
    /// The budget, in words.
    words: usize,
    /// The bits of a context, and the odd number that hashes it, which has as many at the top of its word.
    context_bits: u32,
    multiplier: u64,
}

clone_in_place!(Table { buckets, arena, free_lists, contexts, words, context_bits, multiplier });

/// A record of this class has room for `len` entries.
fn size_class(len: usize) -> usize {
    len.next_power_of_two().ilog2() as usize
}

impl Table {
    pub(crate) fn new(order: usize, memory: usize) -> Self {
        // This is Fibonacci hashing in a word as wide as a context. It permutes the contexts, so once there
        // is a bucket for each possible one, no two collide.
        let (context_bits, golden) = (8 * order.max(1) as u32, 0x9e37_79b9_7f4a_7c15_u64);
        let multiplier = (golden >> (64 - context_bits) | 1) << (64 - context_bits);
        Self { words: memory / size_of::<u32>(), context_bits, multiplier, ..Self::default() }
    }

    /// A bound in bytes once `len` bytes have been counted. The costliest byte starts a new context.
    pub(crate) fn memory(&self, len: usize) -> u64 {
        let words = len.saturating_mul(4 * (HEADER + 1)).saturating_add(2 * FIRST_BUCKETS);
        (words.min(self.words) * size_of::<u32>()) as u64
    }

    /// The bytes that are allocated now.
    pub(crate) fn held(&self) -> u64 {
        ((self.buckets.capacity() + self.arena.capacity()) * size_of::<u32>()) as u64
    }

    pub(crate) fn clear(&mut self) {
        self.buckets.clear();
        self.arena.clear();
        (self.free_lists, self.contexts) = Default::default();
    }

    /// Makes room in an empty table for `len` bytes that each start a new context. An arena that had to move as
    /// it grew would lose its huge pages.
    pub(crate) fn reserve(&mut self, len: usize) {
        let words = len.saturating_mul(HEADER + 1).min(self.arena_limit());
        cpu::reserve(&mut self.arena, words);
    }

    fn arena_limit(&self) -> usize {
        self.words - self.words / BUCKET_SHARE
    }

    #[inline(always)]
    fn bucket(&self, context: u64) -> usize {
        let hash = context.wrapping_mul(self.multiplier) >> 32;
        ((hash * self.buckets.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn context(&self, at: usize) -> u64 {
        u64::from(self.arena[at + CONTEXT + 1]) << 32 | u64::from(self.arena[at + CONTEXT])
    }

    /// Every context that has a record, in order.
    pub(crate) fn contexts(&self) -> Vec<u64> {
        let mut contexts = Vec::new();
        for mut at in self.buckets.iter().copied() {
            while at != NONE {
                contexts.push(self.context(at as usize));
                at = self.arena[at as usize + LINK];
            }
        }
        contexts.sort_unstable();
        contexts
    }

    /// Starts loading the bucket of `later`, and the first record in the bucket of `sooner`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, sooner: u64, later: u64) {
        cpu::prefetch(&self.buckets, self.bucket(later));
        if let Some(&at) = self.buckets.get(self.bucket(sooner)) {
            (0..2).for_each(|line| cpu::prefetch(&self.arena, at as usize + line * LINE_WORDS));
        }
    }

    /// Starts loading the records of all `contexts`, if they are few and the table has outgrown the cache.
    #[inline(always)]
    pub(crate) fn prefetch_each(&self, contexts: impl ExactSizeIterator<Item = u64>) {
        if self.arena.len() > CACHED_WORDS && contexts.len() <= MAX_PREFETCHES {
            for context in contexts {
                cpu::prefetch(&self.arena, self.buckets[self.bucket(context)] as usize + HEADER);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, context: u64) -> Option<Record> {
        let mut at = *self.buckets.get(self.bucket(context))?;
        while at != NONE {
            cpu::prefetch(&self.arena, at as usize + LINE_WORDS);
            if self.context(at as usize) == context {
                // A binary search would otherwise wait for each line of a long row in turn. After a short
                // row these repeat its last line, so as not to crowd the cache with other rows.
                let last = self.entries(Record(at as usize)).end - 1;
                for line in 2..=3 {
                    cpu::prefetch(&self.arena, last.min(at as usize + line * LINE_WORDS));
                }
                return Some(Record(at as usize));
            }
            at = self.arena[at as usize + LINK];
        }
        None
    }

    #[inline(always)]
    fn entries(&self, Record(at): Record) -> core::ops::Range<usize> {
        at + HEADER..at + HEADER + (self.arena[at + LEN] & !MARK) as usize
    }

    /// A context that has no record has an empty row.
    #[inline(always)]
    pub(crate) fn row(&self, record: Option<Record>) -> &[u32] {
        record.map_or(&[], |record| &self.arena[self.entries(record)])
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, record: Record) -> &mut [u32] {
        let entries = self.entries(record);
        &mut self.arena[entries]
    }

    /// Marks the record, and returns whether this is the first time.
    #[inline(always)]
    pub(crate) fn mark(&mut self, Record(at): Record) -> bool {
        let is_first = self.arena[at + LEN] & MARK == 0;
        self.arena[at + LEN] |= MARK;
        is_first
    }

    /// Gives a context that has no record one with `row`, unless the budget is spent. The record has no room
    /// to spare, which keeps a decoder's table small. So only a row of one entry may grow afterwards.
    pub(crate) fn create(&mut self, context: u64, row: &[u32]) -> Option<Record> {
        if 2 * self.contexts >= self.buckets.len() {
            self.double_buckets();
        }
        let at = if row.len() == 1 { self.allocate(0) } else { self.extend(row.len()) }?;
        let bucket = self.bucket(context);
        let header =
            [self.buckets[bucket], context as u32, (context >> 32) as u32, row.len() as u32];
        self.arena[at..][..HEADER].copy_from_slice(&header);
        self.arena[at + HEADER..][..row.len()].copy_from_slice(row);
        self.buckets[bucket] = at as u32;
        self.contexts += 1;
        Some(Record(at))
    }

    /// Puts `byte` at `place` in the record's row with a count of 1, unless the budget is spent.
    pub(crate) fn insert(&mut self, mut record: Record, place: usize, byte: u8) -> Option<Record> {
        let len = self.entries(record).len();
        if len.is_power_of_two() {
            record = self.enlarge(record, len)?;
        }
        self.arena[record.0 + LEN] += 1;
        let row = self.row_mut(record);
        row.copy_within(place..len, place + 1);
        row[place] = row::entry(byte, row::total(&row[..place]));
        row::add(row, place, 1);
        Some(record)
    }

    /// Moves a full record to one of twice the size, and puts the old one on its free list.
    fn enlarge(&mut self, Record(old): Record, len: usize) -> Option<Record> {
        let (new, bucket) = (self.allocate(size_class(len) + 1)?, self.bucket(self.context(old)));
        self.arena.copy_within(old..old + HEADER + len, new);
        let mut link = &mut self.buckets[bucket];
        while *link as usize != old {
            let at = *link as usize;
            link = &mut self.arena[at + LINK];
        }
        *link = new as u32;
        self.arena[old + LINK] =
            core::mem::replace(&mut self.free_lists[size_class(len)], old as u32);
        Some(Record(new))
    }

    fn allocate(&mut self, class: usize) -> Option<usize> {
        if let at @ 1.. = self.free_lists[class] as usize {
            self.free_lists[class] = self.arena[at + LINK];
            return Some(at);
        }
        self.extend(1 << class)
    }

    /// Adds a record with room for `len` entries at the end of the arena, unless the budget is spent.
    fn extend(&mut self, len: usize) -> Option<usize> {
        let (at, limit) = (self.arena.len().max(1), self.arena_limit());
        let end = at + HEADER + len;
        if end > limit {
            return None;
        }
        if end > self.arena.capacity() {
            let more = (2 * end).min(limit) - self.arena.len();
            cpu::reserve(&mut self.arena, more);
        }
        self.arena.resize(end, 0);
        Some(at)
    }

    fn double_buckets(&mut self) {
        let old = self.buckets.len();
        let new = (2 * old).max(FIRST_BUCKETS);
        if new > self.words / BUCKET_SHARE || new.ilog2() > self.context_bits {
            return;
        }
        cpu::reserve(&mut self.buckets, new - old);
        self.buckets.resize(new, NONE);
        // The records of bucket `n` move to buckets `2n` and `2n + 1`. Going downwards, those have already
        // been emptied, so the table can be rehashed in place.
        for from in (0..old).rev() {
            let mut next = core::mem::replace(&mut self.buckets[from], NONE);
            while next != NONE {
                let (at, bucket) = (next as usize, self.bucket(self.context(next as usize)));
                next = core::mem::replace(&mut self.arena[at + LINK], self.buckets[bucket]);
                self.buckets[bucket] = at as u32;
            }
        }
    }
}
