//! How much memory a tree may have, and how much a text can need.

use super::node::MAX_SIZE;
use presskit_core::{Result, check_range};

pub(super) const MAX_ORDER: usize = 64;
/// The default budget of the models that use a tree.
pub(crate) const DEFAULT_MEMORY: usize = 256 << 20;
/// Addresses have 32 bits, and no vector on a 32-bit machine may be larger.
const MAX_MEMORY: usize = 2 << 30;

/// The text gets this fraction of the budget, and the nodes get the rest.
const TEXT_SHARE: usize = 8;
/// The most bytes that a symbol of a context takes, counting the places that its node has left.
const MAX_ENTRY_SIZE: usize = 32;

/// Checks the two options that every tree has.
pub(crate) fn check_options(order: usize, memory: usize, least_memory: usize) -> Result<()> {
    check_range("order", order, 0..=MAX_ORDER)?;
    check_range("memory", memory, least_memory..=MAX_MEMORY).map(drop)
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    depth: usize,
    /// The bytes allowed for nodes.
    pub(super) nodes: usize,
    /// The bytes allowed for text.
    pub(super) text: usize,
}

impl Budget {
    pub(super) fn new(order: usize, memory: usize) -> Self {
        let text = memory / TEXT_SHARE;
        Self { depth: order + 1, nodes: memory - text, text }
    }

    /// A byte adds at most one symbol at each depth. The rest is order −1 and the slack of one step.
    pub(super) fn nodes_for(&self, len: usize) -> usize {
        let entries = len.saturating_mul(self.depth * MAX_ENTRY_SIZE);
        entries.saturating_add((self.depth + 4) * MAX_SIZE).min(self.nodes)
    }

    pub(super) fn text_for(&self, len: usize) -> usize {
        len.min(self.text).next_power_of_two().min(self.text)
    }
}
