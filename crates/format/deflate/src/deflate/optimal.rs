//! Iterated optimal parsing, as in Zopfli. Only the top level uses it.
//!
//! An optimal parse is the shortest path through all the matches, given a price for each token. But the
//! prices depend on the Huffman codes, the codes on the parse, and both on where the blocks end. So the
//! matches are found once, and then each is improved in turn: parse under guessed prices, choose the
//! blocks, and parse each block again under the prices that its last parse implies.

use super::block::BlockWriter;
use super::histogram::Histogram;
use super::prices::PriceList;
use super::split::Splitter;
use super::tokens::Tokens;
use alloc::vec::Vec;
use core::ops::Range;
use presskit_matcher::{Lattice, Match, MatchFinder, Sink, parts::Trees};

/// The first parse goes in stretches of this many bytes, each with its own guess.
const STRETCH: usize = 32 << 10;
/// The most times that a block is parsed under the ideal prices of its last parse.
const MAX_PASSES: usize = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct OptimalParser {
    lattice: Lattice,
    /// The bytes and the counts of each block, while its tokens are being replaced.
    blocks: Vec<(Range<usize>, Histogram)>,
}

impl OptimalParser {
    pub(super) fn find_matches(&mut self, finder: &mut MatchFinder, data: &[u8], start: usize) {
        self.lattice.fill_as::<Trees>(finder, data, start..data.len());
    }

    /// Parses the rest of `data`, with one span for each block.
    pub(super) fn parse(
        &mut self,
        data: &[u8],
        span: usize,
        tokens: &mut Tokens,
        splitter: &mut Splitter,
        writer: &mut BlockWriter,
    ) {
        let start = tokens.start();
        let mut sink = SpanSink { tokens, span, at: start };
        for from in (start..data.len()).step_by(STRETCH) {
            let stretch = from..data.len().min(from + STRETCH);
            let guess = PriceList::guess(&data[stretch.clone()]);
            let counts = self.count(data, stretch.clone(), &guess);
            self.lattice.parse(data, stretch, &PriceList::ideal(&counts), &mut sink);
        }
        tokens.close_span(data.len());
        splitter.merge(tokens.spans_mut());

        self.blocks.clear();
        self.blocks.extend(tokens.spans_mut().drain(..).map(|block| (block.bytes, block.counts)));
        tokens.clear(start);
        for index in 0..self.blocks.len() {
            let (bytes, counts) = self.blocks[index].clone();
            let prices = self.refine(data, bytes.clone(), counts, writer);
            self.lattice.parse(data, bytes.clone(), &prices, tokens);
            tokens.close_span(bytes.end);
        }
    }

    /// Finds the prices for a block's last parse: the true code lengths of the best parse before it.
    fn refine(
        &mut self,
        data: &[u8],
        bytes: Range<usize>,
        mut best: Histogram,
        writer: &mut BlockWriter,
    ) -> PriceList {
        let mut size = writer.plan(&best);
        for _ in 0..MAX_PASSES {
            let counts = self.count(data, bytes.clone(), &PriceList::ideal(&best));
            let new_size = writer.plan(&counts);
            if new_size >= size {
                break;
            }
            (best, size) = (counts, new_size);
        }
        writer.plan(&best);
        PriceList::exact(writer.lengths())
    }

    fn count(&mut self, data: &[u8], range: Range<usize>, prices: &PriceList) -> Histogram {
        let mut counts = Histogram::default();
        self.lattice.parse(data, range, prices, &mut counts);
        counts
    }
}

/// Closes a span after every so many tokens.
struct SpanSink<'a> {
    tokens: &'a mut Tokens,
    span: usize,
    at: usize,
}

impl SpanSink<'_> {
    fn pass(&mut self, len: usize) -> &mut Tokens {
        if self.tokens.open_len() == self.span {
            self.tokens.close_span(self.at);
        }
        self.at += len;
        self.tokens
    }
}

impl Sink for SpanSink<'_> {
    fn literal(&mut self, byte: u8) {
        self.pass(1).literal(byte);
    }

    fn copy(&mut self, found: Match) {
        self.pass(found.len as usize).copy(found);
    }
}
