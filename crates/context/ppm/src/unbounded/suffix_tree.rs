//! The longest context that has occurred before, whatever its length, in linear time and space.
//!
//! This is Ukkonen's suffix tree, whose *active point* is just that context. It is deterministic exactly
//! when the active point lies inside an edge, and if it is not, no shorter context is.
//!
//! The bounded orders cover short contexts, so the tree's top is cut off. Its root is a hash table of the
//! strings of `min_len` bytes.

use crate::side::clone_by_field;
use alloc::vec::Vec;
use presskit_core::cpu;

/// The end of a list of edges, and as a node the root.
const NONE: u32 = u32::MAX;
/// A child with this bit is a leaf, and its other bits give the start of its suffix.
const LEAF: u32 = 1 << 31;

const MIN_BUCKETS: usize = 256;
/// Each suffix adds at most a leaf's edge, a node, that node's other edge, and two buckets.
const BYTES_PER_SUFFIX: usize = 2 * size_of::<Edge>() + size_of::<Branch>() + 2 * size_of::<u32>();

#[derive(Clone, Copy, Debug)]
struct Edge {
    /// The first byte, or at the root the hash of the first `min_len`.
    key: u32,
    child: u32,
    next: u32,
}

/// A string that has been followed by different bytes.
#[derive(Clone, Copy, Debug)]
struct Branch {
    start: u32,
    len: u32,
    /// The same string without its first byte, or the root.
    link: u32,
    first_edge: u32,
}

/// A string of `len` bytes, which ends on `edge` below the node `parent`.
#[derive(Clone, Copy, Debug)]
struct Point {
    parent: u32,
    edge: u32,
    len: usize,
}

/// The longest deterministic context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Prediction {
    pub(super) byte: u8,
    pub(super) len: usize,
    /// Whether all that has followed the context was alike, and not just the next byte.
    pub(super) unbranched: bool,
}

#[derive(Debug)]
pub(super) struct SuffixTree {
    buckets: Vec<u32>,
    edges: Vec<Edge>,
    branches: Vec<Branch>,
    active: Option<Point>,
    min_len: usize,
    max_suffixes: usize,
}

clone_by_field!(SuffixTree { buckets, edges, branches, active, min_len, max_suffixes });

impl SuffixTree {
    pub(super) fn new(min_len: usize, memory: usize) -> Self {
        Self {
            buckets: Vec::new(),
            edges: Vec::new(),
            branches: Vec::new(),
            active: None,
            min_len,
            max_suffixes: memory / BYTES_PER_SUFFIX,
        }
    }

    pub(super) fn clear(&mut self) {
        self.buckets.clear();
        self.edges.clear();
        self.branches.clear();
        self.active = None;
    }

    fn suffix_bound(&self, len: usize) -> usize {
        len.clamp(MIN_BUCKETS, self.max_suffixes).next_power_of_two().min(self.max_suffixes)
    }

    pub(super) fn heap_bound(&self, len: usize) -> usize {
        self.suffix_bound(len) * BYTES_PER_SUFFIX
    }

    /// Reserves address space for a text of `len` bytes in all.
    pub(super) fn prepare(&mut self, len: usize) {
        fn reserve<T>(vec: &mut Vec<T>, capacity: usize) {
            cpu::reserve(vec, capacity.saturating_sub(vec.len()));
        }
        let suffixes = self.suffix_bound(len);
        reserve(&mut self.buckets, 2 * suffixes);
        reserve(&mut self.edges, 2 * suffixes);
        reserve(&mut self.branches, suffixes);
    }

    /// What the longest context predicts, if it has `min_len` bytes or more and is deterministic.
    #[inline]
    pub(super) fn predict(&self, text: &[u8]) -> Option<Prediction> {
        let Point { edge, len, .. } = self.active?;
        let (start, end) = self.string_below(edge);
        (len < end).then(|| Prediction {
            byte: text[start + len],
            len,
            unbranched: end == usize::MAX,
        })
    }

    /// Adds the last byte of `text`, which is one byte longer than before, or empty.
    pub(super) fn follow(&mut self, text: &[u8]) {
        if text.len() < self.min_len {
            return self.clear();
        }
        let mut unlinked = NONE;
        while let Some(point) = self.active {
            if self.step_forward(text, point, &mut unlinked) {
                return;
            }
        }
        let start = text.len() - self.min_len;
        let key = hash(&text[start..]);
        match self.find_at_root(text, start, key) {
            NONE => self.add_at_root(start, key),
            edge => self.active = Some(Point { parent: NONE, edge, len: self.min_len }),
        }
    }

    /// Extends the active `point` by the last byte if the tree has that string. If not, adds it, and
    /// shortens the active point. `unlinked` is the branch made last, while it waits for its link.
    fn step_forward(&mut self, text: &[u8], point: Point, unlinked: &mut u32) -> bool {
        let (last, (start, end)) = (text.len() - 1, self.string_below(point.edge));
        let inside = point.len < end;
        if inside && text[start + point.len] == text[last] {
            self.active = Some(Point { len: point.len + 1, ..point });
            return true;
        }
        if self.is_full() {
            self.clear();
            return false;
        }
        if inside {
            self.split(point.edge, start, point.len, text[start + point.len]);
        }
        let branch = self.edges[point.edge as usize].child;
        if let Some(waiting) = self.branches.get_mut(*unlinked as usize) {
            waiting.link = branch;
        }
        *unlinked = if inside { branch } else { NONE };

        let edge = self.find(branch, text[last]);
        if edge != NONE {
            self.active = Some(Point { parent: branch, edge, len: point.len + 1 });
            return true;
        }
        let next = self.branches[branch as usize].first_edge;
        self.branches[branch as usize].first_edge =
            self.add_edge(text[last].into(), LEAF | (last - point.len) as u32, next);
        self.active = (point.len > self.min_len).then(|| self.shorten(&text[..last], point));
        false
    }

