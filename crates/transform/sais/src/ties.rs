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
/// How many slots ahead a group is asked for.
const AHEAD: usize = 24;

/// Splits the groups that [`group`](crate::names::group) made, keeping the same marks. Returns whether
/// every suffix is now alone.
#[inline(always)]
pub(crate) fn break_ties<T: Symbol>(
    text: &[T],
    sorted: &mut [u32],
    slots: &mut [u32],
    members: &mut Vec<u64>,
) -> bool {
    let mut credit = sorted.len() / 2;
    let mut next = text.len();
    for position in LmsPositions::new(text) {
        let ahead = slots[(position / 2).saturating_sub(AHEAD)];
        cpu::prefetch(sorted, core::hint::select_unpredictable(ahead < FLAG, ahead as usize, 0));
        let first = slots[position / 2];
        credit += WORK_PER_SUFFIX;
        if first < FLAG {
            let group = &mut sorted[first as usize..];
            let Some(last) = group.iter().take(credit.min(MAX_GROUP)).position(|&e| e >= FLAG)
            else {
                return false;
            };
            credit -= last;
            split(&mut group[..=last], first, next - position, slots, members);
        }
        next = position;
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
