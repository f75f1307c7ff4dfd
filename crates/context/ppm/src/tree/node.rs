//! The layout in memory of one node of the context tree.
//!
//! A node has a header and then four arrays, each with space for `capacity` symbols. The capacity
//! is the least of 1, 3, 7, …, 127 and 256 that holds the node's symbols, so it need not be stored.
//!
//! | bytes | field |
//! |---|---|
//! | 4 | the suffix link, with the model's history in its low four bits |
//! | 2 | the sum of the counts, or [`MOVED`] |
//! | 1 | the index of the last symbol |
//! | 1 | the index of the symbol that the model thinks likeliest |
//! | capacity | the symbols, in the order first seen |
//! | capacity | each symbol's index in the suffix context |
//! | 2 × capacity | the counts |
//! | 4 × capacity | the successor links |
//!
//! The header and the arrays lie together, so that visiting a small context costs one cache miss.
//! Fields are in the machine's own byte order, which never reaches the output.

use crate::frequencies::FrequencyTable;
use bytemuck::pod_read_unaligned;
use wide::{CmpEq, i8x16};

/// The offsets of the header's fields, and its size.
const TOTAL: usize = 4;
const LAST: usize = 6;
const LIKELIEST: usize = 7;
const HEADER: usize = 8;

/// Nodes start at multiples of this, which leaves the low bits of the suffix link free for the
/// history.
pub(super) const ALIGN: usize = 16;
const HISTORY_MASK: u32 = ALIGN as u32 - 1;

/// The size of the largest node. Every node is accessed through an array of this many bytes, so
/// that one bounds check covers all its fields.
pub(super) const MAX_SIZE: usize = size(256);

/// The sum of counts that marks a node which has moved. Its suffix link then holds the forwarding
/// address.
const MOVED: u16 = u16::MAX;

/// A node's capacity minus 1, looked up by the index of its last symbol.
static LAST_INDEX_THAT_FITS: [u8; 256] = {
    let mut table = [255; 256];
    let mut last = 0;
    while last < 127 {
        table[last] = ((last + 2).next_power_of_two() - 2) as u8;
        last += 1;
    }
    table
};

/// The capacity of a node whose last symbol has the index `last`.
#[inline(always)]
pub(super) fn capacity(last: u8) -> usize {
    usize::from(LAST_INDEX_THAT_FITS[usize::from(last)]) + 1
}

/// The number of bytes that a node of this capacity takes.
pub(super) const fn size(capacity: usize) -> usize {
    (HEADER + 8 * capacity).next_multiple_of(ALIGN)
}

/// The number of bytes before the successor links, which is all that coding a symbol reads.
pub(super) const fn coding_size(capacity: usize) -> usize {
    HEADER + 4 * capacity
}

/// Copies the node `old`, which is full with `len` symbols, to `new`, with its arrays spaced for
/// the larger `capacity`.
#[inline(always)]
pub(super) fn copy_enlarged(old: &[u8], len: usize, new: &mut [u8], capacity: usize) {
    #[inline(always)]
    fn copy(old: &[u8], len: usize, new: &mut [u8], capacity: usize) {
        new[..HEADER].copy_from_slice(&old[..HEADER]);
        for (start, width) in [(0, 1), (1, 1), (2, 2), (4, 4)] {
            let array = &old[HEADER + start * len..][..width * len];
            new[HEADER + start * capacity..][..array.len()].copy_from_slice(array);
        }
    }
    // Nearly all nodes are small, and a copy of a fixed size compiles to a few moves instead of a
    // call.
    match len {
        1 => copy(old, 1, new, 3),
        3 => copy(old, 3, new, 7),
        _ => copy(old, len, new, capacity),
    }
}

/// Whether a successor link holds a position in the text rather than a node. Nodes have even
/// addresses, and a position `p` is stored as `2p + 1`.
#[inline(always)]
pub(super) fn is_text(successor: u32) -> bool {
    successor % 2 == 1
}

#[inline(always)]
pub(super) fn to_text(position: usize) -> u32 {
    position as u32 * 2 + 1
}

#[inline(always)]
pub(super) fn from_text(successor: u32) -> usize {
    successor as usize / 2
}

/// What a node records about one symbol.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) symbol: u8,
    pub(super) suffix_index: u8,
    pub(super) count: u16,
    pub(super) successor: u32,
}

/// A view of a node, through a shared or a mutable reference.
#[derive(Clone, Copy)]
pub(crate) struct View<B> {
    bytes: B,
    capacity: usize,
}

/// A context to read.
pub(crate) type Context<'a> = View<&'a [u8; MAX_SIZE]>;
/// A context to change.
pub(crate) type ContextMut<'a> = View<&'a mut [u8; MAX_SIZE]>;

impl<B: core::ops::Deref<Target = [u8; MAX_SIZE]>> View<B> {
    #[inline(always)]
    pub(super) fn new(bytes: B) -> Self {
        Self { capacity: capacity(bytes[LAST]), bytes }
    }

    #[inline(always)]
    fn field<const N: usize>(&self, at: usize) -> [u8; N] {
        self.bytes[at..at + N].try_into().expect("the length is right")
    }

