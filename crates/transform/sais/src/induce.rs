//! Induced sorting: from the order of the LMS suffixes to the order of all.
//!
//! A scan from the first row to the last places each L suffix at the head of its bucket when it meets
//! the suffix that follows it in the text. A scan back does the same for S suffixes, from the tails.
//!
//! An entry is a position, with [`FLAG`] if the suffix before it has type S, and 0 stands for an empty
//! row too. So the first scan acts on the positive entries and the second on the negative ones. Which
//! those are is too irregular to branch on. A scan therefore lists them for a batch of rows and then
//! works through the list, which also tells it exactly what text to fetch ahead.

use crate::{FLAG, buckets::Buckets, symbol::Symbol};
use core::hint::{cold_path, select_unpredictable};
use presskit_core::cpu;

/// The most rows in a batch.
const BATCH: usize = 1024;
/// How many entries ahead memory is asked for.
pub(crate) const AHEAD: usize = 32;

/// What an induction leaves in the array.
pub(crate) trait Goal {
    /// What replaces the entry for `position` once the suffix that starts with `before` is placed.
    fn spent(position: u32, before: u32) -> u32;

    /// The entry for an LMS suffix that the second scan places, and from which nothing more is induced.
    #[inline(always)]
    fn lms(position: u32, _before: u32) -> u32 {
        position
    }

    /// Hears the row of each suffix.
    #[inline(always)]
    fn placed(&mut self, _position: usize, _row: usize) {}
}

/// The LMS positions in the order of their substrings, and zeros elsewhere.
pub(crate) struct Substrings;

impl Goal for Substrings {
    #[inline(always)]
    fn spent(_: u32, _: u32) -> u32 {
        0
    }
}

/// The suffix array.
pub(crate) struct Suffixes;

impl Goal for Suffixes {
    #[inline(always)]
    fn spent(position: u32, _: u32) -> u32 {
        position
    }
}

/// The symbol before each suffix, but for the suffix at 0.
#[derive(Default)]
pub(crate) struct Preceding {
    /// A position whose row is wanted.
    pub(crate) mark: usize,
    pub(crate) row_of_mark: usize,
    pub(crate) row_of_zero: usize,
}

impl Goal for Preceding {
    #[inline(always)]
    fn spent(_: u32, before: u32) -> u32 {
        before
    }

    #[inline(always)]
    fn lms(_: u32, before: u32) -> u32 {
        before
    }

    #[inline(always)]
    fn placed(&mut self, position: usize, row: usize) {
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
pub(crate) fn induce<T: Symbol, G: Goal>(
    text: &[T],
    rows: &mut [u32],
    buckets: &mut Buckets<'_, T>,
    goal: &mut G,
) {
    let heads = buckets.heads();
    // The empty suffix comes before all others, and induces the last.
    place::<T, G, true>(text, rows, heads, goal, text.len() - 1);
    scan::<T, G, true>(text, rows, heads, goal);
    scan::<T, G, false>(text, rows, buckets.tails(), goal);
}

/// Places every L suffix if `L`, and otherwise every S suffix.
#[inline(never)]
fn scan<T: Symbol, G: Goal, const L: bool>(
    text: &[T],
    rows: &mut [u32],
    cursors: &mut [u32],
    goal: &mut G,
) {
    let len = rows.len();
    // Turns a number of steps into a row, and back.
    let turn = |step: usize| if L { step } else { len - 1 - step };
    let (mut steps, mut entries) = ([0u32; BATCH], [0u32; BATCH + AHEAD]);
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
        entries[..count.min(AHEAD)].iter().for_each(|&e| cpu::prefetch(text, position(e)));
        for i in 0..count.min(BATCH) {
            if steps[i] as usize >= end {
                break;
            }
            cpu::prefetch(text, position(entries[i + AHEAD]).wrapping_sub(1));
            let next = position(entries[i]);
            let (row, symbol) = place::<T, G, L>(text, rows, cursors, goal, next - 1);
            rows[turn(steps[i] as usize)] = G::spent(next as u32, symbol);
            // A suffix that lands inside the batch is not on the list, so the batch ends before it.
            end = end.min(turn(row));
        }
        (start, size) = (end, BATCH.min(2 * (end - start)));
    }
}

/// Puts the suffix at `position` in its bucket, and returns its row and its first symbol.
#[inline(always)]
fn place<T: Symbol, G: Goal, const L: bool>(
    text: &[T],
    rows: &mut [u32],
    cursors: &mut [u32],
    goal: &mut G,
    position: usize,
) -> (usize, u32) {
    let symbol = text[position];
    let entry = match text.get(position.wrapping_sub(1)) {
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
    goal.placed(position, row as usize);
    (row as usize, symbol.into())
}
