//! The method of Unix `compress`.

use super::lzw::NextByte;
use crate::appending::{Appending, Full};
use crate::method::{NARROWEST, check_bits};
use crate::{Result, parser::Parser, stage::impl_stage};

/// LZC: LZW whose numbers grow from 9 bits, and which keeps a full dictionary until the ratio worsens.
#[derive(Clone, Debug)]
pub struct Lzc(Parser<Appending<NextByte>>);

impl Lzc {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzcOptions) -> Result<Self> {
        Ok(Self(Parser::new(Appending::new(NARROWEST..=check_bits(options.bits)?, Full::Watch))))
    }
}

impl_stage!(Lzc);

/// The options of [`Lzc`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzcOptions {
    bits: u32,
}

impl Default for LzcOptions {
    fn default() -> Self {
        Self { bits: 16 }
    }
}

impl LzcOptions {
    /// The dictionary holds 2^`bits` phrases: 9 to 16, by default 16.
    #[must_use]
    pub fn bits(mut self, bits: u32) -> Self {
        self.bits = bits;
        self
    }
}
