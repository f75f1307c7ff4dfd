//! Choosing the tokens, by what they cost to write.

use crate::code::Word;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use presskit_core::{Result, check_range};
use presskit_lz77::{Finder, FinderOptions, Lattice, Match, MatchFinder, Prices, Sink, Token};

pub(crate) const DEFAULT_LEVEL: u32 = 6;
pub(crate) const MAX_LEVEL: u32 = 9;

/// The bits that a format writes for each token, its flag included.
pub(crate) trait Spelling {
    fn literal(&self, byte: u8) -> Word;

    /// `None` if the format cannot express this match.
    fn copy(&self, found: Match) -> Option<Word>;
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
        // The candidates that a search visits, and the length that ends it.
        let (parse, depth, enough) = match check_range("level", level, 1..=MAX_LEVEL)? {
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
        let finder = MatchFinder::new(options.depth(depth).enough(enough))?;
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

    /// Adds to the chunk.
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.data.extend_from_slice(bytes);
    }

    /// Makes the chunk history.
    pub(crate) fn next_chunk(&mut self) {
        self.data.drain(..self.data.len().saturating_sub(self.window));
        (self.start, self.is_searched) = (self.data.len(), false);
    }

    pub(crate) fn reset(&mut self) {
        self.data.clear();
        self.next_chunk();
    }

    /// Parses the chunk. It may be parsed again under another spelling.
    pub(crate) fn parse(&mut self, spelling: &impl Spelling) -> &[Token] {
        let Self { finder, lattice, tokens, data, .. } = self;
        let chunk = self.start..data.len();
        tokens.clear();
        if !self.is_searched {
            finder.reset(data.len());
        }
        match self.parse {
            Parse::Greedy => _ = finder.greedy(data, chunk, &mut Thrifty { spelling, tokens }),
            Parse::Lazy => _ = finder.lazy(data, chunk, &mut Thrifty { spelling, tokens }),
            Parse::Optimal => {
                if !core::mem::replace(&mut self.is_searched, true) {
                    lattice.fill(finder, data, chunk.clone());
                }
                lattice.parse(data, chunk, &InBits(spelling), tokens);
            }
        }
        tokens
    }

    /// The words of the chunk's parse.
    pub(crate) fn words(&mut self, spelling: &impl Spelling) -> impl Iterator<Item = Word> {
        self.parse(spelling).iter().map(|&token| match token {
            Token::Literal(byte) => spelling.literal(byte),
            Token::Match(found) => {
                spelling.copy(found).expect("the parse asked for this match's word")
            }
        })
    }
}

struct InBits<'a, S>(&'a S);

impl<S: Spelling> Prices for InBits<'_, S> {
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
struct Thrifty<'a, S> {
    spelling: &'a S,
    tokens: &'a mut Vec<Token>,
}

impl<S: Spelling> Sink for Thrifty<'_, S> {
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
        self.spelling.copy(found).is_some_and(|word| word.bits < LITERAL_BITS * found.len)
    }
}
