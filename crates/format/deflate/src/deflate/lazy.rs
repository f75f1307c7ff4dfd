//! Greedy and lazy parsing, which refuse a match that would cost more than its literals.
//!
//! What a literal costs varies from 2 bits in a genome to 8 in machine code, so it is learnt from each
//! span for the next.

use super::counts::{BIT, Counts, information};
use super::levels::{Level, Parse};
use super::tokens::Tokens;
use crate::alphabet::{FIRST_LENGTH, MIN_MATCH};
use presskit_lz77::{Match, MatchFinder, Sink};

/// About what a match costs besides the logarithm of its distance.
const MATCH_BITS: u32 = 10;
/// Lengths that do not pay even at a distance of this many bits are not looked for at all.
const NEAR_BITS: u32 = 6;
/// Where literals are very cheap, the matches of this length and up still have to be found.
const MAX_SHORTEST: u32 = 10;
/// The estimate so far weighs as much as this many new literals.
const INERTIA: u64 = 256;
/// Looking for the shortest matches takes a table of its own. If they are under one token in this many,
/// they are not looked for in the next few spans.
const RARE: u32 = 32;
const SPANS_WITHOUT: u32 = 7;
/// The first span is short, since it is parsed on a guess.
const FIRST_SPAN: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct LazyParser {
    literal_price: u32,
    /// The spans that are still to go without matches of three bytes.
    spans_without: u32,
}

impl Default for LazyParser {
    fn default() -> Self {
        Self { literal_price: 6 * BIT, spans_without: 0 }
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
            let sink = &mut Thrifty {
                tokens,
                data,
                at: rest.start,
                span,
                shortest: self.shortest(),
                literal_price: self.literal_price,
            };
            let end = match level.parse {
                Parse::Greedy => finder.greedy(data, rest, sink),
                _ => finder.lazy(data, rest, sink),
            };
            let closed = tokens.close_span(end);
            self.learn(&closed.counts, closed.tokens.len() as u32);
            if end == data.len() {
                return;
            }
            span = level.span;
        }
    }

    fn shortest(&self) -> usize {
        let paying =
            ((MATCH_BITS + NEAR_BITS) * BIT).div_ceil(self.literal_price).min(MAX_SHORTEST);
        (paying as usize).max(MIN_MATCH + usize::from(self.spans_without > 0))
    }

    fn learn(&mut self, counts: &Counts, tokens: u32) {
        self.spans_without = match self.spans_without {
            0 if counts.litlen[FIRST_LENGTH] * RARE < tokens => SPANS_WITHOUT,
            left => left.saturating_sub(1),
        };
        let literals = counts.literals();
        let count: u32 = literals.iter().sum();
        let cost = information(literals, tokens) + INERTIA * u64::from(self.literal_price);
        self.literal_price = ((cost / (u64::from(count) + INERTIA)) as u32).max(BIT);
    }
}

/// Takes one span of tokens.
struct Thrifty<'a> {
    tokens: &'a mut Tokens,
    data: &'a [u8],
    /// Where the next token starts.
    at: usize,
    span: usize,
    shortest: usize,
    literal_price: u32,
}

impl Sink for Thrifty<'_> {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.tokens.literal(byte);
        self.at += 1;
    }

    #[inline(always)]
    fn literals(&mut self, bytes: &[u8]) {
        match self.data[self.at..].first_chunk() {
            Some(ahead) if bytes.len() <= ahead.len() => {
                self.tokens.some_literals(ahead, bytes.len())
            }
            _ => self.tokens.literals(bytes),
        }
        self.at += bytes.len();
    }

    #[inline(always)]
    fn copy(&mut self, found: Match) {
        self.tokens.copy(found);
        self.at += found.len as usize;
    }

    #[inline(always)]
    fn min_match(&self) -> usize {
        self.shortest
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
