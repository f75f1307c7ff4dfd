//! Welch's method of 1984.

use crate::appending::{Appending, Full, Growth};
use crate::method::{Phrase, check_bits};
use crate::{Result, parser::Parser, stage::impl_stage, table::Table};

/// Adds the phrase with the byte that follows it.
#[derive(Clone)]
pub(super) struct NextByte;

impl Growth for NextByte {
    type Index = Table;

    #[inline(always)]
    fn grow(
        _: Option<Phrase>,
        current: Phrase,
        mut add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        add(current, 1);
    }
}

/// LZW: starts with all single bytes, and sends only phrase numbers, all of one width.
///
/// Each phrase is added with the first byte of the next one, from number 256 on.
#[derive(Clone, Debug)]
pub struct Lzw(Parser<Appending<NextByte>>);

impl Lzw {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzwOptions) -> Result<Self> {
        let bits = check_bits(options.bits)?;
        Ok(Self(Parser::new(Appending::new(bits..=bits, options.full))))
    }
}

impl_stage!(Lzw);

/// The options of [`Lzw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzwOptions {
    bits: u32,
    full: Full,
}

impl Default for LzwOptions {
    fn default() -> Self {
        Self { bits: 12, full: Full::Freeze }
    }
}

impl LzwOptions {
    /// The dictionary holds 2^`bits` phrases: 9 to 16, by default 12.
    #[must_use]
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }

    /// What to do when the dictionary is full, by default [`Full::Freeze`].
    #[must_use]
    pub fn full(mut self, full: Full) -> Self {
        self.full = full;
        self
    }
}
