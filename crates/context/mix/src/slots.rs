//! The bit histories of all contexts, in one hash table.
//!
//! A slot serves one context for half a byte: a check byte, then the histories of the 15 nodes of a
//! four-level binary tree. Four slots share a cache line, so a context costs two misses a byte. A new
//! context takes the place of the least used of the four, which is how a full table goes on learning.

use crate::table::Table;

/// The check byte, then the history at each node. The root is node 1.
pub(crate) type Slot = [u8; 16];

const WAYS: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Bucket([Slot; WAYS]);

impl Table<Bucket> {
    /// The place of the slot for `hash`, and its contents, which are blank if the context is new.
    #[inline(always)]
    pub(crate) fn find(&self, hash: u32) -> (usize, Slot) {
        let (index, wanted) = (self.index(hash), hash as u8);
        let slots = &self[index].0;
        // The least rank is the slot that matches, or else the one whose root has seen least.
        let rank = |way: usize| {
            let [check, root, ..] = slots[way];
            let worth = core::hint::select_unpredictable(check == wanted, 0, usize::from(root) + 1);
            worth * WAYS + way
        };
        let best = rank(0).min(rank(1)).min(rank(2).min(rank(3)));
        let blank = u128::from(wanted).to_le_bytes();
        let slot = core::hint::select_unpredictable(best < WAYS, &slots[best % WAYS], &blank);
        (index * WAYS + best % WAYS, *slot)
    }

    /// Puts a slot back at the place that [`find`](Self::find) gave.
    #[inline(always)]
    pub(crate) fn store(&mut self, place: usize, slot: Slot) {
        self[place / WAYS].0[place % WAYS] = slot;
    }
}
