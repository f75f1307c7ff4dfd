//! Miller and Wegman's method of 1985.

use crate::appending::{Appending, Full, Growth};
use crate::method::{NARROWEST, Phrase, check_bits};
use crate::{Result, parser::Parser, stage::impl_stage, store::Patricia};

/// Adds the last two phrases joined.
#[derive(Clone)]
struct Joined;

impl Growth for Joined {
    type Index = Patricia;

    #[inline(always)]
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        mut add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        if let Some(previous) = previous {
            add(previous, current.len);
        }
    }
}

/// LZMW: adds the last two phrases joined, so that phrases can double in length.
///
/// Numbers grow from 9 bits. A phrase that is added twice takes two numbers, and the first is sent.
#[derive(Clone, Debug)]
pub struct Lzmw(Parser<Appending<Joined>>);

impl Lzmw {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzmwOptions) -> Result<Self> {
        Ok(Self(Parser::new(Appending::new(NARROWEST..=check_bits(options.bits)?, options.full))))
    }
}

impl_stage!(Lzmw);

/// The options of [`Lzmw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzmwOptions {
    bits: u32,
    full: Full,
}

impl Default for LzmwOptions {
    fn default() -> Self {
        Self { bits: 16, full: Full::Watch }
    }
}

impl LzmwOptions {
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
