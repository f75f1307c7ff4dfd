//! Storer's "all prefixes" method of 1988.

use crate::appending::{Appending, Full, Growth};
use crate::method::{NARROWEST, Phrase, check_bits};
use crate::{Result, parser::Parser, stage::impl_stage, table::Table};

/// Adds the previous phrase joined with each prefix of the current one.
#[derive(Clone)]
struct AllPrefixes;

impl Growth for AllPrefixes {
    type Index = Table;

    #[inline(always)]
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        mut add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        if let Some(previous) = previous {
            (0..current.len).try_fold(previous, |joined, _| add(joined, 1));
        }
    }
}

/// LZAP: adds the previous phrase joined with each prefix of the current one.
///
/// Numbers grow from 9 bits. A phrase that is added twice takes two numbers, and the first is sent.
#[derive(Clone, Debug)]
pub struct Lzap(Parser<Appending<AllPrefixes>>);

impl Lzap {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzapOptions) -> Result<Self> {
        Ok(Self(Parser::new(Appending::new(NARROWEST..=check_bits(options.bits)?, options.full))))
    }
}

impl_stage!(Lzap);

/// The options of [`Lzap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzapOptions {
    bits: u32,
    full: Full,
}

impl Default for LzapOptions {
    fn default() -> Self {
        Self { bits: 16, full: Full::Watch }
    }
}

impl LzapOptions {
    /// The dictionary holds 2^`bits` phrases: 9 to 16, by default 16.
    #[must_use]
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }

    /// What to do when the dictionary is full, by default [`Full::Watch`].
    #[must_use]
    pub fn full(mut self, full: Full) -> Self {
        self.full = full;
        self
    }
}
