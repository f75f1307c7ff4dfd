//! The layout of one context in the arena.
//!
//! | bytes | field |
//! |---|---|
//! | 4 | link to the suffix, the context that is one byte shorter; its low four bits hold the history |
//! | 2 | the sum of the counts, or [`MOVED`] |
//! | 1 | the index of the last symbol |
//! | 1 | the index of the model's favourite symbol |
//! | room | the symbols, in the order first seen |
//! | room | each symbol's index in the suffix |
//! | 2 × room | the counts |
//! | 4 × room | the successors |
//!
//! Header and symbols lie together, so a context costs one cache miss. Room is 1, 3, 7, … 127 or 256.

use crate::offer::Offer;
use bytemuck::pod_read_unaligned;
use wide::{CmpEq, i8x16};

const TOTAL: usize = 4;
const LAST: usize = 6;
const FAVOURITE: usize = 7;
const HEADER: usize = 8;

/// Nodes start at multiples of this, which frees the low bits of a link.
pub(super) const ALIGN: usize = 16;
const HISTORY_MASK: u32 = ALIGN as u32 - 1;

/// The size of the largest node. Every node is viewed through this many bytes, so that one bounds
/// check covers all its fields.
pub(super) const MAX_SIZE: usize = size(256);

/// The total of a node that has outgrown its place. Its suffix link then leads to the new one.
const MOVED: u16 = u16::MAX;

/// The last index that a node has room for, by its last index in use.
static LAST_ROOM: [u8; 256] = {
    let mut table = [255; 256];
    let mut last = 0;
    while last < 127 {
        table[last] = ((last + 2).next_power_of_two() - 2) as u8;
        last += 1;
    }
    table
};

#[inline(always)]
pub(super) fn room(last: u8) -> usize {
    usize::from(LAST_ROOM[usize::from(last)]) + 1
}

pub(super) const fn size(room: usize) -> usize {
    (HEADER + 8 * room).next_multiple_of(ALIGN)
}

/// Copies the full node `old`, which has `len` symbols, to `new`, laid out for `room`.
#[inline(always)]
pub(super) fn spread(old: &[u8], len: usize, new: &mut [u8], room: usize) {
    #[inline(always)]
    fn copy(old: &[u8], len: usize, new: &mut [u8], room: usize) {
        new[..HEADER].copy_from_slice(&old[..HEADER]);
        for (start, width) in [(0, 1), (1, 1), (2, 2), (4, 4)] {
            let array = &old[HEADER + start * len..][..width * len];
            new[HEADER + start * room..][..array.len()].copy_from_slice(array);
        }
    }
    // Nearly all nodes are small, and copies of a known size need no call.
    match len {
        1 => copy(old, 1, new, 3),
        3 => copy(old, 3, new, 7),
        _ => copy(old, len, new, room),
    }
}

/// One symbol of a context.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) symbol: u8,
    pub(super) below: u8,
    pub(super) count: u16,
    pub(super) successor: u32,
}

/// A view of a node, through a shared or a mutable reference.
#[derive(Clone, Copy)]
pub(crate) struct View<B> {
    bytes: B,
    room: usize,
}

/// A context to read.
pub(crate) type Context<'a> = View<&'a [u8; MAX_SIZE]>;
/// A context to change.
pub(crate) type ContextMut<'a> = View<&'a mut [u8; MAX_SIZE]>;

impl<B: core::ops::Deref<Target = [u8; MAX_SIZE]>> View<B> {
    #[inline(always)]
    pub(super) fn new(bytes: B) -> Self {
        Self { room: room(bytes[LAST]), bytes }
    }

    #[inline(always)]
    fn field<const N: usize>(&self, at: usize) -> [u8; N] {
        self.bytes[at..at + N].try_into().expect("the length is right")
    }

    #[inline(always)]
    pub(super) fn has_moved(&self) -> bool {
        self.total() == MOVED.into()
    }

    #[inline(always)]
    pub(super) fn suffix(&self) -> u32 {
        u32::from_ne_bytes(self.field(0)) & !HISTORY_MASK
    }

    /// Four bits that are the model's to use.
    #[inline(always)]
    pub(crate) fn history(&self) -> usize {
        (u32::from_ne_bytes(self.field(0)) & HISTORY_MASK) as usize
    }

    #[inline(always)]
    pub(crate) fn total(&self) -> u32 {
        u16::from_ne_bytes(self.field(TOTAL)).into()
    }

