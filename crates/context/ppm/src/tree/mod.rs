//! The context tree (a trie with suffix links), in which PPM, PPM*, PPMZ and PPMII keep their
//! counts.
//!
//! Each node is one context, and lists the symbols that have followed it. It links to its *suffix*,
//! the context that is one byte shorter, which is where an escape leads. Each of its symbols links
//! to a *successor*, the longest context that applies once that symbol has been coded. A model
//! therefore moves from byte to byte along links, and never hashes a context or searches for it
//! from the root. Suffix links are also known as vine pointers. Making nodes lazily is an idea of
//! Dmitry Shkarin's PPMd.
//!
//! A context's *depth* is its order plus 1, so that order −1 has depth 0.
//!
//! # Invariants
//!
//! - Every symbol of a context is also in its suffix, and records its index there. Symbols never
//!   change their index, so excluding a context's symbols from its suffix takes one step for each
//!   and no search.
//! - A context that has occurred only once has no node. The link to it holds the position in the
//!   text at which it ended, and the byte there is the one symbol that it has seen. Its node is
//!   made when it occurs for the second time.
//! - Order −1 is an ordinary node that holds the whole alphabet with count 1. Its counts never change.
//! - A node that outgrows its space moves, and leaves a forwarding address behind. A link to the
//!   old address is corrected the next time it is followed.
//!
//! When the memory budget is spent, the tree is emptied and starts again.

mod arena;
mod budget;
mod initial_counts;
mod node;
mod notes;
mod prefetch;
mod update;

pub(crate) use arena::Node;
pub(crate) use budget::{MAX_ORDER, TEXT_DIVISOR, memory_setting, order_setting};
pub(crate) use initial_counts::InitialCounts;
pub(crate) use node::{Context, ContextMut};

use crate::frequencies::{ExclusionBuffer, FrequencyTable};
use alloc::vec::Vec;
use arena::Arena;
use budget::Budget;
use core::fmt;
use node::MAX_SIZE;
use presskit_core::{Agreed, Result, clone_in_place, cpu};

/// The address of the order −1 context, which is the first node.
const UNIFORM: Node = 0;
/// The address at which the order 0 context is created, as the second node.
const ROOT: Node = MAX_SIZE as Node;

/// Identifies one of the contexts of the next byte, by its node and its depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContextId {
    pub(crate) node: Node,
    pub(crate) depth: usize,
}

/// The symbols of a context that are excluded, because the byte is known to be none of them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Excluded {
    Nothing,
    /// The symbol at this index.
    One(u8),
    /// All the symbols of this node, which is the context one byte longer that has just escaped.
    AllOf(Node),
}

impl From<Option<u8>> for Excluded {
    #[inline(always)]
    fn from(index: Option<u8>) -> Self {
        index.map_or(Self::Nothing, Self::One)
    }
}

/// The contexts of all the bytes seen so far, and which of them apply to the next byte.
pub(crate) struct Tree {
    arena: Arena,
    /// All bytes since the tree was last empty.
    text: Vec<u8>,
    /// The longest context of the next byte that has occurred before.
    longest: ContextId,
    /// The address of the successor link that led to `longest`, so that it can be corrected if that
    /// node moves.
    link: usize,
    /// The contexts that [`descend`](Self::descend) has left while coding this byte, indexed by
    /// depth.
    path: [Node; MAX_ORDER + 2],
    max_depth: usize,
    budget: Budget,
    /// How many symbols a text can have: 256, unless an alphabet is agreed.
    pub(crate) alphabet: usize,
}

clone_in_place!(Tree { arena, text, longest, link, path, max_depth, budget, alphabet });

impl Tree {
    /// Makes an empty tree for contexts of up to `order` bytes, with a budget of `memory` bytes.
    pub(crate) fn new(order: usize, memory: usize) -> Self {
        Self::with_text_divisor(order, memory, TEXT_DIVISOR)
    }

    /// The same, with `memory / text_divisor` of the budget for the text.
    pub(crate) fn with_text_divisor(order: usize, memory: usize, text_divisor: usize) -> Self {
        Self {
            arena: Arena::default(),
            text: Vec::new(),
            longest: ContextId { node: UNIFORM, depth: 0 },
            link: 0,
            path: [UNIFORM; MAX_ORDER + 2],
            max_depth: order + 1,
            budget: Budget::new(order, memory, text_divisor),
            alphabet: 256,
        }
    }

