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

mod arena;
mod node;
mod notes;

pub(crate) use arena::Node;
pub(crate) use node::{Context, ContextMut};

use crate::offer::{Offer, Scratch};
use crate::side::clone_by_field;
use alloc::vec::Vec;
use arena::Arena;
use core::fmt;
use node::{ALIGN, Entry, MAX_SIZE};
use presskit_core::{Result, check_range, cpu};

const MAX_ORDER: usize = 64;
/// The default budget of the models that use a tree.
pub(crate) const DEFAULT_MEMORY: usize = 256 << 20;
/// Addresses have 32 bits, and no vector on a 32-bit machine may be larger.
const MAX_MEMORY: usize = 2 << 30;

/// The text gets this fraction of the budget, and the nodes get the rest.
const TEXT_SHARE: usize = 8;
/// The most bytes that a symbol of a context takes, counting the places that its node has left.
const MAX_ENTRY_SIZE: usize = 32;

/// The order −1 context is the first node, and the order 0 context the second.
const UNIFORM: Node = 0;
const ROOT: Node = MAX_SIZE as Node;

/// Checks the two options that every tree has.
pub(crate) fn check_options(order: usize, memory: usize, least_memory: usize) -> Result<()> {
    check_range("order", order, 0..=MAX_ORDER)?;
    check_range("memory", memory, least_memory..=MAX_MEMORY).map(drop)
}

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

