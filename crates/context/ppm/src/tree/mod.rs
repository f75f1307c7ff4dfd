//! The tree of contexts that all the bounded-order models count in.
//!
//! A context links to its *suffix*, which is one byte shorter, and each of its symbols links to its
//! *successor*, the longest context that applies after that symbol. So nothing is ever hashed or
//! searched from the root. These invariants hold:
//!
//! - A context's symbols are all in its suffix too, and each records its index there. Symbols never
//!   change places, so exclusion costs one step per excluded symbol.
//! - A context that has occurred only once has no node. Its link holds the place in the text where
//!   it ended, which tells the one symbol that it has seen. The node is made on the second occurrence.
//! - Order −1 is a node like any other, with all 256 bytes. It is never counted in.
//! - A node that outgrows its place leaves a forwarding address. Links are mended as they are used.
//!
//! A context's *depth* is its order plus 1. When the budget is spent, the tree starts again empty.

mod advance;
mod arena;
mod budget;
mod node;
mod notes;

pub(crate) use advance::Newcomers;
pub(crate) use arena::Node;
pub(crate) use budget::{DEFAULT_MEMORY, check_options};
pub(crate) use node::{Context, ContextMut};

use crate::offer::{Offer, Scratch};
use crate::side::clone_by_field;
use alloc::vec::Vec;
use arena::Arena;
use budget::{Budget, MAX_ORDER};
use core::fmt;
use node::MAX_SIZE;
use presskit_core::cpu;

/// The order −1 context is the first node, and the order 0 context the second.
const UNIFORM: Node = 0;
const ROOT: Node = MAX_SIZE as Node;

/// One of the contexts of the next byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) node: Node,
    pub(crate) depth: usize,
}

/// The symbols of a context that the byte is known not to be.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Excluded {
    Nothing,
    /// The one at this index.
    One(u8),
    /// Those of this context, which is one byte longer.
    AllOf(Node),
}

impl From<Option<u8>> for Excluded {
    #[inline(always)]
    fn from(index: Option<u8>) -> Self {
        index.map_or(Self::Nothing, Self::One)
    }
}

pub(crate) struct Tree {
    arena: Arena,
    /// All bytes since the tree was last empty.
    text: Vec<u8>,
    /// The longest context of the next byte that has occurred before.
    top: Place,
    /// The address of the link that led to `top`.
    link: usize,
    /// By depth, the contexts that have been [left](Self::descend) for their suffixes.
    path: [Node; MAX_ORDER + 2],
    max_depth: usize,
    budget: Budget,
}

clone_by_field!(Tree { arena, text, top, link, path, max_depth, budget });

impl Tree {
    pub(crate) fn new(order: usize, memory: usize) -> Self {
        Self {
            arena: Arena::default(),
            text: Vec::new(),
            top: Place { node: UNIFORM, depth: 0 },
            link: 0,
            path: [UNIFORM; MAX_ORDER + 2],
            max_depth: order + 1,
            budget: Budget::new(order, memory),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.arena.clear();
        self.text.clear();
        self.top = Place { node: UNIFORM, depth: 0 };
    }

    /// Changes the order of a tree that is empty, to no more than it was made with.
    pub(crate) fn set_order(&mut self, order: usize) {
        self.max_depth = order + 1;
    }

    /// The most memory that `len` bytes of text take, with their nodes.
    pub(crate) fn heap_bound(&self, len: usize) -> usize {
        self.budget.nodes_for(len) + self.budget.text_for(len)
    }

    /// Reserves address space for `len` more bytes. Only what they really need is ever touched.
    pub(crate) fn prepare(&mut self, len: usize) {
        let total = self.text.len().saturating_add(len);
        self.arena.reserve(self.budget.nodes_for(len), self.budget.nodes_for(total));
        let additional = self.budget.text_for(total) - self.text.len();
        cpu::reserve(&mut self.text, additional);
        if self.arena.is_empty() {
            self.restart();
        }
    }

    #[cold]
    fn restart(&mut self) {
        self.clear();
        self.arena.make_room(MAX_SIZE, self.budget.nodes);
        self.arena.create_uniform(ROOT);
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

    /// The counts at `place`, without those that are `excluded`.
    #[inline(always)]
    pub(crate) fn offer<'a>(
        &'a self,
        place: Place,
        excluded: Excluded,
        scratch: &'a mut Scratch,
    ) -> Offer<'a> {
        let whole = self.context(place.node).offer();
        match excluded {
            Excluded::Nothing => whole,
            Excluded::One(index) => scratch.without(whole, [index]),
            Excluded::AllOf(above) => scratch.without(whole, self.context(above).belows()),
        }
    }

    /// The longest context of the next byte that has anything to offer.
    #[inline(always)]
    pub(crate) fn top(&mut self) -> Place {
        if self.context(self.top.node).has_moved() {
            self.top.node = self.arena.current(self.top.node);
            self.arena.set_link(self.link, self.top.node);
        }
        self.arena.prefetch(self.context(self.top.node).suffix());
        self.top
    }

    /// The context that is one byte shorter. That of order −1 is itself.
    #[inline(always)]
    pub(crate) fn suffix(&mut self, node: Node) -> Node {
        let mut suffix = self.context(node).suffix();
        if self.context(suffix).has_moved() {
            suffix = self.arena.current(suffix);
            self.context_mut(node).set_suffix(suffix);
        }
        suffix
    }

    /// Leaves `place`, which is above order −1, for its suffix.
    #[inline(always)]
    pub(crate) fn descend(&mut self, place: Place) -> Place {
        self.path[place.depth] = place.node;
        let node = self.suffix(place.node);
        self.arena.prefetch(self.context(node).suffix());
        Place { node, depth: place.depth - 1 }
    }

    /// Starts fetching the context that follows the symbol at `index` of `context`.
    #[inline(always)]
    pub(crate) fn prefetch_successor(&self, context: Context<'_>, index: u8) {
        self.arena.prefetch(context.successor(index));
    }

    /// The context that was left for `place`, unless that is the top.
    #[inline(always)]
    fn above(&self, place: Place) -> Option<Place> {
        let depth = place.depth + 1;
        (depth <= self.top.depth).then(|| Place { node: self.path[depth], depth })
    }

    /// Adds `amount` to a count, and halves the context's counts if their sum then passes `limit`.
    #[inline(always)]
    pub(crate) fn count(&mut self, place: Place, index: u8, amount: u32, limit: u32) {
        if place.depth > 0 {
            self.context_mut(place.node).add(index, amount, limit);
        }
    }

    /// Counts the symbol at `index` of `place` in the longer contexts that have it, and returns the
    /// longest context that does.
    pub(crate) fn count_above(
        &mut self,
        mut place: Place,
        mut index: u8,
        amount: u32,
        limit: u32,
    ) -> (Place, u8) {
        let byte = self.context(place.node).symbol(index);
        while let Some(above) = self.above(place)
            && let Some(found) = self.context(above.node).find(byte)
        {
            (place, index) = (above, found);
            self.count(place, index, amount, limit);
        }
        (place, index)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("text", &self.text.len()).finish_non_exhaustive()
    }
}
