//! Suffix sorting on several threads: sort two parts of the text side by side, and merge them.
//!
//! The scans of SA-IS are sequential by nature, so the text is divided instead. The method is that of the
//! external-memory sorters of Ferragina, Gagie and Manzini (2010), and of Kärkkäinen and Kempa (2014).
//!
//! 1. [Split](split) the text, and sort the suffixes of each part. With more than two threads, each part is
//!    split again.
//! 2. Index the BWT of the right part for [rank queries](rank).
//! 3. Find, by backward search, where each suffix of the left part falls among those of the right. The
//!    number that fall between each two neighbours is the [gap array](gaps).
//! 4. [Merge](merge) the two lists as the gap array says.
//!
//! The threads of the right part go straight on to steps 2 and 3, and the others join them when they are free. A
//! text has only one suffix array, so the result does not depend on the number of threads. The tables of these
//! steps are allocated for each text and freed after it.

mod gaps;
mod merge;
mod rank;
mod split;

pub(crate) use split::Split;

use crate::induce::{PREFETCH_DISTANCE, Suffixes, SuffixesAndColumn};
use crate::{level, search::lower_bound};
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};
use gaps::{Gaps, Searches};
use presskit_core::{Threads, cpu};
use rank::{Column, RankIndex};

/// A bound on the heap used for `len` bytes, beyond the bound for one thread.
pub(crate) fn extra_memory(len: usize, threads: Threads) -> u64 {
    let threads = split::useful_threads(len, threads).count();
    if threads == 1 {
        return 0;
    }
    // The left part has an array of its own, which an overlap makes longer, and the right part has a column.
    // Once that part is sorted, the memory of its recursion is free, and covers most of the gaps.
    let (left_threads, right_threads) = split::divide(Threads::new(threads));
    let (middle, overlap) = (split::middle(len, Threads::new(threads)), split::max_overlap(len));
    let (left, right) = (middle + overlap, len - middle);
    let counting = Gaps::memory(middle, right).saturating_sub(2 * right as u64);
    4 * left as u64
        + (2 * overlap + right) as u64
        + extra_memory(left, left_threads)
        + extra_memory(right, right_threads).max(counting)
        + ((threads as u64) << 19)
}

/// Fills `rows` with the suffix array of `text`.
pub(crate) fn suffix_array(text: &[u8], rows: &mut [u32], split: Split) {
    let Split { middle, overlap, threads } = split;
    // The right part is sorted at the end of `rows`. The front is free until the merge, and holds the index.
    let (left, Right { gaps, .. }) = sort_parts(text, split, (rows, middle), &[], |threads| {
        let mut starts = cpu::zeros(middle + overlap);
        sort(&text[..starts.len()], &mut starts, None, threads);
        starts.retain(|&start| (start as usize) < middle);
        starts
    });
    rows[middle..].iter_mut().for_each(|start| *start += middle as u32);
    merge::merge(&left, rows, &gaps, threads);
}

/// Replaces `text` with the byte before each of its sorted suffixes, and returns the row of suffix `mark`.
///
/// Only those bytes are merged, so the suffix array of the whole text is never built.
pub(crate) fn preceding_bytes(text: &mut [u8], mark: usize, split: Split) -> usize {
    // The index takes the place of the right part's suffix array.
    let mut words = cpu::zeros(text.len() - split.middle + RankIndex::EXTRA_WORDS);
    let ((left, smaller), right) =
        sort_parts(text, split, (&mut words, 0), &text[mark..], |threads| {
            left_column(text, mark, split, threads)
        });
    text[split.middle..].copy_from_slice(right.column.bytes());
    merge::merge(&left, text, &right.gaps, split.threads);
    smaller + right.smaller
}

/// What the merge needs of the right part.
struct Right {
    column: Column,
    gaps: Gaps,
    /// The number of its suffixes that are smaller than a pattern.
    smaller: usize,
}

