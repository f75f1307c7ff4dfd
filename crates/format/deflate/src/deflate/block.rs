//! Writing a block: stored, in the fixed codes, or in codes of its own, whichever is shortest.

use super::header::Header;
use super::histogram::Histogram;
use super::lengths::{CodeLengths, complete_lengths, words};
use super::tokens::{Token, length_class};
use crate::alphabet::{
    DISTANCES, DYNAMIC, END_OF_BLOCK, FIRST_LENGTH, FIXED, LENGTHS, MAX_CODE_BITS, MAX_MATCH,
    MIN_MATCH, STORED,
};
use presskit_core::{bits::LsbWriter, cpu};
use presskit_prefix::LengthBuilder;

const TYPE_BITS: u32 = 3;
const MAX_STORED: usize = u16::MAX as usize;

#[derive(Clone, Debug, Default)]
pub(super) struct BlockWriter {
    builder: LengthBuilder,
    header: Header,
    lengths: CodeLengths,
    kind: u32,
}

impl BlockWriter {
    /// Chooses the codes for a block with these counts, and returns its size in bits.
    pub(super) fn plan(&mut self, counts: &Histogram) -> u64 {
        let Self { builder, lengths, .. } = self;
        let mut litlen = counts.litlen;
        litlen[END_OF_BLOCK] = 1;
        let dynamic = complete_lengths(builder, &litlen, MAX_CODE_BITS, &mut lengths.litlen)
            + complete_lengths(builder, &counts.distance, MAX_CODE_BITS, &mut lengths.distance)
            + self.header.plan(lengths, builder);
        let fixed = CodeLengths::FIXED.cost(counts);
        self.kind = DYNAMIC;
        if fixed <= dynamic {
            (self.kind, self.lengths) = (FIXED, CodeLengths::FIXED);
        }
        u64::from(TYPE_BITS) + fixed.min(dynamic) + counts.extra_bits()
    }

    /// The lengths that were last planned.
    pub(super) fn lengths(&self) -> &CodeLengths {
        &self.lengths
    }

    /// Writes the block of `tokens`, which stand for `bytes`.
    pub(super) fn write(
        &mut self,
        bits: &mut LsbWriter<'_>,
        counts: &Histogram,
        tokens: &[Token],
        bytes: &[u8],
        is_last: bool,
    ) {
        if stored_size(bits.position(), bytes.len()) <= self.plan(counts) {
            return write_stored(bits, bytes, is_last);
        }
        write_type(bits, self.kind, is_last);
        if self.kind == DYNAMIC {
            self.header.write(bits);
        }
        let codewords = Codewords::new(&self.lengths);
        cpu::dispatch(
            #[inline(always)]
            || codewords.write(bits, tokens),
        );
    }
}

fn write_type(bits: &mut LsbWriter<'_>, kind: u32, is_last: bool) {
    bits.write(u64::from(kind << 1) | u64::from(is_last), TYPE_BITS);
}

/// The bytes that block headers add to `len` stored bytes that start on a whole byte.
pub(super) fn stored_overhead(len: usize) -> usize {
    5 * len.div_ceil(MAX_STORED).max(1)
}

/// The bits that storing `len` bytes takes, from this position in the output.
fn stored_size(position: u64, len: usize) -> u64 {
    let first_type = (position + u64::from(TYPE_BITS)).next_multiple_of(8) - position;
    first_type + 8 * (stored_overhead(len) - 1 + len) as u64
}

/// Writes `bytes` as they are, in one block or more.
pub(super) fn write_stored(bits: &mut LsbWriter<'_>, mut bytes: &[u8], is_last: bool) {
    loop {
        let (block, rest) = bytes.split_at(bytes.len().min(MAX_STORED));
        write_type(bits, STORED, is_last && rest.is_empty());
        bits.align();
        let len = block.len() as u16;
        bits.write(u64::from(len) | u64::from(!len) << 16, 32);
        bits.write_bytes(block);
        if rest.is_empty() {
            return;
        }
        bytes = rest;
    }
}

/// A block's two codes, laid out so that writing a [`Token`] takes two look-ups and no branch.
struct Codewords {
    /// The codeword of each literal, and that of each length with its extra bits after it.
    litlens: [Codeword; Token::LITLENS],
    distances: [Codeword; Token::CLASSES],
    end: Codeword,
}

#[derive(Clone, Copy, Default)]
struct Codeword {
    value: u32,
    bits: u8,
    /// For a class of distance, the bits of the codeword and the extra bits together.
    total_bits: u8,
}

impl Codewords {
    fn new(lengths: &CodeLengths) -> Self {
        let (litlen_words, distance_words) = (words(&lengths.litlen), words(&lengths.distance));
        let codeword = |symbol: usize| Codeword {
            value: litlen_words[symbol],
            bits: lengths.litlen[symbol],
            total_bits: 0,
        };
        let (mut litlens, mut distances) = ([Codeword::default(); _], [Codeword::default(); _]);
        (0..END_OF_BLOCK).for_each(|literal| litlens[literal] = codeword(literal));
        for length in MIN_MATCH..=MAX_MATCH {
            let class = length_class(length);
            let mut word = codeword(FIRST_LENGTH + class);
            word.value |= (length as u32 - u32::from(LENGTHS[class].base)) << word.bits;
            word.bits += LENGTHS[class].extra_bits;
            litlens[Token::litlen_of_length(length)] = word;
        }
        for (symbol, class) in DISTANCES.iter().enumerate() {
            let (value, bits) = (distance_words[symbol], lengths.distance[symbol]);
            distances[symbol] = Codeword { value, bits, total_bits: bits + class.extra_bits };
        }
        Self { litlens, distances, end: codeword(END_OF_BLOCK) }
    }

    #[inline(always)]
    fn write(&self, bits: &mut LsbWriter<'_>, tokens: &[Token]) {
        bits.write_all(tokens.iter().map(
            #[inline(always)]
            |token| {
                let (litlen, class) =
                    (self.litlens[token.litlen()], self.distances[token.distance_class()]);
                let distance = u64::from(class.value | token.distance_extra() << class.bits);
                let count = u32::from(litlen.bits) + u32::from(class.total_bits);
                (u64::from(litlen.value) | distance << litlen.bits, count)
            },
        ));
        bits.write(self.end.value.into(), self.end.bits.into());
    }
}
