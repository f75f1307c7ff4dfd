//! One level of SA-IS: sort the LMS substrings, sort the LMS suffixes, and induce the rest.

use crate::buckets::{Buckets, find_ends};
use crate::induce::{AHEAD, Goal, Substrings, Suffixes, induce};
use crate::lms::{self, LmsPositions};
use crate::{FLAG, dictionary, names, symbol::Symbol, ties};
use alloc::{vec, vec::Vec};
use presskit_core::cpu;

/// Ties are broken without recursion if the mean group of equal substrings is no larger than this.
const FEW_TIES: usize = 3;

/// Sorts the suffixes of `text`, which is not empty and has symbols below `alphabet`, into `rows`.
///
/// `spare` is any memory that is free. The buckets go there if they fit.
pub(crate) fn sort<T: Symbol>(
    text: &[T],
    alphabet: usize,
    rows: &mut [u32],
    mut spare: &mut [u32],
    members: &mut Vec<u64>,
    goal: &mut impl Goal,
) {
    let ends = (spare.len() / 2 >= alphabet).then(|| {
        let ends;
        (ends, spare) = core::mem::take(&mut spare).split_at_mut(alphabet);
        find_ends(text, ends);
        &*ends
    });
    let (count, names) = match T::as_bytes(text).and_then(|text| dictionary::reduce(text, rows)) {
        Some((count, names)) => (count, Some(names)),
        None => {
            let count = with_cursors(alphabet, spare, |cursors| {
                sort_substrings(text, rows, &mut Buckets::new(text, cursors, ends))
            });
            (count, sort_or_reduce(text, rows, count, members))
        }
    };
    if let Some(names) = names {
        recurse(text, rows, count, names, spare, members);
    }
    with_cursors(alphabet, spare, |cursors| {
        let mut buckets = Buckets::new(text, cursors, ends);
        spread(text, rows, count, buckets.tails());
        induce(text, rows, &mut buckets, goal);
    });
}

fn with_cursors<R>(alphabet: usize, spare: &mut [u32], work: impl FnOnce(&mut [u32]) -> R) -> R {
    match spare.get_mut(..alphabet) {
        Some(cursors) => work(cursors),
        None => work(&mut vec![0; alphabet]),
    }
}

/// Puts the LMS positions at the front of `rows` in the order of their substrings, and counts them.
#[inline(never)]
fn sort_substrings<T: Symbol>(text: &[T], rows: &mut [u32], buckets: &mut Buckets<'_, T>) -> usize {
    rows.fill(0);
    let tails = buckets.tails();
    for position in LmsPositions::new(text) {
        let tail = &mut tails[text[position].index()];
        *tail -= 1;
        rows[*tail as usize] = position as u32;
    }
    induce(text, rows, buckets, &mut Substrings);
    let mut count = 0;
    for row in 0..rows.len() {
        let entry = rows[row];
        rows[count] = entry;
        count += usize::from(entry != 0);
    }
    count
}

/// Takes the first `count` rows from the order of their substrings to the order of their suffixes, if
/// that is easy. If not, writes the reduced text at the end of `rows` and returns its alphabet.
#[inline(never)]
fn sort_or_reduce<T: Symbol>(
    text: &[T],
    rows: &mut [u32],
    count: usize,
    members: &mut Vec<u64>,
) -> Option<usize> {
    let (sorted, slots) = rows.split_at_mut(count);
    let groups = names::group(text, sorted, slots);
    if groups == count
        || groups >= count / FEW_TIES && ties::break_ties(text, sorted, slots, members)
    {
        sorted.iter_mut().for_each(|entry| *entry &= !FLAG);
        return None;
    }
    Some(names::reduce(text, sorted, slots))
}

/// Puts the LMS positions at the front of `rows` in the order of their suffixes, which is the order of
/// the suffixes of the reduced text in the last `count` rows.
#[inline(never)]
fn recurse<T: Symbol>(
    text: &[T],
    rows: &mut [u32],
    count: usize,
    alphabet: usize,
    spare: &mut [u32],
    members: &mut Vec<u64>,
) {
    let (sorted, slots) = rows.split_at_mut(count);
    let (gap, reduced) = slots.split_at_mut(slots.len() - count);
    let spare = if gap.len() > spare.len() { gap } else { spare };
    sort(reduced, alphabet, sorted, spare, members, &mut Suffixes);

    lms::list(text, reduced);
    sorted.iter_mut().for_each(|entry| *entry = reduced[*entry as usize]);
}

/// Moves the first `count` rows, in order, to the tails of their buckets, and empties all other rows.
#[inline(never)]
fn spread<T: Symbol>(text: &[T], rows: &mut [u32], mut count: usize, tails: &mut [u32]) {
    /// From this mean size on, searching for a bucket's entries beats looking at each.
    const LARGE_BUCKET: usize = 64;
    if count / LARGE_BUCKET >= tails.len() {
        let mut placed = rows.len();
        for (symbol, &tail) in tails.iter().enumerate().rev() {
            let first = rows[..count].partition_point(|&p| text[p as usize].index() < symbol);
            rows[tail as usize..placed].fill(0);
            placed = tail as usize - (count - first);
            rows.copy_within(first..count, placed);
            count = first;
        }
        return rows[..placed].fill(0);
    }
    rows[count..].fill(0);
    for row in (0..count).rev() {
        cpu::prefetch(text, rows[row.saturating_sub(AHEAD)] as usize);
        let position = core::mem::take(&mut rows[row]);
        let tail = &mut tails[text[position as usize].index()];
        *tail -= 1;
        rows[*tail as usize] = position;
    }
}