    /// The number of symbols, from 1 to 256.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        usize::from(self.bytes[LAST]) + 1
    }

    /// The index that was last [remembered](ContextMut::remember), or 0.
    #[inline(always)]
    pub(crate) fn favourite(&self) -> u8 {
        self.bytes[FAVOURITE]
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, index: u8) -> u8 {
        self.bytes[HEADER + usize::from(index)]
    }

    /// The index of the same symbol in the suffix.
    #[inline(always)]
    pub(crate) fn below(&self, index: u8) -> u8 {
        self.bytes[HEADER + self.room + usize::from(index)]
    }

    #[inline(always)]
    pub(crate) fn count(&self, index: u8) -> u32 {
        u16::from_ne_bytes(self.field(self.count_offset(index))).into()
    }

    #[inline(always)]
    pub(super) fn successor(&self, index: u8) -> u32 {
        u32::from_ne_bytes(self.field(self.successor_offset(index)))
    }

    #[inline(always)]
    fn count_offset(&self, index: u8) -> usize {
        HEADER + 2 * self.room + 2 * usize::from(index)
    }

    #[inline(always)]
    pub(super) fn successor_offset(&self, index: u8) -> usize {
        HEADER + 4 * self.room + 4 * usize::from(index)
    }

    /// The index of `symbol`, if it has followed this context.
    #[inline(always)]
    pub(crate) fn find(&self, symbol: u8) -> Option<u8> {
        let mut start = 0;
        loop {
            let group: i8x16 = pod_read_unaligned(&self.bytes[HEADER + start..][..16]);
            let equal = group.cmp_eq(i8x16::splat(symbol as i8)).move_mask();
            let index = start + (equal | 1 << 16).trailing_zeros() as usize;
            start += 16;
            if start >= self.len() || equal != 0 {
                return (index < self.len()).then_some(index as u8);
            }
        }
    }
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(crate) fn symbols(self) -> &'a [u8] {
        &self.bytes[HEADER..][..self.len()]
    }

    /// Each symbol's index in the suffix: what an escape from here excludes there.
    #[inline(always)]
    pub(crate) fn belows(self) -> impl Iterator<Item = u8> + 'a {
        self.bytes[HEADER + self.room..][..self.len()].iter().copied()
    }

    /// The counts, with nothing excluded.
    #[inline(always)]
    pub(crate) fn offer(self) -> Offer<'a> {
        let (counts, _) = self.bytes[self.count_offset(0)..].as_chunks();
        let weights = counts.first_chunk().expect("a view is as long as the largest node");
        Offer { weights, len: self.len(), sum: self.total(), excluded: 0 }
    }
}

impl<'a> ContextMut<'a> {
    /// Writes a node that has only `entry`.
    #[inline(always)]
    pub(super) fn create(bytes: &'a mut [u8; MAX_SIZE], suffix: u32, entry: Entry) {
        let mut node = Self { bytes, room: 1 };
        node.set(0, suffix.to_ne_bytes());
        node.set(TOTAL, [0; 4]);
        node.put(0, entry);
    }

    /// Writes a node with every byte at count 1.
    pub(super) fn create_uniform(bytes: &'a mut [u8; MAX_SIZE], successor: u32) {
        let mut node = Self { bytes, room: 256 };
        node.set(0, [0, 0, 0, 0, 0, 0, 255, 0]);
        node.set_total(256);
        for symbol in 0..=255 {
            node.set(HEADER + usize::from(symbol), [symbol]);
            node.set(node.count_offset(symbol), 1u16.to_ne_bytes());
            node.set_successor(symbol, successor);
        }
    }

    #[inline(always)]
    fn set<const N: usize>(&mut self, at: usize, field: [u8; N]) {
        self.bytes[at..at + N].copy_from_slice(&field);
    }

    #[inline(always)]
    fn set_total(&mut self, total: u32) {
        self.set(TOTAL, (total as u16).to_ne_bytes());
    }

    #[inline(always)]
    pub(super) fn set_suffix(&mut self, suffix: u32) {
        self.set(0, (suffix | self.history() as u32).to_ne_bytes());
    }

    #[inline(always)]
    pub(super) fn set_successor(&mut self, index: u8, successor: u32) {
        self.set(self.successor_offset(index), successor.to_ne_bytes());
    }

    /// Leaves the address of the node's new place.
    pub(super) fn forward_to(&mut self, node: u32) {
        self.set_suffix(node);
        self.set_total(MOVED.into());
    }

    /// Makes `entry` the last symbol. The node has room, and its arrays are laid out for that room.
    #[inline(always)]
    pub(super) fn put(&mut self, last: u8, entry: Entry) {
        self.room = room(last);
        self.set(LAST, [last]);
        self.set(HEADER + usize::from(last), [entry.symbol]);
        self.set(HEADER + self.room + usize::from(last), [entry.below]);
        self.set(self.count_offset(last), entry.count.to_ne_bytes());
        self.set_successor(last, entry.successor);
        self.set_total(self.total() + u32::from(entry.count));
    }

    /// Records the favourite symbol, and shifts `event` into the history.
    #[inline(always)]
    pub(crate) fn remember(&mut self, index: u8, event: bool) {
        let history = (self.history() as u32 * 2 + u32::from(event)) & HISTORY_MASK;
        self.set(0, (self.suffix() | history).to_ne_bytes());
        self.set(FAVOURITE, [index]);
    }

    #[inline(always)]
    pub(crate) fn set_count(&mut self, index: u8, count: u32) {
        self.set_total(self.total() + count - self.count(index));
        self.set(self.count_offset(index), (count as u16).to_ne_bytes());
    }

    /// Adds `amount` to a count, and halves all counts if their sum then passes `limit`.
    #[inline(always)]
    pub(crate) fn add(&mut self, index: u8, amount: u32, limit: u32) {
        self.set_count(index, self.count(index) + amount);
        if self.total() > limit {
            Self::halve(self.bytes);
        }
    }

    /// Rounds up, so that no symbol is lost.
    #[cold]
    fn halve(bytes: &mut [u8; MAX_SIZE]) {
        let mut node = View::new(bytes);
        for index in 0..=node.bytes[LAST] {
            node.set_count(index, node.count(index).div_ceil(2));
        }
    }
}
