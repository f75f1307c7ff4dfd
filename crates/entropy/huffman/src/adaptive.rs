//! Adaptive Huffman coding by the FGK algorithm of Faller, Gallager and Knuth.
//!
//! The invariant is Gallager's *sibling property*: a tree is a Huffman tree exactly when its nodes
//! can be listed by falling weight with siblings next to each other. The tree is stored as that
//! list. To count a symbol, each node from its leaf up to the root is first swapped with the
//! earliest node of equal weight, so the list stays in order when its weight rises.
//!
//! The output is the codes, highest bit first, padded with zeros. The tree starts as one leaf, the
//! escape, which is often called NYT (not yet transmitted). A new symbol is sent as the escape's
//! code followed by the symbol at fixed width, and both are counted. When the total weight passes a
//! bound, all weights are halved, rounding up, and the tree is rebuilt.

use alloc::vec::Vec;
use presskit_core::bits::{MsbReader, MsbWriter};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, StreamCoder, Symbols, note, with_symbols,
};

/// The weights are halved when their total passes this, plus [`TOTAL_PER_LEAF`] for each leaf. That
/// follows changing statistics, and keeps every code within 32 bits.
const BASE_TOTAL: u32 = 1024;
const TOTAL_PER_LEAF: u32 = 16;

/// Set in a node's content if that is a leaf's number. Otherwise the content is the place of the
/// node's first child.
const LEAF: u32 = 1 << 31;
/// The escape is leaf 0, and symbol `s` is leaf `s + 1`.
const ESCAPE: usize = 0;
const ROOT: usize = 0;

/// The adaptive Huffman coder (FGK). Both sides update the tree after each symbol, so none is sent.
#[doc(alias = "FGK", alias = "dynamic Huffman")]
#[derive(Clone, Debug, Default)]
pub struct AdaptiveHuffman {
    tree: Tree,
}

/// Nodes by place in the list. Siblings are at an odd place (bit 0) and the next one (bit 1).
#[derive(Clone, Debug, Default)]
struct Tree {
    weight: Vec<u32>,
    content: Vec<u32>,
    parent: Vec<u32>,
    /// The place of each leaf. The root's place stands for a symbol that has not been seen.
    place: Vec<u32>,
    /// The weight and number of each leaf, lightest first, while the tree is built again.
    leaves: Vec<(u32, u32)>,
}

impl Tree {
    fn reset(&mut self) {
        let Self { weight, content, parent, place, .. } = self;
        for (list, first) in [(weight, 1), (content, LEAF), (parent, 0), (place, 0)] {
            list.clear();
            list.push(first);
        }
    }

    #[inline]
    fn knows(&self, leaf: usize) -> bool {
        self.place.get(leaf).is_some_and(|&place| place as usize != ROOT)
    }

    /// The code of `leaf` and its length.
    #[inline]
    fn code(&self, leaf: usize) -> (u64, u32) {
        let (mut code, mut len, mut node) = (0, 0, self.place[leaf] as usize);
        while node != ROOT {
            code |= (!node as u64 & 1) << len;
            len += 1;
            node = self.parent[node] as usize;
        }
        (code, len)
    }

    #[inline]
    fn read(&self, bits: &mut MsbReader<'_>) -> usize {
        bits.refill();
        let mut content = self.content[ROOT];
        while content & LEAF == 0 {
            content = self.content[content as usize + bits.take(1) as usize];
        }
        (content ^ LEAF) as usize
    }

    /// Puts a leaf or a pair of children at `node`.
    #[inline]
    fn attach(&mut self, content: u32, node: usize) {
        self.content[node] = content;
        if content & LEAF == 0 {
            self.parent[content as usize..][..2].fill(node as u32);
        } else {
            self.place[(content ^ LEAF) as usize] = node as u32;
        }
    }

    /// Counts the escape, and adds `leaf` with weight 0 as the sibling of the lightest one.
    fn add(&mut self, leaf: usize) {
        self.count(ESCAPE);
        let lightest = self.content.len() - 1;
        self.place.resize(self.place.len().max(leaf + 1), ROOT as u32);
        self.weight.extend([self.weight[lightest], 0]);
        self.content.extend([0; 2]);
        self.parent.extend([0; 2]);
        self.attach(self.content[lightest], lightest + 1);
        self.attach(LEAF | leaf as u32, lightest + 2);
        self.attach(lightest as u32 + 1, lightest);
    }

    /// Adds one to the weight of `leaf` and of each node above it, keeping the sibling property.
    #[inline]
    fn count(&mut self, leaf: usize) {
        let mut node = self.place[leaf] as usize;
        while node != ROOT {
            let weight = self.weight[node];
            if self.weight[node - 1] == weight {
                let first = self.first_with_weight_of(node);
                let (ours, theirs) = (self.content[node], self.content[first]);
                self.attach(ours, first);
                self.attach(theirs, node);
                node = first;
            }
            self.weight[node] = weight + 1;
            node = self.parent[node] as usize;
        }
        self.weight[ROOT] += 1;
        if self.weight[ROOT] > BASE_TOTAL + TOTAL_PER_LEAF * (self.weight.len() as u32 / 2) {
            self.halve();
        }
    }

    /// The earliest node with the weight of `node`. The search is exponential, because a large
    /// alphabet can have thousands of equal weights.
    #[inline]
    fn first_with_weight_of(&self, node: usize) -> usize {
        let (weight, mut reach) = (self.weight[node], 2);
        while reach < node && self.weight[node - reach] == weight {
            reach *= 2;
        }
        let from = node.saturating_sub(reach);
        from + self.weight[from..node - reach / 2].partition_point(|&other| other > weight)
    }

