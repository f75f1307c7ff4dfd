//! Merging the sorted suffixes of two parts, or the bytes before them, as the gap array says.
//!
//! The right part's items start at the end of the output, and the merge runs from front to back. The writing
//! position stays behind the next right item by the number of left items still to come, so no item is
//! overwritten before it is read.

use super::gaps::{BUCKET, Gaps};
use alloc::{vec, vec::Vec};
use presskit_core::Threads;

/// A gap up to this long is copied with a fixed size, which spares a branch on its length.
const SHORT_GAP: usize = 32;

/// Merges `left` with the items that fill the rest of `output`, after its first `left.len()`.
pub(super) fn merge<T: Copy + Send + Sync>(
    mut left: &[T],
    mut output: &mut [T],
    gaps: &Gaps,
    threads: Threads,
) {
    // Each thread gets some right items and the left items that go before them, in a piece of the output
    // that is laid out as the whole was.
    let count = threads.count();
    let buckets = (output.len() - left.len()) / BUCKET / count;
    let mut shares = Vec::new();
    for index in 0..count - 1 {
        let (first, len) = (index * buckets, buckets * BUCKET);
        let (items, rest) = left.split_at(gaps.sum(first..first + buckets));
        output.copy_within(left.len()..left.len() + len, items.len());
        let piece;
        (piece, output) = output.split_at_mut(items.len() + len);
        shares.push((items, piece, first));
        left = rest;
    }
    shares.push((left, output, (count - 1) * buckets));
    threads.for_each(shares, |(left, output, first)| merge_share(left, output, gaps, first));
}

/// Merges on one thread. The first right item is the first of the bucket `first`.
fn merge_share<T: Copy>(mut left: &[T], output: &mut [T], gaps: &Gaps, first: usize) {
    let (rows, mut written, mut room) = (output.len() - left.len(), 0, vec![0; BUCKET]);
    let counts = &mut room.as_chunks_mut().0[0];
    for start in (0..rows).step_by(BUCKET) {
        gaps.read(first + start / BUCKET, counts);
        for gap in counts[..BUCKET.min(rows - start)].iter().map(|&gap| gap as usize) {
            match (left.first_chunk::<SHORT_GAP>(), output[written..].first_chunk_mut()) {
                (Some(items), Some(room)) if gap <= SHORT_GAP => *room = *items,
                _ => copy_long(&left[..gap], &mut output[written..]),
            }
            output[written + gap] = output[written + left.len()];
            (left, written) = (&left[gap..], written + gap + 1);
        }
    }
    output[written..].copy_from_slice(left);
}

/// Out of line, or the compiler would turn the short copy too into a call with a variable length.
#[cold]
#[inline(never)]
fn copy_long<T: Copy>(items: &[T], output: &mut [T]) {
    output[..items.len()].copy_from_slice(items);
}
