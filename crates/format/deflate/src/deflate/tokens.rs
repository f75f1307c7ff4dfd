//! The tokens of a parse, packed in the form that is quickest to write.
//!
//! They are grouped in spans: runs of a fixed number of tokens, each with its histogram. Blocks are later
//! made by merging neighbouring spans.

use super::histogram::Histogram;
use crate::alphabet::{END_OF_BLOCK, FIRST_LENGTH, LENGTHS, MAX_MATCH, MIN_MATCH};
use alloc::vec::Vec;
use core::{hint::select_unpredictable, ops::Range};
use presskit_matcher::{Match, Sink};

/// A literal or a match. A literal has a distance too, of a class that takes no bits, so that writing a
/// token needs no branch on its kind.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token(u32);

impl Token {
    /// The number of values of [`litlen`](Self::litlen): one for each literal, and then one for each length.
    pub(super) const LITLENS: usize = 512;
    /// The number of classes of distance. Those from `NO_DISTANCE` on belong to literals.
    pub(super) const CLASSES: usize = 64;
    const NO_DISTANCE: u32 = 32;

    /// Literals are spread over several classes, so that counting them does not wait on one counter.
    #[inline(always)]
    fn literal(byte: u8) -> Self {
        Self::new(byte.into(), Self::NO_DISTANCE + u32::from(byte) % Self::NO_DISTANCE, 0)
    }

    #[inline(always)]
    fn copy(found: Match) -> Self {
        let (class, extra) = split_distance(found.distance);
        Self::new(Self::litlen_of_length(found.len as usize), class, extra)
    }

    #[inline(always)]
    fn new(litlen: usize, distance_class: u32, distance_extra: u32) -> Self {
        Self(litlen as u32 | distance_class << 9 | distance_extra << 15)
    }

    #[inline(always)]
    pub(super) const fn litlen_of_length(length: usize) -> usize {
        END_OF_BLOCK + length - MIN_MATCH
    }

    #[inline(always)]
    pub(super) fn litlen(self) -> usize {
        self.0 as usize % Self::LITLENS
    }

    #[inline(always)]
    pub(super) fn distance_class(self) -> usize {
        (self.0 >> 9) as usize % Self::CLASSES
    }

    #[inline(always)]
    pub(super) fn distance_extra(self) -> u32 {
        self.0 >> 15
    }
}

/// The class of a match's length.
#[inline(always)]
pub(super) fn length_class(length: usize) -> usize {
    static CLASSES: [u8; 256] = {
        let mut classes = [0; _];
        let (mut length, mut class) = (MIN_MATCH, 0);
        while length <= MAX_MATCH {
            if class + 1 < LENGTHS.len() && LENGTHS[class + 1].base as usize == length {
                class += 1;
            }
            classes[length - MIN_MATCH] = class as u8;
            length += 1;
        }
        classes
    };
    usize::from(CLASSES[(length - MIN_MATCH) % CLASSES.len()])
}

/// The class of a distance, and its extra bits. The class is the place of the top bit of
/// `distance - 1`, and the bit below that.
#[inline(always)]
pub(super) fn split_distance(distance: u32) -> (u32, u32) {
    let offset = distance - 1;
    let extra_bits = (offset | 2).ilog2() - 1;
    (2 * extra_bits + (offset >> extra_bits), offset & ((1 << extra_bits) - 1))
}

/// Some tokens in a row.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) counts: Histogram,
    pub(super) tokens: Range<usize>,
    /// The part of the data that they stand for.
    pub(super) bytes: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tokens {
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// Where the open span starts, among the tokens and in the data.
    first_token: usize,
    first_byte: usize,
}

impl Tokens {
    /// Gets ready for a parse of the data from `start` on.
    pub(super) fn clear(&mut self, start: usize) {
        self.tokens.clear();
        self.spans.clear();
        (self.first_token, self.first_byte) = (0, start);
    }

    /// Where in the data the open span starts.
    pub(super) fn start(&self) -> usize {
        self.first_byte
    }

    /// The number of tokens in the open span.
    #[inline(always)]
    pub(super) fn open_len(&self) -> usize {
        self.tokens.len() - self.first_token
    }

    /// Adds the first `count` of `bytes` as literals. It adds all eight and drops the surplus, which needs
    /// no branch on `count`.
    #[inline(always)]
    pub(super) fn some_literals(&mut self, bytes: &[u8; 8], count: usize) {
        let len = self.tokens.len();
        self.tokens.extend(bytes.iter().map(|&byte| Token::literal(byte)));
        self.tokens.truncate(len + count);
    }

    /// Adds `found`, or the literal `byte` if its length is 1, without a branch.
    #[inline(always)]
    pub(super) fn literal_or_match(&mut self, byte: u8, found: Match) {
        self.tokens.push(select_unpredictable(
            found.len == 1,
            Token::literal(byte),
            Token::copy(found),
        ));
    }

    /// Ends the open span at `end` in the data.
    pub(super) fn close_span(&mut self, end: usize) -> &Span {
        let (tokens, bytes) = (self.first_token..self.tokens.len(), self.first_byte..end);
        (self.first_token, self.first_byte) = (tokens.end, bytes.end);
        self.spans.push_mut(Span { counts: count(&self.tokens[tokens.clone()]), tokens, bytes })
    }

    pub(super) fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub(super) fn spans_mut(&mut self) -> &mut Vec<Span> {
        &mut self.spans
    }

    pub(super) fn of(&self, span: &Span) -> &[Token] {
        &self.tokens[span.tokens.clone()]
    }
}

fn count(tokens: &[Token]) -> Histogram {
    let (mut litlens, mut classes) = ([0; Token::LITLENS], [0; Token::CLASSES]);
    for token in tokens {
        litlens[token.litlen()] += 1;
        classes[token.distance_class()] += 1;
    }
    let mut counts = Histogram::default();
    counts.litlen[..END_OF_BLOCK].copy_from_slice(&litlens[..END_OF_BLOCK]);
    counts.distance.copy_from_slice(&classes[..Token::NO_DISTANCE as usize]);
    let mut lengths = &litlens[END_OF_BLOCK..];
    for (count, pair) in counts.litlen[FIRST_LENGTH..].iter_mut().zip(LENGTHS.windows(2)) {
        let (class, rest) = lengths.split_at(usize::from(pair[1].base - pair[0].base));
        (*count, lengths) = (class.iter().sum(), rest);
    }
    counts.litlen[FIRST_LENGTH + length_class(MAX_MATCH)] =
        litlens[Token::litlen_of_length(MAX_MATCH)];
    counts
}

impl Sink for Tokens {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.tokens.push(Token::literal(byte));
    }

    #[inline(always)]
    fn copy(&mut self, found: Match) {
        self.tokens.push(Token::copy(found));
    }
}

impl Sink for Histogram {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.litlen[usize::from(byte)] += 1;
    }

    #[inline(always)]
    fn copy(&mut self, found: Match) {
        self.litlen[FIRST_LENGTH + length_class(found.len as usize)] += 1;
        self.distance[split_distance(found.distance).0 as usize % 32] += 1;
    }
}
