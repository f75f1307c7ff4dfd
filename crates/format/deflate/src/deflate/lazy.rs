//! Greedy and lazy parsing, which refuse a match that would cost more than its literals.
//!
//! The parsers themselves are in `presskit-matcher`. This module tells them which matches are worth taking.
//! That depends on the cost of a literal, which varies from 2 bits in a genome to 8 in machine code. So the
//! tokens are parsed in spans, and the cost that the literals of one span had is the estimate for the next.

use super::histogram::{BIT, Histogram, information};
use super::levels::Level;
use super::tokens::Tokens;
use crate::alphabet::{FIRST_LENGTH, MIN_MATCH};
use core::ops::Range;
use presskit_core::cpu;
use presskit_matcher::parts::Structure;
use presskit_matcher::{Match, MatchFinder, Sink};

/// About what a match costs besides the logarithm of its distance.
const MATCH_BITS: u32 = 10;
/// A length is not searched for at all if it would not pay even at a near distance, of this many bits.
const NEAR_BITS: u32 = 6;
const NEAREST_BITS: u32 = 2;
/// Where literals are very cheap, the matches of this length and up still have to be found.
const MAX_SHORTEST: u32 = 10;
/// In the running average of a literal's cost, the estimate so far weighs as much as this many literals.
const INERTIA: u64 = 256;
/// Finding matches of three bytes takes a hash table of its own. If they make up less than one token in
/// `RARE`, they are not searched for in the next `SPANS_WITHOUT` spans.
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
        level: &Level,
        data: &[u8],
        tokens: &mut Tokens,
    ) {
        let (parse_span, lookahead) = level.lazy.expect("the level has a lazy parser");
        let mut span = FIRST_SPAN;
        loop {
            let rest = tokens.start()..data.len();
            let sink = &mut SpanSink {
                tokens,
                data,
                at: rest.start,
                span,
                shortest: self.shortest(),
                literal_price: self.literal_price,
            };
            let end = parse_span(finder, rest, lookahead, sink);
            let closed = tokens.close_span(end);
            self.learn(&closed.counts, closed.tokens.len() as u32);
            if end == data.len() {
                return;
            }
            span = level.span;
        }
    }

    /// The shortest match that the next span searches for.
    fn shortest(&self) -> usize {
        // Without matches of three bytes, literals can look too cheap for them to be tried again. So they are
        // tried if they would pay at the very nearest distances.
        if self.spans_without == 0
            && MIN_MATCH as u32 * self.literal_price >= (MATCH_BITS + NEAREST_BITS) * BIT
        {
            return MIN_MATCH;
        }
        let paying =
            ((MATCH_BITS + NEAR_BITS) * BIT).div_ceil(self.literal_price).min(MAX_SHORTEST);
        (paying as usize).max(MIN_MATCH + 1)
    }

    /// Updates the estimates from a span of so many `tokens`.
    fn learn(&mut self, counts: &Histogram, tokens: u32) {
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

/// [`parse_span`] for one structure.
pub(super) type ParseSpan = fn(&mut MatchFinder, Range<usize>, usize, &mut SpanSink<'_>) -> usize;

/// Parses `rest` until `sink` is full, and returns where it stopped.
pub(super) fn parse_span<S: Structure>(
    finder: &mut MatchFinder,
    rest: Range<usize>,
    lookahead: usize,
    sink: &mut SpanSink<'_>,
) -> usize {
    cpu::dispatch(
        #[inline(always)]
        || finder.parse_as::<S>(sink.data, rest, lookahead, sink),
    )
}

/// Collects one span of tokens, and turns down the matches that do not pay.
pub(super) struct SpanSink<'a> {
    tokens: &'a mut Tokens,
    data: &'a [u8],
    /// Where the next token starts.
    at: usize,
    span: usize,
    shortest: usize,
    literal_price: u32,
}

impl Sink for SpanSink<'_> {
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
