//! The memory of the context tree: one vector, handed out from the front and freed only as a whole.

use super::node::{self, Context, ContextMut, Entry, MAX_SIZE, View};
use alloc::vec::Vec;
use presskit_core::cpu;

/// The address of a context.
pub(crate) type Node = u32;

/// How much more of the vector is brought into use at a time.
const GROWTH: usize = 16 << 10;

const CACHE_LINE: usize = 64;

#[derive(Default)]
pub(super) struct Arena {
    /// Always reaches [`MAX_SIZE`] past the start of the last node.
    bytes: Vec<u8>,
    used: usize,
}

impl Arena {
    pub(super) fn clear(&mut self) {
        self.used = 0;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.used == 0
    }

    /// Reserves `capacity` bytes of address space, unless `additional` more bytes fit already.
    pub(super) fn reserve(&mut self, additional: usize, capacity: usize) {
        if self.bytes.capacity() < capacity.min(self.used.saturating_add(additional)) {
            let additional = capacity - self.bytes.len();
            cpu::reserve(&mut self.bytes, additional);
        }
    }

    /// Makes sure that nodes of `size` bytes in all can be added, unless that would pass `limit`.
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
        View::new(self.window(node))
    }

    #[inline(always)]
    fn window(&mut self, node: Node) -> &mut [u8; MAX_SIZE] {
        let bytes = &mut self.bytes[node as usize..node as usize + MAX_SIZE];
        bytes.try_into().expect("the length is right")
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, node: Node) {
        cpu::prefetch(&self.bytes, node as usize);
        cpu::prefetch(&self.bytes, node as usize + CACHE_LINE);
    }

    /// Overwrites the successor that is stored at `link`.
    #[inline(always)]
    pub(super) fn set_link(&mut self, link: usize, node: Node) {
        self.bytes[link..link + 4].copy_from_slice(&node.to_ne_bytes());
    }

    /// The place that `node` has now.
    #[inline(always)]
    pub(super) fn current(&self, mut node: Node) -> Node {
        while self.context(node).has_moved() {
            node = self.context(node).suffix();
        }
        node
    }

    #[inline(always)]
    fn allocate(&mut self, room: usize) -> Node {
        let node = self.used as Node;
        self.used += node::size(room);
        node
    }

    /// Adds a context with one symbol.
    #[inline(always)]
    pub(super) fn create(&mut self, suffix: Node, entry: Entry) -> Node {
        let node = self.allocate(1);
        ContextMut::create(self.window(node), suffix, entry);
        node
    }

    /// Adds a context with every byte at count 1, each at the index that equals it.
    pub(super) fn create_uniform(&mut self, successor: Node) {
        let node = self.allocate(256);
        ContextMut::create_uniform(self.window(node), successor);
    }

    /// Adds a symbol to a context, and returns the context's address and the symbol's index.
    #[inline(always)]
    pub(super) fn append(&mut self, mut node: Node, entry: Entry) -> (Node, u8) {
        let len = self.context(node).len();
        if len == node::room((len - 1) as u8) {
            node = self.enlarge(node, len);
        }
        self.context_mut(node).put(len as u8, entry);
        (node, len as u8)
    }

    /// Moves a full node to a larger place.
    fn enlarge(&mut self, old: Node, len: usize) -> Node {
        let room = node::room(len as u8);
        let new = self.allocate(room);
        let (before, after) = self.bytes.split_at_mut(new as usize);
        node::spread(&before[old as usize..], len, after, room);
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
        self.used = source.used;
        self.bytes.clear();
        if !source.is_empty() {
            let end = source.used + MAX_SIZE;
            cpu::reserve(&mut self.bytes, end);
            self.bytes.extend_from_slice(&source.bytes[..end]);
        }
    }
}
