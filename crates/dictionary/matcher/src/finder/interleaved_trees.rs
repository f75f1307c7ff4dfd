//! Searching the binary trees for many positions at once.
//!
//! Each step of a walk down a large tree misses the cache, and the next step cannot start before it
//! ends. But positions with different hashes lie in different trees, so their walks are
//! independent. Here several walks take turns, one step each, and a walk prefetches its next node
//! before it yields, so that the misses overlap. The step is that of [`Trees`], without branches.
//!
//! The invariant is that the positions of one tree are inserted in order, and one at a time. They
//! are linked into a list beforehand, and a walk that ends goes on with the next in its list.

use super::batch::BATCH;
use super::binary_trees::{Subtree, Trees};
use super::index::{Index, Tables};
use super::journal::Journal;
use crate::bytes::{match_len_wide, word};
use crate::{Finder, FinderOptions, Match, MatchFinder};
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;
use presskit_core::cpu;

/// The shortest match.
const MIN_MATCH: usize = 3;
/// The bytes that choose a tree. With fewer, the trees of text are deep, and of all the shorter
/// matches only the nearest are useful, which small hash tables find.
const TREE_KEY: usize = 6;
/// How many walks take turns.
const WALKS: usize = 12;
/// The most matches that are kept for a position. Once there are so many, a longer match
/// displaces the second shortest.
const MAX_MATCHES: usize = 7;
/// How many positions ahead the root of a tree is prefetched.
const PREFETCH_DISTANCE: usize = 16;

/// The matches at each position of a range, none longer than the finder's nice length.
#[derive(Clone, Debug, Default)]
pub struct MatchTable {
    start: usize,
    /// A row for each position. It has one entry to spare, which every step may write.
    rows: Vec<[Match; MAX_MATCHES + 1]>,
    positions: Vec<Position>,
    /// The first position of each tree's list.
    list_heads: Vec<u16>,
}

#[derive(Clone, Copy, Debug)]
struct Position {
    /// The stamp of the tree's root before this position is inserted.
    root: u32,
    /// The next position of the same tree, or 0.
    next: u16,
    matches: u8,
    /// The length of the longest match that is shorter than the key.
    best: u8,
}

/// One position's way down its tree.
#[derive(Clone, Copy, Default)]
struct Walk {
    /// The position, counted from the start of the range.
    index: usize,
    node: u32,
    steps_left: usize,
    best: usize,
    matches: usize,
    before: Subtree,
    after: Subtree,
}

impl MatchTable {
    /// `options`, changed to those that the finder of a match table must have.
    pub fn finder_options(options: FinderOptions) -> FinderOptions {
        FinderOptions { key: TREE_KEY, ..options.finder(Finder::Trees).min_match(MIN_MATCH) }
    }

    /// A bound on the bytes of memory for ranges of `len` positions.
    pub fn memory(len: usize) -> u64 {
        2 * (len * (size_of::<[Match; MAX_MATCHES + 1]>() + size_of::<Position>() + 2)) as u64
    }

    /// The matches at `at`, in order of rising length and distance.
    #[inline(always)]
    pub fn at(&self, at: usize) -> &[Match] {
        &self.rows[at - self.start][..self.positions[at - self.start].matches.into()]
    }

    /// Finds the matches in `range`, which has at most 65536 positions and is at most a quarter of
    /// the window. The finder must have the [`finder_options`](Self::finder_options).
    ///
    /// Of the positions that were passed over since the last call, only the nearest are inserted.
    #[inline]
    pub fn fill(&mut self, finder: &mut MatchFinder, data: &[u8], range: Range<usize>) {
        self.start = range.start;
        if self.rows.len() < range.len() {
            self.rows.resize(range.len(), Default::default());
        }
        cpu::dispatch(
            #[inline(always)]
            || {
                let mut index = finder.index::<Trees>();
                let nearest = range.start.saturating_sub(index.options.nice_len.max(8));
                index.progress.searched = index.progress.searched.max(nearest);
                index.search_up_to(data, range.start);
                index.progress.searched = range.end;
                self.link_positions(&mut index, data, range.clone());
                match index.tables.journal.is_on() {
                    true => self.walk::<true>(&mut index, data),
                    false => self.walk::<false>(&mut index, data),
                }
            },
        );
    }

