//! One Huffman code, kept as the list of the symbols that it uses.
//!
//! For a short message, building the decoding tables takes longer than using them, and most of the 286
//! literals and lengths have no codeword. Leaving those symbols out changes no codeword, because a
//! canonical code depends only on the lengths and the order of the others. So the table is built for the
//! short list, and gives a place in that list.

use crate::alphabet::FIXED_LITLEN_BITS;
use alloc::format;
use presskit_core::{Error, Result};
use presskit_prefix::{Completeness, LsbTable, lsb_codes};

/// Codewords of up to this many bits take one look-up.
const MAX_TABLE_BITS: u32 = 9;
/// The size of the largest alphabet.
const MAX_SYMBOLS: usize = FIXED_LITLEN_BITS.len();

#[derive(Clone, Debug)]
pub(super) struct Code {
    /// The first `used` entries are the symbols that have a codeword, in order, and their lengths.
    symbols: [u16; MAX_SYMBOLS],
    lengths: [u8; MAX_SYMBOLS],
    used: usize,
    table: LsbTable,
}

impl Default for Code {
    fn default() -> Self {
        Self { symbols: [0; _], lengths: [0; _], used: 0, table: LsbTable::default() }
    }
}

impl Code {
    pub(super) fn clear(&mut self) {
        self.used = 0;
    }

    /// Adds a symbol that is above all so far. A length of 0 adds nothing, and costs no branch.
    #[inline(always)]
    pub(super) fn push(&mut self, symbol: usize, length: u8) {
        (self.symbols[self.used], self.lengths[self.used]) = (symbol as u16, length);
        self.used += usize::from(length > 0);
    }

    /// Replaces the list with one made from the length of every symbol.
    pub(super) fn set(&mut self, lengths: &[u8]) {
        self.clear();
        lengths.iter().enumerate().for_each(|(symbol, &length)| self.push(symbol, length));
    }

    pub(super) fn contains(&self, symbol: usize) -> bool {
        self.symbols[..self.used].iter().rev().any(|&other| usize::from(other) == symbol)
    }

    /// Builds the table for the list. `name` is what errors call the code.
    ///
    /// Every string of bits must start with exactly one codeword. The format makes two exceptions, for
    /// blocks with at most one class of distance: no codeword at all, and a single one of one bit.
    pub(super) fn build(&mut self, name: &str) -> Result<()> {
        let lengths = &self.lengths[..self.used];
        let longest = u32::from(lengths.iter().fold(1, |longest, &length| length.max(longest)));
        let fault = match self.table.build(lengths, longest.min(MAX_TABLE_BITS)) {
            Ok(Completeness::Incomplete) if longest > 1 => "gaps",
            Ok(_) => return Ok(()),
            Err(_) => "more words than its lengths allow",
        };
        Err(Error::corrupt(format!("the {name} code has {fault}")))
    }

    /// The symbol whose codeword starts `word`, and the length of that codeword.
    #[inline(always)]
    pub(super) fn lookup(&self, word: u64) -> Option<(usize, u32)> {
        let (place, length) = self.table.lookup(word as u32)?;
        Some((usize::from(*self.symbols.get(usize::from(place))?), length))
    }

    /// Each symbol of a code that has been built, with the length and the bits of its codeword.
    pub(super) fn codewords<'a>(
        &'a self,
        words: &'a mut [u32; MAX_SYMBOLS],
    ) -> impl Iterator<Item = (usize, u32, u32)> + Clone + 'a {
        let lengths = &self.lengths[..self.used];
        lsb_codes(lengths, words).expect("building the table has checked the lengths");
        let all = self.symbols.iter().zip(lengths).zip(&*words);
        all.map(|((&symbol, &length), &word)| (symbol.into(), length.into(), word))
    }
}