    /// Halves the weights and rebuilds the tree by Huffman's algorithm, filling the list from its
    /// light end.
    #[cold]
    fn halve(&mut self) {
        let nodes = self.weight.iter().zip(&self.content).rev();
        let leaves = nodes.filter(|(_, content)| **content & LEAF != 0);
        self.leaves.clear();
        self.leaves.extend(leaves.map(|(weight, &content)| (weight.div_ceil(2), content)));
        // `pair` is the later place of the lightest siblings that have no parent yet.
        let (mut leaf, mut pair) = (0, self.weight.len() - 1);
        for node in (0..self.weight.len()).rev() {
            let merged =
                if pair > node + 1 { self.weight[pair] + self.weight[pair - 1] } else { u32::MAX };
            let (weight, content) = match self.leaves.get(leaf) {
                Some(&(weight, content)) if weight <= merged => {
                    leaf += 1;
                    (weight, content)
                }
                _ => {
                    pair -= 2;
                    (merged, pair as u32 + 1)
                }
            };
            self.weight[node] = weight;
            self.attach(content, node);
        }
    }
}

fn literal_width(alphabet: usize) -> u32 {
    alphabet.next_power_of_two().ilog2()
}

impl AdaptiveHuffman {
    fn write<O: Observer + ?Sized>(
        &mut self,
        symbols: impl Iterator<Item = usize>,
        alphabet: usize,
        output: &mut Vec<u8>,
        observer: &mut O,
    ) {
        let (tree, mut bits) = (&mut self.tree, MsbWriter::new(output));
        tree.reset();
        for symbol in symbols {
            let is_known = tree.knows(symbol + 1);
            let (code, len) = tree.code(if is_known { symbol + 1 } else { ESCAPE });
            bits.write(code, len);
            observer.spend(len.into());
            let digits = len as usize;
            if is_known {
                note!(observer, "{} is {code:0digits$b}", observer.name_symbol(symbol));
            } else {
                let width = literal_width(alphabet);
                if observer.wants_notes() {
                    let (name, width) = (observer.name_symbol(symbol), width as usize);
                    match len {
                        0 => note!(observer, "{name} is new, and is spelt {symbol:0width$b}"),
                        _ => note!(
                            observer,
                            "{name} is new: the escape is {code:0digits$b}, and it is spelt {symbol:0width$b}"
                        ),
                    }
                }
                bits.write(symbol as u64, width);
                observer.spend(width.into());
                tree.add(symbol + 1);
            }
            tree.count(symbol + 1);
            observer.step(1);
        }
        bits.finish();
    }
}

impl StreamCoder for AdaptiveHuffman {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        let alphabet = input.alphabet();
        with_symbols!(input, |symbols| {
            self.write(symbols.iter().map(|&symbol| symbol.into()), alphabet, output, &mut ());
        });
        Ok(())
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        let (tree, mut bits) = (&mut self.tree, MsbReader::new(input));
        tree.reset();
        for _ in 0..len {
            let mut leaf = tree.read(&mut bits);
            if leaf == ESCAPE {
                leaf = bits.read(literal_width(output.alphabet())) as usize + 1;
                if leaf > output.alphabet() || tree.knows(leaf) {
                    bits.check(WHAT)?;
                    return Err(Error::corrupt("an escape is followed by no new symbol"));
                }
                tree.add(leaf);
            }
            bits.check(WHAT)?;
            tree.count(leaf);
            output.push(leaf - 1);
        }
        crate::padding::check_end(&bits, input, WHAT)
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        Memory::both(2 * (4 * alphabet + 32 * alphabet.min(len) + 64) as u64)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.write(input.iter(), input.alphabet(), output, observer);
        Ok(())
    }

    fn explain_tables(&mut self, input: Symbols<'_>, observer: &mut dyn Observer) -> Result<()> {
        self.encode(input, &mut Vec::new())?;
        let Tree { weight, content, .. } = &self.tree;
        for (weight, content) in weight.iter().zip(content).filter(|node| node.1 & LEAF != 0) {
            let leaf = (content ^ LEAF) as usize;
            let name = leaf.checked_sub(1).map_or("the escape".into(), |s| observer.name_symbol(s));
            match self.tree.code(leaf) {
                (_, 0) => note!(observer, "{name} is the whole tree"),
                (code, len) => note!(
                    observer,
                    "{name} has weight {weight}, and is {code:0digits$b}",
                    digits = len as usize
                ),
            }
        }
        Ok(())
    }
}

const WHAT: &str = "an adaptive Huffman stream";

#[cfg(test)]
mod tests {
    use super::*;
    use presskit_core::conformance::samples;

    #[test]
    fn the_tree_is_a_huffman_tree_after_every_symbol() {
        let (mut tree, mut builder) = (Tree::default(), crate::LengthBuilder::default());
        tree.reset();
        for byte in [samples::text(5000, 1), samples::random(300, 2)].concat() {
            let leaf = usize::from(byte) + 1;
            if !tree.knows(leaf) {
                tree.add(leaf);
            }
            tree.count(leaf);
            let leaves = || (0..=256).filter(|&leaf| tree.knows(leaf));
            let counts: Vec<_> = leaves().map(|l| tree.weight[tree.place[l] as usize]).collect();
            let cost = leaves().zip(&counts).map(|(leaf, count)| tree.code(leaf).1 * count);
            let best = builder.build(&counts, 24, &mut alloc::vec![0; counts.len()]);
            assert_eq!(Ok(u64::from(cost.sum::<u32>())), best);
        }
    }
}
