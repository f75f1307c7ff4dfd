//! Searching LZFG's trie, which only the encoder does. A chained hash table maps a node and a byte
//! to the child whose arc starts with that byte.

use super::trie::{Arcs, Trie};
use alloc::vec::Vec;
use presskit_core::cpu;
use presskit_matcher::parts::{Hasher, match_len};

/// Ends a list. Node 0 is a root, so it is nobody's child.
const NONE: u32 = 0;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// The parent's id times 256, plus the first byte of the arc.
    key: u32,
    next: u32,
}

/// The children of all nodes, in lists that share a hash.
#[derive(Clone, Debug, Default)]
pub(super) struct Children {
    hasher: Hasher,
    heads: Vec<u32>,
    /// One for each node.
    entries: Vec<Entry>,
}

impl Children {
    fn slots(phrases: usize) -> usize {
        2 * Trie::capacity(phrases).next_power_of_two()
    }

    pub(super) fn memory(phrases: usize) -> u64 {
        (Self::slots(phrases) * size_of::<u32>() + Trie::capacity(phrases) * size_of::<Entry>())
            as u64
    }

    /// Empties the table, for a search of `input`.
    pub(super) fn start<'a>(&'a mut self, input: &'a [u8], phrases: usize) -> Search<'a> {
        let (slots, nodes) = (Self::slots(phrases), Trie::capacity(phrases));
        self.hasher = Hasher::new(4, slots.ilog2());
        self.heads.clear();
        cpu::reserve(&mut self.heads, slots);
        self.heads.resize(slots, NONE);
        self.entries.clear();
        cpu::reserve(&mut self.entries, nodes);
        self.entries.resize(nodes, Entry::default());
        Search { input, children: self }
    }

    #[inline(always)]
    fn slot(&self, key: u32) -> usize {
        self.hasher.slot(key.into())
    }
}

pub(super) struct Search<'a> {
    input: &'a [u8],
    children: &'a mut Children,
}

impl Search<'_> {
    /// Follows the text at `at` as far as the trie goes. Returns the node at or below that point, and the
    /// length of the match.
    #[inline]
    pub(super) fn longest(&self, trie: &Trie, at: usize) -> (u32, u32) {
        let (mut id, mut len) = (u32::from(self.input[at]), 1);
        while let Some(child) = self.input.get(at + len).and_then(|&byte| self.child(id, byte)) {
            let node = trie.node(child);
            (id, len) = (child, len + 1);
            let limit = (node.depth as usize).min(self.input.len() - at) - len;
            if limit > 0 {
                len += match_len(self.input, node.start as usize + len, at + len, limit);
            }
            if len < node.depth as usize {
                break;
            }
        }
        (id, len as u32)
    }

    #[inline(always)]
    fn child(&self, parent: u32, byte: u8) -> Option<u32> {
        let key = parent << 8 | u32::from(byte);
        let mut id = self.children.heads[self.children.slot(key)];
        while id != NONE {
            let entry = self.children.entries[id as usize];
            if entry.key == key {
                return Some(id);
            }
            id = entry.next;
        }
        None
    }
}

impl Arcs for Search<'_> {
    #[inline(always)]
    fn link(&mut self, trie: &Trie, child: u32) {
        let node = trie.node(child);
        let byte = self.input[(node.start + trie.parent_depth(child)) as usize];
        let key = node.parent << 8 | u32::from(byte);
        let slot = self.children.slot(key);
        let next = core::mem::replace(&mut self.children.heads[slot], child);
        self.children.entries[child as usize] = Entry { key, next };
    }

    #[inline(always)]
    fn unlink(&mut self, _: &Trie, child: u32) {
        let Entry { key, next } = self.children.entries[child as usize];
        let slot = self.children.slot(key);
        let mut link = &mut self.children.heads[slot];
        while *link != child {
            let id = *link as usize;
            link = &mut self.children.entries[id].next;
        }
        *link = next;
    }
}
