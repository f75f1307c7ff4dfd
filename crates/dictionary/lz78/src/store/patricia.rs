//! The encoder's store for LZMW: a PATRICIA trie (Morrison, 1968), also called a radix tree.
//!
//! LZMW adds whole phrases joined together, so a prefix of a phrase need not be a phrase itself, and phrases
//! can double in length at each step. A trie with a node for every byte would grow without bound. Here chains
//! of single children are compressed: a node stands only where a phrase ends or where two phrases diverge, and
//! an edge is labelled with a piece of the text. So there are at most two nodes for each phrase.
//!
//! A search goes down as far as the text agrees, and falls back on the last node that was a phrase.

use super::traits::{Search, Store, root};
use crate::chained_trie::ChainedTrie;
use crate::phrase::{Phrase, SINGLE_BYTES};
use alloc::vec::Vec;
use presskit_core::common_prefix;

#[derive(Clone, Default)]
pub(crate) struct Patricia {
    /// Leads from a node, by the first byte of a label, to the node below.
    edges: ChainedTrie,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    /// A place in the text where the `len` bytes from the root to here occur.
    start: u32,
    len: u32,
    /// `None` if phrases only diverge here, and none ends.
    code: Option<u16>,
}

impl Patricia {
    fn push(&mut self, parent: u32, byte: u8, start: usize, len: usize) -> u32 {
        let node = self.nodes.len() as u32;
        self.nodes.push(Node { start: start as u32, len: len as u32, code: None });
        self.edges.link(node, parent, byte);
        node
    }

    /// Follows `string`, of which `node` covers `len` bytes, down one edge. Gives the node below, and
    /// how much of `string` then agrees, which may stop short of that node.
    #[inline(always)]
    fn descend(&self, text: &[u8], string: &[u8], node: u32, len: usize) -> Option<(u32, usize)> {
        let child = self.edges.child(node, *string.get(len)?)?;
        let below = self.nodes[child as usize];
        let label = &text[below.start as usize..][len + 1..below.len as usize];
        Some((child, len + 1 + common_prefix(label, &string[len + 1..])))
    }

    /// Puts a node on the edge from `parent` to `child`, `len` bytes from the root.
    fn split(&mut self, text: &[u8], parent: u32, child: u32, len: usize) -> u32 {
        let start = self.nodes[child as usize].start as usize;
        let first = text[start + self.nodes[parent as usize].len as usize];
        self.edges.unlink(child);
        let middle = self.push(parent, first, start, len);
        self.edges.link(child, middle, text[start + len]);
        middle
    }
}

impl Store for Patricia {
    fn memory(codes: usize) -> usize {
        ChainedTrie::memory(2 * codes) + (2 * codes).next_power_of_two() * size_of::<Node>()
    }

    fn reset(&mut self, _: usize) {
        self.clear();
    }

    fn clear(&mut self) {
        self.edges.clear();
        self.nodes.clear();
        self.nodes.extend((0..SINGLE_BYTES as u16).map(|n| Node {
            start: 0,
            len: 1,
            code: Some(n),
        }));
    }

    fn add(&mut self, text: &[u8], base: Phrase, extra: usize, code: usize) -> u32 {
        let string = &text[base.start..base.end() + extra];
        let (mut node, mut len) = (base.node, base.len);
        while len < string.len() {
            (node, len) = match self.descend(text, string, node, len) {
                Some((child, agreed)) if agreed == self.nodes[child as usize].len as usize => {
                    (child, agreed)
                }
                Some((child, agreed)) => (self.split(text, node, child, agreed), agreed),
                None => (self.push(node, string[len], base.start, string.len()), string.len()),
            };
        }
        self.nodes[node as usize].code.get_or_insert(code as u16);
        node
    }
}

impl Search for Patricia {
    #[inline]
    fn longest(&self, text: &[u8], start: usize, root_len: usize) -> Phrase {
        let (mut node, mut len) = (u32::from(root(text, start, root_len)), root_len);
        let mut best = Phrase { start, len, code: node as usize, node };
        while let Some((child, agreed)) = self.descend(text, &text[start..], node, len) {
            let below = self.nodes[child as usize];
            if agreed < below.len as usize {
                break;
            }
            (node, len) = (child, agreed);
            if let Some(code) = below.code {
                best = Phrase { start, len, code: code.into(), node };
            }
        }
        best
    }
}
