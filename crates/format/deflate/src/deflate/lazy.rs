//! Greedy and lazy parsing, which refuse a match that would cost more than its literals.
//!
//! What a literal costs varies from 2 bits in a genome to 8 in machine code, so it is learnt from each
//! span for the next.

use super::counts::{BIT, information};
use super::levels::{Level, Parse};
use super::tokens::Tokens;
use presskit_lz77::{Match, MatchFinder, Sink};

/// About what a match costs besides the logarithm of its distance.
const MATCH_BITS: u32 = 7;
/// Lengths that do not pay even at a distance of this many bits are not looked for at all.
const NEAR_BITS: u32 = 12;
/// Where literals are very cheap, the matches of this length and up still have to be found.
const MAX_SHORTEST: u32 = 10;
/// The estimate so far weighs as much as this many new literals.
const INERTIA: u64 = 256;
/// The first span is short, since it is parsed on a guess.
const FIRST_SPAN: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct LazyParser {
    literal_price: u32,
}

impl Default for LazyParser {
    fn default() -> Self {
        Self { literal_price: 6 * BIT }
    }
}

impl LazyParser {
    /// Parses the rest of `data`, into at least one span.
    pub(super) fn parse(
        &mut self,
        finder: &mut MatchFinder,
        level: Level,
        data: &[u8],
        tokens: &mut Tokens,
    ) {
        let mut span = FIRST_SPAN;
        loop {
            let rest = tokens.start()..data.len();
            let sink = &mut Thrifty { tokens, span, literal_price: self.literal_price };
            let end = match level.parse {
                Parse::Greedy => finder.greedy(data, rest, sink),
                _ => finder.lazy(data, rest, sink),
            };
            let closed = tokens.close_span(end);
            self.learn(closed.counts.literals(), closed.tokens.len() as u32);
            if end == data.len() {
                return;
            }
            span = level.span;
        }
    }

    fn learn(&mut self, literals: &[u32], tokens: u32) {
        let count: u32 = literals.iter().sum();
        let cost = information(literals, tokens) + INERTIA * u64::from(self.literal_price);
        self.literal_price = ((cost / (u64::from(count) + INERTIA)) as u32).max(BIT);
    }
}

/// Takes one span of tokens.
struct Thrifty<'a> {
    tokens: &'a mut Tokens,
    span: usize,
    literal_price: u32,
}

impl Sink for Thrifty<'_> {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.tokens.literal(byte);
    }

    #[inline(always)]
    fn copy(&mut self, found: Match) {
        self.tokens.copy(found);
    }

    #[inline(always)]
    fn min_match(&self) -> usize {
        ((MATCH_BITS + NEAR_BITS) * BIT).div_ceil(self.literal_price).min(MAX_SHORTEST) as usize
    }

    #[inline(always)]
    fn accepts(&self, found: Match) -> bool {
        found.len * self.literal_price >= (MATCH_BITS + (found.distance | 1).ilog2()) * BIT
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.tokens.open_len() >= self.span
    }
}