    /// Whether this is only the forwarding address of a node that has moved.
    #[inline(always)]
    pub(super) fn has_moved(&self) -> bool {
        self.total() == MOVED.into()
    }

    #[inline(always)]
    pub(super) fn suffix(&self) -> u32 {
        u32::from_ne_bytes(self.field(0)) & !HISTORY_MASK
    }

    /// The last four events that were passed to [`remember`](ContextMut::remember), with the latest
    /// in the lowest bit.
    #[inline(always)]
    pub(crate) fn history(&self) -> usize {
        (u32::from_ne_bytes(self.field(0)) & HISTORY_MASK) as usize
    }

    /// The sum of the counts.
    #[inline(always)]
    pub(crate) fn total(&self) -> u32 {
        u16::from_ne_bytes(self.field(TOTAL)).into()
    }

    /// The number of symbols, from 1 to 256.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        usize::from(self.bytes[LAST]) + 1
    }

    /// The index of the symbol that the model last [chose](ContextMut::remember) as the likeliest,
    /// or 0 if it has chosen none.
    #[inline(always)]
    pub(crate) fn likeliest(&self) -> u8 {
        self.bytes[LIKELIEST]
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, index: u8) -> u8 {
        self.bytes[HEADER + usize::from(index)]
    }

    /// The index in the suffix context of the symbol that has `index` here.
    #[inline(always)]
    pub(crate) fn suffix_index(&self, index: u8) -> u8 {
        self.bytes[HEADER + self.capacity + usize::from(index)]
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
        HEADER + 2 * self.capacity + 2 * usize::from(index)
    }

    #[inline(always)]
    pub(super) fn successor_offset(&self, index: u8) -> usize {
        HEADER + 4 * self.capacity + 4 * usize::from(index)
    }

    /// The index of `symbol`, if it has followed this context. The search compares 16 symbols at a
    /// time.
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

    /// Each symbol's index in the suffix context. These are what an escape from this context
    /// excludes there.
    #[inline(always)]
    pub(crate) fn suffix_indices(self) -> impl Iterator<Item = u8> + 'a {
        self.bytes[HEADER + self.capacity..][..self.len()].iter().copied()
    }

    /// The counts as a frequency table, with nothing excluded.
    #[inline(always)]
    pub(crate) fn frequencies(self) -> FrequencyTable<'a> {
        let (counts, _) = self.bytes[self.count_offset(0)..].as_chunks();
        let weights = counts.first_chunk().expect("a view is as long as the largest node");
        FrequencyTable { weights, len: self.len(), sum: self.total(), excluded: 0 }
    }
}

impl<'a> ContextMut<'a> {
    /// Writes a node whose only symbol is `entry`.
    #[inline(always)]
    pub(super) fn create(bytes: &'a mut [u8; MAX_SIZE], suffix: u32, entry: Entry) {
        let mut node = Self { bytes, capacity: 1 };
        node.set(0, suffix.to_ne_bytes());
        node.set(TOTAL, [0; 4]);
        node.put(0, entry);
    }

    /// Writes the order −1 node, in which every byte up to `last` has count 1.
    pub(super) fn create_uniform(bytes: &'a mut [u8; MAX_SIZE], last: u8, successor: u32) {
        let mut node = Self { bytes, capacity: capacity(last) };
        node.set(0, [0, 0, 0, 0, 0, 0, last, 0]);
        node.set_total(u32::from(last) + 1);
        for symbol in 0..=last {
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

    /// Marks the node as moved, and leaves `node` as its forwarding address.
    pub(super) fn forward_to(&mut self, node: u32) {
        self.set_suffix(node);
        self.set_total(MOVED.into());
    }

    /// Appends `entry` at the index `last`. The node's arrays must already be spaced for a capacity
    /// that includes that index.
    #[inline(always)]
    pub(super) fn put(&mut self, last: u8, entry: Entry) {
        self.capacity = capacity(last);
        self.set(LAST, [last]);
        self.set(HEADER + usize::from(last), [entry.symbol]);
        self.set(HEADER + self.capacity + usize::from(last), [entry.suffix_index]);
        self.set(self.count_offset(last), entry.count.to_ne_bytes());
        self.set_successor(last, entry.successor);
        self.set_total(self.total() + u32::from(entry.count));
    }

    /// Records the symbol at `index` as the likeliest, and shifts `event` into the history.
    #[inline(always)]
    pub(crate) fn remember(&mut self, index: u8, event: bool) {
        let history = (self.history() as u32 * 2 + u32::from(event)) & HISTORY_MASK;
        self.set(0, (self.suffix() | history).to_ne_bytes());
        self.set(LIKELIEST, [index]);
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

    /// Halves every count (rescaling). It rounds up, so that no count falls to 0.
    #[cold]
    fn halve(bytes: &mut [u8; MAX_SIZE]) {
        let mut node = View::new(bytes);
        for index in 0..=node.bytes[LAST] {
            node.set_count(index, node.count(index).div_ceil(2));
        }
    }
}
