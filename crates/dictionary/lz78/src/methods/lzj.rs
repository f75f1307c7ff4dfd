//! LZJ (Matti Jakobsson, 1985).
//!
//! The dictionary holds every distinct substring of the text so far, up to some length, whether or not it began
//! where a phrase did. Each substring has a count of how often it has occurred. After a phrase is sent, the
//! substrings that end at each of its bytes are counted, the longest first, and one that is new takes the
//! lowest free code.
//!
//! When the next byte might need more codes than are free, the substrings that occurred only once are pruned.
//! That alone would let old substrings fill the trie for good. So for as long as pruning would leave less than
//! a quarter of it free, all counts are first halved, rounding up.
//!
//! Substrings that began before a pruning are not counted after it. That keeps every count at or below its
//! parent's, so pruning never removes a node whose child stays.

use crate::method::{Dictionary, Method};
use crate::phrase::{Phrase, SINGLE_BYTES};
use crate::store::{Search, Store};
use crate::{
    Result, chained_trie::ChainedTrie, parser::Parser, settings::impl_options, stage::impl_stage,
};
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use presskit_core::setting::Number;
use presskit_core::{Observer, note};

const MAX_LENGTH: usize = 16;

#[derive(Clone, Default)]
struct Substrings {
    bits: u32,
    length: usize,
    /// The number of single bytes, which are never pruned.
    singles: usize,
    /// The decoder needs the trie as well as the encoder, because it has to count substrings too.
    trie: ChainedTrie,
    /// For each code, how often its substring has occurred, or 0 if it was pruned.
    counts: Vec<u32>,
    /// The codes that pruning has freed, with the lowest at the end.
    free: Vec<u16>,
    /// The codes of the substrings of 1, 2, … bytes that end at the last byte that was counted.
    suffixes: [u32; MAX_LENGTH],
    /// How many of those the next byte will extend.
    open: usize,
}

impl Substrings {
    /// The number of codes that are not in use.
    fn free_codes(&self) -> usize {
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
                let code = self.take_code();
                self.trie.link(code as u32, parent, byte);
                let base = Phrase { start: at - len, len, code: parent as usize, node: parent };
                dictionary.add(base, 1, code);
                code as u32
            });
            self.counts[node as usize] += 1;
            self.suffixes[len] = node;
        }
        self.suffixes[0] = byte.into();
        self.open = (self.open + 1).min(self.length - 1);
    }

    /// Takes the lowest code that is not in use.
    #[inline(always)]
    fn take_code(&mut self) -> usize {
        self.free.pop().map(usize::from).unwrap_or_else(|| {
            self.counts.push(0);
            self.counts.len() - 1
        })
    }

    /// Removes the substrings that occurred once, after halving the counts as often as is needed.
    fn prune(&mut self, store: &mut impl Store) {
        let size = 1 << self.bits;
        let counts = &mut self.counts[self.singles..];
        while counts.iter().filter(|&&count| count > 1).count() > (size - self.singles) / 4 * 3 {
            counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
        }
        self.free.clear();
        for code in (self.singles..self.counts.len()).rev() {
            if self.counts[code] == 1 {
                self.counts[code] = 0;
                self.trie.unlink(code as u32);
                store.remove(code);
            }
            if self.counts[code] == 0 {
                self.free.push(code as u16);
            }
        }
        self.open = 0;
    }
}

impl Method for Substrings {
    type EncoderStore = ();

    const LOOKS_AHEAD: bool = false;

    fn set_singles(&mut self, singles: usize) {
        self.singles = singles;
    }

    fn fresh(&self) -> Self {
        Self { bits: self.bits, length: self.length, singles: self.singles, ..Self::default() }
    }

    fn widths(&self) -> RangeInclusive<u32> {
        self.bits..=self.bits
    }

    fn codes(&self, len: usize) -> usize {
        len.saturating_mul(self.length - 1).saturating_add(SINGLE_BYTES).min(1 << self.bits)
    }

    fn memory(codes: usize) -> usize {
        ChainedTrie::memory(codes)
            + codes.next_power_of_two() * (size_of::<u32>() + size_of::<u16>())
    }

    fn restart(&mut self) {
        self.trie.clear();
        self.counts.clear();
        self.counts.resize(self.singles, 0);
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
            if self.free_codes() < self.open {
                self.prune(dictionary.store);
                note!(
                    dictionary.observer,
                    "prune the phrases seen once: {} codes are free",
                    self.free_codes()
                );
            }
            self.count(dictionary, at);
        }
    }
}

/// LZJ: the dictionary is every distinct past substring up to some length.
///
/// When it is full, those seen only once are pruned. Codes are all of one width.
#[derive(Clone, Debug)]
pub struct Lzj(Parser<Substrings>);

impl Lzj {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzjOptions) -> Result<Self> {
        let bits = LzjOptions::BITS.check(options.bits)?;
        let length = LzjOptions::LENGTH.check(options.length)?;
        Ok(Self(Parser::new(Substrings {
            bits,
            length,
            singles: SINGLE_BYTES,
            ..Substrings::default()
        })))
    }
}

impl_stage!(Lzj);

/// The options of [`Lzj`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzjOptions {
    bits: u32,
    length: usize,
}

impl_options!(LzjOptions, bits = 13, and length = LENGTH);

impl LzjOptions {
    /// The range and default of [`length`](Self::length).
    pub const LENGTH: Number<usize> = Number::new("length", 2, MAX_LENGTH as u64, 6);

    /// The longest substring in the dictionary, in bytes. See [`LENGTH`](Self::LENGTH).
    #[must_use]
    pub fn length(mut self, length: usize) -> Self {
        self.length = length;
        self
    }
}
