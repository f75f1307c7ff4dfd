//! The binary tree match finder, which Bell proposed for LZSS, in the form that LZMA calls BT4.
//!
//! The positions with one hash form a binary search tree, ordered by the text that starts at each.
//! A new position becomes the root. The walk down from the old root splits the tree into the texts
//! that sort before the new one and those that sort after it, and these become its two subtrees.
//! The same walk is the search, since it passes the texts that are closest in order.
//!
//! The invariant is that every node is newer than all nodes below it. The walk therefore meets the
//! nearest match of each length first, and can stop at the first node outside the window.

use super::batch::Batch;
use super::index::{Query, Structure, Tables};
use crate::Match;
use crate::bytes::{match_len, word};
use presskit_core::cpu;

/// The structure of [`Finder::Trees`](crate::Finder::Trees).
#[derive(Debug)]
pub struct Trees;

/// One of the two subtrees that the walk builds for the new position.
#[derive(Clone, Copy, Default)]
pub(super) struct Subtree {
    /// The index of the link at which this subtree's next node will be attached.
    pub(super) link: usize,
    /// The length of the prefix that this subtree's last node shares with the new text.
    pub(super) shared: usize,
}

impl Structure for Trees {
    const INSERTS_BY_SEARCH: bool = true;

    #[inline(always)]
    fn insert(_: &mut Tables<'_>, _: Batch<'_>) {}

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>) {
        let (data, at, mask) = (query.data, query.at, tables.links.len() / 2 - 1);
        let word = word(data, at);
        cpu::prefetch(tables.heads, tables.hasher.slot(word >> 8));
        let children = |stamp: u32| 2 * (stamp as usize & mask);
        let mut node = tables.heads[tables.hasher.slot(word)];
        tables.journal.set(tables.heads, tables.hasher.slot(word), query.stamp);
        let mut before = Subtree { link: children(query.stamp), shared: 0 };
        let mut after = Subtree { link: before.link + 1, shared: 0 };
        // The subtrees end in a stamp so old that no later position can reach it.
        let mut rest = [query.stamp.wrapping_sub(mask as u32 + 1); 2];
        for _ in 0..query.depth {
            let distance = query.stamp.wrapping_sub(node);
            if !query.reaches(distance) {
                break;
            }
            let earlier = at - distance as usize;
            let known = before.shared.min(after.shared);
            let len = known + match_len(data, earlier + known, at + known, query.nice_len - known);
            if len > query.best {
                // This compares from the start: texts that were sorted while the slice was shorter
                // may be out of order.
                query.try_candidate(earlier);
            }
            if at - earlier > mask {
                // The new position has taken over this node's links.
                break;
            }
            let pair = [tables.links[children(node)], tables.links[children(node) + 1]];
            if len == query.nice_len {
                // The texts agree up to the nice length, so the new node replaces the old and takes
                // its children.
                rest = pair;
                break;
            }
            if data[earlier + len] < data[at + len] {
                tables.journal.set(tables.links, before.link, node);
                before = Subtree { link: children(node) + 1, shared: len };
                node = pair[1];
            } else {
                tables.journal.set(tables.links, after.link, node);
                after = Subtree { link: children(node), shared: len };
                node = pair[0];
            }
        }
        tables.journal.set(tables.links, before.link, rest[0]);
        tables.journal.set(tables.links, after.link, rest[1]);
    }
}