/// The counts that a model gives to what is new in the tree.
pub(crate) trait Newcomers: Copy {
    /// The count of a symbol that is added to `context`, which may be adjusted for it.
    fn symbol(self, context: &mut ContextMut<'_>) -> u16;

    /// The count of the only symbol of a new context. It is at `index` in `suffix`, the longest
    /// shorter context that is not new.
    fn context(self, suffix: Context<'_>, index: u8) -> u16;
}

/// The same count for all.
impl Newcomers for u16 {
    #[inline(always)]
    fn symbol(self, _: &mut ContextMut<'_>) -> u16 {
        self
    }

    #[inline(always)]
    fn context(self, _: Context<'_>, _: u8) -> u16 {
        self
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
    node_limit: usize,
    text_limit: usize,
}

clone_by_field!(Tree { arena, text, top, link, path, max_depth, node_limit, text_limit });

impl Tree {
    pub(crate) fn new(order: usize, memory: usize) -> Self {
        Self {
            arena: Arena::default(),
            text: Vec::new(),
            top: Place { node: UNIFORM, depth: 0 },
            link: 0,
            path: [UNIFORM; MAX_ORDER + 2],
            max_depth: order + 1,
            node_limit: memory - memory / TEXT_SHARE,
            text_limit: memory / TEXT_SHARE,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.arena.clear();
        self.text.clear();
        self.top = Place { node: UNIFORM, depth: 0 };
    }

    /// The most memory that `len` bytes of text take, with their nodes.
    pub(crate) fn heap_bound(&self, len: usize) -> usize {
        self.node_bound(len) + self.text_bound(len)
    }

    /// A byte adds at most one symbol at each depth. The rest is order −1 and the slack of one step.
    fn node_bound(&self, len: usize) -> usize {
        let entries = len.saturating_mul(self.max_depth * MAX_ENTRY_SIZE);
        entries.saturating_add((self.max_depth + 4) * MAX_SIZE).min(self.node_limit)
    }

    fn text_bound(&self, len: usize) -> usize {
        len.min(self.text_limit).next_power_of_two().min(self.text_limit)
    }

    /// Reserves address space for `len` more bytes. Only what they really need is ever touched.
    pub(crate) fn prepare(&mut self, len: usize) {
        let total = self.text.len().saturating_add(len);
        self.arena.reserve(self.node_bound(len), self.node_bound(total));
        let additional = self.text_bound(total) - self.text.len();
        cpu::reserve(&mut self.text, additional);
        if self.arena.is_empty() {
            self.restart();
        }
    }

    #[cold]
    fn restart(&mut self) {
        self.clear();
        self.arena.make_room(MAX_SIZE, self.node_limit);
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

    /// Moves past the symbol at `index` of `holder`, the longest context that has it, and adds it to
    /// the contexts that were left on the way there.
    #[inline(always)]
    pub(crate) fn advance(&mut self, holder: Place, index: u8, newcomers: impl Newcomers) {
        let context = self.context(holder.node);
        let byte = context.symbol(index);
        self.prefetch_successor(context, index);

        let most = (self.top.depth - holder.depth) * MAX_SIZE + self.max_depth * ALIGN;
        if self.text.len() == self.text_limit || !self.arena.make_room(most, self.node_limit) {
            return self.restart();
        }
        self.text.push(byte);
        if holder.depth < self.top.depth {
            self.add_above(holder, index, byte, newcomers);
        } else if holder.depth == 0 {
            self.create_root(byte, newcomers);
        }
        self.enter(holder, index, newcomers);
    }

    /// Moves past `byte` without visiting any context. With the bytes before it, as many as the order,
    /// it must have occurred before. [`resume`](Self::resume) must come before any context is used.
    #[inline(always)]
    pub(crate) fn skip(&mut self, byte: u8) {
        if self.text.len() == self.text_limit {
            return self.restart();
        }
        self.text.push(byte);
    }

    /// Finds the longest context again after [`skip`](Self::skip), by walking up from order 0.
    pub(crate) fn resume(&mut self, newcomers: impl Newcomers) {
        if !self.arena.make_room(self.max_depth * self.max_depth * ALIGN, self.node_limit) {
            return self.restart();
        }
        self.top = Place { node: ROOT, depth: 1 };
        self.link = self.context(UNIFORM).successor_offset(0);
        for position in self.text.len() + 1 - self.max_depth..self.text.len() {
            let place = self.top();
            let index = self.context(place.node).find(self.text[position]);
            self.enter(place, index.expect("skipped text has occurred before"), newcomers);
        }
    }

    /// Makes the successor of the symbol at `index` of `place` the top.
    #[inline(always)]
    fn enter(&mut self, place: Place, index: u8, newcomers: impl Newcomers) {
        let context = self.context(place.node);
        let mut node = context.successor(index);
        self.link = place.node as usize + context.successor_offset(index);
        if is_text(node) {
            node = self.create_successors(place, index, newcomers);
        }
        self.top = Place { node, depth: (place.depth + 1).min(self.max_depth) };
    }

    #[cold]
    fn create_root(&mut self, symbol: u8, newcomers: impl Newcomers) {
        let count = newcomers.context(self.context(UNIFORM), symbol);
        self.arena.create(UNIFORM, Entry { symbol, below: symbol, count, successor: to_text(1) });
    }

    #[inline]
    fn add_above(&mut self, holder: Place, mut below: u8, symbol: u8, newcomers: impl Newcomers) {
        let (mut suffix, successor) = (holder.node, to_text(self.text.len()));
        for depth in holder.depth + 1..=self.top.depth {
            let node = self.path[depth];
            let mut context = self.context_mut(node);
            context.set_suffix(suffix);
            let count = newcomers.symbol(&mut context);
            (suffix, below) = self.arena.append(node, Entry { symbol, below, count, successor });
        }
        self.arena.set_link(self.link, suffix);
    }

    /// Makes nodes for the contexts that occur for the second time, and returns the longest.
    fn create_successors(
        &mut self,
        holder: Place,
        mut index: u8,
        newcomers: impl Newcomers,
    ) -> Node {
        let position = from_text(self.context(holder.node).successor(index));
        // Walk down to a successor that has a node, noting in `path` the links that have none.
        let (mut node, mut depth) = (holder.node, holder.depth);
        while is_text(self.context(node).successor(index)) {
            let context = self.context(node);
            (self.path[depth], index) =
                (node + context.successor_offset(index) as Node, context.below(index));
            (node, depth) = (self.suffix(node), depth - 1);
        }
        let mut successor = self.arena.current(self.context(node).successor(index));
        self.context_mut(node).set_successor(index, successor);

        let longest = holder.depth.min(self.max_depth - 1);
        if depth < longest {
            let (symbol, suffix) = (self.text[position], self.context(successor));
            let below = suffix.find(symbol).expect("a suffix has seen all that its contexts have");
            let count = newcomers.context(suffix, below);
            let mut entry = Entry { symbol, below, count, successor: to_text(position + 1) };
            for depth in depth + 1..=longest {
                successor = self.arena.create(successor, entry);
                self.arena.set_link(self.path[depth] as usize, successor);
                entry.below = 0;
            }
        }
        // At the greatest depth, a symbol shares the successor that it has in the suffix.
        self.arena.set_link(self.path[holder.depth] as usize, successor);
        successor
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("text", &self.text.len()).finish_non_exhaustive()
    }
}

/// A successor is a node if it is even, and a place in the text if it is odd.
#[inline(always)]
fn is_text(successor: u32) -> bool {
    successor % 2 == 1
}

#[inline(always)]
fn to_text(position: usize) -> u32 {
    position as u32 * 2 + 1
}

#[inline(always)]
fn from_text(successor: u32) -> usize {
    successor as usize / 2
}
