//! The encoder's stores for dictionaries that hold every prefix of every phrase, and so grow by a byte.

use super::{Index, Store, root};
use crate::{method::Phrase, table::Table, trie::Trie};

impl Store for Table {
    fn memory(numbers: usize) -> usize {
        Table::memory(numbers)
    }

    fn reset(&mut self, numbers: usize) {
        Table::reset(self, numbers);
    }

    fn clear(&mut self) {
        Table::clear(self);
    }

    #[inline(always)]
    fn add(&mut self, text: &[u8], base: Phrase, extra: usize, number: usize) -> u32 {
        debug_assert_eq!(extra, 1);
        self.child(base.node, text[base.end()]).unwrap_or_else(|at| self.fill(at, number as u16))
    }
}

impl Index for Table {
    #[inline(always)]
    fn longest(&self, text: &[u8], start: usize, root_len: usize) -> Phrase {
        let (mut node, mut end) = (self.root(root(text, start, root_len)), start + root_len);
        while let Some(child) = text.get(end).and_then(|&byte| self.child(node, byte).ok()) {
            (node, end) = (child, end + 1);
        }
        Phrase { start, len: end - start, number: self.number(node).into(), node }
    }
}

/// Here a phrase's node is its number.
impl Store for Trie {
    fn memory(numbers: usize) -> usize {
        Trie::memory(numbers)
    }

    fn reset(&mut self, _: usize) {
        Trie::clear(self);
    }

    fn clear(&mut self) {
        Trie::clear(self);
    }

    #[inline(always)]
    fn add(&mut self, text: &[u8], base: Phrase, extra: usize, number: usize) -> u32 {
        debug_assert_eq!(extra, 1);
        self.link(number as u32, base.node, text[base.end()]);
        number as u32
    }

    #[inline(always)]
    fn remove(&mut self, number: usize) {
        self.unlink(number as u32);
    }
}

impl Index for Trie {
    #[inline(always)]
    fn longest(&self, text: &[u8], start: usize, root_len: usize) -> Phrase {
        let (mut node, mut end) = (root(text, start, root_len).into(), start + root_len);
        while let Some(child) = text.get(end).and_then(|&byte| self.child(node, byte)) {
            (node, end) = (child, end + 1);
        }
        Phrase { start, len: end - start, number: node as usize, node }
    }
}
