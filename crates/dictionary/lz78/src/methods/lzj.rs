//! Jakobsson's method of 1985.
//!
//! Each byte ends one substring of each length. Those are counted, the longest first, and a new one takes
//! the lowest free number. When a byte might find too few numbers free, the substrings seen once are pruned.
//! Left at that, old phrases would choke the trie, so while less than a quarter of it is free, all counts are
//! halved, rounding up, and it is pruned again. Substrings that reach back over a pruning are not counted,
//! which keeps every count at or below its parent's, so that pruning leaves no orphans.

use crate::method::{Dictionary, Method, Phrase, SINGLES, check_bits};
use crate::store::{Index, Store};
use crate::{Result, parser::Parser, stage::impl_stage, trie::Trie};
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use presskit_core::{Observer, check_range, note};

const MAX_LENGTH: usize = 16;

#[derive(Clone, Default)]
struct Substrings {
    bits: u32,
    length: usize,
    /// Both ends have to search the trie, since both count.
    trie: Trie,
    /// By phrase number: how often it was seen, or 0 if it was pruned.
    counts: Vec<u32>,
    /// The numbers that were pruned, the lowest last.
    free: Vec<u16>,
    /// The phrases of 1, 2, … bytes that end at the last byte. The first `open` can be lengthened.
    suffixes: [u32; MAX_LENGTH],
    open: usize,
}

impl Substrings {
    fn room(&self) -> usize {
        (1 << self.bits) - self.counts.len() + self.free.len()
    }

    /// Counts the substrings that end with the byte at `at`.
    #[inline(always)]
    fn count<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        at: usize,
    ) {
        let byte = dictionary.text[at];
        for len in (1..=self.open).rev() {
            let parent = self.suffixes[len - 1];
            let node = self.trie.child(parent, byte).unwrap_or_else(|| {
                let number = self.claim();
                self.trie.link(number as u32, parent, byte);
                let base = Phrase { start: at - len, len, number: parent as usize, node: parent };
                dictionary.add(base, 1, number);
                number as u32
            });
            self.counts[node as usize] += 1;
            self.suffixes[len] = node;
        }
        self.suffixes[0] = byte.into();
        self.open = (self.open + 1).min(self.length - 1);
    }

    #[inline(always)]
    fn claim(&mut self) -> usize {
        self.free.pop().map(usize::from).unwrap_or_else(|| {
            self.counts.push(0);
            self.counts.len() - 1
        })
    }

    fn prune(&mut self, store: &mut impl Store) {
        let size = 1 << self.bits;
        let counts = &mut self.counts[SINGLES..];
        while counts.iter().filter(|&&count| count > 1).count() > (size - SINGLES) / 4 * 3 {
            counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
        }
        self.free.clear();
        for number in (SINGLES..self.counts.len()).rev() {
            if self.counts[number] == 1 {
                self.counts[number] = 0;
                self.trie.unlink(number as u32);
                store.remove(number);
            }
            if self.counts[number] == 0 {
                self.free.push(number as u16);
            }
        }
        self.open = 0;
    }
}

impl Method for Substrings {
    type Index = ();

    fn fresh(&self) -> Self {
        Self { bits: self.bits, length: self.length, ..Self::default() }
    }

    fn widths(&self) -> RangeInclusive<u32> {
        self.bits..=self.bits
    }

    fn numbers(&self, len: usize) -> usize {
        len.saturating_mul(self.length - 1).saturating_add(SINGLES).min(1 << self.bits)
    }

    fn memory(numbers: usize) -> usize {
        Trie::memory(numbers) + numbers.next_power_of_two() * (size_of::<u32>() + size_of::<u16>())
    }

    fn restart(&mut self) {
        self.trie.clear();
        self.counts.clear();
        self.counts.resize(SINGLES, 0);
        self.free.clear();
        self.open = 0;
    }

    fn width(&self) -> u32 {
        self.bits
    }

    #[inline(always)]
    fn longest(&self, (): &(), text: &[u8], start: usize) -> Phrase {
        self.trie.longest(text, start, 1)
    }

    #[inline(always)]
    fn learn<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        phrase: Phrase,
    ) {
        for at in phrase.start..phrase.end() {
            if self.room() < self.open {
                self.prune(dictionary.store);
                note!(dictionary.observer, "prune the phrases seen once: {} are free", self.room());
            }
            self.count(dictionary, at);
        }
    }
}

/// LZJ: the dictionary is every distinct past substring up to some length.
///
/// When it is full, those seen only once are pruned. Numbers are all of one width.
#[derive(Clone, Debug)]
pub struct Lzj(Parser<Substrings>);

impl Lzj {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzjOptions) -> Result<Self> {
        let bits = check_bits(options.bits)?;
        let length = check_range("length", options.length, 2..=MAX_LENGTH)?;
        Ok(Self(Parser::new(Substrings { bits, length, ..Substrings::default() })))
    }
}

impl_stage!(Lzj);

/// The options of [`Lzj`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzjOptions {
    bits: u32,
    length: usize,
}

impl Default for LzjOptions {
    fn default() -> Self {
        Self { bits: 13, length: 6 }
    }
}

impl LzjOptions {
    /// The dictionary holds 2^`bits` phrases: 9 to 16, by default 13.
    #[must_use]
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }

    /// The longest substring in the dictionary: 2 to 16 bytes, by default 6.
    #[must_use]
    pub fn length(mut self, length: usize) -> Self {
        self.length = length;
        self
    }
}
