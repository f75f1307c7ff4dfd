//! A short cut past the recursion, for when few LMS substrings are equal.
//!
//! Suffixes that start with the same substring are in the order of the suffixes after it. Going through
//! the text from right to left, the suffix after the current one is already alone in its group, so
//! sorting the current group by its members' successors leaves the current one alone too. One pass
//! thus orders them all, however long the repeats. A large group may be sorted many times, so the pass
//! gives up when it has done more than a fixed amount of work per suffix, and the time stays linear.

use crate::{FLAG, lms::LmsPositions, symbol::Symbol};
use alloc::vec::Vec;
use presskit_core::cpu;

/// The largest group that is sorted.
pub(crate) const MAX_GROUP: usize = 1 << 14;
/// How many members may be sorted for each suffix that has been passed.
const WORK_PER_SUFFIX: usize = 4;
/// How many LMS positions are looked at together, so that their groups can be fetched ahead.
const BATCH: usize = 128;

/// Splits the groups that [`group`](crate::names::group) made, keeping the same marks. Returns whether
/// every suffix is now alone.
#[inline(never)]
pub(crate) fn break_ties<T: Symbol>(
    text: &[T],
    sorted: &mut [u32],
    slots: &mut [u32],
    members: &mut Vec<u64>,
) -> bool {
    let mut credit = sorted.len() / 2;
    let (mut positions, mut next) = (LmsPositions::new(text), text.len());
    // The positions that are not alone, each with its distance to the next.
    let mut tied = [(0, 0); BATCH];
    for _ in 0..sorted.len().div_ceil(BATCH) {
        let mut count = 0;
        for position in positions.by_ref().take(BATCH) {
            tied[count % BATCH] = (position, next - position);
            count += usize::from(slots[position / 2] < FLAG);
            next = position;
        }
        let group_of = |&(position, _): &(usize, usize)| slots[position / 2] as usize;
        tied[..count].iter().map(group_of).for_each(|first| cpu::prefetch(sorted, first));
        for first in tied[..count].iter().map(group_of) {
            let few = sorted[first..].first_chunk::<3>().into_iter().flatten();
            few.for_each(|member| cpu::prefetch(slots, (member & !FLAG) as usize / 2));
        }
        credit += WORK_PER_SUFFIX * BATCH;
        for &(position, step) in &tied[..count] {
            let first @ ..FLAG = slots[position / 2] else { continue };
            let group = &mut sorted[first as usize..];
            let Some(last) = group.iter().take(credit.min(MAX_GROUP)).position(|&e| e >= FLAG)
            else {
                return false;
            };
            credit -= last;
            split(&mut group[..=last], first, step, slots, members);
        }
    }
    true
}

/// Sorts the group that starts at row `first` by the suffixes `step` symbols further on.
#[inline(always)]
fn split(group: &mut [u32], first: u32, step: usize, slots: &mut [u32], members: &mut Vec<u64>) {
    let keyed = |entry: u32| {
        let position = entry & !FLAG;
        u64::from(slots[(position as usize + step) / 2] & !FLAG) << 32 | u64::from(position)
    };
    if let [a, b] = *group {
        // One of the two is the current suffix, so they differ.
        let (a, b) = (keyed(a), keyed(b));
        for (i, member) in [a.min(b), a.max(b)].into_iter().enumerate() {
            group[i] = member as u32 | FLAG;
            slots[member as u32 as usize / 2] = (first + i as u32) | FLAG;
        }
        return;
    }
    members.clear();
    members.extend(group.iter().map(|&entry| keyed(entry)));
    members.sort_unstable_by_key(|member| (member >> 32) as u32);
    let mut start = 0;
    for (i, (entry, &member)) in group.iter_mut().zip(members.iter()).enumerate() {
        let is_last = members.get(i + 1).is_none_or(|other| other >> 32 != member >> 32);
        *entry = member as u32 | (u32::from(is_last) * FLAG);
        slots[member as u32 as usize / 2] =
            (first + start as u32) | (u32::from(is_last & (start == i)) * FLAG);
        start = core::hint::select_unpredictable(is_last, i + 1, start);
    }
}