/// Has `sort_left` deal with the left part, sorts the right part into `words[offset..]`, and counts the gaps.
/// The rank index overwrites the front of `words`.
fn sort_parts<L: Send>(
    text: &[u8],
    split: Split,
    (words, offset): (&mut [u32], usize),
    pattern: &[u8],
    sort_left: impl FnOnce(Threads) -> L + Send,
) -> (L, Right) {
    let (left_threads, threads) = split::divide(split.threads);
    let right = &text[split.middle..];
    let (mut column, mut gaps) = (Column::new(right.len()), Gaps::default());
    let is_left_sorted = AtomicBool::new(false);
    let left_task = || {
        let left = sort_left(left_threads);
        is_left_sorted.store(true, Ordering::Relaxed);
        left
    };
    let right_task = || {
        let (column, words) = (&mut column, words);
        let starts = &mut words[offset..][..right.len()];
        sort(right, starts, Some(column.bytes_mut()), threads);
        let [primary_index, smaller] = [right, pattern].map(|s| lower_bound(right, starts, s).row);
        column.bytes_mut()[primary_index] = text[split.middle - 1];
        let searches = Searches::new(text, split, starts);
        // The gaps do not depend on the order of the left suffixes, so there is no need to wait for it.
        let is_alone = || !is_left_sorted.load(Ordering::Relaxed);
        let builders = if is_alone() { threads } else { split.threads };
        let index =
            RankIndex::build(column, (primary_index, right[right.len() - 1]), words, builders);
        while is_alone() && gaps.count(&index, &searches, threads.count(), threads) {}
        gaps.count(&index, &searches, usize::MAX, split.threads);
        smaller
    };
    let (left, smaller) = join(left_task, right_task);
    (left, Right { column, gaps, smaller })
}

/// The byte before each suffix that starts in the left part, in their order, and the number of those suffixes
/// that are smaller than suffix `mark`.
fn left_column(text: &[u8], mark: usize, split: Split, threads: Threads) -> (Vec<u8>, usize) {
    /// Rows are checked for suffixes of the overlap this many at a time. Nearly all such groups have none.
    const GROUP: usize = 256;
    let left = &text[..split.middle + split.overlap];
    let (mut starts, mut column) = (cpu::zeros(left.len()), cpu::zeros(left.len()));
    sort(left, &mut starts, Some(&mut column), threads);
    column[lower_bound(left, &starts, left).row] = text[text.len() - 1];
    // The rows of the overlap are dropped from the column. In `starts` each only repeats a neighbour, which
    // keeps the array in order for a search and spares moving the rest.
    let is_left = |start: u32| start < split.middle as u32;
    let first_left = starts.iter().copied().find(|&start| is_left(start)).unwrap_or(0);
    let mut dropped = Vec::with_capacity(split.overlap);
    for first in (0..left.len()).step_by(GROUP) {
        let rows = first..left.len().min(first + GROUP);
        if is_left(starts[rows.clone()].iter().copied().fold(0, u32::max)) {
            column.copy_within(rows, first - dropped.len());
            continue;
        }
        for row in rows {
            if is_left(starts[row]) {
                column[row - dropped.len()] = column[row];
            } else {
                starts[row] = row.checked_sub(1).map_or(first_left, |above| starts[above]);
                dropped.push(row as u32);
            }
        }
    }
    column.truncate(split.middle);
    let row = lower_bound(text, &starts, &text[mark..]).row;
    (column, row - dropped.partition_point(|&other| (other as usize) < row))
}

/// Fills `rows` with the suffix array of `text`, on several threads if the text can be split. If there is a
/// `column`, it gets the byte before each suffix. What it gets for the suffix at 0 has no meaning.
fn sort(text: &[u8], rows: &mut [u32], column: Option<&mut [u8]>, threads: Threads) {
    let (spare, keys) = (&mut [0; level::SPARE], &mut Vec::new());
    match (Split::find(text, threads), column) {
        (None, None) => level::sort(text, 256, rows, spare, keys, &mut Suffixes),
        (None, Some(column)) => {
            level::sort(text, 256, rows, spare, keys, &mut SuffixesAndColumn(column));
        }
        (Some(split), column) => {
            suffix_array(text, rows, split);
            let pieces = column.into_iter().flat_map(|column| column.chunks_mut(LOOKUP_PIECE));
            threads.for_each(pieces.zip(rows.chunks(LOOKUP_PIECE)), |(column, starts)| {
                look_up_preceding(text, starts, column);
            });
        }
    }
}

/// The rows for which a thread looks up the preceding bytes at a time.
const LOOKUP_PIECE: usize = 1 << 16;

fn look_up_preceding(text: &[u8], starts: &[u32], column: &mut [u8]) {
    for (row, (byte, &start)) in column.iter_mut().zip(starts).enumerate() {
        if let Some(&upcoming) = starts.get(row + 2 * PREFETCH_DISTANCE) {
            cpu::prefetch(text, (upcoming as usize).wrapping_sub(1));
        }
        *byte = text[(start as usize).saturating_sub(1)];
    }
}

/// Runs `a` and `b` on two threads, and returns both results.
fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut a, mut b, mut from_a, mut from_b) = (Some(a), Some(b), None, None);
    let tasks: [&mut (dyn FnMut() + Send); 2] =
        [&mut || from_a = a.take().map(|a| a()), &mut || from_b = b.take().map(|b| b())];
    Threads::new(2).for_each(tasks, |task| task());
    from_a.zip(from_b).expect("`for_each` runs every task")
}
