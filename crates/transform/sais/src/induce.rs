//! Induced sorting: deriving the order of all suffixes from the order of the LMS suffixes.
//!
//! Two suffixes that start with the same symbol are in the order of the suffixes that follow that symbol. So a
//! scan from the first row to the last, on meeting the suffix at `p`, can put the suffix at `p - 1` in the next
//! free row at the head of its bucket, if that has type L. This places all L-type suffixes. A scan from the last
//! row to the first then places all S-type suffixes in the same way, from the tails of the buckets.
//!
//! An entry of the array is a position, with [`FLAG`] set if the suffix before it has type S. An entry of 0 is
//! an empty row or position 0, from neither of which anything is induced. Read as signed numbers, the first
//! scan thus acts on the positive entries, and the second on the negative ones.
//!
//! A branch on that sign would often be mispredicted. So a scan first lists the entries to act on in a batch
//! of rows, without branching, and then works through the list, which also tells it what text to prefetch.

use crate::{FLAG, buckets::Buckets, symbol::Symbol};
use core::hint::{cold_path, select_unpredictable};
use presskit_core::cpu;

/// The most rows in a batch.
const BATCH: usize = 1024;
/// How many entries ahead memory is prefetched.
pub(crate) const PREFETCH_DISTANCE: usize = 32;

/// What the two scans leave in the array. The scans themselves are the same for each.
pub(crate) trait Output {
    /// What replaces the entry for `position`, once the suffix one symbol earlier has been induced from
    /// it. `before` is the symbol just before `position`.
    fn after_inducing(position: u32, before: u32) -> u32;

    /// The entry for an LMS suffix that the second scan places, and from which nothing more is induced.
    #[inline(always)]
    fn lms(position: u32, _before: u32) -> u32 {
        position
    }

    /// Is told the row in which each suffix is placed, and the symbol before that suffix, or 0 if it has none.
    #[inline(always)]
    fn placed(&mut self, _position: usize, _row: usize, _before: u32) {}
}

/// The LMS positions in the order of their substrings, and zeros elsewhere.
pub(crate) struct Substrings;

impl Output for Substrings {
    #[inline(always)]
    fn after_inducing(_: u32, _: u32) -> u32 {
        0
    }
}

/// The suffix array.
pub(crate) struct Suffixes;

impl Output for Suffixes {
    #[inline(always)]
    fn after_inducing(position: u32, _: u32) -> u32 {
        position
    }
}

/// The suffix array, and in a column beside it the byte before each suffix.
pub(crate) struct SuffixesAndColumn<'a>(pub(crate) &'a mut [u8]);

impl Output for SuffixesAndColumn<'_> {
    #[inline(always)]
    fn after_inducing(position: u32, _: u32) -> u32 {
        position
    }

    #[inline(always)]
    fn placed(&mut self, _: usize, row: usize, before: u32) {
        self.0[row] = before as u8;
    }
}

/// The symbol before each suffix, which is the Burrows–Wheeler transform. The row of the suffix at 0,
/// which has no such symbol, is noted instead.
#[derive(Default)]
pub(crate) struct PrecedingSymbols {
    /// A position whose row is wanted.
    pub(crate) mark: usize,
    pub(crate) row_of_mark: usize,
    pub(crate) row_of_zero: usize,
}

impl Output for PrecedingSymbols {
    #[inline(always)]
    fn after_inducing(_: u32, before: u32) -> u32 {
        before
    }

    #[inline(always)]
    fn lms(_: u32, before: u32) -> u32 {
        before
    }

    #[inline(always)]
    fn placed(&mut self, position: usize, row: usize, _: u32) {
        if position == self.mark {
            cold_path();
            self.row_of_mark = row;
        }
        if position == 0 {
            cold_path();
            self.row_of_zero = row;
        }
    }
}

/// Runs both scans over `rows`, which holds LMS positions at the tails of their buckets and zeros elsewhere.
pub(crate) fn induce<T: Symbol, G: Output>(
    text: &[T],
    rows: &mut [u32],
    buckets: &mut Buckets<'_, T>,
    output: &mut G,
) {
    let heads = buckets.heads();
    // The empty suffix comes before all others, and induces the last.
    place::<T, G, true>(text, rows, heads, output, text.len() - 1);
    scan::<T, G, true>(text, rows, heads, output);
    scan::<T, G, false>(text, rows, buckets.tails(), output);
}

/// Places every L suffix if `L`, and otherwise every S suffix.
#[inline(never)]
fn scan<T: Symbol, G: Output, const L: bool>(
    text: &[T],
    rows: &mut [u32],
    cursors: &mut [u32],
    output: &mut G,
) {
    let len = rows.len();
    // The row that the scan reaches after `step` steps. The function is its own inverse.
    let turn = |step: usize| if L { step } else { len - 1 - step };
    let (mut steps, mut entries) = ([0u32; BATCH], [0u32; BATCH + PREFETCH_DISTANCE]);
    let (mut start, mut size) = (0, BATCH);
    while start < len {
        let mut end = len.min(start + size);
        let mut count = 0;
        let mut list = |(step, &entry): (usize, &u32)| {
            (steps[count % BATCH], entries[count % BATCH]) = (step as u32, entry);
            count += usize::from(if L { entry as i32 > 0 } else { entry >= FLAG });
        };
        if L {
            (start..end).zip(&rows[start..end]).for_each(&mut list);
        } else {
            (start..end).zip(rows[len - end..len - start].iter().rev()).for_each(&mut list);
        }
        let position = |entry: u32| (entry & !FLAG) as usize;
        entries[..count.min(PREFETCH_DISTANCE)]
            .iter()
            .for_each(|&e| cpu::prefetch(text, position(e)));
        for i in 0..count.min(BATCH) {
            if steps[i] as usize >= end {
                break;
            }
            cpu::prefetch(text, position(entries[i + PREFETCH_DISTANCE]).wrapping_sub(1));
            let next = position(entries[i]);
            let (row, symbol) = place::<T, G, L>(text, rows, cursors, output, next - 1);
            rows[turn(steps[i] as usize)] = G::after_inducing(next as u32, symbol);
            // A suffix that lands inside the batch is not on the list, so the batch ends before it.
            end = end.min(turn(row));
        }
        (start, size) = (end, BATCH.min(2 * (end - start)));
    }
}

/// Puts the suffix at `position` in its bucket, and returns its row and its first symbol.
#[inline(always)]
fn place<T: Symbol, G: Output, const L: bool>(
    text: &[T],
    rows: &mut [u32],
    cursors: &mut [u32],
    output: &mut G,
    position: usize,
) -> (usize, u32) {
    let symbol = text[position];
    let before = text.get(position.wrapping_sub(1));
    let entry = match before {
        Some(&before) if L => position as u32 | (u32::from(before < symbol) * FLAG),
        Some(&before) => {
            let lms = G::lms(position as u32, before.into());
            select_unpredictable(before <= symbol, position as u32 | FLAG, lms)
        }
        None => {
            cold_path();
            0
        }
    };
    let cursor = &mut cursors[symbol.index()];
    let row = if L { *cursor } else { *cursor - 1 };
    *cursor = if L { row + 1 } else { row };
    rows[row as usize] = entry;
    output.placed(position, row as usize, before.map_or(0, |&before| before.into()));
    (row as usize, symbol.into())
}
