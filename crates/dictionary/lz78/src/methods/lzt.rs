//! LZT (Peter Tischer, 1987): LZC with least-recently-used (LRU) replacement.
//!
//! Once the dictionary is full, each new phrase replaces the one that has gone unused for longest. Sending a
//! phrase uses it and all its prefixes, and the new phrase counts as used too. Among phrases that were last
//! used together, the longest is replaced first. So only a leaf of the trie is ever removed.
//!
//! The usual way to keep that order is a list in which every phrase that is used moves to the front. A queue is
//! enough here. A phrase that is sent always gets a child, so every phrase was last used when its newest
//! descendant was added. The least recently used phrase is therefore the oldest leaf. And when a parent loses
//! its last child, it is older than every other leaf, so it goes to the head of the queue.

use crate::method::{Dictionary, Method};
use crate::phrase::{MIN_WIDTH, Phrase, SINGLE_BYTES, width_for};
use crate::store::{PREFETCH_DISTANCE, Search, Store};
use crate::{
    Result, chained_trie::ChainedTrie, parser::Parser, settings::impl_options, stage::impl_stage,
};
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::RangeInclusive;
use presskit_core::{Observer, cpu, note};

#[derive(Clone, Default)]
struct Lru {
    bits: u32,
    /// The number of single bytes, which are never replaced.
    singles: usize,
    /// The shape of the trie, indexed by code. The decoder has no other trie.
    nodes: Vec<Node>,
    /// Every leaf, with the least recently used first. A phrase that has gained children since it joined is
    /// not taken out, but is skipped when it reaches the front.
    queue: VecDeque<u16>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u16,
    children: u16,
}

impl Lru {
    /// Removes the least recently used leaf and returns its code, unless there is no leaf.
    #[inline]
    fn evict(&mut self) -> Option<usize> {
        loop {
            let oldest = usize::from(self.queue.pop_front()?);
            if let Node { parent, children: 0 } = self.nodes[oldest] {
                self.remove_child(parent);
                return Some(oldest);
            }
        }
    }

    /// Prefetches the entries of a phrase that will soon be replaced, and the parent of one that is nearer.
    #[inline(always)]
    fn prefetch_victims(&self, store: &impl Store) {
        if let Some(&soon) = self.queue.get(PREFETCH_DISTANCE) {
            self.prefetch(soon.into());
            store.prefetch(soon.into());
            let sooner = self.queue[PREFETCH_DISTANCE / 2];
            self.prefetch(self.nodes[usize::from(sooner)].parent.into());
        }
    }

    /// Counts one child less for `parent`. If that was its last, the parent is the next to be replaced.
    #[inline]
    fn remove_child(&mut self, parent: u16) {
        let node = &mut self.nodes[usize::from(parent)];
        node.children -= 1;
        if node.children == 0 && usize::from(parent) >= self.singles {
            self.queue.push_front(parent);
        }
    }
}

impl Method for Lru {
    type EncoderStore = ChainedTrie;

    fn set_singles(&mut self, singles: usize) {
        self.singles = singles;
    }

    fn fresh(&self) -> Self {
        Self { bits: self.bits, singles: self.singles, ..Self::default() }
    }

    fn widths(&self) -> RangeInclusive<u32> {
        MIN_WIDTH..=self.bits
    }

    fn memory(codes: usize) -> usize {
        codes.next_power_of_two() * (size_of::<Node>() + size_of::<u16>())
    }

    fn restart(&mut self) {
        self.nodes.clear();
        self.nodes.resize(self.singles, Node::default());
        self.queue.clear();
    }

    #[inline(always)]
    fn width(&self) -> u32 {
        width_for(self.nodes.len())
    }

    #[inline(always)]
    fn longest(&self, index: &ChainedTrie, text: &[u8], start: usize) -> Phrase {
        index.longest(text, start, 1)
    }

    #[inline(always)]
    fn prefetch(&self, code: usize) {
        cpu::prefetch(&self.nodes, code);
    }

    #[inline(always)]
    fn learn<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        phrase: Phrase,
    ) {
        let node = Node { parent: phrase.code as u16, children: 0 };
        // Counting the child first keeps its parent from being the victim.
        self.nodes[phrase.code].children += 1;
        let code = if self.nodes.len() < 1 << self.bits {
            self.nodes.push(node);
            self.nodes.len() - 1
        } else if let Some(victim) = self.evict() {
            note!(dictionary.observer, "drop code {victim}, the least recently used");
            dictionary.store.remove(victim);
            self.prefetch_victims(dictionary.store);
            self.nodes[victim] = node;
            victim
        } else {
            note!(dictionary.observer, "the dictionary holds only this phrase and its prefixes");
            return self.remove_child(node.parent);
        };
        self.queue.push_back(code as u16);
        dictionary.add(phrase, 1, code);
    }
}

/// LZT: LZC that makes room for each new phrase by dropping the least recently used one.
///
/// The new phrase takes the code of the one that was dropped.
#[derive(Clone, Debug)]
pub struct Lzt(Parser<Lru>);

impl Lzt {
    /// A parser with these options, if they are in range.
    pub fn new(options: LztOptions) -> Result<Self> {
        Ok(Self(Parser::new(Lru {
            bits: LztOptions::BITS.check(options.bits)?,
            singles: SINGLE_BYTES,
            ..Lru::default()
        })))
    }
}

impl_stage!(Lzt);

/// The options of [`Lzt`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LztOptions {
    bits: u32,
}

impl_options!(LztOptions, bits = 16);
