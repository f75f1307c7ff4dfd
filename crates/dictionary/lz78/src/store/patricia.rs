//! The encoder's store for a dictionary that lacks some prefixes of its phrases.
//!
//! A node stands only where a phrase ends or two phrases part, and an edge's label is a piece of the text.
//! So there are at most two nodes to a phrase, however long phrases get.

use super::{Index, Store, root};
use crate::method::{Phrase, SINGLES};
use crate::trie::Trie;
use alloc::vec::Vec;

#[derive(Clone, Default)]
pub(crate) struct Patricia {
    /// Leads from a node, by the first byte of a label, to the node below.
    edges: Trie,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    /// A place in the text where the `len` bytes from the root to here occur.
    start: u32,
    len: u32,
    /// `None` where phrases only part.
    number: Option<u16>,
}

impl Patricia {
    fn push(&mut self, parent: u32, byte: u8, start: usize, len: usize) -> u32 {
        let node = self.nodes.len() as u32;
        self.nodes.push(Node { start: start as u32, len: len as u32, number: None });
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
    fn memory(numbers: usize) -> usize {
        Trie::memory(2 * numbers) + (2 * numbers).next_power_of_two() * size_of::<Node>()
    }

    fn reset(&mut self, _: usize) {
        self.clear();
    }

    fn clear(&mut self) {
        self.edges.clear();
        self.nodes.clear();
        self.nodes.extend((0..SINGLES as u16).map(|n| Node { start: 0, len: 1, number: Some(n) }));
    }

    fn add(&mut self, text: &[u8], base: Phrase, extra: usize, number: usize) -> u32 {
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
        self.nodes[node as usize].number.get_or_insert(number as u16);
        node
    }
}

impl Index for Patricia {
    #[inline]
    fn longest(&self, text: &[u8], start: usize, root_len: usize) -> Phrase {
        let (mut node, mut len) = (u32::from(root(text, start, root_len)), root_len);
        let mut best = Phrase { start, len, number: node as usize, node };
        while let Some((child, agreed)) = self.descend(text, &text[start..], node, len) {
            let below = self.nodes[child as usize];
            if agreed < below.len as usize {
                break;
            }
            (node, len) = (child, agreed);
            if let Some(number) = below.number {
                best = Phrase { start, len, number: number.into(), node };
            }
        }
        best
    }
}

#[inline(always)]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
    let whole = 16 * blocks.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
