//! A compact trie of contexts, for PPM in a few hundred kilobytes.
//!
//! The root is order 0. Each symbol of a context links to the context that is longer by that
//! symbol, except at the highest order, whose nodes are *leaves* and have no links. There are no
//! suffix links, and the text is not kept, so a symbol takes five bytes, or two in a leaf.
//!
//! | bytes | field of a node |
//! |---|---|
//! | 1 | the index of the last symbol |
//! | capacity | the symbols, in the order first seen |
//! | capacity | the low bytes of the counts |
//! | capacity | their high bytes, if the node is wide |
//! | 3 × capacity | the links, unless the node is a leaf |
//!
//! Few counts ever pass 255, so a node becomes *wide* only when one of its counts does.
//!
//! A symbol with count 0 has not followed its context, and is there only for its link, which leads
//! toward a context that the model was told to start in. Such symbols come first.
//!
//! A node that is full moves to a space of the next capacity. Only one link leads to it, so no
//! forwarding address is needed, and its old space goes on a free list for another node to use.

use crate::notes::Row;
use alloc::{vec, vec::Vec};
use presskit_core::{clone_in_place, cpu};

/// The position in the arena of a link. The link holds the address of a node, or 0 for a context
/// that has seen nothing yet. Contexts are identified by their links because their nodes move.
pub(super) type Link = usize;

/// The link to the order 0 context.
pub(super) const ROOT: Link = 0;

const LINK_SIZE: usize = 3;
/// The top bit of a link, which is set if the node is wide.
const WIDE: usize = 1 << (8 * LINK_SIZE - 1);
/// The most memory that the other bits of a link can address.
const MAX_MEMORY: usize = WIDE;
/// A context's counts are halved before one exceeds this. It keeps the sum of the weights within the
/// coder's range under every escape method.
const MAX_COUNT: u16 = i16::MAX as u16;
/// The capacity of a node in each size class.
const CAPACITIES: [usize; 16] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256];
/// The most bytes that one symbol takes, including its part of the node's spare capacity and of the
/// spaces that the node has outgrown.
const MAX_ENTRY_SIZE: usize = 40;

/// The smallest size class that holds each number of symbols.
static SIZE_CLASSES: [u8; 257] = {
    let (mut classes, mut class, mut len) = ([0; 257], 0, 1);
    while len < classes.len() {
        class += (len > CAPACITIES[class]) as usize;
        classes[len] = class as u8;
        len += 1;
    }
    classes
};

/// The address and the shape of a node, from which the positions of its fields follow.
#[derive(Clone, Copy)]
struct Node {
    address: usize,
    /// The number of symbols.
    len: usize,
    /// Whether its counts have two bytes each.
    is_wide: bool,
}

impl Node {
    #[inline(always)]
    fn class(self) -> usize {
        SIZE_CLASSES[self.len].into()
    }

    #[inline(always)]
    fn symbols(self) -> usize {
        self.address + 1
    }

    #[inline(always)]
    fn low_bytes(self) -> usize {
        self.symbols() + CAPACITIES[self.class()]
    }

    #[inline(always)]
    fn high_bytes(self) -> usize {
        self.low_bytes() + CAPACITIES[self.class()]
    }

    #[inline(always)]
    fn link(self, index: usize) -> Link {
        self.high_bytes() + usize::from(self.is_wide) * CAPACITIES[self.class()] + LINK_SIZE * index
    }

    /// The address just past the node.
    fn end(self, is_leaf: bool) -> usize {
        self.link(if is_leaf { 0 } else { CAPACITIES[self.class()] })
    }
}

/// The contexts and their counts.
#[derive(Debug)]
pub(super) struct Trie {
    arena: Vec<u8>,
    /// The address of the first free space for each kind of node and each size class, or 0. A free
    /// space starts with a link to the next.
    free: [[u32; CAPACITIES.len()]; 4],
    limit: usize,
}

clone_in_place!(Trie { arena, free, limit });

impl Trie {
    pub(super) fn new(memory: usize) -> Self {
        Self { arena: Vec::new(), free: Default::default(), limit: memory.min(MAX_MEMORY) }
    }

