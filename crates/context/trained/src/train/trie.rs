//! Counting which symbols follow which contexts.
//!
//! The trie is built one order at a time, as in a most-significant-digit radix sort. A context owns the
//! positions at which it occurs. Sorting those by the symbol there gives its counts, and each symbol's
//! positions, moved on by one, belong to a context one longer. A context that occurs only once is left out.

use super::smoothing;
use crate::automaton::{END, SYMBOLS};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use presskit_core::{Memory, Result};

/// Stands for "none" among the indices of entries and contexts. The root is no one's child.
pub(super) const NO_CHILD: u32 = 0;

/// A symbol in a context.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) symbol: u16,
    pub(super) count: u32,
    /// The entry of the same symbol in the context's suffix. In the root it means nothing.
    pub(super) shorter: u32,
    /// The context that this context and this symbol make, or [`NO_CHILD`].
    pub(super) child: u32,
}

/// Contexts in breadth-first order, so that a parent and a suffix always come earlier. The root is first,
/// and has an entry for every symbol, whether or not it occurs.
#[derive(Debug)]
pub(super) struct Trie {
    /// The entries of one context after another, each context's in the order of their symbols.
    pub(super) entries: Vec<Entry>,
    /// Where each context's entries start, and lastly where they all end.
    starts: Vec<u32>,
    /// Where the contexts of each order start, and lastly where they all end.
    orders: Vec<usize>,
}

/// A context that is still to be counted.
struct Group {
    positions: Range<u32>,
    suffix: u32,
}

impl Trie {
    /// Counts `samples`, unless that, or estimating models of `budget` bytes from the result, would take more
    /// than `memory`. It makes sure that the allocator has room for both.
    pub(super) fn count(
        samples: &[&[u8]],
        max_order: usize,
        budget: usize,
        memory: u64,
    ) -> Result<Option<Self>> {
        // An end symbol stands before each sample too, as the context in which it starts.
        let len = 1 + samples.iter().map(|sample| sample.len() + 1).sum::<usize>();
        // Each symbol is in the text, and its position in two lists.
        let fixed = len as u64 * (2 + 2 * 4);
        if fixed > memory {
            return Ok(None);
        }
        Memory::probe(fixed)?;
        let mut text = Vec::with_capacity(len);
        text.push(END);
        for sample in samples {
            text.extend(sample.iter().map(|&byte| u16::from(byte)).chain([END]));
        }
        let mut trie = Self { entries: Vec::new(), starts: vec![0], orders: vec![0] };
        let mut positions: Vec<u32> = (1..text.len() as u32).collect();
        let mut groups = vec![Group { positions: 0..positions.len() as u32, suffix: 0 }];
        let scratch = Vec::with_capacity(len);
        let mut sorter = Sorter { counts: [0; SYMBOLS], symbols: (0..=END).collect(), scratch };
        for order in 0..=max_order {
            trie.orders.push(trie.orders[order] + groups.len());
            let mut longer = Vec::new();
            let held = fixed + bytes(&groups);
            for Group { positions: range, suffix } in groups {
                let room = memory.saturating_sub(held + trie.bytes() + bytes(&longer));
                let needed = growth(&trie.entries) + growth(&trie.starts) + growth(&longer);
                if needed > room {
                    return Ok(None);
                }
                grow(&mut trie.entries).and(grow(&mut trie.starts)).and(grow(&mut longer))?;
                let mut start = range.start;
                sorter.sort(
                    &mut positions[range.start as usize..range.end as usize],
                    &text,
                    |symbol, count| {
                        let shorter = if order == 0 { 0 } else { trie.find(suffix, symbol) };
                        let mut child = NO_CHILD;
                        // No context reaches back from one sample into another.
                        if count > 1 && order < max_order && (symbol != END || order == 0) {
                            child = (trie.orders[order + 1] + longer.len()) as u32;
                            let suffix =
                                if order == 0 { 0 } else { trie.entries[shorter as usize].child };
                            longer.push(Group { positions: start..start + count, suffix });
                        }
                        trie.entries.push(Entry { symbol, count, shorter, child });
                        start += count;
                    },
                );
                trie.starts.push(trie.entries.len() as u32);
            }
            groups = longer;
        }
        drop((text, positions, sorter));
        trie.entries.shrink_to_fit();
        trie.starts.shrink_to_fit();
        let estimating = smoothing::memory(trie.entries.len(), budget);
        if trie.bytes() + estimating > memory {
            return Ok(None);
        }
        Memory::probe(estimating).map(|()| Some(trie))
    }

    fn bytes(&self) -> u64 {
        bytes(&self.entries) + bytes(&self.starts)
    }

    /// The contexts of one order.
    pub(super) fn contexts(&self, order: usize) -> Range<usize> {
        self.orders[order]..self.orders[order + 1]
    }

    /// The entries of a run of contexts.
    pub(super) fn entries(&self, contexts: Range<usize>) -> Range<usize> {
        self.starts[contexts.start] as usize..self.starts[contexts.end] as usize
    }

    fn find(&self, context: u32, symbol: u16) -> u32 {
        let entries = self.entries(context as usize..context as usize + 1);
        (entries.start + self.entries[entries].partition_point(|entry| entry.symbol < symbol))
            as u32
    }
}

fn bytes<T>(vec: &Vec<T>) -> u64 {
    (vec.capacity() * size_of::<T>()) as u64
}

/// The items to reserve in `vec` before a context is counted. Doubling would waste too much of the memory.
fn step<T>(vec: &Vec<T>) -> usize {
    if vec.capacity() - vec.len() >= SYMBOLS { 0 } else { 2 * SYMBOLS + vec.len() / 8 }
}

/// The most bytes that [`grow`] will add.
fn growth<T>(vec: &Vec<T>) -> u64 {
    (step(vec) * size_of::<T>()) as u64
}

fn grow<T>(vec: &mut Vec<T>) -> Result<()> {
    Ok(vec.try_reserve_exact(step(vec))?)
}

/// A counting sort that visits only the symbols that occur, since most contexts have few.
struct Sorter {
    /// All zeros between sorts.
    counts: [u32; SYMBOLS],
    /// The symbols that occur. Before the first sort, which is the root's, it lists them all.
    symbols: Vec<u16>,
    scratch: Vec<u32>,
}

impl Sorter {
    /// Sorts `positions` by the symbol at each and moves them on by one. Gives `visit` each symbol and its
    /// count, in order.
    fn sort(&mut self, positions: &mut [u32], text: &[u16], mut visit: impl FnMut(u16, u32)) {
        for &position in positions.iter() {
            let symbol = text[position as usize];
            if self.counts[usize::from(symbol)] == 0 {
                self.symbols.push(symbol);
            }
            self.counts[usize::from(symbol)] += 1;
        }
        self.symbols.sort_unstable();
        self.symbols.dedup();
        let mut start = 0;
        for &symbol in &self.symbols {
            let count = core::mem::replace(&mut self.counts[usize::from(symbol)], start);
            visit(symbol, count);
            start += count;
        }
        self.scratch.clear();
        self.scratch.extend_from_slice(positions);
        for &position in &self.scratch {
            let place = &mut self.counts[usize::from(text[position as usize])];
            // The last end symbol stands in for the first, so that it is followed by the first sample.
            positions[*place as usize] =
                if position as usize + 1 == text.len() { 1 } else { position + 1 };
            *place += 1;
        }
        self.symbols.drain(..).for_each(|symbol| self.counts[usize::from(symbol)] = 0);
    }
}