    /// The point of the suffix of `text` that is one byte shorter than the one at `point`.
    fn shorten(&self, text: &[u8], point: Point) -> Point {
        let len = point.len - 1;
        let start = text.len() - len;
        let mut parent =
            self.branches.get(point.parent as usize).map_or(NONE, |branch| branch.link);
        loop {
            let edge = match self.branches.get(parent as usize) {
                Some(branch) => self.find(parent, text[start + branch.len as usize]),
                None => self.find_at_root(text, start, hash(&text[start..][..self.min_len])),
            };
            if self.string_below(edge).1 >= len {
                return Point { parent, edge, len };
            }
            parent = self.edges[edge as usize].child;
        }
    }

    /// The start and length of the string at the end of `edge`. A leaf's has no end.
    #[inline]
    fn string_below(&self, edge: u32) -> (usize, usize) {
        let child = self.edges[edge as usize].child;
        match self.branches.get(child as usize) {
            Some(branch) => (branch.start as usize, branch.len as usize),
            None => ((child - LEAF) as usize, usize::MAX),
        }
    }

    #[inline]
    fn search(&self, mut edge: u32, key: u32, accept: impl Fn(u32) -> bool) -> u32 {
        while let Some(found) = self.edges.get(edge as usize)
            && !(found.key == key && accept(edge))
        {
            edge = found.next;
        }
        edge
    }

    fn find(&self, branch: u32, byte: u8) -> u32 {
        self.search(self.branches[branch as usize].first_edge, byte.into(), |_| true)
    }

    fn find_at_root(&self, text: &[u8], start: usize, key: u32) -> u32 {
        let first = self.buckets.get(self.bucket(key)).copied().unwrap_or(NONE);
        let head = |start: usize| &text[start..][..self.min_len];
        self.search(first, key, |edge| head(self.string_below(edge).0) == head(start))
    }

    fn bucket(&self, key: u32) -> usize {
        key as usize & self.buckets.len().wrapping_sub(1)
    }

    fn suffixes(&self) -> usize {
        self.edges.len() - self.branches.len()
    }

    fn is_full(&self) -> bool {
        self.suffixes() == self.max_suffixes
    }

    fn add_edge(&mut self, key: u32, child: u32, next: u32) -> u32 {
        self.edges.push(Edge { key, child, next });
        self.edges.len() as u32 - 1
    }

    /// Puts a branch on `edge`, after the `len` bytes at `start`, which go on with `byte`.
    fn split(&mut self, edge: u32, start: usize, len: usize, byte: u8) {
        let first_edge = self.add_edge(byte.into(), self.edges[edge as usize].child, NONE);
        self.edges[edge as usize].child = self.branches.len() as u32;
        self.branches.push(Branch { start: start as u32, len: len as u32, link: NONE, first_edge });
    }

    fn add_at_root(&mut self, start: usize, key: u32) {
        if self.is_full() {
            self.clear();
        }
        if self.suffixes() >= self.buckets.len() {
            self.double_buckets();
        }
        let bucket = self.bucket(key);
        self.buckets[bucket] = self.add_edge(key, LEAF | start as u32, self.buckets[bucket]);
    }

    #[cold]
    fn double_buckets(&mut self) {
        let old = self.buckets.len();
        self.buckets.resize((2 * old).max(MIN_BUCKETS), NONE);
        for bucket in 0..old {
            let mut edge = core::mem::replace(&mut self.buckets[bucket], NONE);
            while let Some(&Edge { key, next, .. }) = self.edges.get(edge as usize) {
                let bucket = self.bucket(key);
                self.edges[edge as usize].next =
                    core::mem::replace(&mut self.buckets[bucket], edge);
                edge = next;
            }
        }
    }
}

fn hash(string: &[u8]) -> u32 {
    let mixed = string.iter().fold(0u64, |hash, &byte| hash.rotate_left(11) ^ u64::from(byte));
    ((mixed ^ mixed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use presskit_core::conformance;
    use proptest::prelude::*;

    /// Compares the end of `text` with every earlier place.
    fn plain_prediction(text: &[u8], min_len: usize) -> Option<(u8, usize)> {
        let common = |end: usize| {
            text[..end].iter().rev().zip(text.iter().rev()).take_while(|(a, b)| a == b).count()
        };
        let len = (0..text.len()).map(common).max().filter(|&len| len >= min_len)?;
        let mut followers = (0..text.len()).filter(|&end| common(end) == len).map(|end| text[end]);
        let byte = followers.next()?;
        followers.all(|other| other == byte).then_some((byte, len))
    }

    proptest! {
        #![proptest_config(conformance::config(100))]

        #[test]
        fn predicts_as_a_search_of_the_whole_text_does(text in conformance::bytes(400), min_len in 1..7usize) {
            let mut tree = SuffixTree::new(min_len, 1 << 20);
            for past in (1..=text.len()).map(|len| &text[..len]) {
                tree.follow(past);
                let found = tree.predict(past).map(|prediction| (prediction.byte, prediction.len));
                prop_assert_eq!(found, plain_prediction(past, min_len));
            }
        }
    }
}