    pub(super) fn clear(&mut self) {
        self.arena.truncate(LINK_SIZE);
        self.arena.fill(0);
        self.free = Default::default();
    }

    /// The most memory that so many `entries`, which are pairs of a context and a symbol, can take.
    pub(super) fn heap_bound(&self, entries: usize) -> usize {
        let bytes = entries.saturating_mul(MAX_ENTRY_SIZE).saturating_add(LINK_SIZE);
        bytes.min(self.limit).next_power_of_two().min(self.limit)
    }

    /// Reserves memory for so many `entries` in all.
    pub(super) fn prepare(&mut self, entries: usize) {
        let additional = self.heap_bound(entries).saturating_sub(self.arena.len());
        cpu::reserve(&mut self.arena, additional);
        self.arena.resize(self.arena.len().max(LINK_SIZE), 0);
    }

    /// The symbols that have followed a context, and their counts, which are written to `counts`.
    #[inline(always)]
    pub(super) fn context<'a>(&self, link: Link, counts: &'a mut [u16; 256]) -> (&[u8], &'a [u16]) {
        let node = self.node(link);
        for (index, count) in counts[..node.len].iter_mut().enumerate() {
            *count = self.count(node, index);
        }
        let (mut symbols, mut counts) =
            (&self.arena[node.symbols()..][..node.len], &counts[..node.len]);
        while let [0, rest @ ..] = counts {
            core::hint::cold_path();
            (symbols, counts) = (&symbols[1..], rest);
        }
        (symbols, counts)
    }

    /// The link to the context that is longer by `symbol` than this one, which is no leaf. Nothing is
    /// counted. Returns `None` if the memory is spent.
    pub(super) fn follow(&mut self, link: Link, symbol: u8) -> Option<Link> {
        let node = self.node(link);
        let symbols = &self.arena[node.symbols()..][..node.len];
        if let Some(index) = symbols.iter().position(|&other| other == symbol) {
            return Some(node.link(index));
        }
        self.append(link, symbol, false)?;
        let node = self.node(link);
        self.set_count(node, node.len - 1, 0);
        self.rotate(node, 0, node.len - 1);
        Some(node.link(0))
    }

    /// Rotates the entries of a node that is no leaf, from `first` on, by `places` to the left.
    #[cold]
    fn rotate(&mut self, node: Node, first: usize, places: usize) {
        let high_bytes = node.is_wide.then(|| (node.high_bytes(), 1));
        let fields = [(node.symbols(), 1), (node.low_bytes(), 1), (node.link(0), LINK_SIZE)];
        for (start, size) in fields.into_iter().chain(high_bytes) {
            self.arena[start..][first * size..node.len * size].rotate_left(places * size);
        }
    }

    /// Every context of up to `order` bytes, with its counts.
    pub(super) fn rows(&self, order: usize) -> Vec<Row> {
        let (mut rows, mut open) = (Vec::new(), vec![(vec![], ROOT)]);
        while let Some((bytes, link)) = open.pop() {
            let (node, mut counts) = (self.node(link), Vec::new());
            for (index, &symbol) in self.arena[node.symbols()..][..node.len].iter().enumerate() {
                if bytes.len() < order {
                    open.push(([&bytes[..], &[symbol]].concat(), node.link(index)));
                }
                if let count @ 1.. = self.count(node, index) {
                    counts.push((symbol, count.into()));
                }
            }
            if !counts.is_empty() {
                rows.push((bytes, counts));
            }
        }
        rows
    }

    /// Records that `symbol` has followed a context. A symbol that is already there has its count
    /// raised only if `counts` is true.
    ///
    /// Returns the link to the longer context, which is meaningless for a leaf, or `None` if the
    /// memory is spent.
    #[inline(always)]
    pub(super) fn update(
        &mut self,
        link: Link,
        symbol: u8,
        counts: bool,
        is_leaf: bool,
    ) -> Option<Link> {
        let mut node = self.node(link);
        let symbols = &self.arena[node.symbols()..][..node.len];
        let Some(mut index) = symbols.iter().position(|&other| other == symbol) else {
            return self.append(link, symbol, is_leaf);
        };
        if counts {
            match self.count(node, index) {
                255 if !node.is_wide => {
                    node = self.relocate(link, Node { is_wide: true, ..node }, is_leaf)?
                }
                MAX_COUNT => self.rescale(node),
                0 => {
                    self.rotate(node, index, 1);
                    index = node.len - 1;
                }
                _ => {}
            }
            self.set_count(node, index, self.count(node, index) + 1);
        }
        Some(node.link(index))
    }

    #[inline(always)]
    fn node(&self, link: Link) -> Node {
        let value = self.read(link);
        let address = value % WIDE;
        let len = if address == 0 { 0 } else { usize::from(self.arena[address]) + 1 };
        Node { address, len, is_wide: value >= WIDE }
    }

    #[inline(always)]
    fn count(&self, node: Node, index: usize) -> u16 {
        let high = if node.is_wide { self.arena[node.high_bytes() + index] } else { 0 };
        u16::from_le_bytes([self.arena[node.low_bytes() + index], high])
    }

    #[inline(always)]
    fn set_count(&mut self, node: Node, index: usize, count: u16) {
        let [low, high] = count.to_le_bytes();
        self.arena[node.low_bytes() + index] = low;
        if node.is_wide {
            self.arena[node.high_bytes() + index] = high;
        }
    }

    /// Halves every count. It rounds up, so that no count falls to 0.
    #[cold]
    fn rescale(&mut self, node: Node) {
        for index in 0..node.len {
            self.set_count(node, index, self.count(node, index).div_ceil(2));
        }
    }

    /// Adds a new symbol with count 1, and returns its link.
    fn append(&mut self, link: Link, symbol: u8, is_leaf: bool) -> Option<Link> {
        let old = self.node(link);
        let (mut new, index) = (Node { len: old.len + 1, ..old }, old.len);
        if old.len == 0 || new.class() != old.class() {
            new = self.relocate(link, new, is_leaf)?;
        }
        self.arena[new.address] = index as u8;
        self.arena[new.symbols() + index] = symbol;
        self.set_count(new, index, 1);
        if !is_leaf {
            self.write(new.link(index), 0);
        }
        Some(new.link(index))
    }

    /// Moves a context to a space for a node of this `shape`, and frees the space that it had.
    fn relocate(&mut self, link: Link, shape: Node, is_leaf: bool) -> Option<Node> {
        let (old, new) = (self.node(link), self.allocate(shape, is_leaf)?);
        self.write(link, new.address + usize::from(new.is_wide) * WIDE);
        if old.len > 0 {
            self.arena.copy_within(old.address..old.symbols() + old.len, new.address);
            (0..old.len).for_each(|index| self.set_count(new, index, self.count(old, index)));
            if !is_leaf {
                self.arena.copy_within(old.link(0)..old.link(old.len), new.link(0));
            }
            let next = core::mem::replace(self.free_list(old, is_leaf), old.address as u32);
            self.write(old.address, next as usize);
        }
        Some(new)
    }

    /// Finds a space for a node of this `shape`, unless the memory is spent.
    fn allocate(&mut self, shape: Node, is_leaf: bool) -> Option<Node> {
        let address = *self.free_list(shape, is_leaf) as usize;
        if address != 0 {
            *self.free_list(shape, is_leaf) = self.read(address) as u32;
            return Some(Node { address, ..shape });
        }
        let node = Node { address: self.arena.len(), ..shape };
        (node.end(is_leaf) <= self.limit).then(|| {
            self.arena.resize(node.end(is_leaf), 0);
            node
        })
    }

    fn free_list(&mut self, shape: Node, is_leaf: bool) -> &mut u32 {
        &mut self.free[2 * usize::from(is_leaf) + usize::from(shape.is_wide)][shape.class()]
    }

    #[inline(always)]
    fn read(&self, link: Link) -> usize {
        let bytes = &self.arena[link..][..LINK_SIZE];
        u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]) as usize
    }

    fn write(&mut self, link: Link, address: usize) {
        self.arena[link..][..LINK_SIZE].copy_from_slice(&address.to_le_bytes()[..LINK_SIZE]);
    }
}
