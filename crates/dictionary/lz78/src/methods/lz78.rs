//! Ziv and Lempel's method of 1978.

use super::lzw::NextByte;
use crate::appending::{Appending, Full, Growth};
use crate::method::{NARROWEST, Phrase, check_bits};
use crate::{Result, parser::Parser, stage::impl_stage, table::Table};

/// Adds what LZW adds, but sends the byte instead of starting the next phrase with it.
#[derive(Clone)]
struct SentByte;

impl Growth for SentByte {
    type Index = Table;

    const SENDS_BYTES: bool = true;

    #[inline(always)]
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        NextByte::grow(previous, current, add);
    }
}

/// LZ78: sends the longest known phrase and the next byte, and adds the two joined.
///
/// The dictionary starts with the empty phrase, as number 0. Numbers grow from 9 bits.
#[derive(Clone, Debug)]
pub struct Lz78(Parser<Appending<SentByte>>);

impl Lz78 {
    /// A parser with these options, if they are in range.
    pub fn new(options: Lz78Options) -> Result<Self> {
        Ok(Self(Parser::new(Appending::new(NARROWEST..=check_bits(options.bits)?, options.full))))
    }
}

impl_stage!(Lz78);

/// The options of [`Lz78`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lz78Options {
    bits: u32,
    full: Full,
}

impl Default for Lz78Options {
    fn default() -> Self {
        Self { bits: 16, full: Full::Clear }
    }
}

impl Lz78Options {
    /// The dictionary holds 2^`bits` phrases: 9 to 16, by default 16.
    #[must_use]
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }

    /// What to do when the dictionary is full, by default [`Full::Clear`].
    #[must_use]
    pub fn full(mut self, full: Full) -> Self {
        self.full = full;
        self
    }
}
