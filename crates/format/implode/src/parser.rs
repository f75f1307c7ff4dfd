//! LZSS parsing for both formats: greedy, lazy or optimal, according to the level.
//!
//! The parsers themselves are in `presskit-matcher`. The codes do not change within a stream, so this module can
//! tell them the exact price of every token.

use crate::code::Codeword;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use presskit_core::{Result, setting::Number};
use presskit_matcher::{
    Finder, FinderOptions, Lattice, Match, MatchFinder, Prices, Sink, Token, parts::Trees,
};

/// The `level` option of both formats.
pub(crate) const LEVEL: Number<u32> = Number::new("level", 1, 9, 6);

/// The bits that a format writes for each token, its flag included.
pub(crate) trait TokenCoder {
    fn literal(&self, byte: u8) -> Codeword;

    /// `None` if the format cannot express this match.
    fn copy(&self, found: Match) -> Option<Codeword>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Parse {
    Greedy,
    Lazy,
    Optimal,
}

#[derive(Clone, Debug)]
pub(crate) struct Parser {
    parse: Parse,
    finder: MatchFinder,
    lattice: Lattice,
    tokens: Vec<Token>,
    window: usize,
    /// The history, and from `start` on the chunk to parse.
    data: Vec<u8>,
    start: usize,
    /// Whether the lattice holds the matches of this chunk.
    is_searched: bool,
}

impl Parser {
    pub(crate) fn new(level: u32, window: usize, lengths: RangeInclusive<usize>) -> Result<Self> {
        // A search visits up to `depth` candidates, and ends early at a match of the nice length.
        let (parse, depth, nice_length) = match LEVEL.check(level)? {
            1 => (Parse::Greedy, 2, 16),
            2 => (Parse::Greedy, 8, 32),
            3 => (Parse::Lazy, 8, 32),
            4 => (Parse::Lazy, 24, 64),
            5 => (Parse::Lazy, 96, 128),
            6 => (Parse::Optimal, 16, 48),
            7 => (Parse::Optimal, 32, 64),
            8 => (Parse::Optimal, 48, 96),
            _ => (Parse::Optimal, 128, 160),
        };
        let options = FinderOptions::default()
            .finder(if parse == Parse::Optimal { Finder::Trees } else { Finder::Chains })
            .window(window)
            .min_match(*lengths.start())
            .max_match(*lengths.end());
        let finder = MatchFinder::new(options.depth(depth).enough(nice_length))?;
        let (lattice, tokens, data) = Default::default();
        Ok(Self { parse, finder, lattice, tokens, window, data, start: 0, is_searched: false })
    }

    pub(crate) fn is_optimal(&self) -> bool {
        self.parse == Parse::Optimal
    }

    /// The length of the chunk.
    pub(crate) fn len(&self) -> usize {
        self.data.len() - self.start
    }

    /// About the most memory that a chunk of `len` bytes takes, with its output.
    pub(crate) fn memory(&self, len: usize) -> u64 {
        // A token takes 12 bytes and the lattice about 30 a position, in vectors that grow by doubling.
        len as u64 * if self.is_optimal() { 96 } else { 32 }
    }

    /// Adds to the chunk.
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.data.extend_from_slice(bytes);
    }

    /// Starts a new chunk. The end of the old one stays as its history.
    pub(crate) fn next_chunk(&mut self) {
        self.data.drain(..self.data.len().saturating_sub(self.window));
        (self.start, self.is_searched) = (self.data.len(), false);
    }

    /// Drops the chunk and the history.
    pub(crate) fn reset(&mut self) {
        self.data.clear();
        self.next_chunk();
    }

    /// Parses the chunk. It may be parsed again under other codes.
    pub(crate) fn parse(&mut self, coder: &impl TokenCoder) -> &[Token] {
        let Self { finder, lattice, tokens, data, .. } = self;
        let chunk = self.start..data.len();
        tokens.clear();
        if !self.is_searched {
            finder.reset(data.len());
        }
        match self.parse {
            Parse::Greedy => _ = finder.greedy(data, chunk, &mut PayingMatches { coder, tokens }),
            Parse::Lazy => _ = finder.lazy(data, chunk, &mut PayingMatches { coder, tokens }),
            Parse::Optimal => {
                if !core::mem::replace(&mut self.is_searched, true) {
                    lattice.fill_as::<Trees>(finder, data, chunk.clone());
                }
                lattice.parse(data, chunk, &BitPrices(coder), tokens);
            }
        }
        tokens
    }

    /// Parses the chunk, and gives the bits of each token.
    pub(crate) fn words(&mut self, coder: &impl TokenCoder) -> impl Iterator<Item = Codeword> {
        self.parse(coder).iter().map(|&token| match token {
            Token::Literal(byte) => coder.literal(byte),
            Token::Match(found) => {
                coder.copy(found).expect("the parse asked for this match's word")
            }
        })
    }
}

/// Prices each token at the bits that it takes.
struct BitPrices<'a, S>(&'a S);

impl<S: TokenCoder> Prices for BitPrices<'_, S> {
    #[inline(always)]
    fn literal(&self, byte: u8) -> u32 {
        self.0.literal(byte).bits
    }

    #[inline(always)]
    fn copy(&self, found: Match) -> u32 {
        self.0.copy(found).map_or(u32::MAX, |word| word.bits)
    }
}

/// Takes only the matches that are cheaper than typical literals.
struct PayingMatches<'a, S> {
    coder: &'a S,
    tokens: &'a mut Vec<Token>,
}

impl<S: TokenCoder> Sink for PayingMatches<'_, S> {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.tokens.literal(byte);
    }

    #[inline(always)]
    fn copy(&mut self, found: Match) {
        self.tokens.copy(found);
    }

    #[inline(always)]
    fn accepts(&self, found: Match) -> bool {
        const LITERAL_BITS: u32 = 8;
        self.coder.copy(found).is_some_and(|word| word.bits < LITERAL_BITS * found.len)
    }
}
