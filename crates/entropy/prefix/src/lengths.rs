//! Length-limited Huffman codes: from symbol counts to code lengths.
//!
//! Huffman's algorithm runs first, in van Leeuwen's two-queue form. With the symbols sorted by
//! count, the leaves and the merged nodes form two queues that are both in order of weight, so no
//! heap is needed. If the tree is deeper than the limit, the package-merge algorithm of Larmore and
//! Hirschberg runs instead, and finds the best code within the limit.
//!
//! Both yield only the number of leaves at each depth. The rarest symbols then get the longest
//! codes.

use crate::MAX_CODE_LEN;
use alloc::{format, vec::Vec};
use core::hint::select_unpredictable;
use presskit_core::{Error, MAX_ALPHABET, Result, check_range};

/// Ends each queue. It is heavier than any node, and small enough that adding two does not
/// overflow.
const SENTINEL: u64 = u64::MAX / 4;

/// Finds the code lengths that cost the fewest bits. It keeps its buffers, so reusing it allocates nothing.
///
/// ```
/// let mut lengths = [0; 5];
/// let bits = presskit_prefix::LengthBuilder::default().build(&[8, 4, 0, 2, 2], 15, &mut lengths)?;
/// assert_eq!((lengths, bits), ([1, 2, 0, 3, 3], 28));
/// # Ok::<(), presskit_prefix::Error>(())
/// ```
#[doc(alias = "package-merge")]
#[derive(Clone, Debug, Default)]
pub struct LengthBuilder {
    /// `count << 32 | symbol` for each symbol that occurs, rarest first.
    leaves: Vec<u64>,
    /// The weights of merged nodes or of packages, lightest first.
    nodes: Vec<u64>,
    /// Each node's parent and then its depth; in package-merge, the level that is being merged.
    links: Vec<u64>,
    /// For each level of package-merge, which of its items are leaves.
    is_leaf: Vec<bool>,
}

/// How many leaves lie at each depth or deeper.
type DepthCounts = [usize; MAX_CODE_LEN as usize + 1];

impl LengthBuilder {
    /// Sets each symbol's length, at most `max_len`, and returns the bits that the counted symbols then take.
    ///
    /// A symbol with count 0 gets length 0. If two or more symbols occur, the code is complete; a lone
    /// symbol gets length 1. It fails if the slices differ in length or pass 65536 symbols, if `max_len` is
    /// not from 1 to [`MAX_CODE_LEN`], or if more than 2<sup>`max_len`</sup> symbols occur.
    pub fn build(&mut self, counts: &[u32], max_len: u32, lengths: &mut [u8]) -> Result<u64> {
        let used = self.prepare(counts, max_len, lengths)?;
        let at_least = match used {
            0..=2 => core::array::from_fn(|depth| if depth <= 1 { used } else { 0 }),
            _ => self.huffman(max_len as usize).unwrap_or_else(|| self.package_merge(max_len)),
        };
        let (mut bits, mut start) = (0, 0);
        for depth in (1..=max_len as usize).rev() {
            for &leaf in &self.leaves[start..at_least[depth]] {
                lengths[leaf as u32 as usize] = depth as u8;
                bits += (leaf >> 32) * depth as u64;
            }
            start = at_least[depth];
        }
        Ok(bits)
    }

    /// Like [`build`](Self::build), by the method of Shannon and Fano, which is not always the best.
    ///
    /// The symbols, in order of count, are split into two parts of as nearly equal weight as the limit
    /// allows, and each part is split again.
    pub fn build_shannon_fano(
        &mut self,
        counts: &[u32],
        max_len: u32,
        lengths: &mut [u8],
    ) -> Result<u64> {
        let used = self.prepare(counts, max_len, lengths)?;
        Ok(split(&self.leaves[..used], u32::from(used == 1), max_len, lengths))
    }

    /// Checks the arguments, clears `lengths`, sorts the leaves and returns how many there are.
    fn prepare(&mut self, counts: &[u32], max_len: u32, lengths: &mut [u8]) -> Result<usize> {
        check_range("the longest code", max_len, 1..=MAX_CODE_LEN)?;
        check_range("the number of symbols", counts.len(), 0..=MAX_ALPHABET)?;
        check_range("the number of lengths", lengths.len(), counts.len()..=counts.len())?;
        self.sort(counts);
        let used = self.leaves.len() - 1;
        if used > 1 << max_len {
            return Err(Error::parameter(format!("{used} symbols do not fit {max_len}-bit codes")));
        }
        lengths.fill(0);
        Ok(used)
    }

    /// A bound on the buffers, in bytes, when `used` symbols occur.
    #[doc(hidden)]
    #[inline]
    pub fn memory(used: usize) -> u64 {
        2 * (used as u64 + 2) * (32 + 2 * u64::from(MAX_CODE_LEN))
    }

