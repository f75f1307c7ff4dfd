//! The inverse for blocks with very many contexts that almost always have the same byte before them.
//!
//! Noise and long periods are like that, and a walk that takes turns in so many groups would wait for
//! memory at every step. But if all the rows that lead to a group come from one group, they keep their
//! order, and their links are fixed as in the full transform. Lanes can follow those. Only the other
//! groups, the *forks*, hand out their rows in turn. They are the ones that split at the next order.

use crate::column::{Counts, SortedColumn};
use crate::links::{Bare, FORK};
use crate::walk::{Plan, Walker};
use alloc::vec::Vec;
use presskit_core::Threads;

/// One row in this many may lie in a fork.
const RARITY: usize = 32;
/// A leg that meets a fork leaves a gap up to the next station, so stations are close together.
const LEG_SHIFT: u32 = 5;

/// 1 in each row that starts a group, at the order of the transform and at the next.
pub(super) struct Edges<'a> {
    pub(super) groups: &'a [u8],
    pub(super) deeper: &'a mut [u8],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Forks {
    /// For each fork, its first row and the row after the next that it hands out.
    rows: Vec<[u32; 2]>,
    first: SortedColumn,
    walker: Walker,
}

impl Forks {
    /// A bound on the heap used for `len` rows.
    pub(super) fn memory(len: usize) -> u64 {
        (8 * (len / RARITY + 2)) as u64 + SortedColumn::MEMORY + Walker::memory(len)
    }

    /// Finds the forks, and returns whether they are rare enough. If so, `edges.deeper` marks their rows.
    ///
    /// The group of row `wrap` is a fork too, because the link into it leads from the text's start to its end.
    pub(super) fn find(&mut self, edges: Edges<'_>, wrap: usize) -> bool {
        let Edges { groups, deeper } = edges;
        let (len, mut row, mut in_forks) = (groups.len(), 0, 0);
        self.rows.clear();
        self.rows.reserve_exact(len / RARITY + 2);
        deeper.iter_mut().zip(groups).for_each(|(deeper, edge)| *deeper &= !edge);
        deeper[wrap] = 1;
        while let Some(skipped) = deeper[row..].iter().position(|&splits| splits == 1) {
            let inside = row + skipped;
            let start = groups[..=inside].iter().rposition(|&edge| edge == 1).unwrap_or(0);
            row = inside + 1 + groups[inside + 1..].iter().take_while(|&&edge| edge == 0).count();
            in_forks += row - start;
            if in_forks > len / RARITY {
                return false;
            }
            deeper[start..row].fill(1);
            self.rows.push([start as u32, row as u32]);
        }
        true
    }

    /// Fills `text`, unless the walk goes astray. `in_fork` is what [`find`](Self::find) marked.
    pub(super) fn restore(
        &mut self,
        last: &[u8],
        mut next: Counts,
        in_fork: &[u8],
        links: &mut [u32],
        origin: usize,
        text: &mut [u8],
    ) -> Option<()> {
        self.first.rebuild(&next, last.len() as u32);
        for (link, &byte) in links.iter_mut().zip(last) {
            let row = &mut next[usize::from(byte)];
            *link = *row | (u32::from(in_fork[*row as usize]) * FORK);
            *row += 1;
        }
        // As many links lead into a fork as it has rows, so it never runs out.
        let take_turn = |row: u32| {
            let inside = links[row as usize] & !FORK;
            let fork = self.rows.partition_point(|&[start, _]| start <= inside) - 1;
            self.rows[fork][1] -= 1;
            (self.first.byte(inside), self.rows[fork][1])
        };
        let plan = Plan::new(last.len(), Threads::ONE).with_short_legs(LEG_SHIFT);
        let steps =
            self.walker.walk(Bare(links, &self.first), take_turn, origin as u32, plan, text);
        (steps == text.len()).then_some(())
    }
}
