//! The prefix codes of both formats.
//!
//! PKWARE calls them Shannon–Fano trees, and numbers their codewords upwards from the longest. That is the
//! canonical code of the same lengths with every bit flipped.

use presskit_core::{Error, Result, bits::LsbReader};
use presskit_prefix::{Completeness, LsbTable, lsb_codes};

/// The bits that are written for a symbol or a whole token, the first one lowest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Codeword {
    pub(crate) value: u64,
    pub(crate) bits: u32,
}

impl Codeword {
    /// The low `bits` of `value`.
    #[inline(always)]
    pub(crate) fn new(value: u32, bits: u32) -> Self {
        Self { value: u64::from(value) & ((1 << bits) - 1), bits }
    }

    /// These bits, followed by those of `next`.
    #[inline(always)]
    pub(crate) fn then(self, next: Self) -> Self {
        Self { value: self.value | next.value << self.bits, bits: self.bits + next.bits }
    }
}

/// The codeword of each symbol of a complete code.
pub(crate) fn words<const N: usize>(lengths: &[u8; N]) -> impl Fn(usize) -> Codeword {
    let mut canonical = [0; N];
    lsb_codes(lengths, &mut canonical).expect("the lengths are those of a prefix code");
    move |symbol| Codeword::new(!canonical[symbol], lengths[symbol].into())
}

/// Reads the symbols of a code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree(LsbTable);

impl Tree {
    /// Longer codewords are rare, and are found without the table.
    const TABLE_BITS: u32 = 10;

    pub(crate) fn build(&mut self, lengths: &[u8]) -> Result<()> {
        match self.0.build(lengths, Self::TABLE_BITS)? {
            Completeness::Complete => Ok(()),
            _ => Err(Error::corrupt("the code lengths leave gaps")),
        }
    }

    /// Reads a symbol from bits that are ready. The code is complete, so any bits make one.
    #[inline(always)]
    pub(crate) fn read(&self, bits: &mut LsbReader<'_>) -> u32 {
        let (symbol, length) = self.0.lookup(!bits.peek(32) as u32).unwrap_or_default();
        bits.skip(length);
        symbol.into()
    }

    /// Reads a literal, with this code if `is_coded` and as eight bits if not.
    #[inline(always)]
    pub(crate) fn read_literal(&self, bits: &mut LsbReader<'_>, is_coded: bool) -> u8 {
        if is_coded { self.read(bits) as u8 } else { bits.take(8) as u8 }
    }
}
