//! Filing positions a batch ahead of the search.
//!
//! What makes a search slow is waiting: for the table, then for the candidate's bytes, and only then
//! learning which way a branch goes. So all that does not depend on the parse is done beforehand, in
//! loops with no branches whose loads overlap.

use crate::bytes::{Hasher, word};
use core::hint::select_unpredictable;
use core::mem::replace;
use core::ops::Range;
use presskit_core::cpu;

/// Batches end where stamps are multiples of this.
pub(super) const BATCH: usize = 512;

/// Some or all of the positions of one batch.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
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

    /// Calls `file` with each position's first bytes, its stamp, and its own one of `results`.
    #[inline(always)]
    pub(super) fn for_each(self, results: &mut [u32], mut file: impl FnMut(u64, u32, &mut u32)) {
        cpu::dispatch(
            #[inline(always)]
            move || {
                let words = self.text.array_windows().map(|&bytes| u64::from_le_bytes(bytes));
                let (whole, rest) = results.split_at_mut(words.len().min(results.len()));
                let (mut stamp, done) = (self.stamp, whole.len());
                let mut file = |(word, result)| {
                    file(word, stamp, result);
                    stamp = stamp.wrapping_add(1);
                };
                words.zip(whole).for_each(&mut file);
                (done..).map(|at| word(self.text, at)).zip(rest).for_each(file);
            },
        );
    }

    /// Puts each position at the head of its chain, and the former head in the ring `links`.
    #[inline(always)]
    pub(super) fn file_chained(self, heads: &mut [u32], hasher: Hasher, links: &mut [u32]) {
        let own = self.within(links.len());
        self.for_each(&mut links[own], move |word, stamp, link| {
            *link = replace(&mut heads[hasher.slot(word)], stamp);
        });
    }

    /// Makes each position the newest of its key in `table`, and puts the distance to the former one
    /// in the ring `distances`. With `KEEP`, a distance is replaced only by one within `window`.
    ///
    /// An entry is a stamp plus more bits of its key's hash. If two keys are equal, their entries differ
    /// by their distance. If not, they differ by noise that almost never fits the window, so false
    /// candidates are turned away without reading their bytes.
    #[inline(never)]
    pub(super) fn file_newest<const KEEP: bool>(
        self,
        table: &mut [u32],
        hasher: Hasher,
        window: usize,
        distances: &mut [u32],
    ) {
        self.for_each(&mut distances[self.within(BATCH)], move |word, stamp, distance| {
            let entry = hasher.check(word).wrapping_add(stamp);
            let found = entry.wrapping_sub(replace(&mut table[hasher.slot(word)], entry));
            *distance = select_unpredictable(KEEP && found > window as u32, *distance, found);
        });
    }
}
