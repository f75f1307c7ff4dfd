//! Choosing and writing the trees, and writing the tokens.
//!
//! A stream holds only the lengths of its codewords, so they need not come from Shannon and Fano's splitting.
//! Huffman's are used, which are never worse.

use super::options::{LITERALS, LONG_LENGTH, SYMBOLS, TokenLayout};
use crate::code::{Codeword, words};
use crate::implode::WriteFormat;
use crate::parser::{Parser, TokenCoder};
use alloc::vec::Vec;
use presskit_core::bits::LsbWriter;
use presskit_matcher::{Match, Token};
use presskit_prefix::LengthBuilder;

const MAX_CODE_BITS: u32 = 16;
const MAX_RUN: usize = 16;
/// An optimal parse and its trees improve one another, but little after this many rounds.
const OPTIMAL_ROUNDS: usize = 3;

/// One number for each symbol of each tree.
#[derive(Clone, Copy, Debug)]
struct PerSymbol<T> {
    literals: [T; LITERALS],
    lengths: [T; SYMBOLS],
    distances: [T; SYMBOLS],
}

/// The lengths of three codes in which all symbols cost alike.
const FLAT: PerSymbol<u8> = PerSymbol { literals: [8; _], lengths: [6; _], distances: [6; _] };

#[derive(Clone, Debug)]
pub(crate) struct ZipWriter {
    layout: TokenLayout,
    builder: LengthBuilder,
    /// The codeword for each literal with its flag, for each length, and for the top bits of each distance.
    literals: Vec<Codeword>,
    lengths: Vec<Codeword>,
    distances: Vec<Codeword>,
}

impl ZipWriter {
    pub(super) fn new(layout: TokenLayout) -> Self {
        let (builder, literals, lengths, distances) = Default::default();
        Self { layout, builder, literals, lengths, distances }
    }

    fn build_codes(&mut self, trees: &PerSymbol<u8>) {
        let Self { layout, literals, lengths, distances, .. } = self;
        [&mut *literals, lengths, distances].into_iter().for_each(Vec::clear);
        let (literal, length) = (words(&trees.literals), words(&trees.lengths));
        literals.extend((0..LITERALS).map(|byte| {
            let raw = Codeword::new(byte as u32, 8);
            Codeword::new(1, 1).then(if layout.has_coded_literals { literal(byte) } else { raw })
        }));
        let long = length(LONG_LENGTH as usize);
        lengths.extend((0..LONG_LENGTH as usize).map(length));
        lengths.extend((0..=u8::MAX).map(|extra| long.then(Codeword::new(extra.into(), 8))));
        distances.extend((0..SYMBOLS).map(words(&trees.distances)));
    }

    fn count(&self, tokens: &[Token]) -> PerSymbol<u32> {
        let mut counts = PerSymbol { literals: [0; _], lengths: [0; _], distances: [0; _] };
        for &token in tokens {
            match token {
                Token::Literal(byte) => counts.literals[usize::from(byte)] += 1,
                Token::Match(Match { distance, len }) => {
                    counts.lengths[(len - self.layout.min_match).min(LONG_LENGTH) as usize] += 1;
                    counts.distances[((distance - 1) >> self.layout.low_bits) as usize] += 1;
                }
            }
        }
        counts
    }

    /// The code lengths for `counts`. The format gives every symbol a codeword. If more data may follow,
    /// symbols that have not occurred yet may still do so, and should not get very long ones.
    fn tree<const N: usize>(&mut self, counts: [u32; N], is_all: bool) -> [u8; N] {
        /// Each occurrence adds this much to a symbol's weight, which starts at 1.
        const WEIGHT: u32 = 16;
        /// If more may follow, one part in this many of the total weight is added, spread over all symbols.
        const RESERVE: u32 = 32;
        let share = WEIGHT * counts.iter().sum::<u32>() / (RESERVE * N as u32);
        let floor = if is_all { 1 } else { WEIGHT + share };
        let (weights, mut lengths) = (counts.map(|count| WEIGHT * count + floor), [0; N]);
        self.builder
            .build(&weights, MAX_CODE_BITS, &mut lengths)
            .expect("each alphabet fits 16 bits");
        lengths
    }
}

impl WriteFormat for ZipWriter {
    fn write_header(&mut self, parser: &mut Parser, is_all: bool, bits: &mut LsbWriter<'_>) {
        let mut trees = FLAT;
        self.build_codes(&trees);
        for _ in 0..if parser.is_optimal() { OPTIMAL_ROUNDS } else { 1 } {
            let counts = self.count(parser.parse(self));
            trees = PerSymbol {
                literals: self.tree(counts.literals, is_all),
                lengths: self.tree(counts.lengths, is_all),
                distances: self.tree(counts.distances, is_all),
            };
            self.build_codes(&trees);
        }
        if self.layout.has_coded_literals {
            write_tree(&trees.literals, bits);
        }
        write_tree(&trees.lengths, bits);
        write_tree(&trees.distances, bits);
    }

    fn end_mark(&self) -> Codeword {
        Codeword::default()
    }

    fn max_literal_bits(&self) -> usize {
        1 + if self.layout.has_coded_literals { MAX_CODE_BITS as usize } else { 8 }
    }

    /// Each of the three trees takes a byte for its size, and at most one for each symbol.
    const MAX_OVERHEAD: usize = 3 + LITERALS + 2 * SYMBOLS;
}

fn write_tree(lengths: &[u8], bits: &mut LsbWriter<'_>) {
    let runs = || lengths.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_RUN));
    bits.write(runs().count() as u64 - 1, 8);
    runs().for_each(|run| bits.write((run.len() as u64 - 1) << 4 | u64::from(run[0] - 1), 8));
}

impl TokenCoder for ZipWriter {
    #[inline(always)]
    fn literal(&self, byte: u8) -> Codeword {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    fn copy(&self, Match { distance, len }: Match) -> Option<Codeword> {
        let TokenLayout { low_bits, min_match, .. } = self.layout;
        let flag_and_low = Codeword::new(0, 1).then(Codeword::new(distance - 1, low_bits));
        let high = self.distances[((distance - 1) >> low_bits) as usize];
        Some(flag_and_low.then(high).then(self.lengths[(len - min_match) as usize]))
    }
}