    /// Forgets all contexts and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.arena.clear();
        self.text.clear();
        self.longest = ContextId { node: UNIFORM, depth: 0 };
    }

    /// Takes an agreed alphabet. The model must then forget what it has seen.
    pub(crate) fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        let Agreed::Alphabet(size @ 2..=256) = agreed else { return Err(agreed.refusal()) };
        self.alphabet = size;
        Ok(())
    }

    /// Changes the order of an empty tree. It may not exceed the order that the tree was made with.
    pub(crate) fn set_order(&mut self, order: usize) {
        self.max_depth = order + 1;
    }

    /// The most memory that the tree takes for `len` bytes of text.
    pub(crate) fn heap_bound(&self, len: usize) -> usize {
        self.budget.nodes_for(len) + self.budget.text_for(len)
    }

    /// Reserves address space for `len` more bytes of text. Only the part that comes into use is
    /// ever touched.
    pub(crate) fn prepare(&mut self, len: usize) {
        let total = self.text.len().saturating_add(len);
        self.arena.reserve(self.budget.nodes_for(len), self.budget.nodes_for(total));
        let additional = self.budget.text_for(total) - self.text.len();
        cpu::reserve(&mut self.text, additional);
        if self.arena.is_empty() {
            self.restart();
        }
    }

    /// Empties the tree, leaving only the order −1 context.
    #[cold]
    fn restart(&mut self) {
        self.clear();
        self.arena.make_room(MAX_SIZE, self.budget.nodes);
        self.arena.create_uniform((self.alphabet - 1) as u8, ROOT);
    }

    #[inline(always)]
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    #[inline(always)]
    pub(crate) fn context(&self, node: Node) -> Context<'_> {
        self.arena.context(node)
    }

    #[inline(always)]
    pub(crate) fn context_mut(&mut self, node: Node) -> ContextMut<'_> {
        self.arena.context_mut(node)
    }

    /// The frequency table of the context `id`, with the `excluded` symbols at weight 0.
    #[inline(always)]
    pub(crate) fn frequencies<'a>(
        &'a self,
        id: ContextId,
        excluded: Excluded,
        exclusion_buffer: &'a mut ExclusionBuffer,
    ) -> FrequencyTable<'a> {
        let whole = self.context(id.node).frequencies();
        match excluded {
            Excluded::Nothing => whole,
            Excluded::One(index) => exclusion_buffer.without(whole, [index]),
            Excluded::AllOf(longer) => {
                exclusion_buffer.without(whole, self.context(longer).suffix_indices())
            }
        }
    }

    /// Whether the symbol at `index` of the context `id` is among the `excluded`.
    pub(crate) fn is_excluded(&self, id: ContextId, excluded: Excluded, index: u8) -> bool {
        match excluded {
            Excluded::Nothing => false,
            Excluded::One(other) => index == other,
            Excluded::AllOf(longer) => {
                // A symbol that had weight 0 in the longer context could not have been coded there.
                let (longer, symbol) = (self.context(longer), self.context(id.node).symbol(index));
                longer.find(symbol).is_some_and(|index| longer.count(index) > 0)
            }
        }
    }

    /// The longest context of the next byte that has occurred before. Coding starts here.
    #[inline(always)]
    pub(crate) fn longest(&mut self) -> ContextId {
        if self.context(self.longest.node).has_moved() {
            self.longest.node = self.arena.current(self.longest.node);
            self.arena.set_link(self.link, self.longest.node);
        }
        self.arena.prefetch(self.context(self.longest.node).suffix());
        self.longest
    }

    /// The context that is one byte shorter than `node`. The suffix of order −1 is order −1 itself.
    #[inline(always)]
    pub(crate) fn suffix(&mut self, node: Node) -> Node {
        let mut suffix = self.context(node).suffix();
        if self.context(suffix).has_moved() {
            suffix = self.arena.current(suffix);
            self.context_mut(node).set_suffix(suffix);
        }
        suffix
    }

    /// Steps from the context `id` to its suffix, and records the step for the update that follows.
    /// `id` must not be order −1.
    #[inline(always)]
    pub(crate) fn descend(&mut self, id: ContextId) -> ContextId {
        self.path[id.depth] = id.node;
        let node = self.suffix(id.node);
        self.arena.prefetch(self.context(node).suffix());
        ContextId { node, depth: id.depth - 1 }
    }

    /// Starts loading the successor of the symbol at `index` of `context` into the cache.
    #[inline(always)]
    pub(crate) fn prefetch_successor(&self, context: Context<'_>, index: u8) {
        self.arena.prefetch(context.successor(index));
    }

    /// The context from which [`descend`](Self::descend) came to `id`, or `None` if `id` is the
    /// longest.
    #[inline(always)]
    fn longer(&self, id: ContextId) -> Option<ContextId> {
        let depth = id.depth + 1;
        (depth <= self.longest.depth).then(|| ContextId { node: self.path[depth], depth })
    }

    /// Adds `amount` to the count at `index` of the context `id`, and halves that context's counts
    /// if their sum then exceeds `limit`. It does nothing at order −1.
    #[inline(always)]
    pub(crate) fn count(&mut self, id: ContextId, index: u8, amount: u32, limit: u32) {
        if id.depth > 0 {
            self.context_mut(id.node).add(index, amount, limit);
        }
    }

    /// Counts the symbol at `index` of the context `id` in each longer context that already holds
    /// it. Returns the longest context that holds it, and its index there.
    pub(crate) fn count_in_longer(
        &mut self,
        mut id: ContextId,
        mut index: u8,
        amount: u32,
        limit: u32,
    ) -> (ContextId, u8) {
        let byte = self.context(id.node).symbol(index);
        while let Some(longer) = self.longer(id)
            && let Some(found) = self.context(longer.node).find(byte)
        {
            (id, index) = (longer, found);
            self.count(id, index, amount, limit);
        }
        (id, index)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("text", &self.text.len()).finish_non_exhaustive()
    }
}
