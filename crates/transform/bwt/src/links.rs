//! The last-to-first mapping: for each row, the row of the rotation that starts one byte earlier.
//!
//! Equal bytes are in the same order in the last column as in the first, so counting finds it.

use crate::column::{Counts, SortedColumn, accumulate};
use crate::scratch;
use alloc::vec::Vec;
use presskit_core::Threads;

/// In a block of up to this many rows, a link and a byte share one word.
const MAX_PACKED: usize = 1 << 24;
/// Each thread works through this many stretches of the column at once, so that a run of one byte does
/// not wait on one counter.
const WAYS: usize = 4;

/// Marks a [`Bare`] link that depends on the walk so far. Only the sort transform has those.
pub(crate) const FORK: u32 = 1 << 31;

/// One step back through the text.
pub(crate) trait Links: Copy + Sync {
    /// The word of each row.
    fn words(&self) -> &[u32];

    /// The last byte of `row`, and the row that starts with that byte, if the links alone tell.
    fn step(&self, row: u32) -> Option<(u8, u32)>;
}

/// Each word is a link above a byte.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a>(&'a [u32]);

impl Links for Packed<'_> {
    #[inline(always)]
    fn words(&self) -> &[u32] {
        self.0
    }

    #[inline(always)]
    fn step(&self, row: u32) -> Option<(u8, u32)> {
        let word = self.0[row as usize];
        Some((word as u8, word >> 8))
    }
}

/// Each word is a link, and the byte is the first of the row that it leads to.
#[derive(Clone, Copy)]
pub(crate) struct Bare<'a>(pub(crate) &'a [u32], pub(crate) &'a SortedColumn);

impl Links for Bare<'_> {
    #[inline(always)]
    fn words(&self) -> &[u32] {
        self.0
    }

    #[inline(always)]
    fn step(&self, row: u32) -> Option<(u8, u32)> {
        let link = self.0[row as usize];
        (link < FORK).then(|| (self.1.byte(link), link))
    }
}

/// The links of a block, in the form that its length allows.
pub(crate) enum Layout<'a> {
    Packed(Packed<'a>),
    Bare(Bare<'a>),
}

/// The memory for a block's links.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinkTable {
    words: Vec<u32>,
    counts: Vec<[Counts; WAYS]>,
    first: SortedColumn,
}

impl LinkTable {
    /// A bound on the heap used for `len` rows on `threads`.
    pub(crate) fn memory(len: usize, threads: usize) -> u64 {
        4 * len as u64 + (threads * size_of::<[Counts; WAYS]>()) as u64 + SortedColumn::MEMORY
    }

    /// Finds the links for the column `last`, which is not empty.
    pub(crate) fn build(&mut self, last: &[u8], threads: Threads) -> Layout<'_> {
        let share = last.len().div_ceil(threads.count());
        self.counts.clear();
        self.counts.reserve_exact(threads.count());
        self.counts.resize(threads.count(), [[0; 256]; WAYS]);
        threads.for_each(last.chunks(share).zip(&mut self.counts), |(last, counts)| {
            count(last, counts);
        });
        let stretches = self.counts.as_flattened_mut();
        let mut starts: Counts = core::array::from_fn(|b| stretches.iter().map(|s| s[b]).sum());
        accumulate(&mut starts);
        let mut next = starts;
        for counts in stretches {
            for (count, next) in counts.iter_mut().zip(&mut next) {
                *next += core::mem::replace(count, *next);
            }
        }

        let packed = last.len() <= MAX_PACKED;
        let words = scratch(&mut self.words, last.len());
        let shares = last.chunks(share).zip(words.chunks_mut(share)).zip(&mut self.counts);
        threads.for_each(shares, |((last, words), next)| link(last, words, next, packed));
        if packed {
            return Layout::Packed(Packed(words));
        }
        self.first.rebuild(&starts, last.len() as u32);
        Layout::Bare(Bare(words, &self.first))
    }
}

/// Calls `visit` with the stretch and index of each of `len` rows, in order within each stretch.
#[inline(always)]
fn interleave(len: usize, mut visit: impl FnMut(usize, usize)) {
    let stretch = len / WAYS;
    for i in 0..stretch {
        (0..WAYS).for_each(|way| visit(way, way * stretch + i));
    }
    (WAYS * stretch..len).for_each(|i| visit(WAYS - 1, i));
}

fn count(last: &[u8], counts: &mut [Counts; WAYS]) {
    interleave(last.len(), |way, i| counts[way][usize::from(last[i])] += 1);
}

/// `next` has the next row that starts with each byte.
fn link(last: &[u8], words: &mut [u32], next: &mut [Counts; WAYS], packed: bool) {
    if packed {
        for next in next.iter_mut() {
            (0..).zip(next).for_each(|(byte, row)| *row = *row << 8 | byte);
        }
    }
    let (words, one_row) = (&mut words[..last.len()], if packed { 1 << 8 } else { 1 });
    interleave(last.len(), |way, i| {
        let next = &mut next[way][usize::from(last[i])];
        words[i] = core::mem::replace(next, next.wrapping_add(one_row));
    });
}