    /// Makes each position the root of its tree in the hash table, builds the lists, and notes the
    /// matches that are shorter than the key.
    #[inline(always)]
    fn link_positions(&mut self, index: &mut Index<'_, Trees>, data: &[u8], range: Range<usize>) {
        self.positions.clear();
        self.list_heads.clear();
        for (nth, at) in range.enumerate() {
            if at >= index.progress.inserted {
                index.insert_batches(data, at, data.len());
            }
            let (stamp, bytes) = (index.stamp(at), word(data, at));
            let Tables { heads, hasher, journal, window, .. } = &mut index.tables;
            cpu::prefetch(heads, hasher.slot(word(data, at + PREFETCH_DISTANCE)));
            let root = heads[hasher.slot(bytes)];
            journal.set(heads, hasher.slot(bytes), stamp);
            match nth.checked_sub(stamp.wrapping_sub(root) as usize) {
                Some(previous) if previous < nth => self.positions[previous].next = nth as u16,
                _ => self.list_heads.push(nth as u16),
            }

            let (mut matches, mut best) = (0, MIN_MATCH - 1);
            let limit = (TREE_KEY - 1).min(data.len() - at);
            for distances in index.short_distances.iter().rev() {
                let distance = distances[stamp as usize % BATCH];
                let is_near = (distance.wrapping_sub(1) as usize) < at.min(*window);
                let earlier = at - select_unpredictable(is_near, distance as usize, 0);
                let len = ((word(data, earlier) ^ bytes).trailing_zeros() as usize / 8).min(limit);
                self.rows[nth][usize::from(matches)] = Match { distance, len: len as u32 };
                matches += u8::from(is_near & (len > best));
                best = select_unpredictable(is_near, best.max(len), best);
            }
            self.positions.push(Position { root, next: 0, matches, best: best as u8 });
        }
    }

    #[inline(always)]
    fn walk<const LOGS: bool>(&mut self, index: &mut Index<'_, Trees>, data: &[u8]) {
        let ring = index.tables.links.len() / 2;
        // Once the ring wraps, the range's positions take over the links of the oldest nodes.
        let spared = if data.len() > ring { self.positions.len() } else { 0 };
        let mut forest = Forest::<LOGS> {
            data,
            start: self.start,
            start_stamp: index.stamp(self.start),
            window: index.tables.window.min(ring - spared),
            nice_len: index.options.nice_len,
            depth: index.options.depth,
            links: index.tables.links,
            journal: index.tables.journal,
            rows: &mut self.rows,
            positions: &mut self.positions,
        };
        let mut lists = self.list_heads.iter().map(|&nth| usize::from(nth));
        let (mut walks, mut active) = ([Walk::default(); WALKS], 0);
        for (walk, nth) in walks.iter_mut().zip(&mut lists) {
            *walk = forest.begin(nth);
            active += 1;
        }
        while active > 0 {
            let mut turn = 0;
            while turn < active {
                let walk = &mut walks[turn];
                turn += 1;
                if forest.step(walk) {
                    continue;
                }
                let position = &mut forest.positions[walk.index];
                position.matches = walk.matches as u8;
                let next = Some(position.next.into()).filter(|&next| next > 0);
                if let Some(nth) = next.or_else(|| lists.next()) {
                    *walk = forest.begin(nth);
                } else {
                    active -= 1;
                    walks[turn - 1] = walks[active];
                }
            }
        }
    }
}

/// What all the walks share. With `LOGS`, changes to the links go to the journal.
struct Forest<'a, const LOGS: bool> {
    data: &'a [u8],
    start: usize,
    start_stamp: u32,
    window: usize,
    nice_len: usize,
    depth: usize,
    links: &'a mut [u32],
    journal: &'a mut Journal,
    rows: &'a mut [[Match; MAX_MATCHES + 1]],
    positions: &'a mut [Position],
}

