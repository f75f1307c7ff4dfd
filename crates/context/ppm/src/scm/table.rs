//! The hash table of order-3 contexts.
//!
//! Each context has one possible slot, and takes it over from any other context that is there. The
//! table starts small and doubles as the input grows, until it fills its budget.

use alloc::vec::Vec;
use presskit_core::{clone_in_place, cpu};

/// The table starts with this many slots, if its budget allows.
const MIN_SLOTS: usize = 512;
/// The table doubles so that it has more than this many slots for each byte seen.
const SLOTS_PER_BYTE: u64 = 4;

/// One `T` for each order-3 context. A slot that has never been used holds `T::default()`.
#[derive(Debug)]
pub(super) struct Order3Table<T> {
    pub(super) slots: Vec<T>,
    max_slots: usize,
    /// How many bytes have been seen.
    seen: u64,
    /// The latest bytes, with the last in the low bits.
    recent: u32,
}

clone_in_place!(<T: Copy> Order3Table { slots, max_slots, seen, recent });

impl<T: Copy + Default> Order3Table<T> {
    /// Makes an empty table that may grow to `memory` bytes.
    pub(super) fn new(memory: usize) -> Self {
        Self { slots: Vec::new(), max_slots: memory / size_of::<T>(), seen: 0, recent: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.slots.clear();
        (self.seen, self.recent) = (0, 0);
    }

    /// The size of the table after `len` bytes.
    fn slots_for(&self, len: u64) -> usize {
        let wanted = (len.min(self.max_slots as u64) * SLOTS_PER_BYTE + 1).next_power_of_two();
        (wanted as usize).max(MIN_SLOTS).min(self.max_slots)
    }

    pub(super) fn heap_bound(&self, len: usize) -> usize {
        self.slots_for(len as u64) * size_of::<T>()
    }

    /// Reserves memory for `len` more bytes.
    pub(super) fn prepare(&mut self, len: usize) {
        let additional = self.slots_for(self.seen.saturating_add(len as u64)) - self.slots.len();
        cpu::reserve(&mut self.slots, additional);
        self.slots.resize(self.slots.len().max(self.slots_for(0)), T::default());
    }

    /// The latest three bytes, in the order of the text. Before the first byte they are zeros.
    #[inline(always)]
    pub(super) fn context(&self) -> [u8; 3] {
        let [_, context @ ..] = self.recent.to_be_bytes();
        context
    }

    /// The index of the current context's slot, and eight more bits of its hash. A slot keeps some of
    /// those as a check, which tells most colliding contexts apart.
    #[inline(always)]
    pub(super) fn locate(&self) -> (usize, u8) {
        let hash = u64::from(self.recent << 8).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((((hash >> 32) * self.slots.len() as u64) >> 32) as usize, (hash >> 24) as u8)
    }

    /// Moves on to the context that ends with `byte`.
    #[inline(always)]
    pub(super) fn advance(&mut self, byte: u8) {
        self.recent = self.recent << 8 | u32::from(byte);
        self.seen += 1;
        if self.seen * SLOTS_PER_BYTE == self.slots.len() as u64 {
            self.grow();
        }
    }

    /// Doubles the table. Each entry is copied to both slots to which its context can hash in the
    /// larger table.
    #[cold]
    fn grow(&mut self) {
        let (old, new) = (self.slots.len(), (2 * self.slots.len()).min(self.max_slots));
        self.slots.resize(new, T::default());
        for slot in (0..new).rev() {
            self.slots[slot] = self.slots[(slot as u64 * old as u64 / new as u64) as usize];
        }
    }
}
