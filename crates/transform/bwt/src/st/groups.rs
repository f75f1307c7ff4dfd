//! The inverse sort transform.
//!
//! A *group* is the rows that share a context. A row's last byte, put before its context, gives the
//! context of the rotation that starts one byte earlier. So the rows that end in one byte and lie in
//! one group of order k lead to one group of order k + 1, and each pass over the last column finds the
//! groups of the next order. Within a group the rows are in the order of the text, so a walk back
//! through the text takes each group's rows from its last to its first.

use super::forks::{Edges, Forks};
use crate::column::{Counts, SortedColumn, accumulate, count};
use crate::scratch;
use alloc::vec::Vec;
use core::mem;
use presskit_core::cpu;

/// With fewer groups than this, their heads stay in the cache.
const MANY_GROUPS: u32 = 1 << 18;
/// How many rows ahead a group's links are asked for: one cache line.
const AHEAD: usize = 16;

/// The memory of the inverse.
#[derive(Clone, Debug, Default)]
pub(super) struct Groups {
    /// For two successive orders, 1 in each row that starts a group and 0 elsewhere.
    edges: [Vec<u8>; 2],
    /// The group that each row leads to.
    links: Vec<u32>,
    heads: Vec<Head>,
    /// The first byte of each group's context.
    first: SortedColumn,
    forks: Forks,
}

/// The row that a group hands out next.
#[derive(Clone, Copy, Debug, Default)]
struct Head {
    row: u32,
    /// That row's link, fetched on the visit before, so that a step waits for one load rather than two.
    link: u32,
}

impl Groups {
    /// A bound on the heap used for `len` rows.
    pub(super) fn memory(len: usize) -> u64 {
        14 * (len as u64 + 1024) + SortedColumn::MEMORY + Forks::memory(len)
    }

    /// Fills `text`, which is as long as `last` and not empty, unless the walk goes astray.
    pub(super) fn restore(
        &mut self,
        last: &[u8],
        origin: usize,
        order: usize,
        text: &mut [u8],
    ) -> Option<()> {
        let len = last.len();
        let mut starts = count(last);
        accumulate(&mut starts);
        let [mut shorter, mut edges] = self.edges.each_mut().map(|edges| scratch(edges, len));
        edges.fill(0);
        starts.iter().filter(|&&row| (row as usize) < len).for_each(|&row| edges[row as usize] = 1);
        for _ in 1..order {
            mem::swap(&mut shorter, &mut edges);
            deepen(last, shorter, starts, edges);
        }

        let mut first_groups: Counts = core::array::from_fn(|byte| {
            let end = starts.get(byte + 1).map_or(len, |&end| end as usize);
            edges[starts[byte] as usize..end].iter().map(|&edge| u32::from(edge)).sum()
        });
        let groups = accumulate(&mut first_groups);
        self.first.rebuild(&first_groups, groups);
        let links = scratch(&mut self.links, len);
        link(last, shorter, first_groups, links);
        if groups >= MANY_GROUPS {
            let deeper = shorter;
            deepen(last, edges, starts, deeper);
            let before = last[..origin].iter().filter(|&&byte| byte == last[origin]).count();
            let wrap = starts[usize::from(last[origin])] as usize + before;
            if self.forks.find(Edges { groups: edges, deeper }, wrap) {
                return self.forks.restore(last, starts, deeper, links, origin, text);
            }
        }
        // Room for any short block, so that those never allocate again.
        let heads = scratch(&mut self.heads, (groups as usize).max(len.min(1024)));
        let mut group = usize::MAX;
        for (row, (&edge, &link)) in (0..).zip(edges.iter().zip(links.iter())) {
            group = group.wrapping_add(edge.into());
            heads[group] = Head { row, link };
        }
        (walk(links, heads, &self.first, links[origin], text) == origin).then_some(())
    }
}

/// Calls `visit` with each row's last byte, and whether that byte is new in the row's group.
#[inline(always)]
fn scan(last: &[u8], edges: &[u8], mut visit: impl FnMut(usize, bool)) {
    let (mut group, mut seen_in) = (0u32, [0; 256]);
    for (&byte, &edge) in last.iter().zip(edges) {
        group += u32::from(edge);
        visit(byte.into(), mem::replace(&mut seen_in[usize::from(byte)], group) != group);
    }
}

/// Finds the groups of the next order.
#[inline(never)]
fn deepen(last: &[u8], edges: &[u8], mut next: Counts, deeper: &mut [u8]) {
    scan(last, edges, |byte, is_new| {
        deeper[next[byte] as usize] = is_new.into();
        next[byte] += 1;
    });
}

/// Finds the group of the next order that each row leads to.
#[inline(never)]
fn link(last: &[u8], edges: &[u8], mut next: Counts, links: &mut [u32]) {
    let mut links = links.iter_mut();
    scan(last, edges, |byte, is_new| {
        next[byte] += u32::from(is_new);
        if let Some(link) = links.next() {
            *link = next[byte] - 1;
        }
    });
}

/// Fills `text` from its end, starting in `group`, and returns the last row taken.
#[inline(never)]
fn walk(
    links: &[u32],
    heads: &mut [Head],
    first: &SortedColumn,
    mut group: u32,
    text: &mut [u8],
) -> usize {
    let mut taken = 0;
    for byte in text.iter_mut().rev() {
        *byte = first.byte(group);
        let head = &mut heads[group as usize];
        (taken, group) = (head.row, head.link);
        head.row = head.row.saturating_sub(1);
        head.link = links[head.row as usize];
        cpu::prefetch(links, (head.row as usize).wrapping_sub(AHEAD));
    }
    taken as usize
}
