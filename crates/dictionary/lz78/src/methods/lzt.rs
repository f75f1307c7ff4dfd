//! Tischer's method of 1987.
//!
//! Sending a phrase uses it and all its prefixes, and the new phrase counts as used too. Of phrases that
//! were last used together the longest goes first, so only a leaf of the trie is ever dropped.
//!
//! That order needs no list to be rearranged. A phrase that is sent gets a child, so every phrase was last
//! used when its newest descendant was made. The victim is therefore the oldest leaf, and a parent that
//! loses its last child is older than all the rest.

use crate::method::{Dictionary, Method, NARROWEST, Phrase, SINGLES, check_bits, width_for};
use crate::store::{Index, Store};
use crate::{Result, parser::Parser, stage::impl_stage, trie::Trie};
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::RangeInclusive;
use presskit_core::{Observer, note};

#[derive(Clone, Default)]
struct Recency {
    bits: u32,
    /// By phrase number.
    family: Vec<Kin>,
    /// Every leaf, the least recently used first, among phrases that have since got children.
    queue: VecDeque<u16>,
}

#[derive(Clone, Copy, Default)]
struct Kin {
    parent: u16,
    children: u16,
}

impl Recency {
    /// Takes the least recently used leaf from its parent.
    #[inline]
    fn evict(&mut self) -> Option<usize> {
        loop {
            let oldest = usize::from(self.queue.pop_front()?);
            if let Kin { parent, children: 0 } = self.family[oldest] {
                self.disown(parent);
                return Some(oldest);
            }
        }
    }

    /// Counts one child less for `parent`, which is the next to go if that was its last.
    #[inline]
    fn disown(&mut self, parent: u16) {
        let kin = &mut self.family[usize::from(parent)];
        kin.children -= 1;
        if kin.children == 0 && usize::from(parent) >= SINGLES {
            self.queue.push_front(parent);
        }
    }
}

impl Method for Recency {
    type Index = Trie;

    fn fresh(&self) -> Self {
        Self { bits: self.bits, ..Self::default() }
    }

    fn widths(&self) -> RangeInclusive<u32> {
        NARROWEST..=self.bits
    }

    fn memory(numbers: usize) -> usize {
        numbers.next_power_of_two() * (size_of::<Kin>() + size_of::<u16>())
    }

    fn restart(&mut self) {
        self.family.clear();
        self.family.resize(SINGLES, Kin::default());
        self.queue.clear();
    }

    #[inline(always)]
    fn width(&self) -> u32 {
        width_for(self.family.len())
    }

    #[inline(always)]
    fn longest(&self, index: &Trie, text: &[u8], start: usize) -> Phrase {
        index.longest(text, start, 1)
    }

    #[inline(always)]
    fn learn<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        phrase: Phrase,
    ) {
        let kin = Kin { parent: phrase.number as u16, children: 0 };
        // Counting the child first keeps its parent from being the victim.
        self.family[phrase.number].children += 1;
        let number = if self.family.len() < 1 << self.bits {
            self.family.push(kin);
            self.family.len() - 1
        } else if let Some(victim) = self.evict() {
            note!(dictionary.observer, "drop {victim}, the least recently used");
            dictionary.store.remove(victim);
            self.family[victim] = kin;
            victim
        } else {
            note!(dictionary.observer, "the dictionary holds only this phrase and its prefixes");
            return self.disown(kin.parent);
        };
        self.queue.push_back(number as u16);
        dictionary.add(phrase, 1, number);
    }
}

/// LZT: LZC that makes room for each new phrase by dropping the least recently used one.
///
/// The new phrase takes the number of the one that was dropped.
#[derive(Clone, Debug)]
pub struct Lzt(Parser<Recency>);

impl Lzt {
    /// A parser with these options, if they are in range.
    pub fn new(options: LztOptions) -> Result<Self> {
        Ok(Self(Parser::new(Recency { bits: check_bits(options.bits)?, ..Recency::default() })))
    }
}

impl_stage!(Lzt);

/// The options of [`Lzt`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LztOptions {
    bits: u32,
}

impl Default for LztOptions {
    fn default() -> Self {
        Self { bits: 16 }
    }
}

impl LztOptions {
    /// The dictionary holds 2^`bits` phrases: 9 to 16, by default 16.
    #[must_use]
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }
}
