//! LZC, the variant of LZW in Unix `compress` (Spencer Thomas and others, 1985).
//!
//! It adds the same phrases as LZW, with two refinements. A code is only as wide as the dictionary's size
//! demands, starting from 9 bits. And a full dictionary is cleared once the compression ratio worsens.

use super::lzw::NextByte;
use crate::append_only::{AppendOnly, Full};
use crate::phrase::MIN_WIDTH;
use crate::{Result, parser::Parser, settings::impl_options, stage::impl_stage};

/// LZC: LZW whose codes grow from 9 bits, and which keeps a full dictionary until the ratio worsens.
#[derive(Clone, Debug)]
pub struct Lzc(Parser<AppendOnly<NextByte>>);

impl Lzc {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzcOptions) -> Result<Self> {
        Ok(Self(Parser::new(AppendOnly::new(
            MIN_WIDTH..=LzcOptions::BITS.check(options.bits)?,
            Full::Watch,
        ))))
    }
}

impl_stage!(Lzc);

/// The options of [`Lzc`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzcOptions {
    bits: u32,
}

impl_options!(LzcOptions, bits = 16);
