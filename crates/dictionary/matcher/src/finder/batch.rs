//! Inserting positions in the hash tables a batch ahead of the search.
//!
//! A search is slow mostly because it waits: first for the hash table entry, then for the
//! candidate's bytes, and only then does it learn which way a branch goes. Insertion does not
//! depend on the parse, so it is done in advance for 512 positions at a time, in loops without
//! branches whose cache misses overlap. Each position's previous table entry is saved for the
//! search to read later.

use super::journal::Journal;
use crate::bytes::{Hasher, word};
use core::hint::select_unpredictable;
use core::mem::replace;
use core::ops::Range;
use presskit_core::cpu;

/// The positions in a full batch. Batches end at stamps that are multiples of this.
pub(super) const BATCH: usize = 512;

/// Some or all of the positions of one batch.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    /// The data from the first position on.
    pub(super) text: &'a [u8],
    pub(super) stamp: u32,
    pub(super) len: usize,
    /// The shortest match that is wanted.
    pub(super) min_match: usize,
}

impl Batch<'_> {
    /// The batch's part of a ring of `size` entries, which is a power of two from [`BATCH`] up.
    #[inline(always)]
    pub(super) fn within(&self, size: usize) -> Range<usize> {
        let first = self.stamp as usize & (size - 1);
        first..first + self.len
    }

    /// Calls `insert` with each position's first bytes, its stamp, and its own one of `results`.
    #[inline(always)]
    pub(super) fn for_each(self, results: &mut [u32], mut insert: impl FnMut(u64, u32, &mut u32)) {
        cpu::dispatch(
            #[inline(always)]
            move || {
                let words = self.text.array_windows().map(|&bytes| u64::from_le_bytes(bytes));
                let (whole, rest) = results.split_at_mut(words.len().min(results.len()));
                let (mut stamp, done) = (self.stamp, whole.len());
                let mut insert = |(word, result)| {
                    insert(word, stamp, result);
                    stamp = stamp.wrapping_add(1);
                };
                words.zip(whole).for_each(&mut insert);
                (done..).map(|at| word(self.text, at)).zip(rest).for_each(insert);
            },
        );
    }

    /// Logs the entries of `table` that inserting the batch will overwrite, if logging is on.
    #[inline(always)]
    fn log_slots(self, table: &[u32], hasher: Hasher, journal: &mut Journal) {
        if journal.is_on() {
            (0..self.len).for_each(|at| journal.save(table, hasher.slot(word(self.text, at))));
        }
    }

    /// Puts each position at the head of its chain, and the former head in the ring `links`.
    #[inline(always)]
    pub(super) fn insert_chained(
        self,
        heads: &mut [u32],
        hasher: Hasher,
        links: &mut [u32],
        journal: &mut Journal,
    ) {
        let own = self.within(links.len());
        self.log_slots(heads, hasher, journal);
        if journal.is_on() {
            own.clone().for_each(|link| journal.save(links, link));
        }
        self.for_each(&mut links[own], move |word, stamp, link| {
            *link = replace(&mut heads[hasher.slot(word)], stamp);
        });
    }

    /// Stores each position in `table` as the newest with its hash, and writes the distance to the
    /// entry that it replaces into the ring `distances`. With `KEEP`, a distance that is already in
    /// the ring stays unless the new one is within `window`.
    ///
    /// An entry is the sum of a stamp and 32 check bits of the key's hash. Entries with equal keys
    /// differ by exactly their distance. Entries with different keys differ by a random number,
    /// which almost never lies within the window, so a hash collision is rejected without reading
    /// the candidate's bytes.
    #[inline(never)]
    pub(super) fn insert_newest<const KEEP: bool>(
        self,
        table: &mut [u32],
        hasher: Hasher,
        window: usize,
        distances: &mut [u32],
        journal: &mut Journal,
    ) {
        self.log_slots(table, hasher, journal);
        self.for_each(&mut distances[self.within(BATCH)], move |word, stamp, distance| {
            let entry = hasher.check(word).wrapping_add(stamp);
            let found = entry.wrapping_sub(replace(&mut table[hasher.slot(word)], entry));
            *distance = select_unpredictable(KEEP && found > window as u32, *distance, found);
        });
    }
}
