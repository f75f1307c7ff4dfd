//! Writing a DCL stream's header and its tokens.

use super::options::Literals;
use super::tables::{DISTANCE_BITS, LENGTH_BASES, LENGTH_BITS, LENGTH_EXTRA_BITS, LITERAL_BITS};
use super::tables::{END_LENGTH, low_bits_for};
use crate::code::{Codeword, words};
use crate::implode::WriteFormat;
use crate::parser::{Parser, TokenCoder};
use alloc::vec::Vec;
use presskit_core::bits::LsbWriter;
use presskit_matcher::Match;

#[derive(Clone, Debug)]
pub(crate) struct DclWriter {
    mode: Literals,
    low_bits: u32,
    /// The codeword for each literal and each length, flag included, and for the top bits of each distance.
    literals: Vec<Codeword>,
    lengths: Vec<Codeword>,
    distances: Vec<Codeword>,
}

impl DclWriter {
    pub(super) fn new(mode: Literals, low_bits: u32) -> Self {
        Self { mode, low_bits, literals: Vec::new(), lengths: Vec::new(), distances: Vec::new() }
    }

    fn build_match_codes(&mut self) {
        self.distances.extend((0..DISTANCE_BITS.len()).map(words(&DISTANCE_BITS)));
        self.lengths.resize(END_LENGTH as usize + 1, Codeword::default());
        let class_word = words(&LENGTH_BITS);
        for (class, (base, bits)) in LENGTH_BASES.into_iter().zip(LENGTH_EXTRA_BITS).enumerate() {
            for extra in 0..1 << bits {
                let word =
                    Codeword::new(1, 1).then(class_word(class)).then(Codeword::new(extra, bits));
                self.lengths[(base + extra) as usize] = word;
            }
        }
    }

    fn build_literal_codes(&mut self, is_coded: bool) {
        let coded = words(&LITERAL_BITS);
        let word = |byte| if is_coded { coded(byte) } else { Codeword::new(byte as u32, 8) };
        self.literals.clear();
        self.literals
            .extend((0..LITERAL_BITS.len()).map(|byte| Codeword::new(0, 1).then(word(byte))));
    }

    /// The bits of the parser's chunk with coded literals, or with raw ones.
    fn size(&mut self, parser: &mut Parser, is_coded: bool) -> u32 {
        self.build_literal_codes(is_coded);
        parser.words(self).map(|word| word.bits).sum()
    }
}

impl WriteFormat for DclWriter {
    fn write_header(&mut self, parser: &mut Parser, _: bool, bits: &mut LsbWriter<'_>) {
        if self.lengths.is_empty() {
            self.build_match_codes();
        }
        let is_coded = match self.mode {
            Literals::Auto => self.size(parser, true) < self.size(parser, false),
            mode => mode == Literals::Coded,
        };
        self.build_literal_codes(is_coded);
        bits.write_bytes(&[is_coded.into(), self.low_bits as u8]);
    }

    fn end_mark(&self) -> Codeword {
        self.lengths[END_LENGTH as usize]
    }

    fn max_literal_bits(&self) -> usize {
        let longest_coded = LITERAL_BITS.into_iter().fold(0, u8::max);
        1 + if self.mode == Literals::Raw { 8 } else { usize::from(longest_coded) }
    }

    const MAX_OVERHEAD: usize = 2 + 2;
}

impl TokenCoder for DclWriter {
    #[inline(always)]
    fn literal(&self, byte: u8) -> Codeword {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    fn copy(&self, Match { distance, len }: Match) -> Option<Codeword> {
        let (offset, low_bits) = (distance - 1, low_bits_for(len, self.low_bits));
        let high = *self.distances.get((offset >> low_bits) as usize)?;
        Some(self.lengths[len as usize].then(high).then(Codeword::new(offset, low_bits)))
    }
}
