//! The arena in which the context tree's nodes live.
//!
//! It is one vector of bytes with a bump allocator: each new node goes after the last, and memory
//! is freed only all at once. A node's address is its offset in the vector, so links take 32 bits
//! on any machine and the whole tree can be copied as plain bytes.

use super::node::{self, Context, ContextMut, Entry, MAX_SIZE, View};
use alloc::vec::Vec;
use presskit_core::cpu;

/// The address of a node, which is its offset in the arena.
pub(crate) type Node = u32;

/// The vector's length grows by this many bytes at a time, so that memory is zeroed only shortly
/// before it is used.
const GROWTH: usize = 16 << 10;

const CACHE_LINE: usize = 64;

/// A node of this capacity or more does not fit in the two cache lines that are usually prefetched.
const LARGE: usize = 31;
/// This many large nodes take megabytes, so that most visits to one miss the cache.
const MANY: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Arena {
    /// Its length is at least [`MAX_SIZE`] more than the address of the last node, because every
    /// node is accessed through that many bytes.
    bytes: Vec<u8>,
    /// The number of bytes that have been allocated to nodes.
    used: usize,
    /// How many nodes have reached [`LARGE`] capacity.
    large_nodes: usize,
    /// The capacity of the large node that moved last, as a guess at that of the others.
    large_capacity: usize,
}

impl Arena {
    pub(super) fn clear(&mut self) {
        (self.used, self.large_nodes) = (0, 0);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.used == 0
    }

    /// Reserves `capacity` bytes of address space in all, unless `additional` more bytes fit
    /// already.
    pub(super) fn reserve(&mut self, additional: usize, capacity: usize) {
        if self.bytes.capacity() < capacity.min(self.used.saturating_add(additional)) {
            let additional = capacity - self.bytes.len();
            cpu::reserve(&mut self.bytes, additional);
        }
    }

    /// Makes sure that `size` more bytes can be allocated. Returns false if the arena would then be
    /// larger than `limit`.
    #[inline(always)]
    pub(super) fn make_room(&mut self, size: usize, limit: usize) -> bool {
        let end = self.used + size + MAX_SIZE;
        end <= self.bytes.len() || self.grow(end, limit)
    }

    #[cold]
    fn grow(&mut self, end: usize, limit: usize) -> bool {
        if end <= limit {
            self.bytes.resize((end + GROWTH).min(self.bytes.capacity()).min(limit).max(end), 0);
        }
        end <= limit
    }

    #[inline(always)]
    pub(super) fn context(&self, node: Node) -> Context<'_> {
        let bytes = &self.bytes[node as usize..node as usize + MAX_SIZE];
        View::new(bytes.try_into().expect("the length is right"))
    }

    #[inline(always)]
    pub(super) fn context_mut(&mut self, node: Node) -> ContextMut<'_> {
        View::new(self.node_bytes(node))
    }

    #[inline(always)]
    fn node_bytes(&mut self, node: Node) -> &mut [u8; MAX_SIZE] {
        let bytes = &mut self.bytes[node as usize..node as usize + MAX_SIZE];
        bytes.try_into().expect("the length is right")
    }

    /// Starts loading the first two cache lines of `node`.
    #[inline(always)]
    pub(super) fn prefetch(&self, node: Node) {
        cpu::prefetch(&self.bytes, node as usize);
        cpu::prefetch(&self.bytes, node as usize + CACHE_LINE);
    }

    /// Whether there are so many large nodes that they do not stay in the cache.
    #[inline(always)]
    pub(super) fn has_many_large_nodes(&self) -> bool {
        self.large_nodes >= MANY
    }

    /// Starts loading all that coding reads of `node`, supposing that it is large.
    #[inline(always)]
    pub(super) fn prefetch_large(&self, node: Node) {
        for line in 0..=node::coding_size(self.large_capacity).div_ceil(CACHE_LINE) {
            cpu::prefetch(&self.bytes, node as usize + line * CACHE_LINE);
        }
    }

    /// Makes the successor link at the address `link` point to `node`.
    #[inline(always)]
    pub(super) fn set_link(&mut self, link: usize, node: Node) {
        self.bytes[link..link + 4].copy_from_slice(&node.to_ne_bytes());
    }

    /// Follows forwarding addresses from `node` to where that context is stored at present.
    #[inline(always)]
    pub(super) fn current(&self, mut node: Node) -> Node {
        while self.context(node).has_moved() {
            node = self.context(node).suffix();
        }
        node
    }

    #[inline(always)]
    fn allocate(&mut self, capacity: usize) -> Node {
        let node = self.used as Node;
        self.used += node::size(capacity);
        node
    }

    /// Adds a context with one symbol.
    #[inline(always)]
    pub(super) fn create(&mut self, suffix: Node, entry: Entry) -> Node {
        let node = self.allocate(1);
        ContextMut::create(self.node_bytes(node), suffix, entry);
        node
    }

    /// Adds the order −1 context, in which every byte up to `last` has count 1 and an index equal
    /// to its value.
    pub(super) fn create_uniform(&mut self, last: u8, successor: Node) {
        let node = self.allocate(256);
        ContextMut::create_uniform(self.node_bytes(node), last, successor);
    }

    /// Adds a symbol to a context, which moves if it is full. Returns the context's address and the
    /// symbol's index.
    #[inline(always)]
    pub(super) fn append(&mut self, mut node: Node, entry: Entry) -> (Node, u8) {
        let len = self.context(node).len();
        if len == node::capacity((len - 1) as u8) {
            node = self.enlarge(node, len);
        }
        self.context_mut(node).put(len as u8, entry);
        (node, len as u8)
    }

    /// Moves a full node of `len` symbols to a space of the next capacity, and returns its address
    /// there.
    fn enlarge(&mut self, old: Node, len: usize) -> Node {
        let capacity = node::capacity(len as u8);
        self.large_nodes += usize::from(capacity == LARGE);
        self.large_capacity = if capacity >= LARGE { capacity } else { self.large_capacity };
        let new = self.allocate(capacity);
        let (before, after) = self.bytes.split_at_mut(new as usize);
        node::copy_enlarged(&before[old as usize..], len, after, capacity);
        self.context_mut(old).forward_to(new);
        new
    }
}

impl Clone for Arena {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        (self.used, self.large_nodes) = (source.used, source.large_nodes);
        self.large_capacity = source.large_capacity;
        self.bytes.clear();
        if !source.is_empty() {
            let end = source.used + MAX_SIZE;
            cpu::reserve(&mut self.bytes, end);
            self.bytes.extend_from_slice(&source.bytes[..end]);
        }
    }
}