impl<const LOGS: bool> Forest<'_, LOGS> {
    /// The index of the first of a node's two links.
    #[inline(always)]
    fn children(&self, stamp: u32) -> usize {
        (stamp as usize).wrapping_mul(2) & (self.links.len() - 1)
    }

    #[inline(always)]
    fn set_link(&mut self, link: usize, node: u32) {
        if LOGS {
            self.journal.save(self.links, link);
        }
        self.links[link] = node;
    }

    #[inline(always)]
    fn prefetch(&self, node: u32, offset: usize) {
        let before_start = self.start_stamp.wrapping_sub(node).cast_signed() as isize;
        cpu::prefetch(self.data, (self.start + offset).wrapping_sub_signed(before_start));
        cpu::prefetch(self.links, self.children(node));
    }

    #[inline(always)]
    fn begin(&self, index: usize) -> Walk {
        let Position { root, matches, best, .. } = self.positions[index];
        let own = self.children(self.start_stamp.wrapping_add(index as u32));
        self.prefetch(root, 0);
        Walk {
            index,
            node: root,
            steps_left: self.depth,
            best: best.into(),
            matches: matches.into(),
            before: Subtree { link: own, shared: 0 },
            after: Subtree { link: own + 1, shared: 0 },
        }
    }

    /// Visits one node, and returns whether the walk goes on.
    #[inline(always)]
    fn step(&mut self, walk: &mut Walk) -> bool {
        let (at, stamp) =
            (self.start + walk.index, self.start_stamp.wrapping_add(walk.index as u32));
        let distance = stamp.wrapping_sub(walk.node);
        if walk.steps_left == 0 || distance.wrapping_sub(1) as usize >= at.min(self.window) {
            // The subtrees end in a stamp so old that no later position can reach it.
            let none = stamp.wrapping_sub(self.links.len() as u32);
            self.set_link(walk.before.link, none);
            self.set_link(walk.after.link, none);
            return false;
        }
        walk.steps_left -= 1;
        let (earlier, children) = (at - distance as usize, self.children(walk.node));
        let limit = self.nice_len.min(self.data.len() - at);
        let known = walk.before.shared.min(walk.after.shared);
        let len = known + match_len_wide(self.data, earlier + known, at + known, limit - known);

        // No store's address depends on the comparison, because a processor may hold later loads
        // back until it knows that address. So the match is always written and only sometimes kept,
        // and the node is attached to both subtrees. A later step overwrites the wrong link.
        let pair = [self.links[children], self.links[children + 1]];
        let is_longer = len > walk.best;
        self.rows[walk.index][walk.matches.min(MAX_MATCHES)] = Match { distance, len: len as u32 };
        if walk.matches == MAX_MATCHES && is_longer {
            core::hint::cold_path();
            self.rows[walk.index].copy_within(2.., 1);
            walk.matches -= 1;
        }
        walk.matches += usize::from(is_longer);
        walk.best = walk.best.max(len);
        if len == limit {
            // The texts agree up to the nice length, so the new node replaces the old.
            self.set_link(walk.before.link, pair[0]);
            self.set_link(walk.after.link, pair[1]);
            return false;
        }
        let is_before = self.data[earlier + len] < self.data[at + len];
        self.set_link(walk.before.link, walk.node);
        self.set_link(walk.after.link, walk.node);
        walk.before.link = select_unpredictable(is_before, children + 1, walk.before.link);
        walk.before.shared = select_unpredictable(is_before, len, walk.before.shared);
        walk.after.link = select_unpredictable(is_before, walk.after.link, children);
        walk.after.shared = select_unpredictable(is_before, walk.after.shared, len);
        walk.node = select_unpredictable(is_before, pair[1], pair[0]);
        self.prefetch(walk.node, walk.before.shared.min(walk.after.shared));
        true
    }
}