    fn sort(&mut self, counts: &[u32]) {
        self.leaves.clear();
        let occurring = counts.iter().zip(0..).filter(|(count, _)| **count > 0);
        self.leaves.extend(occurring.map(|(&count, symbol)| u64::from(count) << 32 | symbol));
        self.leaves.sort_unstable();
        self.leaves.push(u64::MAX);
    }

    /// The shape of Huffman's tree, unless it is deeper than `max_len`.
    fn huffman(&mut self, max_len: usize) -> Option<DepthCounts> {
        let Self { leaves, nodes, links, .. } = self;
        let inner = leaves.len() - 2;
        refill(nodes, inner, SENTINEL);
        refill(links, inner, 0);
        let (mut leaf, mut node) = (0, 0);
        for parent in 0..inner {
            let mut sum = 0;
            for _ in 0..2 {
                let (leaf_weight, node_weight) = (weight(leaves[leaf]), nodes[node]);
                let takes_leaf = leaf_weight <= node_weight;
                // This is written without a branch. If the leaf is taken instead, the node's true
                // parent overwrites it later.
                links[node] = parent as u64;
                sum += leaf_weight.min(node_weight);
                leaf += usize::from(takes_leaf);
                node += usize::from(!takes_leaf);
            }
            nodes[parent] = sum;
        }

        let mut inner_at = [0; MAX_CODE_LEN as usize + 1];
        (links[inner - 1], inner_at[0]) = (0, 1);
        for node in (0..inner - 1).rev() {
            links[node] = links[links[node] as usize] + 1;
            *inner_at[..max_len].get_mut(links[node] as usize)? += 1;
        }
        let (mut at_least, mut deeper) = (DepthCounts::default(), 0);
        for depth in (1..=max_len).rev() {
            deeper += 2 * inner_at[depth - 1] - inner_at[depth];
            at_least[depth] = deeper;
        }
        Some(at_least)
    }

    /// Larmore and Hirschberg's method. From the deepest level up, merge the leaves with pairs of the
    /// items of the level below. The cheapest `2n - 2` items of the top level make the code.
    fn package_merge(&mut self, max_len: u32) -> DepthCounts {
        let Self { leaves, nodes: packages, links: items, is_leaf } = self;
        let used = leaves.len() - 1;
        refill(is_leaf, 2 * used * max_len as usize, false);
        refill(packages, 1, SENTINEL);
        for level in is_leaf.chunks_exact_mut(2 * used).rev() {
            refill(items, used + packages.len() - 1, 0);
            let (mut leaf, mut package) = (0, 0);
            for (item, is_leaf) in items.iter_mut().zip(level) {
                let (leaf_weight, package_weight) = (weight(leaves[leaf]), packages[package]);
                *is_leaf = leaf_weight <= package_weight;
                *item = leaf_weight.min(package_weight);
                leaf += usize::from(*is_leaf);
                package += usize::from(!*is_leaf);
            }
            packages.clear();
            packages.extend(items.chunks_exact(2).map(|pair| pair[0] + pair[1]));
            packages.push(SENTINEL);
        }

        let (mut at_least, mut taken) = (DepthCounts::default(), 2 * used - 2);
        for (level, leaves) in is_leaf.chunks_exact(2 * used).zip(&mut at_least[1..]) {
            *leaves = level[..taken].iter().filter(|&&is_leaf| is_leaf).count();
            taken = 2 * (taken - *leaves);
        }
        at_least
    }
}

/// Shannon–Fano splitting: sets the lengths of the `leaves` under a node at `depth`, and returns
/// their cost in bits.
fn split(leaves: &[u64], depth: u32, max_len: u32, lengths: &mut [u8]) -> u64 {
    match *leaves {
        [] => 0,
        [leaf] => {
            lengths[leaf as u32 as usize] = depth as u8;
            weight(leaf) * u64::from(depth)
        }
        _ => {
            let total: u64 = leaves.iter().map(|&leaf| weight(leaf)).sum();
            // Move the next symbol to the light side while that brings the sides closer.
            let (mut cut, mut light) = (0, 0);
            while 2 * light + weight(leaves[cut]) < total {
                light += weight(leaves[cut]);
                cut += 1;
            }
            let room = 1 << (max_len - depth - 1);
            let (light, heavy) =
                leaves.split_at(cut.clamp(leaves.len().saturating_sub(room), room));
            split(light, depth + 1, max_len, lengths) + split(heavy, depth + 1, max_len, lengths)
        }
    }
}

#[inline(always)]
fn weight(leaf: u64) -> u64 {
    select_unpredictable(leaf == u64::MAX, SENTINEL, leaf >> 32)
}

/// Makes `vec` hold `len` copies of `value`.
pub fn refill<T: Clone>(vec: &mut Vec<T>, len: usize, value: T) {
    vec.clear();
    vec.resize(len, value);
}
