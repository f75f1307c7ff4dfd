//! Naming the LMS substrings, each of which runs from one LMS position to the next, both included.
//!
//! The array is split in two. `sorted` has the LMS positions in the order of their substrings. No two
//! are adjacent in the text, so `slots[position / 2]` is a place of its own for each.

use crate::{FLAG, induce::AHEAD, lms::LmsPositions, symbol::Symbol};
use presskit_core::cpu;

/// Finds the groups of equal substrings, and returns how many there are.
///
/// The last entry of each group in `sorted` gets [`FLAG`]. Each slot gets the first row of its group,
/// with `FLAG` if it is alone there.
#[inline(always)]
pub(crate) fn group<T: Symbol>(text: &[T], sorted: &mut [u32], slots: &mut [u32]) -> usize {
    // The last substring runs off the end and equals no other. It alone gets length 0.
    let mut next = None;
    for position in LmsPositions::new(text) {
        slots[position / 2] = next.map_or(0, |next| next + 1 - position) as u32;
        next = Some(position);
    }
    let (mut groups, mut first) = (0, 0);
    for row in 0..sorted.len() {
        if let Some(&ahead) = sorted.get(row + AHEAD) {
            cpu::prefetch(text, ahead as usize);
            cpu::prefetch(slots, ahead as usize / 2);
        }
        let position = sorted[row] as usize;
        let len = slots[position / 2];
        let is_last = sorted.get(row + 1).is_none_or(|&other| {
            let other_len = slots[other as usize / 2];
            (len != other_len)
                | !T::same(text, position, other as usize, len.min(other_len) as usize)
        });
        sorted[row] |= u32::from(is_last) * FLAG;
        slots[position / 2] = first as u32 | (u32::from(is_last & (first == row)) * FLAG);
        first = core::hint::select_unpredictable(is_last, row + 1, first);
        groups += usize::from(is_last);
    }
    groups
}

/// Numbers the groups, and writes each substring's number, in the order of the text, at the end of
/// `slots`. That is the reduced text. Returns the size of its alphabet.
#[inline(always)]
pub(crate) fn reduce<T: Symbol>(text: &[T], sorted: &mut [u32], slots: &mut [u32]) -> usize {
    let mut names = 0;
    for entry in sorted.iter_mut() {
        names += core::mem::replace(entry, names) / FLAG;
    }
    for (position, place) in LmsPositions::new(text).zip((0..slots.len()).rev()) {
        slots[place] = sorted[(slots[position / 2] & !FLAG) as usize];
    }
    names as usize
}
